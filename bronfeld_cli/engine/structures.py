"""The groups of arrays that kernels share, with their invariants.

Nodes number the machines from 0 to m − 1 and the products from m to m + n − 1. Indices are
unsigned where they can be, which spares compiled code a test for negative ones.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan

Indices = NDArray[Any]

NO_PAIR = -1


def indices(count: int) -> Indices:
    """Room for `count` indices."""
    return np.zeros(count, dtype=np.uint32)


class Rates(NamedTuple):
    """A plan's numbers. Machine i owns the pairs `start[i]:start[i + 1]`."""

    start: Indices
    product: Indices
    rate: Floats
    time: Floats
    assortment: Floats

    @classmethod
    def of(cls, plan: Plan) -> "Rates":
        start, product = plan.start.astype(np.uint32), plan.need.view(np.uint32)
        return cls(start, product, plan.rate, plan.time, plan.demand)


class Shortlist(NamedTuple):
    """The pairs worth looking at first: the leading `size[0]` entries."""

    size: Indices
    pair: Indices
    machine: Indices
    product: Indices
    rate: Floats

    @classmethod
    def with_room(cls, pairs: int) -> "Shortlist":
        size = np.zeros(1, dtype=np.int64)
        return cls(size, indices(pairs), indices(pairs), indices(pairs), np.zeros(pairs))

    def leading(self, count: int) -> "Shortlist":
        """A view of the first entries."""
        return Shortlist(self.size, *(array[:count] for array in self[1:]))

    def resized(self, room: int) -> "Shortlist":
        """A copy with room for this many pairs."""
        copy, size = Shortlist.with_room(room), self.size[0]
        for new, old in zip(copy.leading(size), self.leading(size), strict=True):
            new[:] = old
        return copy


class Log(NamedTuple):
    """New times of pairs, in the order they were set: the leading `size[0]` entries."""

    size: Indices
    pair: Indices
    time: Floats

    @classmethod
    def with_room(cls, entries: int) -> "Log":
        return cls(np.zeros(1, dtype=np.int64), indices(entries), np.zeros(entries))


@kernel
def note(log: Log, pair: int, time: float) -> None:
    """Log a new time, if the log has room. Without a trace it has none."""
    size = log.size[0]
    if size < len(log.pair):
        log.pair[size], log.time[size] = pair, time
        log.size[0] = size + 1
