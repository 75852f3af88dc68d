"""Every goal over periods agrees with a separate model, and its tables add up."""

import numpy as np
import pytest

from bronfeld_cli import InputError, solve
from tests.horizon.plants import optimum, random_plant

GOALS = ("sets", "time", "cost", "level", "profit", "shortage")
RULES = ({"time_step": 2}, {"min_run": 3}, {"setup": 1}, {"max_products": 1})


def close(value):
    return pytest.approx(value, rel=1e-6, abs=1e-6)


def agrees(plant, goal, sets, build_ahead, **rules):
    asked = {"goal": goal, "build_ahead": build_ahead, **rules}
    asked |= {} if goal == "sets" else {"sets": sets}
    if goal == "profit" and optimum(plant, goal, 0, build_ahead, **rules) is None:
        with pytest.raises(InputError, match="min"):
            solve(plant.plan(), **asked)
        return
    solution = solve(plant.plan(), **asked)
    made = solution.aim.sets * (1 - 1e-9 * (solution.aim.sets != sets))
    assert solution.status == "optimal", solution.warnings
    assert solution.objective == close(optimum(plant, goal, made, build_ahead, **rules))
    if asked.get("sets") == "max" or solution.sets_asked is not None:
        beyond = optimum(plant, goal, made * 1.001 + 1e-4, build_ahead, **rules)
        assert beyond is None
    if solution.sets_asked is not None:
        extra = optimum(plant, goal, sets, build_ahead, extra=True, **rules)
        found = solution.extra_time
        assert found is None if extra is None else found.sum() == close(extra)
    tables_add_up(plant, solution)


def tables_add_up(plant, solution):
    def by_period(frame, column):
        return frame[column].to_numpy().reshape(len(plant.orders), -1)

    output, delivered, carried, backlog = (
        by_period(solution.products, x) for x in ("output", "delivered", "carried", "backlog")
    )
    assert carried == close(plant.stock + (output - delivered).cumsum(axis=0))
    if solution.goal in ("sets", "time", "cost", "level", "shortage"):
        sets = solution.mu if solution.goal == "sets" else solution.aim.sets
        assert backlog == close((sets * plant.orders - delivered).cumsum(axis=0))
    assert (by_period(solution.machines, "used") <= plant.time + plant.overtime + 1e-9).all()
    if solution.goal in ("cost", "profit"):
        besides = (carried * plant.holding).sum()
        besides += np.sum(solution.machines.get("overtime_cost", 0.0))
        total = solution.allocation[solution.goal].sum() + solution.aim.sign * besides
        assert total == close(solution.objective)


def question(seed, goal):
    rng = np.random.default_rng([seed, 1])
    choices = [1, 0.5, 0.2] + ["max"] * (goal != "shortage") + [0, 0] * (goal == "profit")
    return choices[rng.integers(len(choices))], [None, None, 0, 1, 2][rng.integers(5)]


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("seed", range(25))
def test_features_combined_at_random(seed, goal):
    plant = random_plant(seed)
    if goal == "cost":
        plant.profit = None
    agrees(plant, goal, *question(seed, goal))


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("seed", range(4))
def test_rules_hold_in_each_period(seed, goal):
    seed += 4 * GOALS.index(goal)
    features = ["stock", "overtime", "limits", "holding" if seed % 3 else "operations"]
    plant = random_plant(seed, features, periods=3)
    agrees(plant, goal, *question(seed, goal), **RULES[seed % 4])
