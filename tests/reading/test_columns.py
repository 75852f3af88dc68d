"""Further columns, blocks, sheets and files: what is applied, and what is said of the rest."""

import re
import shlex

import pytest

from bronfeld_cli import InputError, read_plan, solve
from tests.reading.plans import (
    ASSORTMENT,
    GRID,
    RATES,
    SHOP,
    TIME,
    contents,
    folder,
    text_file,
    workbook,
    write,
)

HEAD, BODY = GRID.replace("\n", "|").split("|", 1)
PLAIN = f"{HEAD}|{BODY}"


def said(plan, **options):
    return "\n".join(solve(plan, **options).read_as)


def per_machine(heading, lathe, press):
    """The plan with one more number for each machine, in each layout."""
    own = f"machine,{heading}\nLathe,{lathe}\nPress,{press}\n"
    beside = f"machine,time,{heading}\nLathe,8,{lathe}\nPress,6,{press}\n"
    flat = f"Lathe,Bolt,30,8,1,{lathe}|Lathe,Nut,60,8,2,{lathe}|Press,Nut,90,6,2,{press}"
    yield text_file(f"{HEAD},{heading}|Lathe,30,60,8,{lathe}|Press,,90,6,{press}|plan,1,2")
    yield text_file(
        f"product,Lathe,Press,plan|Bolt,30,,1|Nut,60,90,2|time,8,6|{heading},{lathe},{press}"
    )
    yield text_file(f"machine,product,rate,time,demand,{heading}|{flat}")
    yield write(f"{GRID}\n{own}")
    yield workbook({"rates": RATES, "time": beside, "assortment": ASSORTMENT})
    yield workbook({"Plan": GRID, "More": own})


def per_product(heading, bolt, nut):
    own = f"product,{heading}\nBolt,{bolt}\nNut,{nut}\n"
    beside = f"product,demand,{heading}\nBolt,1,{bolt}\nNut,2,{nut}\n"
    flat = f"Lathe,Bolt,30,8,1,{bolt}|Lathe,Nut,60,8,2,{nut}|Press,Nut,90,6,2,{nut}"
    yield text_file(f"{PLAIN}{heading},{bolt},{nut}")
    yield text_file(f"machine,product,rate,time,demand,{heading}|{flat}")
    yield write(f"{GRID}\n{own}")
    yield workbook({"rates": RATES, "time": TIME, "assortment": beside})
    yield workbook({"Plan": GRID, "More": f"product,Bolt,Nut\n{heading},{bolt},{nut}"})


def per_rate(heading, *cells):
    a, b, c = cells
    grid = f"machine,Bolt,Nut\nLathe,{a},{b}\nPress,,{c}\n"
    rows = f"Lathe,Bolt,{a}\nLathe,Nut,{b}\nPress,Nut,{c}\n"
    flat = f"Lathe,Bolt,30,8,1,{a}|Lathe,Nut,60,8,2,{b}|Press,Nut,90,6,2,{c}"
    yield text_file(f"machine,product,rate,time,demand,{heading}|{flat}")
    yield write(f"{GRID}\n{heading}\n{grid}")
    yield write(f"{heading}\n{grid}\nRates\n{GRID}")
    yield write(f"{GRID}{heading}\n{grid}")
    yield workbook({"Plan": GRID, heading: f",Lathe,Press\nBolt,{a},\nNut,{b},{c}"})
    yield workbook({"Plan": GRID, "More": f"machine,product,{heading}\n{rows}"})
    yield text_file(
        f"machine,Bolt,,Nut,,time|,rate,{heading},rate,{heading},|Lathe,30,{a},60,{b},8|"
        f"Press,,,90,{c},6|plan,1,,2,,"
    )


def column(name):
    return lambda plan: plan.pairs.columns[name].tolist()


@pytest.mark.parametrize(
    ("layouts", "cells", "look", "expected"),
    [
        (per_machine, ("Number of machines", 3, 2), lambda plan: plan.time.tolist(), [24, 12]),
        (per_machine, ("OEE", "50%", "80%"), lambda plan: plan.rate.tolist(), [15, 30, 72]),
        (per_machine, ("КПД", 50, 80), lambda plan: plan.rate.tolist(), [15, 30, 72]),
        (per_machine, ("Active", "yes", "no"), lambda plan: plan.rate.tolist(), [30, 60]),
        (per_machine, ("Blocked", "yes", "no"), lambda plan: plan.rate.tolist(), [90]),
        (per_machine, ("Changeover", 1, 2), column("setup"), [1, 1, 2]),
        (per_product, ("On hand", 5, 7), lambda plan: plan.stock.tolist(), [5, 7]),
        (per_product, ("Cavities", 2, 4), lambda plan: plan.rate.tolist(), [60, 240, 360]),
        (
            per_product,
            ("Mould time limit", 5, 7),
            lambda plan: plan.rules.max_time.tolist(),
            [5, 7],
        ),
        (per_product, ("Наладка", 1, 2), column("setup"), [1, 2, 2]),
        (per_rate, ("Setup", 1, 2, 3), column("setup"), [1, 2, 3]),
    ],
)
def test_a_column_is_left_out_until_the_option_that_it_names_is_given(
    layouts, cells, look, expected
):
    for number, path in enumerate(layouts(*cells)):
        plan = read_plan(path)
        assert contents(plan) == SHOP, number
        (option,) = re.findall(r"^Not used: .* give --use (.*)\)\.$", said(plan), re.MULTILINE)
        plan = read_plan(path, use=shlex.split(option))
        assert look(plan) == pytest.approx(expected), number
        assert not any("Not used" in sentence for sentence in plan.source.sentences), number


@pytest.mark.parametrize(
    ("layouts", "cells", "look", "expected"),
    [
        (per_machine, ("Cost", "$5", "$7"), column("time_cost"), [5, 5, 7]),
        (per_product, ("Material cost", 5, 7), column("cost"), [5, 7, 7]),
        (per_product, ("Цена", 5, 7), lambda plan: plan.sales["price"].tolist(), [5, 7]),
        (per_product, ("Max sales", 5, 7), lambda plan: plan.sales["max"].tolist(), [5, 7]),
        (per_rate, ("Cost", 1, 0, 3), column("cost"), [1, 0, 3]),
        (per_rate, ("Cost per hour", 1, 2, 3), column("time_cost"), [1, 2, 3]),
        (per_rate, ("Profit", 1, -2, 3), column("profit"), [1, -2, 3]),
    ],
)
def test_money_waits_for_its_goal(layouts, cells, look, expected):
    for number, path in enumerate(layouts(*cells)):
        if cells[:2] == ("Cost", "$5") and number == 2:  # in a list, a plain cost is per unit
            continue
        plan = read_plan(path)
        assert (contents(plan), look(plan)) == (SHOP, expected), number
        assert "(to apply it, give --goal " in said(plan), number


@pytest.mark.parametrize("cells", [("capable", 1, 0, 1), ("Allowed", "yes", "no", "TRUE")])
def test_allowed_is_always_applied(cells):
    for number, path in enumerate(per_rate(*cells)):
        assert read_plan(path).rate.tolist() == [30, 90], number


def test_an_odd_word_among_the_answers_is_refused(refusal):
    for path in per_rate("Qualified", "yes", "no", "maybe"):
        assert "'maybe' is neither yes nor no" in refusal(path)


def test_two_efficiencies_multiply_only_if_both_are_named(refusal):
    path = text_file(f"{HEAD},OEE,Performance|Lathe,30,60,8,50%,80%|plan,1,2")
    assert "choose one, as with --use efficiency=OEE" in refusal(path, use="efficiency")
    both = read_plan(path, use=["efficiency=OEE", "efficiency=Performance"])
    assert both.rate.tolist() == [12, 24]


def test_one_of_each_replaces_an_assortment_in_any_form():
    plan = read_plan(folder(assortment="product,Jan,Feb\nBolt,5,6\nNut,7,8\n"), one_of_each=True)
    assert plan.assortment.tolist() == [1, 1]
    assert "Not used: 'Jan' in the file 'assortment.csv', 'Feb' in" in said(plan)
    assert "drop --one-of-each" in said(read_plan(write(GRID), one_of_each=True))


def test_in_a_grid_of_ticks_a_blank_is_no():
    plan = read_plan(text_file(f"{PLAIN}|Allowed|,Bolt,Nut|Lathe,x,|Press,,x"))
    assert plan.rate.tolist() == [30, 90]


@pytest.mark.parametrize("layouts", [per_machine, per_product])
def test_no_unknown_numbers_are_dropped_without_a_word(layouts):
    for number, path in enumerate(layouts("Weight", 5, 7)):
        try:
            assert "'Weight'" in said(read_plan(path)), number
        except InputError as error:
            assert "--ignore 'Weight'" in str(error), number


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("machine,Количество,Bolt|Lathe,3,30|plan,,1", 3),
        ("machine,Machines,Bolt,Hours per machine|Lathe,3,30,8|plan,,1", 24),
        ("machine,Qty,Bolt,Hours|Lathe,3,30,8|plan,,1", 8),
    ],
)
def test_a_count_is_applied_if_it_cannot_be_in_the_time(text, time):
    assert read_plan(text_file(text)).time.tolist() == [time]


def test_only_the_exact_heading_applies_max_time_by_itself():
    assert read_plan(
        text_file(f"{PLAIN}max_time,5,7|max_machines,1,2")
    ).rules.max_time.tolist() == [5, 7]
    assert not read_plan(text_file(f"{PLAIN}Max machines,1,2")).rules.max_machines.any()


def test_a_sheet_named_for_a_role_speaks_for_its_plain_column():
    sheets = {"Rates": RATES, "A": TIME, "B": ASSORTMENT}
    sheets |= {"Stock": "product,qty\nNut,4\nNut,5\nGear,1", "Setup": "machine,hours\nLathe,1"}
    plan = read_plan(workbook(sheets), use=["stock", "setup"])
    assert (contents(plan), plan.stock.tolist()) == (SHOP, [0, 9])
    assert "for 'Gear' (the plan has no such product)" in said(plan)


def test_files_of_a_folder_are_read_if_they_are_named_for_a_table():
    write("machine,Bolt,Nut\nLathe,1,2\nPress,,3\n", f"{folder()}/costs.csv")
    write("a,b\n1,2\n", "shop/other.csv")
    told = said(read_plan("shop"), goal="cost")
    assert "The costs are the file 'costs.csv' per unit." in told
    assert "Not used: the file 'other.csv'" in told


def test_costs_add_up_without_their_total():
    plan = read_plan(text_file(f"{PLAIN}Material cost,1,2|Labour cost,10,20|Total cost,11,22"))
    assert plan.pairs.columns["cost"].tolist() == [11, 22, 22]


def test_a_products_cost_counts_once_in_a_routing():
    rows = "Desk,10,Saw,4,8,1,50,{}|Desk,20,Sander,3,8,1,50,{}"
    head = "product,operation,machine,rate,hours,demand,material cost,tool cost"
    plan = read_plan(text_file(f"{head}|{rows.format(1, 2)}"))
    assert solve(plan, goal="cost").objective == pytest.approx(53)


def test_a_bad_cost_stops_only_the_goal_that_needs_it():
    plan = read_plan(text_file(f"{PLAIN}cost,ask,7"))
    assert solve(plan).mu == pytest.approx(240)
    with pytest.raises(InputError, match="cell B5: the cost 'ask' is not a number"):
        solve(plan, goal="cost")


def test_order_lines_add_up_only_when_something_tells_them_apart(refusal):
    def orders(heading, *cells):
        rows = "Bolt,1,{}\nNut,1.5,{}\nNut,0.5,{}\n".format(*cells)
        return {
            "path": write(RATES),
            "time": write(TIME, "t.csv"),
            "assortment": write(f"product,qty,{heading}\n{rows}", "a.csv"),
        }

    for told in (("Order", 7, 7, 8), ("Due", "2026-03-01", "2026-03-01", "2026-03-08")):
        assert contents(read_plan(**orders(*told))) == SHOP
    assert "add its lines up with --use order=Depot" in refusal(**orders("Depot", "N", "N", "S"))
    assert contents(read_plan(**orders("Depot", "N", "N", "S"), use={"order": "Depot"})) == SHOP


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}|Lathe,30,60,8|Press,,90,6|Jan,5,5|Feb,1,2",
        "product,Lathe,Press,Jan,Feb|Bolt,30,,5,1|Nut,60,90,5,2|time,8,6",
        f"{RATES}|{TIME}|product,Jan,Feb|Bolt,5,1|Nut,5,2",
        f"{RATES}|{TIME}|Demand|month,Bolt,Nut|Jan,5,5|Feb,1,2",
        f"{RATES}|{TIME}|product,month,demand|Bolt,Jan,5|Nut,Jan,5|Bolt,Feb,1|Nut,Feb,2",
        "machine,product,rate,time,Jan,Feb|Lathe,Bolt,30,8,5,1|Lathe,Nut,60,8,5,2|"
        "Press,Nut,90,6,5,2",
    ],
)
def test_demand_by_month_gives_periods_unless_one_is_picked(text, saved):
    periods = read_plan(path := saved(text)).periods
    assert (periods.labels, periods.assortment.tolist()) == (("Jan", "Feb"), [[5, 5], [1, 2]])
    plan = read_plan(path, assortment_name="Feb")
    assert contents(plan) == SHOP
    assert re.search("Not used: .*'Jan'", said(plan))


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (PLAIN, {"use": "stok"}, "there is no role 'stok'; did you mean 'stock'?"),
        (PLAIN, {"use": "stock"}, "name them with --use stock=NAME"),
        (PLAIN, {"use": "stock=Rest"}, "no row, column or sheet is named 'Rest'"),
        (
            f"{PLAIN}Stock,1,2|On hand,3,4",
            {"use": "stock"},
            "choose one, as with --use stock=Stock",
        ),
        (
            f"{PLAIN}|product,stock|Bolts,4",
            {"use": "stock"},
            "cell A7: the plan has no product 'Bolts' (is it 'Bolt'?)",
        ),
        (
            f"{PLAIN}Stock,1,2",
            {"use": "count=Stock"},
            "cannot be the count, which is given per machine",
        ),
        ("Cost per unit|" + PLAIN, {}, "add a table of rates"),
        (PLAIN.replace("Nut", "N" * 1001), {}, "cell C1: the product name has 1,001 characters"),
    ],
)
def test_what_cannot_be_applied_is_refused(text, options, expected, refusal):
    assert expected in refusal(text_file(text), **options)


def test_no_hint_offers_a_profit_as_the_assortment():
    plan = read_plan(text_file(PLAIN.replace("assortment", "Unit profit")))
    with pytest.raises(InputError, match="--one-of-each") as caught:
        solve(plan)
    assert "Unit profit" not in str(caught.value)
