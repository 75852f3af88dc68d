"""Headings that are the name of a month, a week or a day."""

import re
from collections.abc import Sequence

from bronfeld_cli.model.calendar import moment_of
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells.text import bare_form, stems
from bronfeld_cli.reading.cells.unit_names import is_unit
from bronfeld_cli.reading.guessing.words.headings import LIKELY, is_plain, role_of
from bronfeld_cli.reading.guessing.words.vocabulary import MONTHS, Role

_NUMBERED_PERIOD = (
    r"(?:(?:week|wk|w|cw|kw|month|q|period|day|неделя|нед|месяц|квартал|кв|период) ?\d+"
    r"|(?:\d|i+|iv) (?:кв|квартал|неделя)|20\d\d(?: \d\d?){0,2}|\d\d?(?: \d\d?)? 20\d\d)(?: \d+)?"
)
# A period is looked for in a heading of up to this many words.
_MOST_WORDS = 6


def is_period(key: str) -> bool:
    """Whether the name is that of one month, week or day, such as `Jan 2026` or `Week 12`."""
    bare = bare_form(key.replace("/", " "))
    is_numbered = not bare.replace(" ", "").isalpha() or bare.startswith("i")
    words = {word for word in stems(bare) if not word.isdigit()} - {"г"}
    if (is_numbered and re.fullmatch(_NUMBERED_PERIOD, bare)) or (words and words <= MONTHS):
        return True
    return key[:1].isdigit() and moment_of(key).kind not in ("number", "text")


def period_headings(headings: Sequence[str], role: Role) -> dict[int, str]:
    """The headings that give a role's numbers for two or more periods, each with its period.

    They differ in nothing else, as `Demand Jan` and `Demand Feb`. Bare numbers must count up.
    """
    groups: dict[str, dict[int, str]] = {}
    for k, heading in enumerate(headings):
        if found := _period_in(heading):
            groups.setdefault(found[1], {})[k] = found[0]
    groups = {rest: group for rest, group in groups.items() if len(group) > 1}
    rivals = [group for rest, group in groups.items() if role_of(rest, LIKELY) == role]
    rivals = rivals or [group for rest, group in groups.items() if is_unit(rest) or is_plain(rest)]
    numbered = {k: heading for k, heading in enumerate(headings) if heading.isdecimal()}
    numbers = [*map(int, numbered.values())]
    if (
        not groups
        and len(numbers) > 1
        and numbers == [*range(numbers[0], numbers[0] + len(numbers))]
    ):
        return numbered
    return rivals[0] if len(rivals) == 1 else {}


def _period_in(heading: str) -> tuple[str, str] | None:
    """The longest run of words that is a period, and the rest of the heading, folded."""
    spans = [word.span() for word in re.finditer(r"[^\s_,(\[]+", heading)][:_MOST_WORDS]
    runs = [(start, end) for k, (start, _) in enumerate(spans) for _, end in spans[k:]]
    for start, end in sorted(runs, key=lambda run: run[0] - run[1]):
        label = heading[start:end]
        if not re.search(r"[(\[,]", label) and is_period(fold(label)):
            return label, fold(f"{heading[:start]} {heading[end:]}".replace("_", " "))
    return None
