"""What headings and titles claim of the rates: whether they are cycle times, and in what unit."""

import re
from typing import Literal, NamedTuple

from bronfeld_cli.reading.cells.unit_names import (
    HOUR,
    MINUTE,
    MONTH,
    QUARTER,
    SECOND,
    WEEK,
    YEAR,
    Amount,
    TimeUnit,
)
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.roles import USES
from bronfeld_cli.reading.guessing.words import LIKELY, Measure

_PLAINLY_CYCLES = (
    "cycle takt processing standard machining complete finish make produce "
    "норма затраты обработки трудоемкость выполнения изготовления"
)
_PLANTS = "plant factory works shop company ltd inc"


class Claim(NamedTuple):
    """A unit such as `pcs/h` weighs most, then a word such as `cycle`. A hint only raises doubt."""

    weight: Literal[0, 1, 2]
    is_cycle: bool
    text: str
    measure: Measure


def clauses(titles: tuple[str, ...]) -> list[str]:
    """Titles such as `Rates in pcs/h and time in min`, cut where they go on to another subject."""
    found = []
    for title in titles:
        for sentence in re.split(r";|\.\s(?=\w{4})| and | и | & | - | – | — ", title):
            pieces = sentence.split(", ")
            found.append(pieces[0])
            for piece in pieces[1:]:
                if words.role_of_numbers(piece) and not words.is_unit(piece.removeprefix("in ")):
                    found.append(piece)
                else:
                    found[-1] += f", {piece}"
    return [clause for clause in found if clause]


def of_rates(
    rates: Field, time: Field | None, has_unit: bool, context: Context
) -> tuple[bool | None, Measure]:
    """Whether the numbers are cycle times, if anything says so, and the unit that it gives.

    `has_unit` says that --rate-unit is given.
    """
    texts = clauses(rates.titles)
    claims = [*filter(None, (_of_title(text, time) for text in texts))]
    if rates.heading and (own := _of_heading(rates)):
        claims = [own] if own.weight == 2 else [own, *claims]
    for owner in rates.owners if rates.across else ():  # `Cutting time`, `Sewing time`
        keys = rates.names[owner].lines.keys[:20]
        if keys and all(words.role_of(key, LIKELY) in ("time", "cycle") for key in keys):
            claims.append(Claim(1, True, keys[0], Measure()))
    if words.role_of(rates.table) == "cycle":
        claims.append(Claim(1, True, rates.table, words.measure_of(rates.table)))
    if all(claim.is_cycle for claim in claims):
        bare = [*filter(None, (_of_bare_time(text, time) for text in texts))]
        if bare and bare[0].weight and not claims and not context.rates_are:
            context.check(
                f"The numbers under {quoted(bare[0].text)} were taken for times (if they are "
                "rates, give --rates-are units-per-time)."
            )
        claims += bare
    weight = max((claim.weight for claim in claims), default=None)
    leading = [claim for claim in claims if claim.weight == weight]
    if context.rates_are:
        is_cycle: bool | None = context.cycle_times
    elif weight == 0 or len({claim.is_cycle for claim in leading}) > 1:
        ask(rates.sheet.origin, next(claim.text for claim in leading if claim.is_cycle), context)
        is_cycle = False
    else:
        is_cycle = leading[0].is_cycle if leading else None
    if is_cycle is None:
        _refuse_other_numbers(rates, texts, context)
        _note_time_titles(texts, time, context)
    agreeing = [claim.measure for claim in claims if claim.is_cycle == bool(is_cycle)]
    measure = next((each for each in agreeing if each.time or each.per_time), None)
    if measure is None and is_cycle:
        others = [words.measure_of(text) for text in texts if _may_time_a_piece(text)]
        unit = next((each.time for each in others if each.time and each.time.seconds), None)
        measure = next(iter(agreeing), Measure())._replace(time=unit)
    for text in [] if measure or is_cycle or has_unit else [claim.text for claim in claims]:
        if period := words.measure_of(text).per_time:
            context.check(
                f"The title {quoted(text)} was not taken for a unit (if the rates are for a whole "
                f"{period.word}, give its length with --rate-unit)."
            )
    return is_cycle, measure or next(iter(agreeing), Measure())


def of_time(time: Field) -> TimeUnit | None:
    """The unit of the machines' time, from its heading or else from a title about it."""
    about = [text for text in clauses(time.titles) if words.role_of(text, LIKELY) == "time"]
    sure = [text for text in about if words.mentions(text, "available capacity фонд")]
    texts = about if "unit" not in time.down and not time.is_in_grid else sure
    units = (measure.time for measure in (time.measure, *map(words.measure_of, texts)))
    return next(filter(None, units), None)


def of_assortment(wanted: Field) -> Amount | None:
    """The unit in the title of an assortment's own table, as in `Demand (thousand pcs)`."""
    texts = clauses(wanted.titles) if len(wanted.owners) == 1 and not wanted.is_in_grid else []
    about = [text for text in texts if words.role_of(text, LIKELY) == "assortment"]
    about = [text for text in about if re.search(r"[(\[,]| (in|в) ", text)]
    return next(filter(None, (words.measure_of(text).amount for text in about)), None)


def doubt_whole_jobs(rates: Field, wanted: Field, context: Context) -> None:
    """Beside a quantity, a time that is not said to be of one piece may be that of them all."""
    if context.rates_are or rates.across or "machine" not in wanted.down:
        return
    is_of_jobs = words.mentions(rates.key, "total job order всего общая заказ программу")
    if is_of_jobs and not words.mentions(rates.key, "piece pc unit part cycle шт ед цикла"):
        context.fault(
            f"{rates.sheet.origin}: {rates.called} may be the time of the whole {wanted.called}; "
            "give --one-of-each if it is, or --rates-are time-per-unit if it is that of one piece"
        )
    elif not rates.measure.per_amount and words.role_of(rates.key, LIKELY) != "cycle":
        context.check(
            f"{rates.called} was taken for the time of one piece (if it is that of the whole "
            f"{wanted.called}, give --one-of-each; if not, --rates-are time-per-unit)."
        )


def ask(place: str, text: str, context: Context) -> None:
    context.fault(
        f"{place}: {quoted(text)} suggests cycle times; give --rates-are time-per-unit, "
        "or --rates-are units-per-time if they are rates"
    )


def _of_heading(rates: Field) -> Claim | None:
    """A list's column was chosen as the rates, so any time in its heading is that of a piece."""
    key, measure, role = rates.key, rates.measure, words.role_of(rates.key, LIKELY)
    if measure.is_time_per_piece or measure.is_rate:
        return Claim(2, not measure.is_rate, key, measure)
    if role == "rate" and measure.time:  # `Rate (min)` may be per minute, or minutes
        if measure.time.name != "h":
            return Claim(0, True, key, measure)
        return Claim(2, False, key, Measure(per_time=measure.time))
    if measure.time or role in ("cycle", "time", "allocation"):
        return Claim(2 if measure.time else 1, True, key, measure)
    return Claim(1, False, key, measure) if role == "rate" else None


def _of_title(text: str, time: Field | None) -> Claim | None:
    measure, role, sure = words.measure_of(text), words.role_of(text, LIKELY), words.role_of(text)
    if measure.money or role in USES or (role == "assortment" and not measure.is_time_per_piece):
        return None
    if role == "rate" and _dates_a_report(text, time):
        return Claim(1, False, text, Measure())
    if measure.is_of_work or (role == "rate" and measure.is_rate and (sure or "per" in text)):
        return Claim(2, not measure.is_rate, text, measure)
    if role == "rate":
        return Claim(
            1,
            False,
            text,
            Measure(per_time=measure.time if measure.time and measure.time.seconds else None),
        )
    is_of_a_plant = words.mentions(text, _PLANTS) and not words.mentions(text, "time время")
    if role == "cycle" and (sure or not (is_of_a_plant or words.mentions(text, "plan план"))):
        is_plain = sure or words.mentions(text, _PLAINLY_CYCLES)
        return Claim(1 if is_plain else 0, True, text, measure)
    return None


def _of_bare_time(text: str, time: Field | None) -> Claim | None:
    """A title such as `Minutes` speaks of the pieces unless it can be about the machines' time."""
    measure, is_sure = words.measure_of(text), words.role_of(text) in ("time", "allocation")
    if words.is_available_time(text) or not (is_sure or words.mentions(text, "time время")):
        return None
    if time is None:
        return Claim(0, True, text, measure) if is_sure else None
    own = time.measure.time
    if measure.time in (MINUTE, SECOND) and own == HOUR:
        is_time = is_sure or words.role_of(text, LIKELY) == "time"
        return Claim(1, True, text, measure) if is_time else None
    gives_its_unit = own is None and re.search(r" (in|в) ", text)
    is_apart = (
        words.is_available_time(time.key) and not time.key.startswith(text) and not gives_its_unit
    )
    return Claim(1, True, text, measure) if is_sure and is_apart else None


def _dates_a_report(text: str, time: Field | None) -> bool:
    """Beside hours, `Monthly rates` are more likely this month's than a month's output."""
    measure, unit = words.measure_of(text), time and time.measure.time
    is_long = measure.per_time in (WEEK, MONTH, QUARTER, YEAR) and not measure.amount
    return is_long and bool(unit and unit.seconds) and not re.search(r"/|\b(per|a|в)\b", text)


def _may_time_a_piece(text: str) -> bool:
    return not words.is_available_time(text) and words.role_of_numbers(text) in (
        None,
        "time",
        "cycle",
    )


def _note_time_titles(titles: list[str], time: Field | None, context: Context) -> None:
    """A title that was taken to be about the machines' time may be about the pieces."""
    for text in [text for text in titles if words.role_of(text, LIKELY) == "time"][:1]:
        if (
            not context.rates_are
            and not words.is_available_time(text)
            and not (time and time.key.startswith(text))
        ):
            context.check(
                f"The numbers under {quoted(text)} were taken for rates (if they are times, give "
                "--rates-are time-per-unit)."
            )


def _refuse_other_numbers(rates: Field, titles: list[str], context: Context) -> None:
    """A table that is titled as costs, and nowhere as rates, would give a meaningless answer."""
    for text in [rates.table, *(text for text in titles if text in rates.titles)]:
        is_other = words.role_of(text) in ("cost", "profit") and text != rates.table
        if (
            is_other or (words.role_of(text) == "allowed" and rates.has_answers())
        ) and not rates.heading:
            context.fault(
                f"{rates.sheet.origin}: {quoted(text)} is the only table by machine and product; "
                "add a table of rates, or give --rates-are units-per-time if these are the rates"
            )
