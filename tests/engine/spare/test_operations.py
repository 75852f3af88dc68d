"""`--spare balance` with operations, against repeated linear programs."""

import highspy
import numpy as np
import pytest
from pytest import approx

from bronfeld_cli import solve
from tests.engine.goals.works import random_works
from tests.engine.plants import random_plant


def highest(works, floors, rising):
    """The most sets of the `rising` products, while the others keep their `floors`."""
    highs, (m, n) = highspy.Highs(), works.rate.shape
    highs.silent()
    sets, x = highs.addVariable(), [[highs.addVariable() for _ in range(n)] for _ in range(m)]
    for i in range(m):
        highs.addConstr(sum(x[i]) <= works.time[i])
    for j, p in enumerate(works.product):
        level = sets if p in rising else floors.get(p, 0) * (1 - 1e-10)
        made = sum(x[i][j] * works.rate[i, j] for i in range(m))
        highs.addConstr(made + works.stock[p] >= works.assortment[p] * level)
    highs.maximize(sets)
    return highs.getObjectiveValue()


def best_levels(works):
    levels, rising = {}, set(np.flatnonzero(works.assortment).tolist())
    while rising:
        level = highest(works, levels, rising)
        floors = dict.fromkeys(rising, level) | levels
        levels |= {p: level for p in rising if highest(works, floors, {p}) <= level + 1e-6}
        rising -= levels.keys()
    return levels


@pytest.mark.parametrize("kind", ["uniform", "ties", "equal", "zeros"])
def test_products_are_balanced_and_not_operations(kind):
    for seed in range(8):
        works = random_works(kind, seed, ["operations", "stock"][: 1 + seed % 2])
        solution, best = solve(works.plan(), spare="balance"), best_levels(works)
        made = solution.product_columns["output"] + works.stock
        assert solution.status == "optimal"
        assert {p: made[p] / works.assortment[p] for p in best} == approx(best, rel=1e-5, abs=1e-8)


@pytest.mark.parametrize("features", [[], ["limits"], ["setup"], ["max_machines", "stock"]])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"spare": "balance"},
        {"goal": "cost", "sets": 0.5},
        {"goal": "level", "sets": "max"},
        {"goal": "profit"},
        {"goal": "shortage", "sets": 9},
    ],
    ids=str,
)
def test_no_operation_makes_more_than_its_product_can_finish(options, features, highs_here):
    for seed in range(5):
        plan = random_plant(seed, "operations", "money", *features, largest=3).plan()
        output = solve(plan, **options).runs.output(plan)
        assert output == approx(plan.needs.least(output)[plan.needs.product], abs=1e-8)
