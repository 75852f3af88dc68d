"""Names, titles and columns that only look like keywords leave a plain plan as it is."""

import pytest

from bronfeld_cli import read_plan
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

NAMES = ["Stock", "Profit", "Operation", "Cost", "Min", "Count", "Hand saw", "Cycle", "Наладка"]
FLAT = (
    "machine,product,rate,time,demand\nLathe,Bolt,30,8,1\nLathe,Nut,60,8,2\n"
    "Press,Bolt,0,6,1\nPress,Nut,90,6,2\n"
)
LAYOUTS = {
    "grid": {"rates": GRID, "time": None, "assortment": None},
    "open corner": {"rates": GRID.removeprefix("machine"), "time": None, "assortment": None},
    "flat list": {"rates": FLAT, "time": None, "assortment": None},
    "full list": {"rates": f"{RATES}Press,Bolt,0\n"},
    "bare grid": {"rates": "machine,Bolt,Nut\nLathe,30,60\nPress,,90\n"},
    "bare grid across": {"rates": "product,Lathe,Press\nBolt,30,\nNut,60,90\n"},
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("old", ["Bolt", "Press"])
@pytest.mark.parametrize("name", NAMES)
def test_a_name_with_a_time_or_an_assortment_is_no_keyword(name, old, layout):
    tables = {"time": TIME, "assortment": ASSORTMENT} | LAYOUTS[layout]
    plan = read_plan(folder(**{k: text and text.replace(old, name) for k, text in tables.items()}))
    assert repr(contents(plan)).replace(name, old) == repr(contents(read_plan(write(GRID))))


@pytest.mark.parametrize("name", ["Stock", "Profit", "Max", "Volume"])
def test_without_a_time_a_bare_word_among_the_machines_is_one_and_that_is_said(name):
    plan = read_plan(text_file(f"machine,Bolt,Nut|Lathe,30,60|{name},5,7|assortment,1,2"))
    assert plan.machines == ("Lathe", name)
    assert f"'{name}' was read as a machine (if it is the" in " ".join(plan.source.checks)


@pytest.mark.parametrize(
    ("rows", "use"),
    [
        ("Stock,5,7|plan,1,2", ["stock=Stock"]),
        ("Stock,5,7|plan,1,2", ["stock"]),
        ("Opening stock,5,7|plan,1,2", []),
        ("plan,1,2|Stock,5,7", []),
    ],
)
def test_but_not_if_a_flag_its_words_or_its_place_say_otherwise(rows, use):
    assert read_plan(text_file(f",Bolt,Nut|Lathe,30,60|{rows}"), use=use).machines == ("Lathe",)


@pytest.mark.parametrize("title", ["Monthly rates", "Weekly rates", "Месячная производительность"])
def test_a_report_s_period_is_no_unit_beside_hours(title):
    plan = read_plan(write(f"{title}\n{GRID}".replace("time", "hours")))
    assert contents(plan) == SHOP
    assert "give its length with --rate-unit" in plan.source.checks[0]


def test_but_rates_per_month_are(refusal):
    text = f"Rates per month\n{GRID}".replace("time", "hours")
    assert "give the length of a month" in refusal(write(text))


@pytest.mark.parametrize("heading", ["Hours", "Capacity"])
def test_a_title_that_may_give_the_unit_of_the_time_leaves_the_rates_and_says_so(heading):
    plan = read_plan(write(f"Time in hours\n{GRID.replace('time', heading)}"))
    assert contents(plan) == SHOP
    assert "give --rates-are time-per-unit" in plan.source.checks[0]


def test_beside_available_hours_a_bare_time_is_of_the_pieces_and_that_is_said():
    path = write(f"Hours\n{GRID.replace('time', 'Available hours')}")
    assert read_plan(path).rate[0] == 1 / 30
    assert "give --rates-are units-per-time" in read_plan(path).source.checks[0]
    assert contents(read_plan(path, rates_are="units-per-time")) == SHOP


def test_a_heading_for_rates_outweighs_a_title_with_a_bare_time():
    assert contents(read_plan(folder(f"Hours\n{RATES}", TIME.replace("time", "Capacity")))) == SHOP


def test_a_plant_s_name_says_nothing_of_cycle_times():
    assert contents(read_plan(write(f"Cycle parts plant\n{GRID}"))) == SHOP


@pytest.mark.parametrize("note", ["Times in hours", "Times in minutes"])
def test_a_note_on_times_is_about_the_machines_unless_their_unit_differs(note):
    assert contents(read_plan(write(f"{GRID}\n{note}".replace("time", "Capacity")))) == SHOP


@pytest.mark.parametrize(
    "rows",
    [
        "Lathe,Bolt,30|Press,Bolt,|Lathe,Nut,60|Press,Nut,90",
        "Press,Bolt,-|Lathe,Bolt,30|Press,Bolt,-|Lathe,Nut,60|Press,Nut,90",
        "Shop 1|Lathe,Bolt,30||Stock items|Lathe,Nut,60|Press,Nut,90",
    ],
)
def test_a_row_with_no_rate_or_a_section_s_heading_does_not_end_a_list(rows):
    rates = f"machine,product,rate|{rows}".replace("|", "\n")
    assert contents(read_plan(folder(rates))) == SHOP


def test_lines_about_a_report_are_no_table():
    assert contents(read_plan(folder(f"Plant:,North\nDays,22\n\n{RATES}"))) == SHOP


def sequenced(numbers, heading="rate"):
    rows = zip(RATES.splitlines()[1:], numbers, strict=True)
    text = "".join(f"{row},{number}\n" for row, number in rows)
    return folder(f"machine,product,{heading},Sequence\n{text}")


@pytest.mark.parametrize("numbers", [(1, 2, 3), (10, 20, 30), (1, 1, 2), (7, 3, 12)])
def test_a_sequence_that_may_number_rows_or_rank_machines_is_left_out(numbers):
    plan = read_plan(sequenced(numbers))
    assert not plan.has_operations
    assert "give --use operation=Sequence" in plan.source.sentences[-1]
    assert read_plan("shop", use=["operation=Sequence"]).has_operations


@pytest.mark.parametrize(
    ("numbers", "heading"), [((10, 10, 20), "rate"), ((1, 1, 2), "cycle time")]
)
def test_a_sequence_in_tens_or_beside_cycle_times_is_a_routing(numbers, heading):
    assert read_plan(sequenced(numbers, heading)).has_operations


@pytest.mark.parametrize("name", ["Limits", "Usage"])
def test_a_sheet_that_is_only_named_like_shared_limits_is_left_out(name):
    plan = read_plan(workbook({"Plan": GRID, name: "Name,Value\nSteel,40\nGas,9"}))
    assert contents(plan) == SHOP
    assert f"the sheet '{name}'" in plan.source.sentences[-1]
