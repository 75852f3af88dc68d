"""Small random shops, under every combination of rules and each goal, against a separate model."""

import pytest
from pytest import approx

from bronfeld_cli import solve
from bronfeld_cli.engine.goals.minimums import UnmetMinimums
from tests.engine.shop.judge import COMBINATIONS, GOALS, optimum, random_shop


def assert_agrees(seed, rules, goal):
    shop = random_shop(seed, rules)
    plan, most = shop.plan(), optimum(shop, "sets", 0)
    if goal == "extra_time":
        sets = 1.3 * most + 0.1
        extra, best = solve(plan, sets=sets).extra_time, optimum(shop, goal, sets)
        assert extra is None if best is None else extra.sum() == approx(best, rel=1e-6, abs=1e-5)
        return
    sets = {"sets": None, "profit": 0, "shortage": 1.4 * most + 0.2}.get(goal, 0.8 * most)
    if (best := optimum(shop, goal, sets)) is None:
        with pytest.raises(UnmetMinimums):
            solve(plan, goal=goal, sets=sets)
        return
    solution = solve(plan, goal=goal, sets=sets)
    assert (solution.objective, solution.status) == (approx(best, rel=1e-6, abs=1e-6), "optimal")
    assert not any("HiGHS" in warning for warning in solution.warnings)


@pytest.mark.parametrize("rules", COMBINATIONS, ids="+".join)
@pytest.mark.parametrize("goal", GOALS)
def test_a_separate_model_agrees(goal, rules, highs_here):
    assert_agrees(len(GOALS) * COMBINATIONS.index(rules) + GOALS.index(goal), rules, goal)


def test_a_job_of_just_so_many_steps_is_not_given_one_more(highs_here):
    assert_agrees(476, ("time_step", "min_run", "max_machines"), "time")  # 12.000000000000002
