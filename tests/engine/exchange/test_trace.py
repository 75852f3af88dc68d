"""A trace is replayed from nothing, and each fixing is judged by the paper's definitions."""

from collections import Counter

import numpy as np
import pytest
from pytest import approx

from benchmarks.families import make
from bronfeld_cli import Plan, Trace, solve
from bronfeld_cli.engine.exchange import guess
from tests.engine.judges import times_of
from tests.engine.plans import KINDS, grid, lathes, paper_plan, random_plan


def class_of(estimates, k, column, slack=0.0):
    """`slack` leans comparisons one way, so that a tie within rounding can go either way."""
    if np.count_nonzero(estimates[:, column]) == 1:
        return "A"
    if np.count_nonzero(estimates[k]) == 1:
        return "B"
    sign = np.where(np.arange(estimates.shape[1]) == column, 1, -1)
    rivals = np.delete(estimates, k, axis=0)
    rivals = rivals[rivals[:, column] > 0]
    lead, room = (estimates[k] - rivals) * sign, slack * np.maximum(rivals, estimates[k])
    return "C" if ((lead >= -room).all(axis=1) & (lead > -room).any(axis=1)).all() else "D"


def replay(plan, iteration, steps, method):
    """The allocation that the steps leave, having checked each of them."""
    needed, x = plan.assortment > 0, np.zeros((len(plan.time), len(plan.assortment)))
    step_of = np.where(plan.rules.time_step > 0, plan.rules.time_step, np.nan)
    usable = np.fmin(plan.time // step_of * step_of, plan.time) * (plan.time >= plan.rules.min_run)
    relaxed = iteration.phase == "search" and method == "exchange"
    available = plan.time if relaxed else usable
    rates = grid(plan) * needed / np.where(needed, plan.assortment, 1)
    assert [step.v for step in steps] == list(range(1, len(steps) + 1))
    for step in steps:
        if step.kind == "fix":
            time, need = available - x.sum(axis=1), iteration.mu * needed - (rates * x).sum(axis=0)
            time[time <= 1e-13 * plan.time], need[need <= 1e-13 * iteration.mu] = 0, 0
            estimates = rates * time[:, None] * (need > 0)
            ((i, j, fixed),) = step.changes
            assert step.estimate == approx(estimates[i, j], rel=1e-3) and step.estimate > 0
            assert step.estimate_class in {class_of(estimates, i, j, s) for s in (-1e-9, 0, 1e-9)}
            scale = 1e-9 * ((rates * plan.time[:, None]).sum() + iteration.mu)
            assert step.p == approx(estimates.max(axis=1).sum() - need.sum(), abs=scale)
            assert step.q == approx((estimates.sum(axis=0) - need)[need > 0].min(), abs=scale)
            if not plan.discrete_rules:
                assert fixed == approx(min(time[i], need[j] / rates[i, j]), rel=1e-3)
            if (relaxed or method == "paper") and step.estimate_class != "A":
                assert not (np.count_nonzero(estimates, axis=0) == 1).any()
                has_b = (np.count_nonzero(estimates, axis=1) == 1).any()
                assert has_b == (step.estimate_class == "B")
        for i, j, time in step.changes:
            x[i, j] = time
        assert (x >= 0).all()
        if iteration.phase != "rules":  # there, runs may overfill until the iteration ends
            assert (x.sum(axis=1) <= plan.time * (1 + 1e-9)).all()
    if iteration.outcome == "feasible":
        assert (x.sum(axis=1) <= plan.time * (1 + 1e-9)).all()
        assert (rates * x).sum(axis=0)[needed].min() >= iteration.mu * (1 - 1e-9)
    return x


def checked_trace(plan, **options):
    """Replay every iteration, and return the kinds of step that occurred."""
    trace, seen = Trace(), Counter()
    solution = solve(plan, trace=trace, **options)
    for iteration, steps in zip(trace.iterations, trace.steps, strict=True):
        x = replay(solution.plan, iteration, steps, solution.method)
        counts = Counter(step.estimate_class or step.kind for step in steps)
        assert counts == +Counter(iteration.counts)
        seen += counts
        assert iteration.lower <= solution.upper_bound * (1 + 1e-9)
        assert iteration.upper >= solution.mu * (1 - 1e-9)
        if iteration.outcome == "feasible":
            last = {(i, j): x[i, j] for i, j in zip(*np.nonzero(x), strict=True)}
    assert last == times_of(solution) == times_of(solve(plan, **options))
    assert [iteration.t for iteration in trace.iterations] == [b.t for b in solution.bounds]
    return seen


@pytest.mark.parametrize("kind", KINDS)
def test_the_exchange_method_replays(kind):
    for seed in range(15):
        assert "undo" not in checked_trace(random_plan(kind, seed))


@pytest.mark.parametrize("kind", KINDS)
def test_the_papers_method_replays(kind):
    for seed in range(3):
        plan = random_plan(kind, seed, largest=3 if kind != "twins" else 2)
        assert "exchange" not in checked_trace(plan, method="paper")


def test_every_kind_of_step_occurs():
    assert set(checked_trace(lathes(), method="paper")) == {"A", "B", "C", "D", "undo"}
    plans = [random_plan("ties", seed) for seed in range(10)]
    assert set(sum(map(checked_trace, plans), Counter())) == {"A", "B", "C", "D", "exchange"}


@pytest.mark.parametrize("rates", ["uniform", "equal", "spread"])
def test_long_runs_of_exchanges_replay(rates, monkeypatch, compile_always):
    monkeypatch.setattr(guess, "_MOST_SQUARINGS", 0)  # a poor guess leaves much to exchange
    compile_always()
    assert checked_trace(Plan.from_pairs(*make(rates, "sparse", 70, 60)))["exchange"] > 20


@pytest.mark.parametrize(
    "options",
    [
        {"spare": "fill"},
        {"spare": "balance"},
        {"epsilon": 0.2},
        {"time_step": 1},
        {"min_run": 20, "spare": "fill"},
        {"max_products": 2},
        {"method": "paper"},
        {"method": "paper", "time_step": 1},
    ],
    ids=str,
)
def test_every_phase_replays(options):
    assert checked_trace(paper_plan(), **options)


def test_a_trace_without_steps_has_the_same_iterations():
    plan, full, brief = random_plan("uniform", 3, largest=20), Trace(), Trace(verbose=False)
    solve(plan, trace=full)
    solve(plan, trace=brief)
    assert brief.iterations == full.iterations
    assert any(full.steps) and not any(brief.steps)
