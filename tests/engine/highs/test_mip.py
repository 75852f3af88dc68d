"""A model that is no plan, under HiGHS in its own process."""

import math

import numpy as np
from pytest import approx

from bronfeld_cli.engine.highs.blocks import Builder
from bronfeld_cli.engine.highs.mip import Mip
from bronfeld_cli.engine.runtime.context import SolveContext


def knapsack(least=-np.inf):
    """Worth 10, 13 and 7, weighing 4, 6 and 3. The best load within 9 is worth 20."""
    model, one = Builder(), np.zeros(1, dtype=int)
    taken = model.add_columns("on", "pair", np.arange(3), [-10, -13, -7], 1.0, True)
    model.add_rows("most", "", one, (0, taken, [4, 6, 3]), upper=9)
    model.add_rows("least", "", one, (0, taken, 1), lower=least)
    return model.model()


def run(model, context, start=None, known_bound=-math.inf, epsilon=0.0):
    losses = [math.inf if start is None else model.cost @ start]
    with Mip(model, start, known_bound) as mip:
        for values in mip.solutions(context, lambda: min(losses), epsilon):
            if values is not None:
                losses.append(model.cost @ values.round())
    return min(losses), *mip.verdict(min(losses), -1.0)


def test_it_is_solved_and_proved():
    context = SolveContext()
    assert run(knapsack(), context) == (-20, approx(-20), [])
    assert context.highs_ran


def test_with_no_solution_the_bound_is_infinite():
    assert run(knapsack(least=3), SolveContext()) == (math.inf, math.inf, [])


def test_a_stop_leaves_the_start_and_the_known_bound():
    stopped = SolveContext(stop=lambda: True)
    assert run(knapsack(), stopped, np.array([1.0, 0, 0]), -30.0) == (-10, -30, [])
