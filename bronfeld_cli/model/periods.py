"""Giving a plan its periods: rows of times, orders and limits, gathered under ordered labels."""

import copy
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

import numpy as np

from bronfeld_cli.model import calendar
from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.calendar import Bucket, Moment
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.plan_data import Periods, PlanData

MOST_PERIODS = 1_000
MOST_RATES = 10_000_000  # over all periods

AnyPlan = TypeVar("AnyPlan", bound=PlanData)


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


def with_periods(
    plan: AnyPlan,
    time: PeriodRows,
    assortment: PeriodRows,
    overtime: PeriodRows | None = None,
    available: PeriodRows | None = None,
    bucket: Bucket | None = None,
    period: str | None = None,
) -> AnyPlan:
    """A copy whose times, assortment and limits are these rows. Rows of one period add up.

    `time` is without the overtime. A time or a limit with no period holds for each one, and an
    assortment with none is due in the last. `bucket` and `period` are the options of those names.
    The plan has no periods if no row has one.
    """
    plan = copy.copy(plan)
    set_periods(plan, time, assortment, overtime, available, bucket, period)
    return plan


def set_periods(
    plan: PlanData,
    time: PeriodRows,
    assortment: PeriodRows,
    overtime: PeriodRows | None = None,
    available: PeriodRows | None = None,
    bucket: Bucket | None = None,
    period: str | None = None,
) -> None:
    """`with_periods`, for a plan that is still being built."""
    overtime = overtime or PeriodRows.for_each_period(plan.overtime)
    available = available or PeriodRows.for_each_period(plan.limits.available)
    _check_options(bool(time.labels or assortment.labels), bucket, period)
    timeline = _Timeline([time, assortment, overtime, available], bucket)
    kept = timeline.span(period)
    _check_size(len(timeline.labels[kept]), len(plan.rate))
    if assortment.labels and "" in assortment.period:
        raise assortment.fault("", "this order has no period, and the others have; give it one")

    m, n, limits = len(plan.time), len(plan.assortment), len(plan.limits.names)
    extra = timeline.gathered(overtime, m, kept, "overtime")
    periods = Periods(
        labels=tuple(timeline.labels[kept]),
        time=timeline.gathered(time, m, kept, "a time") + extra,
        overtime=extra,
        assortment=timeline.gathered(assortment, n, kept, "an order", is_due_last=True),
        available=timeline.gathered(available, limits, kept, "a limit"),
    )
    if period is not None and assortment.values.any() and not periods.assortment.any():
        raise InputError(f"--period: nothing is ordered in {period}; choose other periods")
    plan.set_by_period(periods)
    if plan.periods is not None:
        sentence = _in_words(periods.labels, time, assortment)
        checks = [] if time.labels else _gap_in_words(periods.labels)
        plan.source = plan.source._replace(
            sentences=(*plan.source.sentences, sentence), checks=(*plan.source.checks, *checks)
        )


def set_available(plan: PlanData, available: PeriodRows) -> None:
    """Give the shared limits of a plan that is still being built their amount in each period."""
    own = plan.by_period
    labelled = PeriodRows(np.zeros(len(own.labels), dtype=int), own.labels, np.zeros(0))
    timeline = _Timeline([labelled, labelled, available], None)
    table = timeline.gathered(available, len(plan.limits.names), slice(None), "a limit")
    plan.set_by_period(own._replace(available=table))


class _Timeline:
    """The periods of the time table, or else of the assortment, which are the first two tables."""

    def __init__(self, tables: Sequence[PeriodRows], bucket: Bucket | None) -> None:
        spelled = list(dict.fromkeys(label for rows in tables for label in rows.labels))
        self._moment = dict(zip(spelled, calendar.moments_of(spelled), strict=True))
        label_of = {moment: label for label, moment in reversed(self._moment.items())}
        if bucket is not None:
            self._moment = {x: _bucketed(x, y, bucket, tables) for x, y in self._moment.items()}
        own = tables[0].labels or tables[1].labels
        moments = list(dict.fromkeys(self._moment[label] for label in own))
        moments = calendar.in_order(moments) if moments else []
        if bucket is not None and not tables[0].labels and all(x.year for x in moments) and own:
            # A week with no order still has its machines' time.
            every = calendar.buckets_between(moments[0], moments[-1], bucket)
            moments = list(islice(every, 100 * MOST_PERIODS))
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
    rows = next(rows for rows in tables if label in rows.labels)
    raise rows.fault(
        label,
        f"--bucket {bucket} gathers dates, and the period {label!r} is none; "
        "write dates as in 2027-03-31, or drop --bucket",
    )


def _check_options(has_periods: bool, bucket: Bucket | None, period: str | None) -> None:
    if bucket is not None and bucket not in calendar.BUCKETS:
        raise InputError(f"--bucket is {bucket!r}; use day, week, month or all")
    if not has_periods and period is not None:
        raise InputError("--period picks periods, and this plan has none; drop it")
    if not has_periods and bucket not in (None, "all"):
        raise InputError(f"--bucket {bucket} gathers dates, and this plan has none; drop it")


def _check_size(periods: int, rates: int) -> None:
    fix = "gather them with --bucket week or month, or plan some with --period FIRST..LAST"
    if periods > MOST_PERIODS:
        raise InputError(
            f"the plan has {periods:,} periods, over the limit of {MOST_PERIODS:,}; {fix}"
        )
    if periods > 1 and periods * rates > MOST_RATES:
        raise InputError(
            f"the plan has {rates:,} rates in each of {periods:,} periods, over the limit of "
            f"{MOST_RATES:,} in all; {fix}"
        )


def _in_words(labels: Sequence[str], time: PeriodRows, assortment: PeriodRows) -> str:
    shown = labels if len(labels) <= 6 else (*labels[:2], "...", labels[-1])
    words = f"The period is {labels[0]}"
    if len(labels) > 1:
        words = f"The {len(labels):,} periods run {', '.join(shown)}"
    if not time.labels:
        return (
            f"{words}, and a machine has its time in {'each' if len(labels) > 1 else 'that one'}."
        )
    return f"{words}." if assortment.labels else f"{words}, and all is due by the end of the last."


def _gap_in_words(labels: Sequence[str]) -> list[str]:
    """Where only the orders name the periods, one without an order would lose its time unseen."""
    moments = calendar.moments_of(labels)
    if (k := calendar.first_gap(moments)) is None:
        return []
    kind, fix = moments[k].kind, "give the time by period"
    if moments[k].year and kind in calendar.BUCKETS:
        fix = "use --bucket " + ("day, week or month" if kind == "day" else kind)
    return [
        f"Nothing is ordered between {labels[k]} and {labels[k + 1]}, so no time was counted "
        f"there. To count it, {fix}."
    ]


def each_period(plan: AnyPlan) -> list[AnyPlan]:
    """Each period as a plan of its own. The opening stock serves the earliest orders first."""
    own, stock, plans = plan.by_period, plan.stock, []
    for t in range(len(own.labels)):
        one = copy.copy(plan)
        one.set_by_period(Periods(("",), *(table[t : t + 1] for table in own[1:])))
        one.stock = np.minimum(stock, one.demand)
        stock = stock - one.stock
        plans.append(one)
    return plans
