"""The trace over periods is replayed from nothing, and must give what the search says it made."""

from collections import Counter

import numpy as np
import pytest
from pytest import approx

from bronfeld_cli import Plan, Trace, solve
from bronfeld_cli.horizon.search import tracing
from tests.horizon.search.plants import random_plant


def replayed(plant, steps):
    """The times by period, machine and product. The last machine is the stock."""
    plan, (m, n) = plant.plan, plant.rate.shape
    x = np.zeros((plant.time.shape[1], m + 1, n))
    for step in steps:
        for change in step.changes:
            x[change.period, min(change.machine, m), change.product] = change.time
        assert (x >= 0).all() and not x[:, :m][:, plant.rate == 0].any()
        assert (x[:, :m].sum(axis=2) <= plan.periods.time * (1 + 1e-9)).all()
        assert (x[:, m].sum(axis=0) <= plan.stock * (1 + 1e-9)).all()
    return x


def checked_trace(plant, **options):
    trace, seen = Trace(), Counter()
    solution = plant.solved(trace=trace, **options)
    for iteration, steps in zip(trace.iterations, trace.steps, strict=True):
        x = replayed(plant, steps)
        counts = Counter(step.estimate_class or step.kind for step in steps)
        assert counts == +Counter(iteration.counts)
        seen += counts
        if iteration.outcome == "feasible":
            last = x[:, :-1]
        if iteration.outcome == "feasible" and iteration.phase == "search":
            so_far = ((last * plant.rate).sum(axis=1) + x[:, -1]).cumsum(axis=0)
            assert (so_far >= iteration.mu * plant.orders.T.cumsum(axis=0) * (1 - 1e-9)).all()
    (m, n), runs = plant.rate.shape, solution.runs
    shown = np.zeros(last.shape)
    shown[runs.machine // m, runs.machine % m, runs.need % n] = runs.time
    assert last == approx(shown, rel=1e-12)
    assert solution.objective == plant.solved(**options).objective
    return seen


def test_replaying_the_steps_gives_the_answer():
    seen = sum((checked_trace(random_plant(seed)) for seed in range(25)), Counter())
    assert {"A", "B", "D", "exchange"} <= set(seen)


@pytest.mark.parametrize("goal", ["time", "cost", "level", "shortage"])
def test_the_trace_of_a_goal_ends_with_its_answer(goal):
    checked_trace(random_plant(4), goal=goal, sets=2 if goal == "shortage" else "max")


def test_with_too_many_links_the_fixings_are_one_step(monkeypatch):
    monkeypatch.setattr(tracing, "_MOST_LISTED", 0)
    assert set(checked_trace(random_plant(4))) == {"exchange"}


def test_a_refutation_names_its_products_machines_and_periods():
    time = {"lathe": {"Jan": 0, "Feb": 9}, "mill": {"Jan": 1, "Feb": 9}}
    orders = {"axle": {"Jan": 1, "Feb": 0}, "bolt": {"Jan": 0, "Feb": 1}}
    names = {"machines": ["lathe", "mill"], "products": ["axle", "bolt"]}
    trace = Trace()
    assert solve(Plan([[1, 0], [0, 1]], time, orders, **names), trace=trace).mu == 0
    assert "'lathe' can make 'axle'" in trace.iterations[0].origin
    assert "period Jan" in trace.iterations[0].origin
