"""Which of a plan's tables holds the rates."""

from collections.abc import Callable
from enum import IntEnum

from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.layouts.frame import Frame
from bronfeld_cli.reading.guessing.layouts.periods import lists_periods
from bronfeld_cli.reading.guessing.parts import Part, visible
from bronfeld_cli.reading.guessing.roles import OWNER, USES
from bronfeld_cli.reading.guessing.words import LIKELY, Role


class Likeness(IntEnum):
    """How much a table looks like one of rates."""

    NONE = 0
    LAST_RESORT = 1
    POSSIBLE = 2
    LIKELY = 3
    SURE = 4


def likeliest_rates(parts: list[Part]) -> list[Part]:
    """The tables named for the rates or, failing that, those that look most like a plan."""
    named = [part for part in parts if part.is_named("rate") or part.is_named("cycle")]
    unused = visible([part for part in parts if _title_role(part) not in USES])
    titled = [part for part in unused if _title_role(part) in ("rate", "cycle")]
    shown = [part for part in parts if not part.tab.hidden]
    for rivals in (visible(named), titled, unused, shown, parts):
        if (
            len(rivals) == 1
            and not rivals[0].is_only
            and (rivals[0].sheet.kind >= kinds.ERROR).any()
        ):
            return rivals
        scores = [likeness(part, parts) for part in rivals]
        best = max(scores, default=Likeness.NONE)
        if best >= (Likeness.LAST_RESORT if rivals is parts else Likeness.POSSIBLE):
            return [part for part, score in zip(rivals, scores, strict=True) if score == best]
    return []


def likeness(part: Part, parts: list[Part]) -> Likeness:
    """A list is judged by its headings, and a grid by the first rule that it meets."""
    if part.pairs:
        roles = {part.context.role_of(key, LIKELY) for key in part.pairs.keys}
        if roles & {"rate", "cycle", "operation"}:
            return Likeness.SURE
        return Likeness.LIKELY if "time" in roles else Likeness.POSSIBLE
    if (frame := part.frame) is None:
        return Likeness.NONE
    beside = [other for other in parts if other.tab is part.tab and other is not part]
    return next(
        (score for rule, score in _GRID_RULES if rule(part, frame, beside)), Likeness.POSSIBLE
    )


def _is_a_whole_plan(part: Part, frame: Frame, _: list[Part]) -> bool:
    down, across = _keywords(part, frame)
    has_prices = any(
        part.context.find(side.keys, role)
        for side in (frame.rows, frame.columns)
        for role in ("price", "profit")
    )
    return (bool(down and across) and len(down | across) == 2) or (
        has_prices and down | across == {"time"} and not part.is_only
    )


def _is_time_or_assortment(part: Part, frame: Frame, _: list[Part]) -> bool:
    return bool(part.is_only) or (
        len(frame.columns.rows) < 2 and words.role_of(fold(part.name)) in OWNER
    )


def _has_no_names_on_one_side(part: Part, frame: Frame, _: list[Part]) -> bool:
    is_of_facts = all(
        words.is_period(key) or words.role_of_numbers(key) for key in frame.columns.keys
    )
    return is_of_facts or lists_periods(frame.rows.keys)


def _stands_beside_the_others(part: Part, frame: Frame, beside: list[Part]) -> bool:
    has_both = all({role} in [other.headers.keys() for other in beside] for role in OWNER)
    has_one = any(other.is_only for other in beside) and len(frame.columns.rows) > 1
    return not part.headers and (has_both or has_one)


def _has_a_keyword(part: Part, frame: Frame, _: list[Part]) -> bool:
    is_otherwise = words.role_of(fold(part.name)) in ("time", *OWNER.values())
    return bool(any(_keywords(part, frame)) or frame.row_role(part.context)) and not is_otherwise


_GRID_RULES: tuple[tuple[Callable[[Part, Frame, list[Part]], bool], Likeness], ...] = (
    (_is_a_whole_plan, Likeness.SURE),
    (_is_time_or_assortment, Likeness.NONE),
    (_has_no_names_on_one_side, Likeness.LAST_RESORT),
    (_stands_beside_the_others, Likeness.SURE),
    (_has_a_keyword, Likeness.LIKELY),
)


def _keywords(part: Part, frame: Frame) -> list[set[Role]]:
    """Which of the time and the assortment stand among a grid's rows, and among its columns."""
    sides = frame.rows, frame.columns
    return [{role for role in OWNER if part.context.find(side.keys, role)} for side in sides]


def _title_role(part: Part) -> Role | None:
    """A sheet's own name counts before its title, which may be that of the whole report."""
    keys = [fold(part.name), *part.keys[:2]]
    roles = (part.context.named_role(key) or words.role_of_numbers(key) for key in keys)
    role = next(filter(None, roles), None)
    if (
        role == "allowed"
        and part.pairs
        and any(part.context.find(part.pairs.keys, work, LIKELY) for work in ("rate", "cycle"))
    ):
        return None  # a list of the machines that can make a product may say how fast
    return role
