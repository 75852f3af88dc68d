"""Rates over six orders of magnitude, on plans large enough for prices to leave their range."""

from itertools import count

import numpy as np
import pytest

from benchmarks.families import make
from bronfeld_cli import Plan, solve


def patience(looks=500):
    """Stops a search that looks at the clock so often: it is going round in circles."""
    seen = count()
    return lambda: next(seen) > looks


def test_prices_that_fall_along_a_band_do_not_underflow(compile_always):
    compile_always()
    plan = Plan.from_pairs(*make("spread", "banded", 3000, 3000))
    assert solve(plan, stop=patience()).status == "optimal"


@pytest.mark.parametrize("share", [0.5, 0.98])
def test_cycles_with_huge_gains_are_priced_rightly(share, compile_always):
    compile_always()
    arrays = make("spread", "sparse", 5000, 5000)
    plan = Plan.from_pairs(*arrays, cost=np.random.default_rng(1).uniform(1, 10, len(arrays.rate)))
    solution = solve(plan, goal="cost", sets=share * solve(plan).mu, stop=patience())
    assert solution.status == "optimal" and not solution.highs_ran
