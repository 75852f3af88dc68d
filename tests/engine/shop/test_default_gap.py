"""Unless the user says when to stop, a search under rules ends once it has run and is close."""

import pytest

from bronfeld_cli import solve
from bronfeld_cli.engine.runtime import context
from tests.cli.running import ROOT, run_here
from tests.engine.plans import paper_plan

GOALS = [{}, {"goal": "time"}, {"goal": "level"}, {"goal": "time", "sets": "max"}]


@pytest.fixture(autouse=True)
def wide_gap_at_once(monkeypatch, without_default_gap):
    """The paper's example in whole hours is this close to its bound before HiGHS starts."""
    monkeypatch.setattr(context, "DEFAULT_GAP", 0.05)
    monkeypatch.setattr(context, "DEFAULT_GAP_SECONDS", 0.0)


@pytest.mark.parametrize("goal", GOALS, ids=str)
def test_a_close_plan_ends_the_search(goal):
    solution = solve(paper_plan(), time_step=1, **goal)
    assert solution.status == "within_epsilon" and 0 < solution.gap <= 0.05


@pytest.mark.parametrize("option", [{"epsilon": 0}, {"time_limit": 600}], ids=str)
def test_either_option_asks_for_the_proof(option):
    assert solve(paper_plan(), time_step=1, **option).status == "optimal"


def test_a_proof_that_comes_within_the_first_seconds_is_not_given_up(monkeypatch):
    monkeypatch.setattr(context, "DEFAULT_GAP_SECONDS", 600.0)
    assert solve(paper_plan(), time_step=1).status == "optimal"


def test_a_wider_gap_does_not_end_it(monkeypatch):
    monkeypatch.setattr(context, "DEFAULT_GAP", 1e-3)
    assert solve(paper_plan(), time_step=1).gap <= 1e-3


@pytest.mark.parametrize(
    ("options", "status"), [([], "within_epsilon"), (["--epsilon", "0"], "optimal")]
)
def test_the_command_exits_with_0(options, status, capsys):
    plan = str(ROOT / "samples" / "bronfeld.csv")
    ran = run_here(["solve", plan, "--time-step", "1", "--format", "json", *options], capsys)
    assert (ran.code, ran.json["status"], ran.err) == (0, status, "")
