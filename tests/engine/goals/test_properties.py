"""What must hold between answers, on seeded plants with features combined at random."""

from itertools import compress

import numpy as np
import pytest
from pytest import approx

from bronfeld_cli import InputError, Plan, solve
from bronfeld_cli.model.goal_kinds import GOALS
from tests.engine.plants import random_plant
from tests.writing.test_model_files import FEATURES, by_highs, exported

SEEDS = range(12)
pytestmark = pytest.mark.usefixtures("highs_here")


def some_plant(seed, *features):
    """A third have a profit for each machine and product, and a third have minimums."""
    rng = np.random.default_rng([2, seed])
    chosen = compress(FEATURES, rng.random(len(FEATURES)) < 0.3)
    plant = random_plant(seed, "money", *features, *chosen, largest=3)
    if seed % 3 == 1:
        plant.columns["profit"] = {key[:2]: int(rng.integers(-1, 9)) for key in plant.rate}
    if seed % 3 == 2:
        plant.columns["min"] = {product: int(rng.integers(0, 15)) for product in plant.assortment}
    return plant.plan()


@pytest.mark.parametrize("rule", ["time_step", "min_run", "setup"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_weaker_floor_never_lowers_the_profit(seed, rule):
    plan, profits = some_plant(seed, rule), []
    for sets in (1, 0.9, 0.3, 0):
        try:
            solution = solve(plan, goal="profit", sets=sets)
        except InputError as error:
            assert "min" in str(error) and not profits
        else:
            assert solution.status == "optimal"
            profits += [solution.objective] * (solution.sets_asked is None)
    assert all(np.diff(profits) >= -1e-6)


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("seed", SEEDS)
def test_export_agrees_with_solve(seed, goal, tmp_path):
    plan = some_plant(seed)
    for sets in {"sets": [None], "shortage": [1, 9]}.get(goal, [None, 0.5, "max"]):
        try:
            solution = solve(plan, goal=goal, sets=sets)
        except InputError as error:
            assert "min" in str(error)
            continue
        assert solution.status == "optimal"
        if solution.sets_asked is None:
            found = by_highs(exported(plan, "lp", tmp_path, goal, sets))
            assert found == approx(solution.objective, rel=2e-4, abs=1e-5), sets


def test_a_surplus_earns_nothing_on_a_machine_with_its_own_profit():
    """25 sell. The better paid machine can make 20, and the other's one step makes 10."""
    plan = Plan([[10], [10]], [2, 40], [25], profit=[[3], [2]])
    solution = solve(plan, goal="profit", time_step=1)
    assert (solution.status, solution.objective) == ("optimal", approx(20 * 3 + 5 * 2))


def test_the_most_sets_under_rules_leave_room_for_a_min():
    """P2's min takes two steps of the five, so P1 gets 6 hours and not 6.5."""
    plan = Plan([[1, 1]], [10], [1, 0.1], price={"P1": 1, "P2": 1}, min={"P2": 3.5})
    solution = solve(plan, goal="profit", sets="max", time_step=2)
    assert (solution.status, solution.mu) == ("optimal", approx(6))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_run_is_mere_rounding(seed):
    plant, rng = random_plant(seed, "money", "limits"), np.random.default_rng(seed)
    plant.rate = {key: rate * 10.0 ** rng.integers(0, 4) for key, rate in plant.rate.items()}
    plant.assortment = {key: x * 10.0 ** rng.integers(0, 3) for key, x in plant.assortment.items()}
    for goal in ("level", "time", "cost"):
        assert solve(plant.plan(), goal=goal, sets="max").runs.time.min() > 1e-7
