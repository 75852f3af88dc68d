"""Nearly right prices for the machines, where time is tight. The exchanges only have to finish.

Let every need share out its amount in proportion to exp(−cost / spread), where a machine's time
costs its price. The bound is then smooth in the prices, and Newton's method raises it. As the
spread shrinks, the prices tend to the best ones and fewer pairs matter. Nothing here affects the
answer, only how soon it comes. The constants were tuned on the plans of benchmarks/goals.py.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.goals.program import Program
from bronfeld_cli.engine.goals.smooth import Split
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.scatter import scattered
from bronfeld_cli.model.arrays import Floats, Ints, least_of_each, sums

# The spread as a share of a need's cost. It shrinks once the loads are off by less than `_SETTLED`.
_FIRST_SPREAD, _LAST_SPREAD, _SHRINK, _SETTLED = 0.2, 0.003, 3.0, 0.02
_MOST_STAGES = 16

# A stage leaves out the pairs that cost this many spreads more than the cheapest.
_WIDTH = 14.0

# Where more are left, about this many are drawn for each need and each machine.
_DRAWN = 8


class Estimate(NamedTuple):
    machine: Floats  # prices
    doubt: Floats  # per machine: about how far its price may be off, or 0 if that is unknown
    pair: Ints  # those that are nearly worth running


def estimated_prices(
    program: Program, optional: Floats, hint: Floats, context: SolveContext
) -> Estimate:
    """`optional` may be made of each need beyond the least. `hint` prices the scarce machines."""
    every, share = Split.of(program, optional), _FIRST_SPREAD
    price, free = _best_multiple(every, hint), every.cheapest(0 * hint)[1]
    cost, least = every.cheapest(price)
    estimate, best = Estimate(price, 0 * price, every.pair[:0]), -np.inf
    for _ in range(_MOST_STAGES):
        scale = np.abs(free) + (least - free)
        spread = share * np.where(scale > 0, scale, scale.max() or 1.0)
        split = _narrowed(every, price, cost, least, spread)
        price, doubt, error = split.settled(price, spread)
        cost, least = every.cheapest(price)
        bound = every.bound(price, least)
        blur = (spread * (every.least + every.optional * (least < 0))).sum()
        if bound < best - blur and share < _FIRST_SPREAD:  # pairs that were left out had a say
            break
        estimate, best = Estimate(price, doubt, split.pair), bound
        context.report("pricing")
        if context.time_left <= 0 or share < _LAST_SPREAD:
            break
        share /= _SHRINK if error < _SETTLED else 1.0
    return estimate


def _best_multiple(every: Split, hint: Floats) -> Floats:
    """The multiple of the hint that gives the best bound, to within a factor of two."""

    def bound(price: Floats) -> float:
        return every.bound(price, every.cheapest(price)[1])

    price = hint * (abs(bound(0 * hint)) / ((hint * every.time).sum() or 1.0))
    best = bound(price)
    for factor in (2.0, 0.5):
        for _ in range(8):
            if not (trial := bound(price * factor)) > best:
                break
            price, best = price * factor, trial
    return np.minimum(price, every.dearest)


def _narrowed(every: Split, price: Floats, cost: Floats, least: Floats, spread: Floats) -> Split:
    """The pairs that matter at these prices. Every machine keeps some that could fill its time."""
    m, n = len(price), len(least)
    lowest = np.where(every.least > 0, least, np.minimum(least, 0.0))
    above = (cost - lowest.take(every.need)) / spread.take(every.need)
    nearest = least_of_each(every.machine, above, m)
    kept = np.flatnonzero(above < (nearest + _WIDTH).take(every.machine))
    split, above = every.cut(kept), above[kept]
    weight, own = np.exp(-above), spread.take(split.need)
    share = weight / np.maximum(sums(split.need, weight, n), 1.0).take(split.need)

    # Sharing out wastes time. The machines are given as much more, or the prices would overshoot.
    made = share * (every.least + every.optional * (least < 0)).take(split.need)
    waste, paid = (made * above * own).sum(), (price * every.time).sum()
    split = split._replace(time=every.time * (1 + waste / (paid + 3 * waste or 1.0)))
    if len(kept) < 2 * _DRAWN * (m + n):
        return split
    weight = np.exp(nearest.take(split.machine) - above)
    share = np.maximum(share, weight / sums(split.machine, weight, m).take(split.machine))
    drawn = np.flatnonzero(scattered(len(kept)) < _DRAWN * share)
    split = split.cut(drawn)  # a pair that is drawn stands for those that are not
    odds = np.minimum(_DRAWN * share[drawn], 1.0)
    return split._replace(cost=split.cost + own[drawn] * np.log(odds))
