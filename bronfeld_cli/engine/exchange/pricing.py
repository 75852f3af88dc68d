"""Choosing what enters the forest."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.exchange.forest import Forest, price_of
from bronfeld_cli.engine.exchange.pivot import enter_pair, enter_shortfall
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices, Log, Rates, Shortlist
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import LEVEL_PRICES

# A pair enters only if it beats its machine's price by this factor.
BETTER = 1 + LEVEL_PRICES

# Nor does it enter for a worth below this, which beside the least weight moves no bound. Along a
# chain of poor rates, prices would otherwise fall until they have no digits left.
FAINT = 1e-170

# Any prices prove a bound, so a product may stay above its weight. Its shortfall enters only past
# this factor, which keeps prices within range at the cost of few exchanges.
DEAR = 1e3

# The places in `Scan.state`.
CURSOR, FRUITLESS, EXCHANGES, BLOCK, ROOM = range(5)


class Scan(NamedTuple):
    """The search for what enters. Its shortlist holds nodes, and only pairs outside the forest."""

    state: Indices
    price: Floats  # per node, as of the last time that the shortlist had nothing to offer
    guess: Floats  # per node: its guessed price, which for a product is its weight

    @classmethod
    def of(cls, guess: Floats) -> "Scan":
        state = np.zeros(5, dtype=np.int64)
        state[BLOCK] = 64
        return cls(state, np.zeros(len(guess)), guess)


@kernel
def pivot_while_better(
    forest: Forest, log: Log, rates: Rates, shortlist: Shortlist, scan: Scan, allowance: int
) -> bool:
    """Make exchanges until none helps (true), or until `allowance` work is done (false).

    The shortlist is searched a block at a time. When it has nothing to offer, all pairs are priced.
    If it has no room for those that would enter, the call ends with the room needed in `ROOM`.
    """
    m, state, size = len(rates.time), scan.state, shortlist.size
    while allowance > 0:
        if state[FRUITLESS] < size[0]:
            first = state[CURSOR] if state[CURSOR] < size[0] else 0
            state[CURSOR] = end = min(first + state[BLOCK], size[0])
            k = _best_pair(forest, shortlist, scan, first, end)
            if k < 0:
                state[FRUITLESS] += end - first
                continue
            work = enter_pair(forest, log, m, shortlist, k)
        else:
            dear = dearest_product(forest, m, scan)
            if dear < 0:
                state[ROOM] = _widen(rates, shortlist, scan)
                if state[ROOM] == size[0] or state[ROOM] > len(shortlist.pair):
                    return state[ROOM] == size[0]
                state[CURSOR], state[FRUITLESS], size[0] = size[0], 0, state[ROOM]
                allowance -= len(rates.rate)
                continue
            work = enter_shortfall(forest, log, m, dear, scan.guess[dear])
        state[FRUITLESS] = 0
        state[EXCHANGES] += 1
        allowance -= work + state[BLOCK]
        # The dearer an exchange is, the longer it pays to look for a good one.
        state[BLOCK] = (7 * state[BLOCK] + work // 4) // 8 + 6
    return False


@kernel
def _best_pair(forest: Forest, shortlist: Shortlist, scan: Scan, first: int, end: int) -> int:
    """The pair that gains most for the length of its paths: deep ones are dear to exchange."""
    best, entering, depth = 0.0, -1, forest.pieces.depth
    for k in range(first, end):
        i, j = shortlist.machine[k], shortlist.product[k]
        worth, price = shortlist.rate[k] * price_of(forest, j), price_of(forest, i)
        if worth > price * BETTER + FAINT:
            length = depth[forest.piece[i]] + depth[forest.piece[j]] + 1
            gain = (worth - price) / (scan.guess[i] * length)
            if gain >= best:
                best, entering = gain, k
    return entering


@kernel
def dearest_product(forest: Forest, m: int, scan: Scan) -> int:
    """Note every price. Returns the product furthest above DEAR times its weight, or -1."""
    most, dearest = DEAR, -1
    for v in range(len(scan.price)):
        scan.price[v] = price_of(forest, v)
        if v >= m and scan.price[v] > most * scan.guess[v]:
            most, dearest = scan.price[v] / scan.guess[v], v
    return dearest


@kernel
def _widen(rates: Rates, shortlist: Shortlist, scan: Scan) -> int:
    """Price every pair, append those that would enter while they fit, and return the size."""
    m, price, size = len(rates.time), scan.price, shortlist.size[0]
    for i in range(m):
        own = price[i] * BETTER + FAINT
        for k in range(rates.start[i], rates.start[i + 1]):
            v = m + rates.product[k]
            if rates.rate[k] * price[v] > own:
                if size < len(shortlist.pair):
                    shortlist.pair[size], shortlist.rate[size] = k, rates.rate[k]
                    shortlist.machine[size], shortlist.product[size] = i, v
                size += 1
    return size
