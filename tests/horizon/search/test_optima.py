"""Every goal over periods has the optimum of a separate model, and prices that prove it."""

import pytest
from pytest import approx

from tests.horizon.search.plants import optimum, random_plant, searched


def check_every_goal(plant, judge=optimum):
    first, balances, bound = searched(plant.question())
    mu = balances.objective
    assert mu == approx(bound, rel=1e-9, abs=1e-12)
    assert mu == approx(judge(plant, "sets"), rel=1e-6, abs=1e-7)
    goals = [(goal, share * mu) for goal in ("time", "cost", "level") for share in (0.7, 1)]
    goals += [("profit", 0.0), ("profit", 0.5 * mu), ("shortage", 1.0), ("shortage", 2 * mu)]
    for goal, sets in goals:
        answer, balances, bound = searched(plant.question(goal, sets), first)
        expected = judge(plant, goal, sets * (1 - 1e-10))
        assert (answer is None) == (expected is None), (goal, sets)
        if answer is not None:
            assert balances.objective == approx(bound, rel=1e-9, abs=1e-9), (goal, sets)
            assert balances.objective == approx(expected, rel=1e-6, abs=1e-5), (goal, sets)


@pytest.mark.parametrize("seed", range(40))
def test_small_plants(seed):
    check_every_goal(random_plant(seed))
