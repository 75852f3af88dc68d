"""The fixings that open an iteration: class A first, then B, then the guide's choice.

The guide is a forest of pairs, taken leaves first: the last iteration's, or at first the pairs
that the guessed prices favour. Every fixing uses up its machine or finishes its product, and
that node then hangs from the other, so the fixings form the forest that exchanges start from.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.classes.singles import Singles, find_singles, next_single, update_singles
from bronfeld_cli.engine.exchange.forest import Forest, plant
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import NO_PAIR, Indices, Rates, indices
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import SPENT


class Fixings(NamedTuple):
    """The state of the fixings. While a node is open, the forest's `amount` is its d_i or r_j."""

    closed: Indices  # the node that each fixing hung, in order
    whole: Floats  # per node: its time or need at the start; once it hangs, its pair's time

    @classmethod
    def with_room(cls, nodes: int) -> "Fixings":
        return cls(indices(nodes), np.zeros(nodes))


class Guide(NamedTuple):
    """Pairs to fix, in order."""

    pair: Indices
    machine: Indices


@kernel
def fix_all(
    forest: Forest,
    rates: Rates,
    fixings: Fixings,
    singles: Singles,
    guide: Guide,
    weight: Floats,
    mu: float,
    forced: bool,
) -> int:
    """Start from an empty allocation, make the fixings for `mu`, price the forest, and count them.

    With `forced`, estimates of class A and B go before the guide's.
    """
    m, left = len(rates.time), forest.amount
    open_all(forest, fixings, rates.time, rates.assortment, mu)
    if forced:
        find_singles(singles, rates, left)
    turn = count = 0
    while True:
        i, pair = next_single(singles, rates) if forced else (0, NO_PAIR)
        if pair == NO_PAIR:
            if turn == len(guide.pair):
                break
            i, pair = guide.machine[turn], guide.pair[turn]
            turn += 1
        j = m + rates.product[pair]
        if left[i] > 0 and left[j] > 0:
            fixings.closed[count] = fix(forest, fixings, i, j, pair, rates.rate[pair])
            count += 1
            if forced:
                update_singles(singles, rates, left, i, rates.product[pair])
    close_all(forest, fixings, rates.rate, weight, count)
    return count


@kernel
def open_all(forest: Forest, fixings: Fixings, time: Floats, assortment: Floats, mu: float) -> None:
    """Start from an empty allocation."""
    m = len(time)
    for v in range(len(fixings.whole)):
        forest.amount[v] = fixings.whole[v] = time[v] if v < m else mu * assortment[v - m]
        forest.pair[v] = NO_PAIR


@kernel
def close_all(forest: Forest, fixings: Fixings, rate: Floats, weight: Floats, count: int) -> None:
    """Make a priced forest of the fixings."""
    for k in range(count):
        v = fixings.closed[k]
        forest.amount[v] = fixings.whole[v]
    plant(forest, rate, weight, fixings.closed, count)


@kernel
def fix(forest: Forest, fixings: Fixings, i: int, j: int, pair: int, rate: float) -> int:
    """Formulas (15), (16) and (22) to (25): x_ij = min(d_i, r_j / a_ij). Returns the node hung."""
    left = forest.amount
    time = min(left[i], left[j] / rate)
    left[i] -= time
    left[j] -= time * rate
    used_up, finished = left[i] <= SPENT * fixings.whole[i], left[j] <= SPENT * fixings.whole[j]
    # When both close, the machine stays a root with no idle time.
    node, parent = (j, i) if finished else (i, j)
    forest.parent[node], forest.pair[node] = parent, pair
    fixings.whole[node] = time
    if used_up:
        left[i] = 0.0
    if finished:
        left[j] = 0.0
    return node
