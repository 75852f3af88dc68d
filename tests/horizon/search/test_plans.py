"""What a planner sees beside the objective: little stock, even loads, and a plan at any time."""

import itertools

import numpy as np
import pytest
from pytest import approx

from benchmarks.periods import seasonal_plant
from bronfeld_cli import Plan, solve
from bronfeld_cli.horizon.search import level, summed
from tests.horizon.search.plants import random_plant

GOALS = [{}, *({"goal": goal, "sets": 0.8} for goal in ("time", "cost", "level", "profit"))]
GOALS.append({"goal": "shortage", "sets": 1.5})


def seasonal():
    machine, product, rate, cost, time, orders = seasonal_plant(5, 20, 6)
    return Plan.from_pairs(machine, product, rate, time, orders, cost=cost, price=np.full(20, 3.0))


@pytest.mark.parametrize("goal", ["sets", "time", "cost", "shortage"])
def test_nothing_is_built_ahead_that_gains_nothing(goal):
    checked = 0
    for seed in range(30):
        plant = random_plant(seed)
        plant = plant._replace(columns={})
        options = {"goal": goal} | ({} if goal == "sets" else {"sets": 0.3})
        solution, plain = plant.solved(**options), plant._replace(ahead=0).solved(**options)
        if plant.ahead and solution.objective == approx(plain.objective) and not plain.sets_asked:
            checked += 1
            assert not solution.balances.carried.any(), seed
    assert checked >= 3


def test_spare_periods_use_the_opening_stock_and_the_quickest_machine():
    plan = Plan([[1, 0, 0], [0, 1, 1], [0, 5, 1]], [1, 9, 9], np.ones((3, 2)), stock=[0, 0, 2])
    runs = solve(plan).runs
    assert runs.machine.tolist() == [0, 2, 3, 5] and runs.time == approx([1, 0.2, 1, 0.2])


def test_level_lowers_the_next_peak_too():
    plan = Plan([[1], [1]], [10, 10], [[16, 2, 6, 0]])
    solution = solve(plan, goal="level")
    assert solution.runs.used(solution.unrolled.plan) == approx([8, 8, 2, 2, 2, 2, 0, 0])


def test_a_plan_that_is_too_dear_to_tidy_or_level_further_is_still_optimal(monkeypatch):
    monkeypatch.setattr(summed, "_TIDYING", 0)
    monkeypatch.setattr(level, "_FURTHER_WORK", 0)
    for seed in range(10):
        assert random_plant(seed).solved().status == "optimal"
        assert random_plant(seed).solved(goal="level", sets="max").status == "optimal"


@pytest.mark.parametrize("options", GOALS, ids=str)
def test_a_search_that_is_stopped_at_any_point_gives_a_plan_and_a_true_bound(options):
    plan, looks = seasonal(), itertools.count()
    best = solve(plan, stop=lambda: next(looks) < 0, **options)
    statuses = set()
    for last in np.linspace(0, next(looks), 7):
        looks = itertools.count()
        solution = solve(plan, stop=lambda: next(looks) >= last, **options)  # noqa: B023
        statuses.add(solution.status)
        if not solution.sets_asked:
            low, high = sorted([solution.objective, solution.objective_bound])
            assert low * (1 - 1e-9) <= best.objective <= high * (1 + 1e-9)
    assert statuses == {"limit", "optimal"}


@pytest.mark.parametrize("options", GOALS[:3], ids=str)
def test_a_wide_epsilon_ends_the_search_early(options):
    best = solve(seasonal(), **options).objective
    solution = solve(seasonal(), epsilon=2 * best, **options)
    assert solution.status == "within_epsilon"
