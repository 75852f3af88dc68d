import tomllib
from pathlib import Path

import pytest

from bronfeld_cli import InputError, read_plan, solve
from bronfeld_cli.drafting.draft import draft_of
from bronfeld_cli.drafting.text import as_toml
from bronfeld_cli.reading.standard.mapping import child, database
from tests.cli.running import ROOT, run_here
from tests.reading.plans import GRID, SHOP, contents, folder, text_file, workbook, write
from tests.reading.standard.known import KNOWN

# These are neither plain lists nor simple grids.
UNFINISHED = {
    "a block for each operation",
    "a standard with its own basis",
    "cycle time by product and a matrix of presses",
    "demand above",
    "header settings",
    "line speed by machine and ticks",
    "production standard",
    "routing outline",
    "routing report",
    "routing sections",
    "routing with a machine group column",
    "routing with a machine list in one cell",
    "sections for operations",
    "settings above the table",
    "wide routing with a pair of columns for each operation",
}


@pytest.fixture
def in_this_process(monkeypatch):
    """Spares each of many drafts the start of a process."""

    def run(task):
        with child.connect(task) as connection:
            return [child.answer(connection, *query, task.limits) for query in task.queries]

    monkeypatch.setattr(database, "_run", run)


@pytest.mark.parametrize("known", KNOWN, ids=lambda known: known.name)
def test_a_draft_gives_the_same_answer_or_does_not_run(known, in_this_process):
    path = known.save()
    draft = draft_of(path, known.reading)
    write(as_toml(draft, "."), "draft.toml")
    if draft.todo:
        assert known.name in UNFINISHED, draft.todo
        with pytest.raises(InputError, match="still a draft"):
            read_plan("draft.toml")
    else:
        mapped, plan = read_plan("draft.toml"), read_plan(path, **known.reading)
        own = solve(plan, goal=known.goal).objective
        assert solve(mapped, goal=known.goal).objective == pytest.approx(own, rel=1e-9)


def test_a_draft_lists_every_table_and_follows_its_inputs(bronfeld):
    path = workbook({"Plan": GRID, "Price list": "Prices,\nPart no,Weight\n007,1.5"})
    Path("maps").mkdir()
    ran = bronfeld(f"map {path} -o maps/plan.toml")
    assert ran.code == 0 and "gives the same numbers" in ran.err
    text = Path("maps/plan.toml").read_text(encoding="utf-8")
    assert tomllib.loads(text)["inputs"] == {
        "plan": {"file": "../plan.xlsx", "sheet": "Plan"},
        "price_list": {"file": "../plan.xlsx", "sheet": "Price list", "header": 2},
    }
    assert '#   "Weight"   decimal  1.5\n' in text
    assert contents(read_plan("maps/plan.toml")) == SHOP
    workbook({"Plan": "machine,Bolt,Cap,time\nSaw,1,2,3\nassortment,4,5,", "Price list": "a\nb"})
    assert contents(read_plan("maps/plan.toml"))[0] == {("Saw", "Bolt"): 1, ("Saw", "Cap"): 2}


def test_a_refused_plan_has_a_draft_that_runs_once_it_is_finished(bronfeld):
    exports = ROOT / "tests/answers/cases/mapping/bottling"
    assert bronfeld(f"solve '{exports}'").code == 2
    ran = bronfeld(f"map '{exports}' -o plan.toml")
    assert ran.code == 0 and "does not run yet" in ran.err
    assert "solve refuses the plan" in ran.err and "bronfeld map" not in ran.err
    ran = bronfeld("solve plan.toml")
    assert ran.code == 2 and "to do: complete the query of rates" in ran.err
    inputs, tables = Path("plan.toml").read_text(encoding="utf-8").split("\n[tables]")
    assert 'SELECT "line" AS machine, sum("shift_hours") AS time' in tables
    queries = (exports / "quarter.toml").read_text().partition("[tables]")[2]
    write(f"{inputs}\n[tables]{queries.replace(' items ', ' items_data ')}", "plan.toml")
    assert bronfeld("solve plan.toml --format json").json["mu"] == pytest.approx(1.175487)


def test_a_draft_that_gives_other_numbers_says_which(bronfeld, monkeypatch):
    from bronfeld_cli.drafting import selects

    monkeypatch.setattr(selects, "converted", lambda number, *_: f"2 * {number}")
    ran = bronfeld(f"map {write(GRID)} -o plan.toml")
    assert "the rate of 'Lathe', 'Bolt' should be 30, not 60" in ran.err
    assert bronfeld("solve plan.toml").code == 2


@pytest.mark.parametrize(
    "plan",
    [
        "months-across.xlsx",
        "months-across.xlsx --period Feb..Apr",
        "due-dates --bucket week",
        "due-dates",
        "seasons --period Feb..Apr",
        "two-steps --strict",
        "daily-demand.xlsx --bucket all",
    ],
)
def test_periods_and_their_options_go_into_the_draft(plan, capsys):
    name, *options = plan.split()
    path = str(ROOT / "tests/answers/cases/periods" / name)
    assert run_here(["map", path, *options, "-o", "plan.toml"], capsys).code == 0
    own, mapped = (
        run_here(["solve", *words, "--format", "json"], capsys).json
        for words in ([path, *options], ["plan.toml"])
    )
    assert mapped.get("periods") == own.get("periods")
    assert mapped["mu"] == pytest.approx(own["mu"])


def test_any_text_may_stand_in_a_heading_or_a_name(bronfeld):
    odd = ['3"""', "it's \\d", "a\x07b\n[tables]", "Ёж; -- x", "heading"]
    rows = [["machine", *odd, "time"], ["a'\nb", 1, 2, 3, 4, 5, 8], ["assortment", 1, 1, 1, 1, 1]]
    path = workbook({"select": rows}, name="1 план.xlsx")
    assert bronfeld(f"map '{path}' -o plan.toml").code == 0
    assert solve(read_plan("plan.toml")).mu == pytest.approx(solve(read_plan(path)).mu)


def test_the_checks_of_the_guess_go_with_the_draft(bronfeld):
    path = ROOT / "tests/answers/cases/guessing/alt-routing.csv"
    [check, *_] = read_plan(path).source.checks
    ran = bronfeld(f"map '{path}'")
    assert check[:40] in ran.out and check[:40] in ran.err


def test_rows_that_a_mark_leaves_out_are_left_out_by_that_mark(bronfeld):
    orders = "order,product,qty,status\n1,Bolt,1,Open\n2,Nut,2,Open\n3,Nut,7,Cancelled\n"
    assert bronfeld(f"map {folder(assortment=orders)} --ignore Cancelled -o plan.toml").code == 0
    write(
        orders.replace("3,Nut,7,Cancelled", "3,Nut,5,Open\n4,Bolt,9,Cancelled"),
        "shop/assortment.csv",
    )
    assert contents(read_plan("plan.toml"))[2] == {"Bolt": 1, "Nut": 7}


def test_sentences_above_the_headings_are_no_header(bronfeld):
    hint = "The code under which this thing is known in the plant's system. Required."
    path = folder()
    write(f"{hint},{hint}\npack,litres\nSmall,0.5\n", f"{path}/packs.csv")
    assert tomllib.loads(bronfeld(f"map {path}").out)["inputs"]["packs"]["header"] == 2


def test_a_file_that_cannot_be_read_is_named(bronfeld):
    write(b"PK\x03\x04", f"{folder()}/old.xlsx")
    assert "old.xlsx: the workbook is damaged" in bronfeld("map shop").out


def test_neither_an_edited_draft_nor_an_input_is_replaced(bronfeld):
    assert bronfeld("map paper.csv -o plan.toml").code == 0
    assert bronfeld("map paper.csv -o plan.toml").code == 0
    write("format = 1  # my work", "plan.toml")
    assert "already holds something else" in bronfeld("map paper.csv -o plan.toml").err
    assert Path("plan.toml").read_text() == "format = 1  # my work"
    Path(text_file(GRID)).rename("grid.toml")
    assert "is an input" in bronfeld("map lathes.csv --time grid.toml -o grid.toml").err


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("map -", "save standard input as a file"),
        ("map missing.csv", "no such file"),
        ("map paper.csv -o plan.csv", "end the file's name in .toml"),
        ("map paper.csv --strict", "--strict"),
        ("map paper.csv --use nonsense", "--use: there is no role"),
    ],
)
def test_what_cannot_be_drafted_is_refused(bronfeld, line, fault):
    ran = bronfeld(line)
    assert ran.code == 2 and fault in ran.err
