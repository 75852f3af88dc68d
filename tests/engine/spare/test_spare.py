import numpy as np
import pytest
from pytest import approx

from benchmarks.families import make
from bronfeld_cli import Plan, solve
from bronfeld_cli.engine.spare import balance
from tests.engine.judges import assert_feasible, assert_proved, highs_levels
from tests.engine.plans import KINDS, paper_plan, random_plan


def levels(solution):
    plan, output = solution.plan, solution.runs.output(solution.plan)
    return {j: output[j] / plan.assortment[j] for j in np.flatnonzero(plan.assortment).tolist()}


@pytest.mark.parametrize("kind", KINDS)
def test_fill_uses_every_machine_that_can_make_something(kind):
    for seed in range(10):
        plan = random_plan(kind, seed)
        solution = solve(plan, spare="fill")
        assert_proved(solution)
        assert solution.runs.used(plan) == approx(plan.time * (np.diff(plan.start) > 0), rel=1e-11)


def test_the_levels_of_the_papers_example():
    solution = solve(paper_plan(), spare="balance")
    expected = dict.fromkeys(range(16), 1.138653) | dict.fromkeys((0, 2, 3, 4), 1.080889)
    assert levels(solution) == approx(expected | {1: 1.097778, 8: 1.307527, 12: 1.307527}, abs=1e-6)
    assert_proved(solution)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "spread"])
def test_balance_agrees_with_repeated_lps(kind, monkeypatch):
    for seed in range(8):
        monkeypatch.setattr(balance, "_WORTH_SPLITTING", 2 if seed % 2 else 100)
        plan = random_plan(kind, seed, largest=6)
        solution = solve(plan, spare="balance")
        assert_proved(solution)
        assert levels(solution) == approx(highs_levels(plan), rel=1e-5, abs=1e-9)


@pytest.mark.parametrize("rates", ["uniform", "equal", "similar"])
def test_splitting_gives_the_levels_that_peeling_does(rates, monkeypatch, compile_always):
    compile_always()
    arrays = make(rates, "sparse", 150, 200, degree=1)
    plan = Plan.from_pairs(*arrays._replace(assortment=np.linspace(1, 5, 200)))
    split = levels(solve(plan, spare="balance"))
    monkeypatch.setattr(balance, "_WORTH_SPLITTING", 1000)
    assert split == approx(levels(solve(plan, spare="balance")), rel=1e-6)
    assert len({round(level, 6) for level in split.values()}) > 20


def test_balance_without_time_falls_back_and_says_so():
    solution = solve(paper_plan(), spare="balance", time_limit=0)
    assert solution.status == "limit" and "only filled" in solution.warnings[0]
    assert assert_feasible(solution) > 0
