"""Labels of periods: which are the same, the order that they run in, and dates in buckets."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold, nearest
from bronfeld_cli.model.values import is_blank

Bucket = Literal["day", "week", "month", "all"]
BUCKETS: tuple[Bucket, ...] = ("day", "week", "month", "all")

# English, then Russian in the nominative and the genitive. Three letters or more will do.
_MONTHS = (
    "january январь января", "february февраль февраля", "march март марта",
    "april апрель апреля", "may май мая", "june июнь июня", "july июль июля",
    "august август августа", "september сентябрь сентября", "october октябрь октября",
    "november ноябрь ноября", "december декабрь декабря",
)  # fmt: skip
_MONTH_OF = {
    word[:length]: month
    for month, words in enumerate(_MONTHS, 1)
    for word in words.split()
    for length in range(3, len(word) + 1)
}
_YEAR, _SHORT_YEAR = r"(?P<year>\d{4})", r"(?P<year>\d{4}|\d\d)"
_NUMBER, _NAME, _GAP = r"(?P<number>\d\d?)", r"(?P<name>[^\W\d]+)\.?", r"[-./ ',]*"
_WEEK, _QUARTER = r"(?:w|wk|week|cw|kw|нед|неделя)", r"(?:q|кв|квартал)"
_FORMS = (
    ("day", rf"{_YEAR}[-./](?P<month>\d\d?)[-./]{_NUMBER}(?:[ t]00:00(?::00)?)?"),
    ("day", rf"{_NUMBER}\.(?P<month>\d\d?)\.{_SHORT_YEAR}"),
    ("day", rf"{_NUMBER}{_GAP}{_NAME}{_GAP}{_SHORT_YEAR}"),
    ("day", rf"{_NAME} {_NUMBER},? {_YEAR}"),
    ("month", rf"{_YEAR}[-./ m]{_NUMBER}"),
    ("month", rf"{_NUMBER}[-./]{_YEAR}"),
    ("month", rf"{_NAME}(?:{_GAP}{_SHORT_YEAR})?"),
    ("month", rf"{_YEAR}{_GAP}{_NAME}"),
    ("week", rf"(?:{_YEAR}{_GAP})?{_WEEK}{_GAP}{_NUMBER}"),
    ("week", rf"{_WEEK}{_GAP}{_NUMBER}[-./ ',]+{_SHORT_YEAR}"),
    ("quarter", rf"(?:{_YEAR}{_GAP})?{_QUARTER}{_GAP}{_NUMBER}"),
    ("quarter", rf"{_QUARTER}{_GAP}{_NUMBER}[-./ ',]+{_SHORT_YEAR}"),
)
_SLASHED = rf"(\d\d?)[-/](\d\d?)[-/]{_SHORT_YEAR}"  # the day comes first, or else the month
_IN_A_YEAR = {"week": 53, "month": 12, "quarter": 4}


class Moment(NamedTuple):
    """What a label stands for. Moments of one kind sort as the calendar runs."""

    kind: str  # number, day, week, month or quarter; or text, for any other label
    year: int = 0  # 0 where the label has none
    number: float = 0  # within the year; for a day, its ordinal
    text: str = ""


def period_label(value: object) -> str:
    """A cell or a key as a label: 3.0 is `3`, a date is `2027-03-01`, and a blank is empty."""
    if is_blank(value) or str(value) == "NaT":
        return ""
    if isinstance(value, datetime):
        return value.date().isoformat()
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()


def moment_of(label: str) -> Moment:
    """A label on its own. A date such as 03/04/2027 needs the others, and so is text here."""
    text = fold(label)
    for kind, form in _FORMS:
        if (match := re.fullmatch(form, text)) and (moment := _checked(kind, match.groupdict())):
            return moment
    if re.fullmatch(r"-?\d+(\.\d+)?", text):
        return Moment("number", number=float(text))
    return Moment("text", text=text)


def moments_of(
    labels: Sequence[str], fault: Callable[[str, str], InputError] | None = None
) -> list[Moment]:
    """Each label's moment. Dates with slashes are read in the one way that suits them all.

    `fault` makes an error from a label and a message, and says where the label stands.
    """
    moments = [moment_of(label) for label in labels]
    slashed = {k: m for k, label in enumerate(labels) if (m := re.fullmatch(_SLASHED, fold(label)))}
    readings = [
        [_day(_year(m["year"]), int(m[month]), int(m[day])) for m in slashed.values()]
        for day, month in ((1, 2), (2, 1))
    ]
    possible = [days for days in readings if all(days)]
    if len(possible) == 2 and possible[0] != possible[1]:
        doubtful = next(k for k, a, b in zip(slashed, *possible, strict=True) if a != b)
        text = (
            f"the period {labels[doubtful]!r} could have the day or the month first; "
            "write dates as in 2027-03-31"
        )
        raise fault(labels[doubtful], text) if fault else InputError(text)
    for k, day in zip(slashed, possible[0] if possible else (), strict=False):
        moments[k] = day or moments[k]
    return moments


def in_order(moments: Sequence[Moment]) -> list[Moment]:
    """Distinct moments as the calendar runs, if all are of one kind, or else as they are given."""
    kinds = {(moment.kind, moment.year > 0) for moment in moments}
    kind, has_year = min(kinds)
    if len(kinds) > 1 or kind == "text":
        return list(moments)
    ordered = sorted(moments)
    if has_year or kind not in _IN_A_YEAR:
        return ordered
    # With no year, a run such as Nov, Dec, Jan goes across the new year.
    starts = [k for k in range(len(ordered)) if _is_a_run(ordered[k:] + ordered[:k])]
    start = starts[0] if starts else 0
    if len(starts) > 1 and _is_a_run(moments):  # a whole year may start anywhere
        return list(moments)
    return ordered[start:] + ordered[:start]


def first_gap(moments: Sequence[Moment]) -> int | None:
    """The place of the first moment after which some seem to be missing. They are in order."""
    kinds = {moment.kind for moment in moments}
    if len(kinds) > 1 or "text" in kinds or len(moments) < 2:
        return None
    if kinds <= _IN_A_YEAR.keys():
        gaps = [not _is_a_run(pair) for pair in pairwise(moments)]
    else:  # days may stand for weeks or months, so it is an uneven step that tells
        steps = [b.number - a.number for a, b in pairwise(moments)]
        gaps = [step >= 2 * min(steps) for step in steps]
    return gaps.index(True) if any(gaps) else None


def may_cross_a_year(moments: Sequence[Moment]) -> bool:
    """Whether bare numbers would be a run as weeks or months, as 1, 2, 51, 52 would from 51 on."""
    if any(moment.kind != "number" for moment in moments):
        return False
    readings = (in_order([x._replace(kind=kind) for x in moments]) for kind in ("week", "month"))
    return moments[-1].number in (12, 52, 53) and any(
        run[0].number > moments[0].number for run in readings
    )


def place_of(wanted: object, labels: Sequence[str]) -> int:
    """Where a period stands among the labels, however it is spelled."""
    label = period_label(wanted)
    if label in labels:
        return labels.index(label)
    moments, moment = moments_of(labels), moment_of(label)
    if moment in moments:
        return moments.index(moment)
    meant = nearest(label, labels)
    fix = f"did you mean {meant!r}?" if meant else f"they run from {labels[0]!r} to {labels[-1]!r}"
    raise InputError(f"the plan has no period {label!r}; {fix}")


def bucket_of(moment: Moment, bucket: Bucket) -> Moment | None:
    """The bucket that holds a moment, or None if no one bucket does."""
    if bucket == "all":
        return Moment("text", text="all")
    if moment.kind != "day":
        return moment if moment.kind == bucket else None
    day = date.fromordinal(int(moment.number))
    if bucket == "week":
        return Moment("week", *day.isocalendar()[:2])
    return Moment("month", day.year, day.month) if bucket == "month" else moment


def bucket_label(moment: Moment) -> str:
    """As in ISO 8601: 2027-03-01, 2027-W09 or 2027-03."""
    if moment.kind == "day":
        return date.fromordinal(int(moment.number)).isoformat()
    return moment.text or f"{moment.year}-{'W' * (moment.kind == 'week')}{moment.number:02}"


def buckets_between(first: Moment, last: Moment, bucket: Bucket) -> Iterator[Moment]:
    """Every bucket from one to another. Both must have a year."""
    day, moment = _first_day(first), first
    yield first
    while moment < last:
        day += timedelta(days=1)
        if (following := bucket_of(Moment("day", day.year, day.toordinal()), bucket)) != moment:
            assert following is not None
            yield (moment := following)


def _first_day(moment: Moment) -> date:
    number = int(moment.number)
    if moment.kind == "week":
        return date.fromisocalendar(moment.year, 1, 1) + timedelta(weeks=number - 1)
    return date(moment.year, number, 1) if moment.kind == "month" else date.fromordinal(number)


def _checked(kind: str, parts: dict[str, str | None]) -> Moment | None:
    year, named = _year(parts["year"]), _MONTH_OF.get(parts.get("name") or "", 0)
    if kind == "day":
        return _day(year, int(parts.get("month") or named), int(parts["number"] or 0))
    number = int(parts.get("number") or named)
    return Moment(kind, year, number) if 1 <= number <= _IN_A_YEAR[kind] else None


def _day(year: int, month: int, day: int) -> Moment | None:
    try:
        return Moment("day", year, date(year, month, day).toordinal())
    except ValueError:
        return None


def _year(digits: str | None) -> int:
    return 0 if digits is None else int(digits) + 2000 * (len(digits) == 2)


def _is_a_run(moments: Sequence[Moment]) -> bool:
    """Whether each follows the one before it. A year may end with week 52 or 53."""
    last = _IN_A_YEAR[moments[0].kind] - (moments[0].kind == "week")
    return all(
        b.number == a.number + 1 or (b.number == 1 and a.number >= last)
        for a, b in pairwise(moments)
    )
