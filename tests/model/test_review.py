"""The judgement of somebody's own allocation."""

import dataclasses

import numpy as np
import pytest

from bronfeld_cli.horizon.solve import solve
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.breaches import Breach
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.review import Review
from bronfeld_cli.model.solution import meets

# The best plan makes 10 sets. The third product is not needed.
PLAN = Plan([[2, 1, 1], [0, 2, 0]], [8, 3.5], [1, 1, 0])
BEST = solve(PLAN)


def review(*runs, **changes):
    machine, product, time = np.array(runs, float).reshape(-1, 3).T
    allocation = Allocation(machine.astype(int), product.astype(int), time)
    return Review(allocation, dataclasses.replace(BEST, **changes))


def test_a_sound_allocation_has_a_limiting_product_and_a_gain():
    mine = review((0, 0, 8), (1, 1, 3))
    assert (mine.faults, mine.mu, mine.limiting.tolist()) == ([], 6, [False, True, False])
    assert (mine.best_mu, mine.gain) == pytest.approx((10, 4))


def test_the_best_allocation_leaves_no_gain():
    mine = Review(BEST.runs, BEST)
    assert (mine.faults, mine.gain, mine.limiting.tolist()) == ([], 0, [True, True, False])


def test_no_runs_make_no_sets():
    assert (review().mu, review().faults) == (0, [])


def test_an_overload_is_counted_as_written_and_never_raises_the_best():
    mine = review((0, 0, 8), (1, 1, 8))
    assert mine.faults == [Breach("overload", 1, -1, 8, 3.5)]
    assert (mine.mu, mine.best_mu, mine.gain) == pytest.approx((16, 10, -6))


def test_binary_rounding_is_no_overload():
    plan = Plan([[1, 1]], [0.3], [1, 1])
    assert review((0, 0, 0.1), (0, 1, 0.2), plan=plan).faults == []
    assert len(review((0, 0, 0.1), (0, 1, 0.2000001), plan=plan).faults) == 1


def test_an_impossible_pair_makes_nothing_unless_it_has_no_time():
    mine = review((1, 0, 2), (1, 1, 1), (1, 2, 0))
    assert (mine.faults, mine.mu) == ([Breach("impossible_pair", 1, 0, 2, 0)], 0)


def test_each_broken_rule_is_a_fault():
    plan = PLAN.with_rules(time_step=1, min_run=2, max_products=1)
    assert review((0, 0, 2.5), (0, 1, 1), (1, 1, 3), plan=plan).faults == [
        Breach("time_step", 0, 0, 2.5, 1),
        Breach("min_run", 0, 1, 1, 2),
        Breach("max_products", 0, -1, 2, 1),
    ]


def test_a_sound_allocation_can_beat_a_solve_that_was_stopped():
    mine = review((0, 0, 8), (1, 1, 3), status="limit", mu=5.0)
    assert (mine.best_mu, mine.gain) == (6, 0)


def test_a_requirement_forgives_only_the_last_digits():
    assert meets(2.9999999999999996, 3) and meets(0, 0)
    assert not meets(2.9999999, 3)
