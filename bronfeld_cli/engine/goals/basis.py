"""A basis of a network with gains and costs, and the exchange of one of its arcs for another.

With costs, a cycle of pairs can be the cheapest way to use both time and output to the full, so the
allocation is no longer a forest. Every node still hangs from one arc. Following those leads to the
ground, or round a cycle.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices, indices
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import SUMMED

GROUND = 0


class Arcs(NamedTuple):
    """A unit on an arc takes 1 of its `tail` and `gain` of its `head`. The ground has no limit."""

    tail: Indices
    head: Indices
    gain: Floats
    cost: Floats
    size: Floats  # about the most that it can carry


class Basis(NamedTuple):
    """Per node: it hangs from `parent` by `arc`, which carries `amount`.

    A unit asked of a node takes `unit` more on its arc, and so asks `ratio` of its parent. Its
    price is `base + ratio * price[parent]`. A node's children are chained from `first` by `after`
    and `before`, which are GROUND at the ends.
    """

    parent: Indices
    arc: Indices
    amount: Floats
    unit: Floats
    ratio: Floats
    base: Floats
    price: Floats
    first: Indices
    after: Indices
    before: Indices
    queue: Indices

    @classmethod
    def with_room(cls, nodes: int) -> "Basis":
        kinds = (np.uint32,) * 2 + (np.float64,) * 5 + (np.uint32,) * 4
        return cls._make(np.zeros(nodes, kind) for kind in kinds)


class Path(NamedTuple):
    """The nodes above one end of the entering arc. The rest is per node, and 0 off the path."""

    node: Indices
    has: Indices
    fall: Floats  # of the node's amount, for a unit on the entering arc

    @classmethod
    def with_room(cls, nodes: int) -> "Path":
        return cls(indices(nodes), indices(nodes), np.zeros(nodes))


@kernel
def exchange(basis: Basis, arcs: Arcs, one: Path, other: Path, k: int) -> int:
    """Let arc k carry all it can, until another leaves. Returns the work, or 0 if none would."""
    ones = _follow(basis, one, arcs.tail[k], 1.0)
    others = _follow(basis, other, arcs.head[k], arcs.gain[k])
    moved, leaving = _first_to_empty(basis, one, other, ones, inf, GROUND)
    moved, leaving = _first_to_empty(basis, other, one, others, moved, leaving)
    end = arcs.head[k] if other.has[leaving] else arcs.tail[k]
    closes_cycle = one.has[leaving] + other.has[leaving] == 2
    moved = 0.0 if leaving == GROUND else moved
    _move(basis, one, other, ones, moved)
    _move(basis, other, one, others, moved)
    if leaving == GROUND:
        return 0
    _turn(basis, arcs, end, leaving, k, moved)
    if closes_cycle:
        _, gain = _lap(basis, end)
        if abs(gain) > 1:  # pricing the cycle this way round would magnify every rounding
            _turn(basis, arcs, basis.parent[end], end, basis.arc[end], basis.amount[end])
    return 3 * (ones + others) + reprice(basis, end, closes_cycle)


@kernel
def _turn(basis: Basis, arcs: Arcs, v: int, last: int, k: int, carried: float) -> None:
    """Hang v by arc k, and each node above it as far as `last` by the arc of the node below."""
    while True:
        parent, arc, amount = basis.parent[v], basis.arc[v], basis.amount[v]
        _unhang(basis, v)
        hang(basis, arcs, v, k)
        basis.amount[v] = carried
        if v == last:
            return
        v, k, carried = parent, arc, amount


@kernel
def hang(basis: Basis, arcs: Arcs, v: int, k: int) -> None:
    if v == arcs.tail[k]:
        parent, unit, ratio = arcs.head[k], 1.0, -arcs.gain[k]
    else:
        parent, unit, ratio = arcs.tail[k], 1.0 / arcs.gain[k], -1.0 / arcs.gain[k]
    basis.parent[v], basis.arc[v], basis.unit[v] = parent, k, unit
    basis.ratio[v], basis.base[v] = ratio, arcs.cost[k] * unit
    basis.after[v], basis.before[v] = basis.first[parent], GROUND
    basis.before[basis.first[parent]] = v
    basis.first[parent] = v


@kernel
def _unhang(basis: Basis, v: int) -> None:
    after, before = basis.after[v], basis.before[v]
    basis.before[after] = before
    if before == GROUND:
        basis.first[basis.parent[v]] = after
    else:
        basis.after[before] = after


@kernel
def reprice(basis: Basis, top: int, is_on_cycle: bool) -> int:
    """Price a node and all that hangs from it, and return how many those are."""
    price, queue = basis.price, basis.queue
    if is_on_cycle:
        total, gain = _lap(basis, top)
        price[top] = total * _all_laps(gain)
    else:
        price[top] = basis.base[top] + basis.ratio[top] * price[basis.parent[top]]
    queue[0], done, count = top, 0, 1
    while done < count:
        above, v = price[queue[done]], basis.first[queue[done]]
        done += 1
        while v != GROUND:
            if v != top:
                price[v] = basis.base[v] + basis.ratio[v] * above
                queue[count] = v
                count += 1
            v = basis.after[v]
    return count


@kernel
def _lap(basis: Basis, top: int) -> tuple[float, float]:
    """Once round a node's cycle, its price is the first of these plus the second times itself."""
    total, gain, v = basis.base[top], basis.ratio[top], basis.parent[top]
    while v != top:
        total, gain, v = total + gain * basis.base[v], gain * basis.ratio[v], basis.parent[v]
    return total, gain


@kernel
def _all_laps(gain: float) -> float:
    """1 + gain + gain² + …, as algebra has it. No cycle of a basis has the gain 1."""
    return 1.0 / (1.0 - gain) if gain != 1.0 else 0.0


@kernel
def _follow(basis: Basis, path: Path, v: int, asked: float) -> int:
    """Pass up what is asked of v, and return the length of the path."""
    count = 0
    while v != GROUND and not path.has[v]:
        path.node[count], path.has[v], path.fall[v] = v, 1, asked * basis.unit[v]
        count, asked, v = count + 1, asked * basis.ratio[v], basis.parent[v]
    if v != GROUND:
        start, gain = count - 1, basis.ratio[v]
        while path.node[start] != v:
            start, gain = start - 1, gain * basis.ratio[path.node[start]]
        laps = _all_laps(gain)
        for place in range(start, count):
            path.fall[path.node[place]] *= laps
    return count


@kernel
def _first_to_empty(
    basis: Basis, path: Path, other: Path, count: int, limit: float, leaving: int
) -> tuple[float, int]:
    """Where the paths have met, what one takes the other may give back, but for rounding."""
    for place in range(count):
        v = path.node[place]
        fall = path.fall[v] + other.fall[v]
        if fall > SUMMED * abs(other.fall[v]) and basis.amount[v] < limit * fall:
            limit, leaving = basis.amount[v] / fall, v
    return limit, leaving


@kernel
def _move(basis: Basis, path: Path, other: Path, count: int, moved: float) -> None:
    """Change the amounts along a path, and clear it."""
    for place in range(count):
        v = path.node[place]
        basis.amount[v] = max(basis.amount[v] - moved * (path.fall[v] + other.fall[v]), 0.0)
        path.has[v], path.fall[v], other.fall[v] = 0, 0.0, 0.0


@kernel
def absorb(basis: Basis, path: Path, waiting: Indices, asked: Floats) -> None:
    """Change the amounts so that each node gives `asked` more. `waiting` counts its children."""
    for leaf in range(1, len(asked)):
        v = leaf
        while v != GROUND and waiting[v] == 0:
            basis.amount[v] += asked[v] * basis.unit[v]
            waiting[v], parent = len(asked), basis.parent[v]
            asked[parent] += asked[v] * basis.ratio[v]
            waiting[parent] -= 1
            v = parent
    for top in range(1, len(asked)):  # what is left lies on cycles
        if waiting[top] == 1:
            count, carried, gain = _follow(basis, path, top, 0.0), 0.0, 1.0
            for place in range(count):
                v = path.node[place]
                carried, gain = (carried + asked[v]) * basis.ratio[v], gain * basis.ratio[v]
            carried *= _all_laps(gain)
            for place in range(count):
                v = path.node[place]
                basis.amount[v] += (carried + asked[v]) * basis.unit[v]
                carried = (carried + asked[v]) * basis.ratio[v]
                waiting[v], path.has[v], path.fall[v] = 0, 0, 0.0
