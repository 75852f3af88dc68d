"""A binary heap in two arrays, least key first."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices
from bronfeld_cli.model.arrays import Floats


class Heap(NamedTuple):
    """The leading `size[0]` entries."""

    size: Indices
    key: Floats
    item: Indices

    @classmethod
    def with_capacity(cls, entries: int) -> "Heap":
        size, item = np.zeros(1, dtype=np.int64), np.zeros(entries, dtype=np.int64)
        return cls(size, np.zeros(entries), item)


@kernel
def push(heap: Heap, key: float, item: int) -> None:
    """Add an entry. A full heap drops it."""
    at = heap.size[0]
    if at == len(heap.key):
        return
    heap.size[0] += 1
    while at and heap.key[(at - 1) // 2] > key:
        above = (at - 1) // 2
        heap.key[at], heap.item[at] = heap.key[above], heap.item[above]
        at = above
    heap.key[at], heap.item[at] = key, item


@kernel
def pop(heap: Heap) -> int:
    """Take out the item with the least key."""
    top, size = heap.item[0], heap.size[0] - 1
    heap.size[0], key, item, at = size, heap.key[size], heap.item[size], 0
    while 2 * at + 1 < size:
        below = 2 * at + 1
        if below + 1 < size and heap.key[below + 1] < heap.key[below]:
            below += 1
        if heap.key[below] >= key:
            break
        heap.key[at], heap.item[at] = heap.key[below], heap.item[below]
        at = below
    heap.key[at], heap.item[at] = key, item
    return top
