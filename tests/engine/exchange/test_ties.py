"""Plans whose rates tie, or nearly: the leap over idle powers changes the work, and never μ."""

import numpy as np
import pytest

from benchmarks.families import make
from bronfeld_cli import Plan, Trace, solve
from bronfeld_cli.engine.exchange import guess
from tests.engine.judges import assert_proved


def tied_plan(pattern, digits, seed, size=144):
    """Some have an assortment that a few products decide, and some a machine with no time."""
    rng, (machine, product, _, time, _) = (
        np.random.default_rng(seed),
        make("equal", pattern, size, size, seed),
    )
    rate = (rng.uniform(1, 2, size)[machine] * rng.uniform(10, 100, size)[product]).round(digits)
    even = np.bincount(product, rate * (time / np.bincount(machine))[machine])
    time[0] *= seed % 2
    doubt = 0.9 if seed % 3 == 2 else 0.1
    return Plan.from_pairs(
        machine, product, rate, time, even * (1 + doubt * rng.uniform(-1, 1, size))
    )


def exchanges(plan):
    trace = Trace(verbose=False)
    assert_proved(solve(plan, trace=trace))
    return sum(iteration.counts["exchange"] for iteration in trace.iterations)


@pytest.mark.parametrize("pattern", ["grid", "sparse", "groups"])
@pytest.mark.parametrize("digits", [1, 6, 9, 15])
def test_the_answer_is_proved(pattern, digits, compile_always):
    compile_always()
    for seed in range(3):
        assert_proved(solve(tied_plan(pattern, digits, seed)))


@pytest.mark.parametrize("digits", [4, 15])
def test_the_leap_spares_most_exchanges(digits, compile_always, monkeypatch):
    compile_always()
    plan = tied_plan("grid", digits, 1, size=900)
    few = exchanges(plan)
    monkeypatch.setattr(guess, "ties_of", lambda *_: None)
    assert 2 * few < exchanges(plan)
