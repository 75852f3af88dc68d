"""Giving a plan its periods: rows of times, orders and limits, gathered under ordered labels."""

import copy
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from bronfeld_cli.model import calendar
from bronfeld_cli.model.calendar import Bucket, Moment
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.plan_data import Periods, PlanData
from bronfeld_cli.model.timeline import PeriodRows as PeriodRows
from bronfeld_cli.model.timeline import Timeline

MOST_PERIODS = 1_000
MOST_RATES = 10_000_000  # over all periods

AnyPlan = TypeVar("AnyPlan", bound=PlanData)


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
    timeline = Timeline([time, assortment, overtime, available], bucket)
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
        checks = _doubts(periods.labels, timeline.moments[kept], bool(time.labels))
        plan.source = plan.source._replace(
            sentences=(*plan.source.sentences, sentence), checks=(*plan.source.checks, *checks)
        )


def set_available(plan: PlanData, available: PeriodRows) -> None:
    """Give the shared limits of a plan that is still being built their amount in each period."""
    own = plan.by_period
    labelled = PeriodRows(np.zeros(len(own.labels), dtype=int), own.labels, np.zeros(0))
    timeline = Timeline([labelled, labelled, available], None)
    table = timeline.gathered(available, len(plan.limits.names), slice(None), "a limit")
    plan.set_by_period(own._replace(available=table))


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


def _doubts(labels: Sequence[str], moments: Sequence[Moment], has_time: bool) -> list[str]:
    """Where only the orders name the periods, one may lose its time unseen, or get too much."""
    by_kind = {moment.kind: label for moment, label in zip(moments, labels, strict=True)}
    if len(by_kind.keys() & {*calendar.BUCKETS, "quarter"}) > 1 and not has_time:
        return [
            f"A machine has the same time in {' as in '.join(by_kind.values())}, though they "
            "differ in length. To change that, give the time by period."
        ]
    if (k := calendar.first_gap(moments)) is None:
        return []
    if calendar.may_cross_a_year(moments):
        return [
            f"The period {labels[0]} was taken to come before {labels[-1]}. If it is in the next "
            "year, name the weeks or the months, as in W01 or Jan."
        ]
    if has_time:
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
