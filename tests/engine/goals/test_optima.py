"""Every goal against a separate model, and its prices in exact arithmetic."""

from pathlib import Path

import highspy
import numpy as np
import pytest

from bronfeld_cli import InputError, Plan, read_plan, solve
from bronfeld_cli.engine.goals import network
from tests.engine.goals.works import FEATURES, KINDS, assert_proved, random_works
from tests.engine.plans import PAPER_MU, paper_plan
from tests.engine.plants import random_plant

CASES = Path(__file__).parents[2] / "cases"
ASKED = [("sets", None), ("time", 1), ("cost", 0.3), ("level", 0.3), ("profit", None)]
ASKED += [("profit", 0.1), ("cost", "max"), ("level", "max"), ("profit", "max")]
ASKED += [("shortage", 0.2), ("shortage", 12)]


@pytest.mark.parametrize(
    ("name", "goal", "sets", "objective"),
    [
        ("presses.xlsx", "profit", None, 11089.734),
        ("paper-mill.xlsx", "time", None, 1387.3802),
        ("paper-mill.xlsx", "cost", None, 5516996.4),
        ("paper-mill.xlsx", "cost", "max", 6926476.5),
        ("paper-mill.xlsx", "profit", None, 441523.70),
        ("paper-mill.xlsx", "profit", 1, 441003.60),
        ("one-crew", "sets", None, 1.4285714),
        ("one-crew", "cost", None, 1280),
    ],
)
def test_published_problems(name, goal, sets, objective):
    solution = solve(read_plan(CASES / name), goal=goal, sets=sets)
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(objective, rel=1e-7)


@pytest.mark.parametrize("kind", KINDS)
def test_prices_prove_every_goal(kind):
    for seed in range(12):
        works = random_works(kind, seed)
        for goal, sets in ASKED:
            try:
                solution = solve(works.plan(), goal=goal, sets=sets)
            except InputError as error:
                assert goal == "profit" and ("min" in str(error) or "max" in str(error))
            else:
                assert_proved(works, solution)


@pytest.mark.parametrize("kind", ["uniform", "ties", "spread"])
def test_estimated_prices_change_nothing(kind, monkeypatch):
    monkeypatch.setattr(network, "_PER_PAIR", 0)
    monkeypatch.setattr(network, "_PER_NODE", 0)
    for seed in range(4):
        works = random_works(kind, seed, ["stock"], largest=20)
        for goal, sets in [("time", "max"), ("cost", 1), ("profit", None)]:
            solution = solve(works.plan(), goal=goal, sets=sets)
            assert_proved(works, solution)
            assert not solution.highs_ran


@pytest.mark.parametrize(("kind", "seed"), [("near", 76), ("near", 216), ("spread", 69)])
def test_the_most_sets_only_just_fit_the_limits(kind, seed):
    works = random_works(kind, seed)
    assert_proved(works, solve(works.plan(), goal="cost", sets="max"))


def test_rounding_does_not_take_the_most_sets_past_a_max():
    works = random_works("near", 19, FEATURES)
    assert_proved(works, solve(works.plan(), goal="profit", sets="max"))


@pytest.mark.parametrize("seed", range(8))
def test_a_separate_model_agrees(seed):
    features = [f for k, f in enumerate(("operations", "stock", "limits")) if seed >> k & 1]
    plant = random_plant(seed, "money", *features, *["max_time"] * (seed % 3 == 0))
    for goal, sets in ASKED:
        solution = solve(plant.plan(), goal=goal, sets=sets)
        best = plant.best(goal, solution.aim.sets * (1 - 1e-9))
        assert solution.objective == pytest.approx(best, rel=1e-6, abs=1e-6)


def lowest_loads(works, sets):
    """The k highest loads add up to as little as they can, for each k in turn."""
    highs, (m, n) = highspy.Highs(), works.rate.shape
    highs.silent()
    x = [[highs.addVariable() for _ in range(n)] for _ in range(m)]
    for j, p in enumerate(works.product):
        made = sum(x[i][j] * works.rate[i, j] for i in range(m))
        highs.addConstr(made >= sets * works.assortment[p] - works.stock[p])
    for available, per_hour in zip(works.available, works.per_hour, strict=True):
        highs.addConstr(sum(sum(x[i]) * per_hour[i] for i in range(m)) <= available)
    totals = [0.0]
    for k in range(1, m + 1):
        level, above = highs.addVariable(), [highs.addVariable() for _ in range(m)]
        for i in range(m):
            highs.addConstr(sum(x[i]) * (1 / works.time[i]) <= level + above[i])
        highs.minimize(k * level + sum(above))
        totals.append(highs.getObjectiveValue())
        highs.addConstr(k * level + sum(above) <= totals[-1] + 1e-9)
    return np.diff(totals)


@pytest.mark.parametrize("features", [[], ["stock", "operations"], ["limits"]])
def test_every_level_is_the_lowest(features):
    for kind, seed in np.ndindex(2, 6):
        works = random_works(KINDS[kind], seed, features)
        sets = 0.95 * solve(works.plan()).mu
        machines = solve(works.plan(), goal="level", sets=sets).machine_columns
        loads = np.sort(machines["used"] / works.time)[::-1]
        assert loads == pytest.approx(lowest_loads(works, sets), abs=1e-5)


def test_the_peak_of_the_papers_example():
    solution = solve(paper_plan(), goal="level")
    assert solution.objective == pytest.approx(1 / PAPER_MU, rel=1e-12)
    assert not solution.highs_ran


def test_prices_say_what_one_more_does():
    """The cheap machine is full, so more of anything comes from the dear one."""
    plan = Plan([[2, 4], [1, 1]], [3, 20], [6, 8]).with_columns(time_cost={"M1": 1, "M2": 5})
    solution = solve(plan, goal="cost", sensitivity=True)
    longer = solve(plan.with_changes(time={"M1": 3.5}), goal="cost")
    more = solve(plan.with_changes(assortment={"P2": 9}), goal="cost")
    assert solution.machine_prices == pytest.approx([9, 0])
    assert solution.objective - longer.objective == pytest.approx(9 / 2)
    assert more.objective - solution.objective == pytest.approx(solution.product_prices[1])
    assert solution.sensitivity.machines["gain"] == pytest.approx([9, 0])
    assert solution.sensitivity.pairs["break_even"] == pytest.approx([2])


def test_no_surplus_is_made_even_for_nothing():
    plan = Plan([[2, 4], [1, 1]], [30, 20], [6, 8], cost=np.zeros((2, 2)))
    solution = solve(plan, goal="cost")
    assert (solution.status, solution.objective) == ("optimal", 0)
    assert solution.product_columns["output"] == pytest.approx([6, 8])


@pytest.mark.parametrize("goal", ["sets", "time", "level"])
def test_limits_that_are_kept_anyway_need_no_highs(goal):
    usage = [{"limit": "Crew", "per_hour": 1}]
    plan = paper_plan().with_columns(limits={"Crew": 1e5}, usage=usage)
    solution = solve(plan, goal=goal, max_time=1e4)
    assert solution.status == "optimal" and not solution.highs_ran
    assert solution.objective == pytest.approx(solve(paper_plan(), goal=goal).objective)
    assert solution.limit_prices.tolist() == [0]
