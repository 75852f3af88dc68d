"""Finding prices at which all the shortlisted pairs tie, or nearly.

They exist where every rate is a machine's speed times a product's, to some number of digits.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.exchange.scaling import HUGE, TINY, Split
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices, Shortlist
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import SUMMED


class Ties(NamedTuple):
    """At these prices, no pair misses a tie by more than the share `spread`."""

    prices: Floats
    spread: float

    @property
    def are_exact(self) -> bool:
        return self.spread < SUMMED


class _Groups(NamedTuple):
    """Nodes that pairs join. A node's factor is its leader's times `ratio`."""

    leader: Indices
    ratio: Floats


def ties_of(shortlist: Shortlist, split: Split, most: float, context: SolveContext) -> Ties | None:
    """None if the spread is more than `most`. Each connected part keeps its mean price."""
    m, nodes = len(split.row), len(split.row) + len(split.price)
    groups = _Groups(np.arange(nodes, dtype=np.uint32), np.ones(nodes))
    spread = context.call(join_all, groups, shortlist, split, most)
    if spread > most:
        return None
    leader, logs = groups.leader[m:], np.log(groups.ratio[m:])
    mean = np.bincount(leader, logs) / np.bincount(leader).clip(1)
    return Ties(split.price * groups.ratio[m:] * np.exp(-mean).take(leader), spread)


@kernel
def join_all(groups: _Groups, shortlist: Shortlist, split: Split, most: float) -> float:
    """Tie the pairs of a spanning forest, and return the spread of the others, or inf past `most`.

    Every node then hangs from its leader directly.
    """
    m, spread, size = len(split.row), 0.0, shortlist.size[0]
    for k in range(size):
        i, j = shortlist.machine[k], shortlist.product[k]
        first, own = _leader(groups, i)
        second, worth = _leader(groups, m + j)
        worth *= shortlist.rate[k] * split.price[j] / split.best[i]
        if not TINY < min(own, worth) <= max(own, worth) < HUGE:
            return inf
        if first != second:
            groups.leader[first], groups.ratio[first] = second, worth / own
        else:
            spread = max(spread, abs(worth / own - 1))
            if spread > most:
                return inf
    for v in range(len(groups.leader)):
        first, own = _leader(groups, v)
        if not TINY < own < HUGE:
            return inf
        groups.leader[v], groups.ratio[v] = first, own
    return spread


@kernel
def _leader(groups: _Groups, v: int) -> tuple[int, float]:
    """The node's leader, and its factor against that. The way there is halved."""
    factor = 1.0
    while groups.leader[v] != v:
        above = groups.leader[v]
        groups.ratio[v] *= groups.ratio[above]
        groups.leader[v] = groups.leader[above]
        factor, v = factor * groups.ratio[v], groups.leader[v]
    return v, factor
