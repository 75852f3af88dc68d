"""Every goal over periods has the optimum of a separate model, and prices that prove it."""

import pytest
from pytest import approx

from tests.horizon.search.plants import optimum, random_plant


def check_every_goal(plant):
    most = plant.solved()
    assert most.status == "optimal" and most.mu == approx(optimum(plant, "sets"), abs=1e-7)
    goals = [(goal, share) for goal in ("time", "cost", "level") for share in (0.7, 1)]
    for goal, share in [*goals, ("profit", 0), ("profit", 0.5), ("shortage", 1), ("shortage", 2)]:
        sets = share * (min(most.mu, 1) if goal == "profit" else most.mu)  # within each max
        if (expected := optimum(plant, goal, sets * (1 - 1e-10))) is not None:
            solution = plant.solved(goal=goal, sets=sets)
            assert solution.status == "optimal", (goal, sets)
            assert solution.objective == approx(expected, rel=1e-6, abs=1e-5), (goal, sets)


@pytest.mark.parametrize("seed", range(40))
def test_small_plants(seed):
    check_every_goal(random_plant(seed))
