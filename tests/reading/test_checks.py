"""A guess that could change the answer is a check, until the option that it names settles it."""

import pytest

from bronfeld_cli import read_plan, solve
from tests.reading.plans import DEMAND, HOURS, SPEEDS, blocks, contents, sheets, text_file

ROUTING = (
    "Part,{},Op,Machine,Cycle time (min)|Bolt,{a},10,Press,2|"
    "Bolt,{b},10,Lathe,1|Bolt,{b},20,Press,1|Nut,{a},10,Press,1"
)
ORDERS = "Order,Product,Qty,{}|1,Bolt,3000,{}|2,Bolt,4000,{live}|3,Nut,6000,{live}"
FLAT = (
    "{},Product,Machine,Rate (pcs/h),Qty|"
    "A1,Bolt,Lathe,30,2000|A2,Bolt,Press,20,2000|A3,Nut,Press,90,6000"
)
GROUP = "Machine,Product,Rate (pcs/h)|Lathes,Bolt,{}|Lathe 1,Bolt,30|Lathe 2,Bolt,20"
GROUP_HOURS = "Machine,Hours|Lathes,320|Lathe 1,160|Lathe 2,160"
DOUBTS = {
    "second demand": (
        {"assortment": "Product,Demand,Next year plan|Bolt,4000,41|Nut,6000,50"},
        "--assortment-name 'Next year plan'",
        {"assortment_name": "Demand"},
    ),
    "stages": (
        {"rates": SPEEDS.replace("Rate (pcs/h)", "Seconds per piece")},
        "--machines-are stages",
        {"machines_are": "alternatives"},
    ),
    "status": (
        {"assortment": ORDERS.format("Status", "C", live="O")},
        "--ignore 'Status'",
        {"ignore": ["C"]},
    ),
    "status by number": (
        {"assortment": ORDERS.format("State", 9, live=1)},
        "'9', '1'",
        {"ignore": ["State"]},
    ),
    "void under any heading": (
        {"assortment": ORDERS.format("Flag", "Invoiced", live="")},
        "--ignore 'Invoiced'",
        {"ignore": ["Invoiced"]},
    ),
    "two routings": (
        {"rates": ROUTING.format("Way", a="Main", b="Backup")},
        "--ignore 'Backup'",
        {"ignore": ["Backup"]},
    ),
    "two versions": (
        {"rates": ROUTING.format("Version", a=1, b=2)},
        "--ignore '2'",
        {"ignore": ["2"]},
    ),
    "equal orders": (
        {"rates": FLAT.format("Order"), "assortment": ""},
        "--use order=Order",
        {"use": ["order=Order"]},
    ),
    "equal lines": (
        {"rates": FLAT.format("Ref"), "assortment": ""},
        "--use order=Ref",
        {"use": ["order=Ref"]},
    ),
    "unit of the rates": ({"rates": SPEEDS.replace("pcs/h", "spm")}, "'spm'", {"rate_unit": "h"}),
    "unit of the demand": (
        {"assortment": DEMAND.replace("Demand", "Demand pallets")},
        "'pallets'",
        {"ignore": ["pallets"]},
    ),
    "unit in a cell": (
        {"assortment": "Product,Demand,UoM|Bolt,4000,CS|Nut,6000,EA"},
        "'cs'",
        {"ignore": ["cs"]},
    ),
    "unit in a note": (
        {"assortment": f"{DEMAND}|All quantities in dozens"},
        "'dozens'",
        {"ignore": ["dozens"]},
    ),
    "other kind of unit": (
        {"assortment": DEMAND.replace("Demand", "Demand (kg)")},
        "--ignore kg",
        {"ignore": ["kg"]},
    ),
    "small order book": (
        {"assortment": "Product,Demand|Bolt,4|Nut,6"},
        "1,350 times over",
        {"rate_unit": "h"},
    ),
    "large order book": (
        {"assortment": "Product,Demand|Bolt,4e6|Nut,6e6"},
        "needs 741 times",
        {"rate_unit": "h"},
    ),
    "shipped": (
        {"assortment": "Product,Ordered,Shipped|Bolt,4000,10|Nut,6000,0"},
        "bronfeld map",
        {"ignore": ["Shipped"]},
    ),
    "subtotal": (
        {"rates": GROUP.format(50), "time": GROUP_HOURS, "assortment": "Product,Demand|Bolt,4000"},
        "--ignore 'Lathes'",
        {"ignore": ["Lathes"]},
    ),
    "average": (
        {"rates": GROUP.format(25), "time": GROUP_HOURS, "assortment": "Product,Demand|Bolt,4000"},
        "--ignore 'Lathes'",
        {"ignore": ["Lathes"]},
    ),
    "months added up": (
        {"assortment": "Order,Product,Month,Qty|1,Bolt,Jan,3000|2,Bolt,Feb,4000"},
        "--use period=Month",
        {"use": ["period=Month"]},
    ),
    "time of each period": (
        {"assortment": "Product,Jan,Feb|Bolt,4000,3000|Nut,6000,0"},
        "--bucket all",
        {"bucket": "all"},
    ),
    "one week for many": (
        {
            "time": HOURS.replace("Available hours", "Hours per week"),
            "assortment": "Product,Due,Qty|Bolt,2027-03-01,4000|Nut,2027-03-09,6000",
        },
        "--bucket week",
        {"bucket": "week"},
    ),
    "days of another kind": (
        {"time": "Machine,Hours per day,Buffer days|Lathe,8,20|Press,8,15"},
        "--ignore 'Buffer days'",
        {"ignore": ["buffer"]},
    ),
    "one week for a year": (
        {
            "time": HOURS.replace("Available hours", "Hours per week"),
            "assortment": DEMAND.replace("Demand", "Annual demand"),
        },
        "--time-name 'Hours per week'",
        {"time_name": "Hours per week"},
    ),
    "one week for two": (
        {
            "time": HOURS.replace("Available hours", "Hours per week"),
            "assortment": "Product,Week,Qty|Bolt,1,4000|Nut,2,6000",
        },
        "--use period=Week",
        {"use": ["period=Week"]},
    ),
    "overdue": (
        {"assortment": "Product,Past due,Demand|Bolt,500,4000|Nut,0,6000"},
        "'Past due' was not added",
        {"ignore": ["Past due"]},
    ),
    "a quarter beside its months": (
        {
            "time": "Machine,Jan,Feb,Mar,Q1|Lathe,50,50,60,160|Press,40,40,40,120",
            "assortment": "Product,Jan,Feb,Mar,Q1|Bolt,900,1100,2000,4000|Nut,1000,0,5000,6000",
        },
        "--ignore 'Q1'",
        {"ignore": ["Q1"]},
    ),
    "third key": (
        {
            "time": "Machine,Hours,Crew|Lathe,160,Red|Press,120,Blue",
            "Crews": "Crew,Heads|Red,4|Blue,2",
        },
        "bronfeld map",
        {"ignore": ["Crews"]},
    ),
}


@pytest.mark.parametrize("name", DOUBTS)
def test_a_doubt_is_one_check_until_an_option_settles_it(name):
    tables, words, option = DOUBTS[name]
    path = sheets(**tables)
    (check,) = solve(read_plan(path)).checks
    assert words in check
    assert solve(read_plan(path, **option)).checks == []


@pytest.mark.parametrize(
    "assortment", [DEMAND, "Product,Assortment|Bolt,2|Nut,3", "Product,Mix|Bolt,2|Nut,3"]
)
def test_a_plain_plan_has_none_and_a_set_may_be_of_any_size(assortment):
    assert solve(read_plan(blocks(assortment=assortment))).checks == []


def test_the_size_of_an_order_book_is_checked_under_any_goal():
    plan = read_plan(blocks(assortment="Product,Demand|Bolt,4|Nut,6"))
    assert "times over" in solve(plan, goal="time").checks[0]


def test_a_word_among_numbered_machines_is_doubted():
    path = text_file("Job,L1,L2,lateness|J1,5,9,20|J2,8,4,15")
    assert "--ignore 'lateness'" in read_plan(path, one_of_each=True).source.checks[0]


def test_a_cost_that_may_hold_another_is_doubted_only_where_costs_count():
    text = "Product,Demand,Material cost,Labour cost,Unit cost|Bolt,4000,1,2,{}|Nut,6000,1,1,2"
    plan = read_plan(blocks(assortment=text.format(5)))
    assert solve(plan).checks == []
    assert "'Unit cost' was added to" in solve(plan, goal="cost").checks[0]
    summed = solve(read_plan(blocks(assortment=text.format(3))), goal="cost")
    assert (summed.objective, summed.checks) == (pytest.approx(24000), [])


def test_ignoring_a_mark_leaves_out_its_orders_and_says_so():
    plan = read_plan(
        blocks(assortment=ORDERS.format("Status", "Held", live="Open")), ignore=["held"]
    )
    assert contents(plan)[2] == {"Bolt": 4000, "Nut": 6000}
    assert "the lines with 'Held' under 'Status'" in " ".join(plan.source.sentences)


@pytest.mark.parametrize(
    ("name", "is_a_slip"),
    [
        ("Bolt.", True),
        ("Bolts", True),
        ("Blot", True),
        ("Belt", False),
        ("Bolt 2", False),
        ("Nut XL", False),
    ],
)
def test_a_product_with_no_order_is_not_needed_unless_its_name_is_a_slip(name, is_a_slip, refusal):
    path = blocks(f"{SPEEDS}|Press,{name},5")
    if is_a_slip:
        assert f"{name!r} has no assortment" in refusal(path)
    else:
        plan = read_plan(path)
        assert contents(plan)[2] == {"Bolt": 4000, "Nut": 6000, name: 0}
        assert f"There is no order for {name!r}" in " ".join(plan.source.sentences)


def test_a_refusal_points_to_map_unless_a_cell_is_only_mistyped(refusal):
    assert "bronfeld map" in refusal(sheets(rates="Pack,Line,Speed|Small,Lathe,30|Small,Lathe,40"))
    assert "bronfeld map" not in refusal(blocks(SPEEDS.replace("30", "3O")))


def test_a_named_column_is_taken_from_whichever_table_has_it():
    rates = "Machine,Product,Rate (pcs/h),Firm|Lathe,Bolt,30,10|Press,Nut,90,20"
    assert contents(read_plan(sheets(rates), assortment_name="Firm"))[2] == {"Bolt": 10, "Nut": 20}


@pytest.mark.parametrize("option", ["rate_name", "time_name", "machine_name"])
def test_a_name_that_cannot_have_the_role_is_refused(option, refusal):
    path = sheets(assortment="Product,Demand,Weight|Bolt,4000,2|Nut,6000,3")
    assert "'Weight' cannot be read as the" in refusal(path, **{option: "Weight"})
