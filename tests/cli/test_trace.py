"""`bronfeld trace`, and `solve --trace`."""

import json
from pathlib import Path

import openpyxl
import pytest

from bronfeld_cli.model.trace import Change, Step
from bronfeld_cli.writing import recorder
from tests.cli.running import PAPER_MU


def test_without_a_plan_it_traces_the_papers_example_and_says_so(bronfeld):
    ran = bronfeld("trace --format json")
    assert "paper's example" in ran.err
    assert (ran.json["schema"], ran.json["mu"]) == (1, pytest.approx(PAPER_MU))
    assert list(ran.json["iterations"][0])[:13] == [
        *("t", "phase", "mu", "alpha", "outcome", "lower", "upper"),
        *("A", "B", "C", "D", "exchange", "undo"),
    ]


@pytest.mark.parametrize("options", ["", "--verbose", "--method paper"])
def test_the_table_has_a_legend_and_fits_80_columns(bronfeld, options):
    ran = bronfeld(f"trace paper.csv {options}")
    assert ran.out.count("Legend\n") == ran.out.count("\nIterations\n") == 1
    assert ("\nIteration 1. " in ran.out) == (options == "--verbose")
    assert max(map(len, ran.out.splitlines())) <= 80


def test_the_written_steps_replay_to_the_allocation(bronfeld, monkeypatch):
    monkeypatch.setattr(recorder, "_BATCH_CHANGES", 7)
    answer = bronfeld("solve paper.csv --format json --trace t.json --verbose").json
    first, *_, last = json.loads(Path("t.json").read_text(encoding="utf-8"))["iterations"]
    changes = [change for step in last["steps"] for change in step["changes"]]
    replayed = {(c["machine"], c["product"]): c["time"] for c in changes}
    reported = {(run["machine"], run["product"]): run["time"] for run in answer["allocation"]}
    assert {pair: x for pair, x in replayed.items() if x > 1e-9} == pytest.approx(reported)
    assert [step["v"] for step in first["steps"]] == list(range(1, len(first["steps"]) + 1))
    assert list(first["steps"][0]) == ["v", "kind", "class", "estimate", "P", "Q", "changes"]


def test_every_format_holds_the_same_steps(bronfeld, monkeypatch):
    monkeypatch.setattr(recorder, "_BATCH_CHANGES", 7)
    rows = bronfeld("trace paper.csv -v --format csv -o t.json -o t.xlsx").rows
    iterations = json.loads(Path("t.json").read_text(encoding="utf-8"))["iterations"]
    expected = [
        (iteration["t"], step["v"], change["machine"], change["time"])
        for iteration in iterations
        for step in iteration["steps"]
        for change in step["changes"]
    ]
    steps = [row for row in rows if row["table"] == "steps"]
    assert [(int(r["t"]), int(r["v"]), r["machine"], float(r["time"])) for r in steps] == expected
    assert len(rows) - len(steps) == len(iterations)
    sheet = list(openpyxl.load_workbook("t.xlsx")["Steps"].values)[1:]
    assert [(row[0], row[1], row[4], row[6]) for row in sheet] == expected


@pytest.mark.parametrize("extension", ["json", "csv"])
def test_solve_writes_the_same_trace(bronfeld, extension):
    bronfeld(f"solve lathes.csv --trace t.{extension}")
    printed = bronfeld(f"trace lathes.csv --format {extension}").out
    assert Path(f"t.{extension}").read_text(encoding="utf-8") == printed


@pytest.mark.parametrize("trace", ["a.xlsx", "t.json"])
def test_a_result_workbook_takes_the_trace(bronfeld, trace):
    assert bronfeld(f"solve lathes.csv -o a.xlsx --trace {trace} -v").code == 0
    names = openpyxl.load_workbook("a.xlsx").sheetnames
    assert (names[1], names[-2:]) == ("Allocation", ["Iterations", "Steps"])


def test_steps_are_on_disk_before_their_iteration_ends(bronfeld, after_solving):
    def go_on(solution, options):
        options["trace"].begin(99, "search", 1.0)
        for v in range(5000):
            options["trace"].step(Step(v, "undo", (Change(0, 0, 0.0),)))
        (draft,) = Path().glob(".*.tmp")
        raise SystemExit(draft.read_text(encoding="utf-8").count('"undo", "changes"'))

    after_solving(go_on)
    with pytest.raises(SystemExit) as stop:
        bronfeld("solve lathes.csv --trace t.json -v")
    assert stop.value.code >= 4000


def test_the_trace_says_which_part_did_what(bronfeld):
    ran = bronfeld("trace lathes.csv --time-step 1 -o t.json")
    phases = [
        iteration["phase"]
        for iteration in json.loads(Path("t.json").read_text(encoding="utf-8"))["iterations"]
    ]
    assert phases[0] == "search" and "rules" in phases
    assert "\nSearch on μ\n" in ran.out and "\nSearch under the shop-floor rules\n" in ran.out


@pytest.mark.parametrize("options", ["", "--verbose"])
def test_a_plan_that_makes_nothing_has_a_valid_trace(bronfeld, options):
    Path("p.csv").write_text("machine,Bolt,Nut,time\nLathe,3,,1\nassortment,1,1,\n")
    ran = bronfeld(f"trace p.csv {options} -o t.json -o t.csv -o t.xlsx")
    assert ran.code == 0 and "μ = 0:" in ran.out
    assert json.loads(Path("t.json").read_text(encoding="utf-8"))["mu"] == 0
    assert Path("t.csv").read_text(encoding="utf-8").startswith("t,phase,mu,")


def test_a_refused_solve_prints_no_half_trace(bronfeld):
    assert bronfeld("trace paper.csv --method paper --min-run 20 --format json")[:2] == (2, "")
