"""The final check refuses each kind of wrong answer."""

import numpy as np
import pytest

from bronfeld_cli import Plan
from bronfeld_cli.engine.certificate import checked_prices, checked_sets, status_of
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.errors import CheckError

PLAN = Plan([[1, 2], [0, 3]], [4, 4], [1, 1]).with_rules(min_run=1)


@pytest.mark.parametrize(
    ("run", "words"),
    [
        ((1, 0, 1.0), "cannot make"),
        ((0, 0, -1.0), "cannot make"),
        ((0, 0, np.nan), "cannot make"),
        ((0, 0, 4.000001), "overloads"),
        ((0, 0, 0.5), "min_run"),
    ],
)
def test_an_impossible_allocation(run, words):
    with pytest.raises(CheckError, match=words):
        checked_sets(PLAN, Allocation(*(np.array([value]) for value in run)))


@pytest.mark.parametrize("prices", [[0, 0], [2, -1], [np.nan, 1], [np.inf, 1]])
def test_prices_that_prove_nothing(prices):
    with pytest.raises(CheckError):
        checked_prices(PLAN, np.array(prices, dtype=float))


def test_the_status_follows_the_gap():
    statuses = [status_of(1.0, upper, 0.1) for upper in (1 + 1e-10, 1 + 1e-8, 1.2)]
    assert statuses == ["optimal", "within_epsilon", "limit"]
    with pytest.raises(CheckError):
        status_of(1.0, 0.999999, 0.1)
