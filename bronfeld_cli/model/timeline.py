"""Rows that name their periods, and the one order of periods that several such tables share."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model import calendar
from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.calendar import Bucket, Moment
from bronfeld_cli.model.errors import InputError

# Far beyond the limit on periods. A mistyped year may span millions of days.
_MOST_BUCKETS = 100_000


class PeriodRows(NamedTuple):
    """Values with the position of each one's owner, and its period's label or "" for none."""

    owner: Ints
    period: Sequence[str]
    values: Floats
    place: Callable[[int], str] | None = None  # the file and the cell of a row's period

    @classmethod
    def for_each_period(cls, values: Floats) -> "PeriodRows":
        """One value per owner, with no period."""
        return cls(np.arange(len(values)), [""] * len(values), values)

    @property
    def labels(self) -> list[str]:
        return [label for label in dict.fromkeys(self.period) if label]

    def totals(self, owners: int) -> Floats:
        return np.bincount(self.owner, self.values, owners).astype(np.float64)

    def fault(self, label: str, text: str) -> InputError:
        """An error about the first row with this label."""
        where = f"{self.place(list(self.period).index(label))}: " if self.place else ""
        return InputError(where + text)


class Timeline:
    """The periods of the time table, or else of the assortment, which are the first two tables."""

    def __init__(self, tables: Sequence[PeriodRows], bucket: Bucket | None) -> None:
        spelled = list(dict.fromkeys(label for rows in tables for label in rows.labels))
        meant = calendar.moments_of(spelled, partial(_fault, tables))
        self._moment = dict(zip(spelled, meant, strict=True))
        label_of = {moment: label for label, moment in reversed(self._moment.items())}
        if bucket is not None:
            self._moment = {x: _bucketed(x, y, bucket, tables) for x, y in self._moment.items()}
        own = tables[0].labels or tables[1].labels
        moments = list(dict.fromkeys(self._moment[label] for label in own))
        moments = calendar.in_order(moments) if moments else []
        if bucket is not None and not tables[0].labels and all(x.year for x in moments) and own:
            # A week with no order still has its machines' time.
            every = calendar.buckets_between(moments[0], moments[-1], bucket)
            moments = list(islice(every, _MOST_BUCKETS))
        self.moments = moments
        self._place = {moment: t for t, moment in enumerate(moments)}
        self._of_time = bool(tables[0].labels)
        self.labels = [
            label_of[x] if x in label_of and not (bucket and x.year) else calendar.bucket_label(x)
            for x in moments
        ] or [""]

    def span(self, period: str | None) -> slice:
        """The periods that FIRST[..LAST] names."""
        if period is None:
            return slice(None)
        text = calendar.period_label(period)
        first, _, last = (text, "", "") if text in self.labels else text.partition("..")
        try:
            start, end = (calendar.place_of(x, self.labels) for x in (first, last or first))
        except InputError as error:
            raise InputError(f"--period: {error}") from None
        if end < start:
            raise InputError(f"--period: {last!r} comes before {first!r}; swap them")
        return slice(start, end + 1)

    def gathered(
        self, rows: PeriodRows, owners: int, kept: slice, what: str, is_due_last: bool = False
    ) -> Floats:
        """The rows as periods × owners. `what` names a row in an error."""
        count = len(self.labels)
        place = {label: self._place_of(label, rows, what) for label in rows.labels}
        place[""] = count - 1 if is_due_last else -1
        t = np.array([place[label] for label in rows.period], dtype=np.int64)
        start, end, _ = kept.indices(count)
        inside, everywhere = (start <= t) & (t < end), t < 0
        cell = (t[inside] - start) * owners + rows.owner[inside]
        table = np.bincount(cell, rows.values[inside], (end - start) * owners)
        # A row of its own period stands in place of the one for all.
        stated = np.bincount(cell, minlength=len(table)) > 0
        general = np.bincount(rows.owner[everywhere], rows.values[everywhere], owners)
        shape = end - start, owners
        return np.where(stated.reshape(shape), table.reshape(shape), general).astype(np.float64)

    def _place_of(self, label: str, rows: PeriodRows, what: str) -> int:
        if (place := self._place.get(self._moment[label])) is not None:
            return place
        if not self._place:
            fix = "give the time or the assortment by period too, or drop it"
            raise rows.fault(
                label, f"{what} has the period {label!r}, and the plan has none; {fix}"
            )
        table = "time table" if self._of_time else "assortment"
        raise rows.fault(
            label,
            f"{what} is in period {label!r}, which the {table} lacks; correct the period, or add "
            f"it to the {table}, whose periods run from {self.labels[0]!r} to {self.labels[-1]!r}",
        )


def _bucketed(label: str, moment: Moment, bucket: Bucket, tables: Sequence[PeriodRows]) -> Moment:
    if (gathered := calendar.bucket_of(moment, bucket)) is not None:
        return gathered
    raise _fault(
        tables,
        label,
        f"--bucket {bucket} gathers dates, and the period {label!r} is none; "
        "write dates as in 2027-03-31, or drop --bucket",
    )


def _fault(tables: Sequence[PeriodRows], label: str, text: str) -> InputError:
    return next(rows for rows in tables if label in rows.labels).fault(label, text)
