"""What a trace says, of runs that are made by hand."""

import pytest

from bronfeld_cli.model.trace import Change, Iteration, Shortage, Step
from bronfeld_cli.writing.formats import writer_for
from bronfeld_cli.writing.outputs import Output
from bronfeld_cli.writing.recorder import Recorder
from bronfeld_cli.writing.reports.trace import trace_report
from tests.writing.made import Memory, workshop
from tests.writing.test_data_formats import rows_of, strict_json


def iteration(t, phase, outcome, **fields):
    row = Iteration(t, phase, 1.0, 0.0, outcome, 0.5, 1.0, {"D": 1})
    vars(row).update(fields)
    return row


RUN = [
    iteration(
        1,
        "search",
        "infeasible",
        origin="μ is the first bound.",
        reason="The grinder is full.",
        shortage=Shortage((1,), (1, 2), 1.0),
    ),
    iteration(2, "search", "feasible"),
    iteration(3, "goal", "feasible", objective=34.5, objective_bound=33.5),
]


def traced(output_format, verbose=False, method="exchange", **target):
    solution, memory = workshop("cost", 1.0, columns={"stock": {"Shaft": 1}}), Memory(**target)
    writer = writer_for(Output(memory, output_format))
    recorder = Recorder(solution.plan, [writer], verbose, True, method)
    for row in RUN:
        recorder.begin(row.t, row.phase, row.mu)
        for v, kind in enumerate("ABCD" * verbose, 1):
            recorder.step(Step(v, "fix", (Change(v % 2 + 1, 1, 3.0),), kind, 1.0, 0.5, -0.5))
        recorder.end(row)
    writer.close_trace(trace_report(solution, recorder.iterations))
    return memory.text


def test_the_legend_is_that_of_the_method():
    exchange, paper = (" ".join(traced("table", True, m).split()) for m in ("exchange", "paper"))
    assert "prices chose it" in exchange and "dead end" not in exchange
    assert "largest estimate" in paper and "dead end" in paper and "prices chose" not in paper


@pytest.mark.parametrize("verbose", [False, True])
def test_the_table_says_where_a_run_began_why_it_failed_and_what_the_goal_reached(verbose):
    text = traced("table", verbose)
    assert "μ is the first bound." in text and "The grinder is full." in text
    assert text.partition("Iterations for the goal")[2].count("34.5   33.5") == 1


def test_json_names_the_shortage_and_each_operation():
    first, second, third = strict_json(traced("json", verbose=True))["iterations"]
    assert first["shortage"] == {
        "products": ["Shaft"],
        "operations": [{"product": "Shaft", "operation": "grind"}],
        "machines": ["Grinder"],
        "bound": 1,
    }
    assert (second["shortage"], second["reason"], third["objective"]) == (None, None, 34.5)
    change = {"machine": "(stock)", "product": "Shaft", "operation": "grind", "time": 3}
    assert first["steps"][0]["changes"] == [change]


def test_csv_gains_its_columns_last():
    rows = rows_of(traced("csv", verbose=True))
    added = ["objective", "objective_bound", "origin", "reason", "operation"]
    assert list(rows[0])[-6:] == ["Q", *added]
    assert (rows[0]["operation"], rows[4]["reason"]) == ("grind", "The grinder is full.")


def test_each_class_has_a_colour_of_its_own(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    steps = traced("table", verbose=True, is_terminal=True).partition("Iteration 1.")[2]
    for kind, colour in zip("ABCD", (32, 36, 34, 35), strict=True):
        assert f"\x1b[1;{colour}m{kind}" in steps
