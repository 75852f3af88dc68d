"""The goal `shortage`. test_optima.py proves its prices beside those of the other goals."""

from itertools import compress

import numpy as np
import pytest
from pytest import approx

from bronfeld_cli import InputError, Plan, solve
from tests.engine.plants import random_plant
from tests.writing.test_model_files import FEATURES

# One hour makes 4 of P1 or 1 of P2. P3 has a quick machine and a slow one to itself.
PLAN = Plan([[4, 1, 0], [0, 0, 1], [0, 0, 2]], [10, 50, 50], [20, 10, 6])


@pytest.mark.parametrize(
    ("penalty", "short", "objective"),
    [({}, [0, 5, 0], 5), ({"P2": 5}, [20, 0, 0], 20), ({"P2": 3, "P3": 0}, [0, 5, 6], 15)],
)
def test_the_penalty_decides_what_falls_short(penalty, short, objective):
    solution = solve(PLAN.with_columns(penalty=penalty) if penalty else PLAN, goal="shortage")
    assert (solution.status, solution.objective) == ("optimal", approx(objective))
    assert solution.products["short"].tolist() == approx(short)
    assert solution.sets_asked is None and not solution.highs_ran


def test_prices_say_what_one_more_does():
    solution = solve(PLAN.with_columns(stock={"P3": 9}), goal="shortage", sensitivity=True)
    assert solution.machine_prices == approx([1, 0, 0])
    assert solution.product_prices == approx([1 / 4, 1, 0])
    assert solution.sensitivity.products["loss"] == approx([1 / 4, 1, 0])


def test_a_pair_breaks_even_where_it_saves_as_much_as_its_machine_does():
    solution = solve(Plan([[4, 1]], [2], [20, 10]), goal="shortage", sensitivity=True)
    assert solution.sensitivity.pairs["break_even"] == approx([4])


def test_what_no_machine_makes_is_short_and_named():
    solution = solve(Plan([[2, 0]], [3], [1, 7]), goal="shortage")
    assert (solution.status, solution.objective) == ("optimal", approx(7))
    assert "no machine can make 'P2'" in solution.warnings[0]


def test_no_search_goes_on_once_nothing_is_short():
    solution = solve(PLAN, goal="shortage", sets=0.3, setup=0.1)
    assert (solution.objective, solution.objective_bound) == (0, 0)
    assert "highs" not in {row.phase for row in solution.bounds}


def test_nothing_is_short_of_the_most_sets():
    with pytest.raises(InputError, match="give --sets a number"):
        solve(PLAN, goal="shortage", sets="max")


@pytest.mark.parametrize("seed", range(40))
def test_a_separate_model_agrees(seed, highs_here):
    chosen = np.random.default_rng([3, seed]).random(len(FEATURES)) < 0.3
    plant = random_plant(seed, "money", *compress(FEATURES, chosen), largest=3)
    sets = plant.best() * (0.8, 1.2, 3)[seed % 3] + 0.1
    solution = solve(plant.plan(), goal="shortage", sets=sets)
    assert solution.status == "optimal"
    assert solution.objective == approx(plant.best("shortage", sets), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("features", [[], ["operations", "stock"], ["limits"], ["setup"]])
def test_no_plan_makes_the_same_amounts_in_less_time(features, highs_here):
    for seed in range(8):
        plant = random_plant(seed, "money", *features)
        solution = solve(plant.plan(), goal="shortage", sets=plant.best() * (0.7, 1.5)[seed % 2])
        products = solution.products.set_index("name")
        plant.assortment, plant.columns["stock"] = products["output"].to_dict(), {}
        least = plant.best("time", 1 - 1e-9)
        assert solution.machines["used"].sum() == approx(least, rel=0.01 if plant.rules else 1e-6)
