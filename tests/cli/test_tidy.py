import math
from pathlib import Path

import pytest

from bronfeld_cli import InputError, read_plan, solve
from bronfeld_cli.model.goal_kinds import GOALS
from tests.cli.running import listing, run_here
from tests.reading.plans import GRID, SHOP, contents, folder, workbook, write
from tests.reading.standard.known import KNOWN

pytestmark = pytest.mark.usefixtures("in_empty_folder")


@pytest.fixture
def in_empty_folder(tmp_path, monkeypatch):
    (tmp_path / "empty").mkdir()
    monkeypatch.chdir(tmp_path / "empty")


def answer(plan, goal):
    """The objective, which is infinite if the goal is refused."""
    try:
        solution = solve(plan, goal=goal)
    except InputError:
        return math.inf
    return solution.objective


@pytest.mark.parametrize("k", range(len(KNOWN)), ids=[known.name for known in KNOWN])
def test_tidy_tables_give_the_same_answer_under_every_goal(k, capsys):
    path, output = KNOWN[k].save(), ("tables", "tables.xlsx")[k % 2]
    ran = run_here(["tidy", path, *KNOWN[k].flags, "-o", output], capsys)
    assert ran.code == 0, ran.err
    plan, tidy = read_plan(path, **KNOWN[k].reading), read_plan(output)
    assert (tidy.machines, tidy.products) == (plan.machines, plan.products)
    assert (tidy.source.time_unit, tidy.source.checks) == (plan.source.time_unit, ())
    answers = {goal: answer(plan, goal) for goal in GOALS}
    assert {*answers.values()} != {math.inf}
    assert {goal: answer(tidy, goal) for goal in GOALS} == pytest.approx(answers, rel=1e-9)


NAMES = ["007", "7", "=A1", "'=A1", "1/2", "1e3", "1,5", "-", "n/a", "TRUE", "+7", "@x", "8 min"]
NAMES += ['="0"', 'a "b"', "a;1;b", "a|1|b", "a\nb", "Ёж", "_x0041_", "2027-01-02", "50%", "nan"]


@pytest.mark.parametrize("output", ["tables", "tables.xlsx"])
def test_names_stay_text_and_come_back_the_same(output, capsys):
    named = list(enumerate(NAMES, 1))
    sheets = {
        "rates": [["machine", "product", "operation", "rate"], *([x, x, x, k] for k, x in named)],
        "time": [["machine", "time"], *([x, k / 7] for k, x in named)],
        "assortment": [["product", "assortment"], *([x, k] for k, x in named)],
    }
    path = workbook(sheets, strings_to_urls=False)
    assert run_here(["tidy", path, "--strict", "-o", output], capsys).code == 0
    plan = read_plan(output)
    assert plan.machines == plan.products == plan.needs.operation == tuple(NAMES)
    assert contents(plan) == contents(read_plan(path, strict=True))


def test_a_spreadsheet_sees_no_formula(capsys):
    from openpyxl import load_workbook

    path = write(GRID.replace("Lathe", "=A1").replace("Press", "007"))
    for output in ("tables", "tables.xlsx"):
        assert run_here(["tidy", path, "-o", output], capsys).code == 0
    assert Path("tables/time.csv").read_text() == "machine,time\n'=A1,8\n007,6\n"
    cells = load_workbook("tables.xlsx")["time"]["A"]
    assert [(x.value, x.data_type) for x in cells[1:]] == [("=A1", "s"), ("007", "s")]


def test_periods_overtime_limits_and_rules_come_back(capsys):
    tables = {
        "about": "key,value|format,1|time_unit,h",
        "rates": "machine,product,operation,rate,setup|Saw,Desk,saw,10,1|Saw,Desk,trim,5,",
        "time": "machine,period,time,overtime|Saw,spring,160.1,20.2|Saw,autumn,4,0",
        "assortment": "product,period,assortment|Desk,autumn,120",
        "machines": "machine,overtime_cost,time_step|Saw,3,0.5",
        "products": "product,stock,holding_cost,penalty,max_time|Desk,5,0.1,2,90",
        "operations": "product,operation,max_machines|Desk,saw,1|Desk,trim,",
        "limits": "limit,period,available|Crew,spring,100|Crew,autumn,0",
        "usage": "limit,machine,product,per_hour,per_unit|Crew,,Desk,1,0",
    }
    Path("shop").mkdir()
    for name, text in tables.items():
        write(text.replace("|", "\n") + "\n", f"shop/{name}.csv")
    assert run_here(["tidy", "shop", "-o", "once.xlsx"], capsys).code == 0
    assert run_here(["tidy", "once.xlsx", "-o", "twice"], capsys).code == 0
    assert listing("twice") == listing("shop")
    for name in set(tables) - {"products"}:
        assert Path(f"twice/{name}.csv").read_text() == Path(f"shop/{name}.csv").read_text()
    plan = read_plan("twice")
    assert (plan.stock[0], plan.sales["holding_cost"], plan.sales["penalty"]) == (5, [0.1], [2])
    assert plan.rules.max_time.tolist() == [90, 90]


def test_it_says_what_was_understood(capsys):
    path = write("machine,product,cycle time (s),hours,OEE,demand\nPress,Cap,12,120,80%,40000\n")
    ran = run_here(["tidy", path, "-o", "tables"], capsys)
    assert "one Cap in 12 s" in ran.err and "'OEE'" in ran.err
    assert run_here(["tidy", path, "--use", "efficiency", "-o", "tables"], capsys).code == 0
    assert Path("tables/rates.csv").read_text() == "machine,product,rate\nPress,Cap,240\n"


@pytest.mark.parametrize(
    ("plan", "output"), [("plan.xlsx", "plan.xlsx"), ("shop", "shop"), ("shop/rates.csv", "shop")]
)
def test_no_input_is_overwritten(plan, output, capsys):
    workbook({"plan": GRID})
    folder(rates=GRID, time=None, assortment=None)
    before = {file: file.read_bytes() for file in Path().rglob("*.*")}
    ran = run_here(["tidy", plan, "-o", output], capsys)
    assert ran.code == 2 and "is an input" in ran.err
    assert {file: file.read_bytes() for file in Path().rglob("*.*")} == before


def test_a_table_left_in_the_folder_is_not_mixed_in(capsys):
    assert run_here(["tidy", write(GRID), "-o", "tables"], capsys).code == 0
    write("product,stock\nBolt,100\n", "tables/products.csv")
    ran = run_here(["tidy", write(GRID.replace("8", "9")), "-o", "tables"], capsys)
    assert ran.code == 2 and "products.csv would be read" in ran.err
    assert contents(read_plan("tables")) == SHOP


def test_a_failure_leaves_nothing_behind(capsys, monkeypatch):
    from bronfeld_cli.writing.tidy import files

    def fill_the_disk(table, target, write=files.write_csv):
        write(table, target)
        if "time" in table:
            with target.stream():
                raise OSError(28, "No space left on device")

    monkeypatch.setattr(files, "write_csv", fill_the_disk)
    ran = run_here(["tidy", write(GRID), "-o", "tables"], capsys)
    assert ran.code == 1 and "no space" in ran.err
    assert listing() == {"plan.csv"}


def test_a_bad_cost_is_left_out_aloud_and_its_goals_stay_refused(capsys):
    path = write("machine,product,rate,time,demand,cost,price\nPress,Cap,12,120,400,#REF!,5\n")
    ran = run_here(["tidy", path, "-o", "tables"], capsys)
    assert ran.code == 0 and "cell F2" in ran.err and "without 'cost', 'price'" in ran.err
    plan = read_plan("tables")
    assert answer(plan, "cost") == answer(plan, "profit") == math.inf


@pytest.mark.parametrize("output", ["tables.csv", "-"])
def test_one_csv_file_cannot_hold_the_tables(output, capsys):
    ran = run_here(["tidy", write(GRID), "-o", output], capsys)
    assert ran.code == 2 and "an .xlsx file or a folder" in ran.err
