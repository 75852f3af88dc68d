import numpy as np
import pytest

from bronfeld_cli import InputError, Plan
from bronfeld_cli.model.periods import MOST_PERIODS, PeriodRows, with_periods

PLAN = Plan([[1]], [8], [1])


def rows(labels):
    return PeriodRows(np.zeros(len(labels), dtype=int), labels, np.arange(1.0, len(labels) + 1))


def periods(orders, time=None, **options):
    times = PeriodRows.for_each_period(PLAN.time) if time is None else rows(time)
    return with_periods(PLAN, times, rows(orders), **options).periods


@pytest.mark.parametrize(
    "ordered",
    [
        ["2", "9", "10"],
        ["Jan", "Feb", "March"],
        ["Nov", "Dec", "Jan"],
        ["ноябрь", "декабрь", "январь"],
        ["Dec 2026", "Jan-27", "2027-02"],
        ["W52", "W1", "W2"],
        ["2026-W53", "2027-W01", "2027-W10"],
        ["Q4 2026", "2027 Q1", "Q2 2027"],
        ["31.12.2026", "2027-01-04", "1 Feb 2027"],
        ["12/31/2026", "01/04/2027", "02/01/2027"],
        ["31/12/2026", "04/01/2027", "01/02/2027"],
    ],
    ids=str,
)
def test_labels_run_in_the_order_of_the_calendar(ordered):
    first, second, third = ordered
    found = periods([third, first, second])
    assert list(found.labels) == ordered
    assert found.assortment.ravel().tolist() == [2, 3, 1]


def test_other_labels_run_in_the_order_of_the_time_table():
    found = periods(["autumn", "spring"], time=["spring", "summer", "autumn"])
    assert found.labels == ("spring", "summer", "autumn")
    assert found.assortment.ravel().tolist() == [2, 0, 1]


def test_one_month_spelled_in_two_ways_is_one_period():
    assert periods(["February"], time=["Jan", "Feb"]).assortment.ravel().tolist() == [0, 1]


def test_a_date_that_could_be_two_is_refused():
    with pytest.raises(InputError, match="'03/04/2027' could have the day or the month first"):
        periods(["03/04/2027", "05/04/2027"])


def test_an_order_outside_the_time_table_is_refused():
    with pytest.raises(InputError, match="period 'Mar', which the time table lacks"):
        periods(["Jan", "Mar"], time=["Jan", "Feb"])


def test_weeks_are_iso_weeks_and_one_with_no_order_keeps_its_time():
    found = periods(["2027-01-03", "2026-12-28", "2027-01-11"], bucket="week")
    assert found.labels == ("2026-W53", "2027-W01", "2027-W02")
    assert found.assortment.ravel().tolist() == [3, 0, 3]
    assert found.time.ravel().tolist() == [8, 8, 8]


@pytest.mark.parametrize(
    ("labels", "check"),
    [
        (["1", "2", "4"], "between 2 and 4, so no time was counted there. To count it, give"),
        (["Jan", "Mar"], "between Jan and Mar"),
        (["2027-W01", "2027-W03"], "use --bucket week."),
        (["2027-03-01", "2027-03-02", "2027-03-04"], "use --bucket day, week or month."),
        (["2027-01-01", "2027-02-01", "2027-03-01"], None),
        (["Nov", "Dec", "Jan"], None),
        (["spring", "autumn"], None),
    ],
)
def test_a_period_with_no_order_does_not_lose_its_time_unseen(labels, check):
    checks = with_periods(PLAN, PeriodRows.for_each_period(PLAN.time), rows(labels)).source.checks
    assert [check in text for text in checks] == [True] * bool(check)
    assert not with_periods(PLAN, rows(labels), rows(labels)).source.checks


def test_all_adds_up_the_time_of_the_calendar():
    found = periods(["Jan", "Mar"], time=["Jan", "Feb", "Mar"], bucket="all")
    assert (found.time.tolist(), found.assortment.tolist()) == ([[6]], [[3]])


def test_a_time_with_no_period_is_that_of_one_bucket():
    assert periods(["Jan", "Feb", "Mar"], bucket="all").time.tolist() == [[8]]


def test_a_span_of_periods():
    assert periods(["Jan", "Feb", "Mar", "Apr"], period="february..Mar").labels == ("Feb", "Mar")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"period": "Mar..Jan"}, "'Jan' comes before 'Mar'"),
        ({"period": "May"}, "no period 'May'"),
        ({"bucket": "week"}, "the period 'Jan' is none"),
    ],
)
def test_an_option_that_does_not_suit_the_periods_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        periods(["Jan", "Feb", "Mar"], **options)


def test_too_many_periods_are_refused():
    labels = [str(t) for t in range(MOST_PERIODS + 1)]
    assert len(periods(labels[1:]).labels) == MOST_PERIODS
    with pytest.raises(InputError, match=r"over the limit of 1,000.*--bucket"):
        periods(labels)
