"""No word beside the numbers that were used passes for "no unit" in silence."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.text import WORD, stem, stems
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.header import TOP
from bronfeld_cli.reading.guessing.layouts.lines import Names
from bronfeld_cli.reading.guessing.rates import Rates
from bronfeld_cli.reading.guessing.time_and_assortment import TimeOrAssortment
from bronfeld_cli.reading.guessing.units import Units
from bronfeld_cli.reading.guessing.words import LIKELY

_OF_ALL_NUMBERS = "figure value number quantity amount unit данные значения"


class _Text(NamedTuple):
    """A heading, a unit, a title or a note, as it was typed."""

    text: str
    is_own: bool  # it is about these numbers for sure

    @property
    def key(self) -> str:
        return fold(self.text)


def tell_of_unread(
    rates: Rates,
    time: TimeOrAssortment | None,
    wanted: Field | None,
    applied: list[Field],
    units: Units,
    context: Context,
) -> None:
    """Check a word that may be a unit, and name the others in `Read as`."""
    main = [field for field in (rates.entries.field, time and time.field, wanted) if field]
    texts = [
        (field, [*_texts_about(field, rates.entries.field, context)]) for field in main + applied
    ]
    unread: dict[str, list[str]] = {}
    doubted: set[str] = set()
    for field, own in texts:
        elsewhere = {
            word
            for other, theirs in texts
            if other is not field
            for each in theirs
            if each.is_own and each not in own
            for word in stems(each.key)
        }
        for each in own:
            unit = _doubtful_unit(each, field, elsewhere, rates, units)
            if unit and not context.ignores(unit) and each.text not in doubted:
                doubted.add(each.text)
                context.check(_doubt(unit, each.text, field))
            unread[each.text] = [
                word for word in words.unread_words(each.key) if not context.ignores(word)
            ]
    told = [
        quoted(text)
        if len(lost) > 2 or lost == fold(text).split()
        else f"{listed(lost, quoted)} in {quoted(text)}"
        for text, lost in unread.items()
        if lost and text not in doubted
    ]
    if told:
        context.say(f"No unit was read from these words: {'; '.join(told[:TOP])}.")


def _doubtful_unit(
    each: _Text, field: Field, elsewhere: set[str], rates: Rates, units: Units
) -> str:
    """The word that could change these numbers, if there is one. One that both sides use cannot."""
    measure = words.measure_of(each.key)
    is_heading = each.text in (field.heading, field.unit)
    if not is_heading and (unit := _unapplied(measure, each.key, field, rates, units)):
        return unit
    lost = (
        [word for word in words.unread_units(each.key) if stem(word) not in elsewhere]
        if each.is_own
        else []
    )
    if not lost or lost[-1][0].isdigit():
        return next(reversed(lost), "")
    if field.role == "rate":
        is_open = None in rates.time_units or bool(units.ordered_in)
    elif field.role == "assortment":
        is_open = not units.ordered_in or "unit" in field.down
    elif field.role == "time":
        is_open = not (field.measure.time or units.time_flag)
    else:
        is_open = (
            field.role in ("setup", "stock", "min", "max") and field.measure == words.Measure()
        )
    return lost[0] if is_open else ""


def _unapplied(measure: words.Measure, key: str, field: Field, rates: Rates, units: Units) -> str:
    """A unit that a title or a note names, and that none of the numbers was taken to be in."""
    amount, is_main = measure.amount, field.role in ("rate", "time", "assortment")
    if not is_main or measure.money or not re.search(r"[(\[,]|\b(in|в)\b", key):
        return ""
    if amount and amount not in rates.amounts | units.ordered_in:
        is_other = any(each and each.kind == amount.kind != "pieces" for each in rates.amounts)
        if (
            amount.many > 1
            or (amount.kind == "pieces" and amount.size > 1)
            or (is_other and not units.ordered_in)
        ):
            return _word_for(key, lambda its: its.amount is not None)
    is_bare = not (field.measure.time or field.measure.per_time) and field.role != "assortment"
    is_flagged = units.rate_flag if field.role == "rate" else units.time_flag
    if (
        is_bare
        and units.time
        and not is_flagged
        and measure.time
        and measure.time.seconds
        and measure.time not in {units.time, *rates.time_units}
    ):
        return _word_for(key, lambda its: its.time is not None)
    return ""


def _word_for(key: str, says_it: Callable[[words.Measure], bool]) -> str:
    return next((word for word in WORD.findall(key) if says_it(words.measure_of(f"({word})"))), key)


def _doubt(unit: str, text: str, field: Field) -> str:
    fix = {
        "rate": "give their unit of time with --rate-unit, or write it in their heading",
        "time": "give --time-unit",
    }.get(field.role or "", "write the unit in the heading, as in `(t)` or `(thousand pcs)`")
    where = "" if fold(text) == unit else f" in {quoted(text)}"
    return (
        f"{quoted(unit)}{where} was not taken for a unit (if it is one, {fix}; if it changes "
        f"nothing, give --ignore {quoted(unit)})."
    )


def _texts_about(field: Field, rates: Field, context: Context) -> Iterator[_Text]:
    """The heading and the units of a field, and the lone texts above and below its table."""
    own = [field.heading, field.unit, field.table if field.label else ""]
    own += (
        field.titles[:1]
        if field.across and field.role == "rate" and "(" in "".join(field.titles[:1])
        else []
    )
    yield from (_Text(text, True) for text in own if text and not words.is_period(fold(text)))
    keys, headings = (field.header.keys, field.header.names) if field.header else ([], [])
    for column in [
        k for k in range(len(keys)) if _has_its_units(field, k) and not context.ignores(keys[k])
    ]:
        cells = Names.of(field.sheet, field.rows, column).lines.names[:TOP]
        yield from (
            _Text(f"{headings[column]} ({cell})", True)
            for cell in cells
            if words.unread_words(fold(cell))
        )
    sheet = field.sheet.flipped if field.sheet.transposed else field.sheet
    is_lone = (np.count_nonzero(sheet.kind, axis=1) == 1) & (sheet.kind == kinds.TEXT).any(axis=1)
    names = [each.lines.keys for each in rates.names.values()]
    for row in np.flatnonzero(is_lone)[:TOP].tolist():
        text = sheet.text(row, int(sheet.kind[row].argmax()))
        key = fold(text)
        if not any(key in them for them in names) and not context.ignores(key):
            role = words.role_of(key, LIKELY)
            is_own = ("rate" if role == "cycle" else role) == field.role or words.mentions(
                key, _OF_ALL_NUMBERS
            )
            yield _Text(text, is_own)


def _has_its_units(field: Field, column: int) -> bool:
    if "unit" in field.down:
        return column == field.down["unit"].lines.label
    is_next = field.header is not None and column == field.columns[0] + 1
    return (
        is_next and field.header is not None and words.role_of(field.header.keys[column]) == "unit"
    )
