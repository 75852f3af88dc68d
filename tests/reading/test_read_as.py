import pytest

from bronfeld_cli import InputError, Plan, read_plan, solve
from tests.reading.plans import FIXTURES, GRID, text_file, write

GROUPS = (
    "Machine,Product,Cycle time (s),Available (h),OEE,Demand|Press,Cap,12,120,80%,40000|"
    "Press,Lid,20,120,80%,50000"
)


def test_a_plain_grid_takes_three_sentences():
    assert solve(read_plan(write(GRID))).read_as == [
        "Lathe makes 30 Bolt in one unit of time, and has 8 units of time.",
        "Any one machine with a rate can make a product by itself.",
        "A set is 1 Bolt and 2 Nut.",
    ]


def test_a_cell_is_given_with_its_units_and_then_what_was_left_out():
    assert solve(read_plan(text_file(GROUPS))).read_as == [
        "Press makes one Cap in 12 s (300 an hour), and has 120 h.",
        "Any one machine with a rate can make a product by itself.",
        "A set is 40,000 Cap and 50,000 Lid.",
        "Not used: 'OEE' (to apply it, give --use efficiency=OEE).",
    ]


def test_the_time_and_the_set_follow_a_change():
    plan = read_plan(text_file(GROUPS)).with_changes(time={"Press": 90}, assortment={"Lid": 0})
    first, _, wanted, _ = solve(plan).read_as
    assert (first.endswith("and has 90 h."), wanted) == (True, "A set is 40,000 Cap.")


def test_the_cell_is_one_that_the_plan_has_kept():
    text = "line,sku,capable,rate (kg/h),plan|1,4001,0,900,5|1,4002,1,540,5|2,4001,1,300,5"
    first = solve(read_plan(text_file(text))).read_as[0]
    assert first == "Machine 1 makes 540 kg of product 4002 an hour, and has 1 h."


def test_a_goal_says_which_columns_it_uses():
    plan = read_plan(write(f"{GRID}cost,1,2\nprice,5,7\n"))
    assert solve(plan, goal="cost").read_as[3:] == [
        "The costs are 'cost' per unit.",
        "Not used: 'price' (to apply it, give --goal profit).",
    ]


def test_a_plan_that_was_not_read_from_a_file_is_told_too():
    assert solve(Plan([[0, 4]], [3], [0, 2])).read_as[0].startswith("M1 makes 4 P2 in one unit")


def test_a_refusal_says_what_was_understood_so_far():
    with pytest.raises(InputError) as caught:
        read_plan(text_file(GROUPS.replace("Demand", "Bedarf")))
    assert "--assortment-name 'Bedarf'" in str(caught.value)
    assert caught.value.__notes__[:4] == [
        "Press makes one Cap in 12 s (300 an hour).",
        "The machines are 'Press'.",
        "The products are 'Cap', 'Lid'.",
        "The time is 'Available (h)'.",
    ]


def test_a_flag_finds_the_time_under_a_two_row_header(saved):
    path = saved("Anlage,Stunden,Leistung,|,,Bolt,Nut|Lathe,8,30,60|Press,6,,90|plan,,1,2")
    assert read_plan(path, time_name="Stunden").time.tolist() == [8, 6]


@pytest.mark.parametrize("name", ["merged-list.xlsx", "report-wide-merges-title.xlsx"])
def test_merged_cells_of_reports_are_read(name):
    solution = solve(read_plan(FIXTURES / name))
    assert (solution.mu, solution.checks) == (pytest.approx(2700 / 11), [])
