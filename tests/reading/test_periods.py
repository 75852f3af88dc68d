"""Periods as headings, as a column, and as dates under --bucket."""

import pytest

from bronfeld_cli import InputError, read_plan, solve
from bronfeld_cli.reading import read_allocation
from tests.cli.running import run_here
from tests.reading.plans import SPEEDS, blocks, sheets, text_file

MONTHS = "Machine,Jan,Feb,Total|Lathe,160,150,310|Press,120,,120"
FORECAST = "Product,Jan,Feb|Bolt,1000,2000|Nut,,700"
WEEKLY = "Machine,Hours per week|Lathe,40|Press,30"
ORDERS = (
    "Order,Product,Order date,Due date,Qty|1,Bolt,2027-02-01,2027-03-03,500|"
    "2,Nut,2027-02-02,2027-03-17 14:00,900|3,Bolt,2027-02-02,2027-03-18,400"
)


def periods(plan):
    labels, time, _, assortment, _ = plan.by_period
    return labels, time.tolist(), assortment.tolist()


@pytest.mark.parametrize(
    "time",
    [
        MONTHS,
        "Available hours|Line,Jan,Feb|Lathe,160,150|Press,120,0",
        "Month,Lathe,Press|Jan,160,120|Feb,150,0",
        "Machine,Hours Jan,Hours Feb|Lathe,160,150|Press,120,-",
        "Machine,Month,Hours|Lathe,Feb,150|Lathe,Jan,160|Press,Jan,120",
    ],
)
@pytest.mark.parametrize(
    "assortment",
    [
        FORECAST,
        "Product,Jan (thousand pcs),Feb (thousand pcs)|Bolt,1,2|Nut,,0.7",
        "Product,Month,Demand|Bolt,Jan,1000|Bolt,Feb,2000|Nut,Feb,700",
        "Customer,Product,Month,Qty|A,Bolt,Jan,600|B,Bolt,Jan,400|C,Bolt,Feb,2000|A,Nut,Feb,700",
    ],
)
def test_every_form_gives_the_same_periods(time, assortment):
    path = sheets(time=time, assortment=assortment)
    plan = read_plan(path)
    assert periods(plan) == (("Jan", "Feb"), [[160, 120], [150, 0]], [[1000, 0], [2000, 700]])
    assert not plan.source.checks
    assert periods(read_plan(path, period="Feb")) == (("Feb",), [[150, 0]], [[2000, 700]])


@pytest.mark.parametrize("option", ["assortment_name", "time_name"])
@pytest.mark.parametrize(
    "time", [MONTHS, "Machine,Month,Hours|Lathe,Feb,150|Lathe,Jan,160|Press,Jan,120"]
)
def test_a_period_that_an_option_names_is_picked_from_both_tables(option, time):
    plan = read_plan(sheets(time=time, assortment=FORECAST.replace(",,", ",0,")), **{option: "Jan"})
    assert periods(plan) == (("",), [[160, 120]], [[1000, 0]])


@pytest.mark.parametrize("heading", ["Week No.", "period_number", "Wk", "Номер недели"])
def test_a_column_of_periods_is_named_in_read_as(heading):
    orders = f"Product,{heading},Qty|Bolt,1,1000|Bolt,2,2000|Nut,2,700"
    plan = read_plan(sheets(time=WEEKLY, assortment=orders))
    assert periods(plan) == (("1", "2"), [[40, 30]] * 2, [[1000, 0], [2000, 700]])
    assert f"The periods of the assortment are under {heading!r}." in plan.source.sentences


def test_a_block_s_corner_may_say_what_its_periods_hold():
    path = blocks(
        SPEEDS, MONTHS.replace("Machine", "hours available"), FORECAST.replace("Product", "demand")
    )
    assert periods(read_plan(path))[1:] == ([[160, 120], [150, 0]], [[1000, 0], [2000, 700]])


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("Product,1,2|Bolt,5,6|Nut,7,8", ("1", "2")),
        ("Product,2027,2028|Bolt,5,6|Nut,7,8", ("2027", "2028")),
        ("Date,Bolt,Nut|2027-03-01,5,7|2027-03-02,6,8", ("2027-03-01", "2027-03-02")),
        (
            "Product,Year,Week,Qty|Bolt,2027,1,6|Bolt,2026,53,5|Nut,2027,1,8|Nut,2026,53,7",
            ("2026-W53", "2027-W1"),
        ),
    ],
)
def test_periods_may_be_numbers_years_or_days(text, labels):
    found, _, assortment = periods(read_plan(sheets(assortment=text)))
    assert (found, assortment) == (labels, [[5, 7], [6, 8]])


@pytest.mark.parametrize("text", ["product,value|Bolt,2000|Nut,2001", "Bolt,2000|Nut,2001"])
def test_an_amount_is_no_year(text):
    assert periods(read_plan(sheets(assortment=text)))[2] == [[2000, 2001]]


def test_dates_are_added_up_unless_a_bucket_gathers_those_that_are_due():
    path = blocks(time=WEEKLY, assortment=ORDERS)
    assert periods(read_plan(path)) == (("",), [[40, 30]], [[900, 900]])
    labels, time, assortment = periods(read_plan(path, bucket="week"))
    assert (labels, time) == (("2027-W09", "2027-W10", "2027-W11"), [[40, 30]] * 3)
    assert assortment == [[500, 0], [0, 0], [400, 900]]


@pytest.mark.parametrize(
    ("time", "assortment", "check"),
    [
        (WEEKLY, "Product,Wk 1,Wk 2,Wk 4|Bolt,5,6,7|Nut,1,2,4", "between Wk 2 and Wk 4"),
        (WEEKLY, "Product,Wk 1,Wk 2,Feb|Bolt,5,6,7|Nut,1,2,4", "same time in Wk 2 as in Feb"),
        (
            "Machine,Week,Hours|Lathe,52,40|Lathe,1,40|Lathe,2,40|Press,52,30",
            "Product,Week,Qty|Bolt,52,5|Bolt,1,6|Nut,2,4",
            "1 was taken to come before 52",
        ),
    ],
)
def test_a_doubtful_calendar_is_a_check(time, assortment, check):
    (found,) = read_plan(sheets(time=time, assortment=assortment)).source.checks
    assert check in found


def test_a_calendar_is_gathered_too():
    calendar = "Machine,Date,Hours|Lathe,2027-03-01,8|Lathe,2027-03-02,8|Press,2027-04-01,6"
    assert periods(read_plan(blocks(time=calendar, assortment=ORDERS), bucket="month")) == (
        ("2027-03", "2027-04"),
        [[16, 0], [0, 6]],
        [[900, 900], [0, 0]],
    )


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        (
            {"time": WEEKLY, "assortment": FORECAST},
            {},
            "is for one week, but a period is one month",
        ),
        ({"time": MONTHS, "assortment": ORDERS}, {}, "gather them with --bucket"),
        (
            {"assortment": ORDERS.replace("Order date", "Ship date")},
            {"bucket": "week"},
            "--use period=",
        ),
        (
            {"time": MONTHS, "assortment": FORECAST.replace("Feb", "Mar")},
            {},
            "cell C2: an order is in period 'Mar'",
        ),
        (
            {"assortment": "Product,Due,Qty|Bolt,2027-03-03,5|Nut,ASAP,9"},
            {"bucket": "week"},
            "cell C3: --bucket week gathers dates, and the period 'ASAP' is none",
        ),
        (
            {"assortment": "Product,Due,Qty|Bolt,03/04/2027,5|Nut,05/04/2027,9"},
            {"bucket": "week"},
            "cell C2: the period '03/04/2027' could have the day or the month first",
        ),
        ({}, {"bucket": "week"}, "this plan has none"),
        ({}, {"period": "Jan"}, "this plan has none"),
    ],
)
def test_periods_that_do_not_fit_are_refused(tables, options, message, refusal):
    assert message in refusal(sheets(**tables), **options)


def test_overtime_waits_for_its_option_and_goes_by_period():
    time = "Machine,Month,Hours,Overtime|Lathe,Jan,160,10|Lathe,Feb,150,20|Press,Jan,120,"
    path = sheets(time=time, assortment=FORECAST)
    assert not read_plan(path).overtime.any()
    assert read_plan(path, use=["overtime"]).periods.overtime.tolist() == [[10, 0], [20, 0]]


def test_charges_are_read_under_their_own_headings_or_by_name():
    time = "Machine,Hours,Extra (min),Overtime cost|Lathe,160,600,5|Press,120,0,6"
    demand = "Product,Demand,penalty,Storage per week|Bolt,4000,3,0.1|Nut,6000,1,0.2"
    use = {"overtime": "Extra", "holding_cost": "Storage per week"}
    plan = read_plan(sheets(time=time, assortment=demand), use=use)
    assert (plan.time.tolist(), plan.overtime_cost.tolist()) == ([170, 120], [5, 6])
    assert {role: own.tolist() for role, own in plan.sales.items()} == {
        "penalty": [3, 1],
        "holding_cost": [0.1, 0.2],
    }
    assert "'penalty' (to apply it, give --goal shortage)" in " ".join(solve(plan).read_as)


@pytest.mark.parametrize("result", ["result.csv", "result.json", "result.xlsx"])
def test_a_result_is_read_back_by_period(result, capsys):
    path = sheets(time=MONTHS, assortment=FORECAST)
    assert run_here(["solve", path, "-o", result], capsys).code == 0
    runs = read_allocation(result, read_plan(path))
    assert sum(runs.time[runs.machine == 2]) == pytest.approx(150)  # the lathe in February


def test_runs_must_name_the_plan_s_periods():
    plan = read_plan(sheets(time=MONTHS, assortment=FORECAST))
    runs = read_allocation(text_file("machine,product,Month,time|Lathe,Nut,February,5"), plan)
    assert (runs.machine.tolist(), runs.need.tolist()) == ([2], [3])
    for text, message in (
        ("machine,product,time|Lathe,Nut,5", "these runs name none"),
        ("machine,product,period,time|Lathe,Nut,May,5", "cell D2: the plan has no period 'May'"),
    ):
        with pytest.raises(InputError, match=message):
            read_allocation(text_file(text), plan)
    with pytest.raises(InputError, match="the plan has none"):
        text = "machine,product,period,time|Lathe,Nut,Jan,5|Lathe,Nut,Feb,5"
        read_allocation(text_file(text), read_plan(sheets()))
