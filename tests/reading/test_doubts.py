"""Where a table could mean something else, the result says so or the plan is refused."""

import pytest

from bronfeld_cli import read_plan, solve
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

ORDERS = "Order no.,product,Qty,Lathe,Press|71,Bolt,1,30,|72,Nut,0.5,60,90|73,Nut,1.5,{}|,time,,8,6"
JOBS = "Job,Qty,Machine,{}|J1,500,Saw,16|J2,260,Saw,13||Machine,Hours available|Saw,58"


def told(plan):
    return " ".join(plan.source.checks + plan.source.sentences)


@pytest.mark.parametrize("rates", ["60,90", ","])
def test_order_lines_in_a_grid_repeat_their_rates_or_leave_them_out(rates, saved):
    assert contents(read_plan(saved(ORDERS.format(rates)))) == SHOP


def test_orders_with_rates_of_their_own_are_products(saved, refusal):
    path = saved(ORDERS.format("50,90").replace(",time,,", "time,,,"))
    assert "cell D4: the rate for 'Nut' differs from that in cell D3" in refusal(path)
    assert "give --product-name 'Order no.'" in refusal(path)
    assert read_plan(path, product_name="Order no.").products == ("71", "72", "73")


@pytest.mark.parametrize(
    "text",
    [
        "Bay,machine,Bolt,time|A,M1,3,8|A,M2,4,8|B,M3,5,8|,plan,1,",
        "Bay,machine,product,rate,plan|A,M1,Bolt,3,1|A,M2,Bolt,4,1|B,M3,Bolt,5,1",
    ],
)
def test_a_column_that_groups_the_machines_is_offered_as_the_operations(text, saved):
    plan = read_plan(path := saved(text))
    assert not plan.has_operations
    assert "give --use operation=Bay" in told(plan)
    assert list(read_plan(path, use=["operation=Bay"]).needs.operation) == ["A", "B"]


def test_a_machine_s_description_is_not():
    text = "machine,Make,product,rate,plan|M1,Haas,Bolt,3,1|M2,Okuma,Bolt,4,1"
    assert "operation" not in told(read_plan(text_file(text)))


def test_one_name_at_two_plants_is_pointed_out():
    text = "Plant,Line,product,rate,plan|North,L1,Bolt,3,1|South,L1,Nut,4,1"
    assert "more than one 'Plant' was taken for one machine" in told(read_plan(text_file(text)))


def test_a_block_s_names_may_stand_far_along_its_header():
    orders = "SO,Customer,Due,Item,Qty\n1,Acme,soon,Bolt,1\n2,Acme,soon,Nut,2"
    assert contents(read_plan(write(f"{RATES}\n{TIME}\n{orders}"))) == SHOP


def test_hours_beside_a_quantity_may_be_those_of_the_whole_job(refusal):
    assert "give --one-of-each if it is" in refusal(text_file(JOBS.format("Total run hours")))
    assert "give --one-of-each" in told(read_plan(text_file(JOBS.format("Est. hours"))))
    assert "--one-of-each" not in told(read_plan(text_file(JOBS.format("Hours per piece"))))


def test_a_title_with_a_time_among_unknown_words_is_pointed_out():
    plan = read_plan(write(f"Hours from the estimator\n{GRID}"))
    assert "--rates-are time-per-unit" in told(plan)


def test_a_table_with_no_header_under_a_list_is_no_note(refusal):
    text = "machine,product,rate|Lathe,Bolt,30|Press,Bolt,90||Lathe,8|Press,6"
    assert "cell A5: these rows under the list" in refusal(text_file(text), one_of_each=True)


def test_a_name_that_stands_once_holds_even_if_its_own_row_has_no_rate():
    rates = "machine,product,rate\nLathe,Bolt,30\n,Nut,60\nPress,Bolt,\n,Nut,90\n"
    assert contents(read_plan(folder(rates))) == SHOP


def test_one_missing_name_in_a_list_is_a_slip(refusal):
    rates = RATES.replace("Lathe,Nut", ",Nut")
    assert "cell A3: this row has numbers but no machine name" in refusal(folder(rates))


def test_a_file_whose_name_says_nothing_is_read_only_for_a_missing_table():
    path = folder(time=None)
    write(TIME, "shop/export 17.csv")
    write(ASSORTMENT.replace("2", "9"), "shop/export 18.csv")
    write(b"PK\x03\x04", "shop/export 19.xlsx")
    plan = read_plan(path)
    assert contents(plan) == SHOP
    assert "the file 'export 18.csv', the file 'export 19.xlsx'" in told(plan)


def test_a_cost_per_operation_counts_for_every_product_that_needs_it():
    routing = "product,operation,machine,rate,plan\nA,Cut,Saw,2,1\nA,Glue,Jig,3,1\nB,Cut,Saw,4,1"
    plan = read_plan(workbook({"Routing": routing, "Costs": "operation,cost\nGlue,7\nCut,5"}))
    assert solve(plan, goal="cost").objective == pytest.approx(5 + 7 + 5)
