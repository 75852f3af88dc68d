import pytest

from bronfeld_cli import read_plan, solve
from tests.reading.plans import GRID, folder, workbook, write

LIMITS = "limit,available\nCrew,10\nSteel,900\n"
USAGE = "limit,machine,product,per_hour,per_unit\nCrew,,,1,\nSteel,,Nut,,0.5\nSteel,Lathe,Bolt,,2\n"


def as_blocks(limits=LIMITS, usage=USAGE):
    return write(f"{limits}\n{GRID}\n{usage}")


def as_sheets(limits=LIMITS, usage=USAGE):
    return workbook({"usage": usage, "Plan": GRID, "limits": limits})


def as_files(limits=LIMITS, usage=USAGE):
    write(limits, f"{folder()}/limits.csv")
    write(usage, "shop/usage.csv")
    return "shop"


@pytest.fixture(params=[as_blocks, as_sheets, as_files])
def save(request):
    return request.param


def test_limits_are_read_from_blocks_sheets_and_files(save):
    plan = read_plan(save())
    assert (plan.limits.names, plan.limits.available.tolist()) == (("Crew", "Steel"), [10, 900])
    assert [column.tolist() for column in plan.limits.usage] == [
        [0, 1, 1],
        [-1, -1, 0],
        [-1, 1, 0],
        [1, 0, 0],
        [0, 0.5, 2],
    ]
    assert solve(plan).mu == pytest.approx(10 / (1 / 30 + 2 / 90))  # the crew binds


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"usage": USAGE.replace("Crew", "Crow")}, "the plan has no limit 'Crow' (is it 'Crew'?)"),
        ({"usage": USAGE.replace("Lathe", "Lath")}, "no machine 'Lath' (is it 'Lathe'?)"),
        ({"usage": USAGE.replace("Nut", "Nuts")}, "no product 'Nuts' (is it 'Nut'?)"),
        ({"usage": USAGE.replace("0.5", "some")}, "the usage 'some' is not a number"),
        ({"usage": USAGE.replace("Steel,,", ",,")}, "has numbers but no limit name"),
        ({"limits": LIMITS.replace("900", "")}, "the limit 'Steel' has no number"),
        ({"limits": LIMITS.replace("Steel", "crew")}, "the limit 'crew' is already in cell"),
    ],
)
def test_a_bad_row_is_refused_with_its_cell(tables, expected, save, refusal):
    message = refusal(save(**tables))
    assert expected in message
    assert ", cell " in message


@pytest.mark.parametrize("table", [LIMITS, USAGE])
def test_neither_table_goes_without_the_other(table, refusal):
    assert "shared limits need" in refusal(write(f"{GRID}\n{table}"))
