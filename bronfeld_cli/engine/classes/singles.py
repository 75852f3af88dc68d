"""Finding the estimates of class A and B as fixings close machines and products.

`left` holds each node's remaining time or need. A node is open while that is positive.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import NO_PAIR, Indices, Rates, indices
from bronfeld_cli.model.arrays import Floats

# The places in `Singles.size`.
PRODUCTS, MACHINES = range(2)


class Singles(NamedTuple):
    """Products left with one machine (class A), and machines left with one product (class B).

    A product's `rivals` counts its open machines, and `rival_sum` adds up their numbers, which
    names the last one. A machine instead watches its first two open products, so that no index by
    column is needed: watch 2i or 2i + 1 rests on pair `watched[w]`, and the watches on product j
    are chained from `first_watch[j]` through `next_watch`.
    """

    size: Indices  # of the two stacks
    products: Indices
    machines: Indices
    rivals: Indices
    rival_sum: Indices
    watched: Indices
    first_watch: Indices
    next_watch: Indices

    @classmethod
    def with_room(cls, m: int, n: int) -> "Singles":
        return cls(
            size=np.zeros(2, dtype=np.int64),
            products=indices(n),
            machines=np.zeros(2 * m, dtype=np.int64),
            rivals=indices(n),
            rival_sum=np.zeros(n, dtype=np.int64),
            watched=np.zeros(2 * m, dtype=np.int64),
            first_watch=np.zeros(n, dtype=np.int32),
            next_watch=np.zeros(2 * m, dtype=np.int32),
        )


@kernel
def find_singles(singles: Singles, rates: Rates, left: Floats) -> None:
    """Start afresh. Every machine and product that has a pair must be open."""
    m, n = len(rates.time), len(rates.assortment)
    for j in range(n):
        singles.rivals[j], singles.rival_sum[j], singles.first_watch[j] = 0, 0, -1
    for i in range(m - 1, -1, -1):
        for k in range(rates.start[i], rates.start[i + 1]):
            singles.rivals[rates.product[k]] += 1
            singles.rival_sum[rates.product[k]] += i
        _watch(singles, rates, left, 2 * i, rates.start[i])
        _watch(singles, rates, left, 2 * i + 1, rates.start[i] + 1)
    for j in range(n - 1, -1, -1):
        if singles.rivals[j] == 1:
            _stack(singles.products, singles.size, PRODUCTS, j)


@kernel
def next_single(singles: Singles, rates: Rates) -> tuple[int, int]:
    """A machine and a pair of class A, or else B, or else NO_PAIR. It may have closed since."""
    size = singles.size
    while size[PRODUCTS]:
        size[PRODUCTS] -= 1
        j = singles.products[size[PRODUCTS]]
        if singles.rivals[j]:
            return singles.rival_sum[j], _find_pair(rates, singles.rival_sum[j], j)
    while size[MACHINES]:
        size[MACHINES] -= 1
        i = singles.machines[size[MACHINES]]
        pair = max(singles.watched[2 * i], singles.watched[2 * i + 1])
        if pair != NO_PAIR:
            return i, pair
    return 0, NO_PAIR


@kernel
def update_singles(singles: Singles, rates: Rates, left: Floats, i: int, j: int) -> None:
    """Take note of a fixing of machine i on product j, which may have closed either."""
    if left[i] == 0:
        for k in range(rates.start[i], rates.start[i + 1]):
            other = rates.product[k]
            singles.rivals[other] -= 1
            singles.rival_sum[other] -= i
            if singles.rivals[other] == 1:
                _stack(singles.products, singles.size, PRODUCTS, other)
    if left[len(rates.time) + j] == 0:
        watch = singles.first_watch[j]
        while watch >= 0:
            following = singles.next_watch[watch]
            if left[watch // 2] > 0:
                furthest = max(singles.watched[watch], singles.watched[watch ^ 1])
                _watch(singles, rates, left, watch, furthest + 1)
            watch = following


@kernel
def _find_pair(rates: Rates, i: int, j: int) -> int:
    """The pair of machine i and product j, which must exist."""
    low, high = rates.start[i] - 1, rates.start[i + 1] - 1
    while high - low > 1:
        middle = (low + high) // 2
        if rates.product[middle] < j:
            low = middle
        else:
            high = middle
    return high


@kernel
def _watch(singles: Singles, rates: Rates, left: Floats, watch: int, first: int) -> None:
    """Move a watch to the next open product from pair `first` on. None left means class B."""
    m, i = len(rates.time), watch // 2
    for k in range(first, rates.start[i + 1]):
        j = rates.product[k]
        if left[m + j] > 0:
            singles.watched[watch] = k
            singles.next_watch[watch], singles.first_watch[j] = singles.first_watch[j], watch
            return
    singles.watched[watch] = NO_PAIR
    _stack(singles.machines, singles.size, MACHINES, i)


@kernel
def _stack(stack: Indices, sizes: Indices, which: int, value: int) -> None:
    stack[sizes[which]] = value
    sizes[which] += 1
