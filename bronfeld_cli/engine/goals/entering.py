"""Choosing the arcs that enter a basis: from the shortlist, and for it from all pairs."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.goals.basis import GROUND, Arcs, Basis, Path, exchange, hang, reprice
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices, Rates
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import SUMMED

# The places in a scan's state.
CURSOR, FRUITLESS, BLOCK, EXCHANGES, WORK, LATE = range(6)

# Rounding in the prices could let the last few arcs replace one another for ever. So only as many
# as there are nodes may enter late, after this share of all arcs was searched in vain.
_LONG_SEARCH = 0.25


def first_state() -> Indices:
    return np.array([0, 0, 64, 0, 0, 0], dtype=np.int64)


class Offers(NamedTuple):
    """For each machine and then each need: the pair that gains most, and what it gains."""

    pair: Indices
    gain: Floats


@kernel
def hang_all(basis: Basis, arcs: Arcs) -> None:
    """Hang every node by the arc that it names."""
    for v in range(1, len(basis.arc)):
        hang(basis, arcs, v, basis.arc[v])


@kernel
def price_from_ground(basis: Basis, arcs: Arcs) -> None:
    """Price anew all that leads to the ground, whose arcs may have other costs by now."""
    v = basis.first[GROUND]
    while v != GROUND:
        basis.base[v] = arcs.cost[basis.arc[v]] * basis.unit[v]
        reprice(basis, v, False)
        v = basis.after[v]


@kernel
def exchange_while_better(
    basis: Basis, arcs: Arcs, one: Path, other: Path, state: Indices, count: int, allowance: int
) -> bool:
    """Let the best of each block of the first `count` arcs enter, until none would (true).

    False when the work is spent.
    """
    while allowance > 0:
        if state[FRUITLESS] >= count or state[LATE] > len(basis.arc):
            return True
        first = state[CURSOR] if state[CURSOR] < count else 0
        state[CURSOR] = end = min(first + state[BLOCK], count)
        k = _best_arc(basis, arcs, first, end)
        work = exchange(basis, arcs, one, other, k) if k >= 0 else 0
        state[LATE] += work > 0 and state[FRUITLESS] > _LONG_SEARCH * count
        allowance -= work + end - first
        state[WORK] += work + end - first
        state[FRUITLESS] += end - first
        if work > 0:
            state[FRUITLESS] = 0
            state[EXCHANGES] += 1
            # The dearer an exchange is, the longer it pays to look for a good one.
            state[BLOCK] = (7 * state[BLOCK] + work) // 8 + 3
    return False


@kernel
def _best_arc(basis: Basis, arcs: Arcs, first: int, end: int) -> int:
    best, entering, price = 0.0, -1, basis.price
    for k in range(first, end):
        tail, head = arcs.tail[k], arcs.head[k]
        worth = arcs.gain[k] * price[head]
        gain = worth + price[tail] - arcs.cost[k]
        if gain * arcs.size[k] > best and gain > SUMMED * (abs(worth) + abs(price[tail])):
            is_in = basis.arc[head] == k or (tail != GROUND and basis.arc[tail] == k)
            # A machine's price of about 0 is a difference, and has the rounding of its terms.
            is_rounding = tail == GROUND and gain < SUMMED * abs(basis.base[head])
            if not (is_in or is_rounding):
                best, entering = gain * arcs.size[k], k
    return entering


@kernel
def find_offers(rates: Rates, cost: Floats, machine: Floats, need: Floats, offers: Offers) -> None:
    """Price every pair. Each machine starts at another of its pairs, so that ties spread."""
    m = len(machine)
    for i in range(m):
        first, count, own = rates.start[i], rates.start[i + 1] - rates.start[i], machine[i]
        turn = i * 7919 % max(count, 1)
        for place in range(count):
            k = first + (place + turn if place + turn < count else place + turn - count)
            j = rates.product[k]
            worth = need[j] * rates.rate[k]
            gain = worth - own - cost[k]
            if gain > 2 * SUMMED * (abs(worth) + own):
                if gain > offers.gain[i]:
                    offers.pair[i], offers.gain[i] = k, gain
                gain *= (1.0 + (k * 7919 % 1024) * 1e-12) / rates.rate[k]
                if gain > offers.gain[m + j]:
                    offers.pair[m + j], offers.gain[m + j] = k, gain
