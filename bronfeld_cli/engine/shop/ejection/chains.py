"""Ejection chains: a run leaves its machine, and where it lands it may push out another.

A chain ends when nothing is left to place. Chains are searched best first, and one is made if it
lowers the costs and penalties. The prices of the continuous plan tell which are worth following:
as in Lin and Kernighan's rule, a chain must promise a gain at every link.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.shop.ejection.heap import Heap, pop, push
from bronfeld_cli.engine.shop.ejection.loads import (
    Choices,
    Loads,
    at_least,
    at_most,
    charge,
    may_shorten,
    penalty,
)
from bronfeld_cli.engine.structures import NO_PAIR, Indices
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import SUMMED

# The places in `Tree.state`.
SEARCHES, VISITS, WORK = range(3)

# The links that one search may try, and at most after it has found a chain that pays.
_REACH, _MORE = 1500, 600

NO_LINK = -1


class Guide(NamedTuple):
    """The continuous plan's prices, and how far to trust them."""

    machine: Floats  # of a unit of time
    need: Floats  # of a unit made, at the best pair
    leeway: float  # a chain is followed while it promises to lose less than this
    least_gain: float


class Tree(NamedTuple):
    """The best chain so far to each link. Link 2p drops the run p, and link 2p + 1 shortens it.

    What the link `source` lacked went to the run `gainer`. The last entry ends the best chain.
    """

    state: Indices
    change: Floats  # in costs and penalties, along the whole chain
    promise: Floats  # the same, once what is lacking has been placed at its price
    lacking: Floats
    kept: Floats
    source: Indices
    gainer: Indices
    gained: Floats  # the gainer's new units
    seen: Indices  # 2s if reached in search s, and 2s + 1 once extended
    visit: Indices  # per need: equal to state[VISITS] if it is on the chain being extended
    heap: Heap

    @classmethod
    def with_capacity(cls, pairs: int, needs: int) -> "Tree":
        whole, links = ("source", "gainer", "seen"), 2 * pairs + 1
        arrays = {f: np.zeros(links, np.int64 if f in whole else float) for f in cls._fields[1:-2]}
        state, visit = np.zeros(3, dtype=np.int64), np.zeros(needs, dtype=np.int64)
        return cls(state, **arrays, visit=visit, heap=Heap.with_capacity(links))


@kernel
def find_chain(
    choices: Choices, loads: Loads, tree: Tree, guide: Guide, run: int, kept: float, only: int
) -> bool:
    """Look for a chain that pays and starts by cutting `run` to `kept`. It ends in the last link.

    Unless `only` is NO_PAIR, the chain is a single move to that pair.
    """
    state, end, units = tree.state, len(tree.change) - 1, loads.units[run]
    state[SEARCHES] += 1
    first, i = 2 * run + (1 if kept > 0 else 0), choices.machine[run]
    tree.change[first] = charge(choices, loads, run, units, kept)
    # A later link may fill the time that the first one frees.
    hope = min(guide.machine[i], loads.weight[i]) * max(loads.left[i], 0.0) + guide.leeway
    charge(choices, loads, run, kept, units)
    tree.lacking[first], tree.kept[first] = _lacking(choices, loads, run, kept), kept
    tree.source[first], tree.gainer[first] = NO_LINK, NO_PAIR
    tree.seen[first], tree.heap.size[0] = 2 * state[SEARCHES], 0
    tree.change[end], until = -guide.least_gain, state[WORK] + _REACH
    push(tree.heap, 0.0, first)
    while tree.heap.size[0] and state[WORK] < until:
        if tree.change[end] < -guide.least_gain:
            until = min(until, state[WORK] + _MORE)
        link = pop(tree.heap)
        if tree.seen[link] == 2 * state[SEARCHES]:
            tree.seen[link] += 1
            if tree.lacking[link] > 0:
                _book(choices, loads, tree, link, True)
                _extend(choices, loads, tree, guide, link, hope, only)
                _book(choices, loads, tree, link, False)
            elif tree.change[link] < tree.change[end]:
                tree.change[end], tree.source[end] = tree.change[link], link
                tree.gainer[end] = NO_PAIR
    return tree.change[end] < -guide.least_gain


@kernel
def _lacking(choices: Choices, loads: Loads, run: int, kept: float) -> float:
    """What a run's need would lack if the run were cut to `kept`."""
    j = choices.need[run]
    lacking = loads.wanted[j] - loads.made[j] + (loads.units[run] - kept) * choices.rate[run]
    return lacking if lacking > SUMMED * loads.wanted[j] else 0.0


@kernel
def _book(choices: Choices, loads: Loads, tree: Tree, link: int, is_made: bool) -> None:
    """Book a chain in the resources and mark its needs, or take it out again. No run changes."""
    tree.state[VISITS] += 1
    while link != NO_LINK:
        tree.visit[choices.need[link // 2]] = tree.state[VISITS]
        for run, units in ((link // 2, tree.kept[link]), (tree.gainer[link], tree.gained[link])):
            if run != NO_PAIR:
                now = loads.units[run]
                charge(choices, loads, run, now if is_made else units, units if is_made else now)
                tree.state[WORK] += 1
        link = tree.source[link]


@kernel
def _extend(
    choices: Choices, loads: Loads, tree: Tree, guide: Guide, link: int, hope: float, only: int
) -> None:
    """Try each pair for what a link lacks."""
    cut, end, state = link // 2, len(tree.change) - 1, tree.state
    j, lacking = choices.need[cut], tree.lacking[link]
    others = loads.counted[j] - (choices.is_counted[cut] if tree.kept[link] == 0 else 0)
    for gainer in range(choices.start[j], choices.start[j + 1]):
        had, i = loads.units[gainer], choices.machine[gainer]
        state[WORK] += 1
        is_barred = had == 0 and others + choices.is_counted[gainer] > choices.max_machines[j]
        if gainer == cut or is_barred or (only != NO_PAIR and gainer != only):
            continue
        gained = at_least(choices, gainer, had + lacking / choices.rate[gainer])
        priced = (gained - had) * (choices.cost[gainer] + guide.machine[i])
        if had == 0:
            priced += choices.run_cost[gainer] + choices.setup[gainer] * guide.machine[i]
        is_promising = only == NO_PAIR and tree.change[link] + priced < hope
        if not is_promising and loads.left[i] <= 0:
            continue
        change = tree.change[link] + charge(choices, loads, gainer, had, gained)
        if change < tree.change[end]:
            tree.change[end], tree.source[end] = change, link
            tree.gainer[end], tree.gained[end] = gainer, gained
        if is_promising:
            _eject(choices, loads, tree, guide, link, gainer, gained, change, hope)
        charge(choices, loads, gainer, gained, had)


@kernel
def _eject(
    choices: Choices,
    loads: Loads,
    tree: Tree,
    guide: Guide,
    link: int,
    gainer: int,
    gained: float,
    change: float,
    hope: float,
) -> None:
    """Try each run on the gainer's machine: dropped, and shortened by what overfills it."""
    i, state = choices.machine[gainer], tree.state
    left, reached = loads.left[i], 2 * state[SEARCHES]
    unpenalised, run = change - penalty(loads, i, left), loads.first_run[i]
    while run != NO_PAIR:
        j, units = choices.need[run], loads.units[run]
        state[WORK] += 1
        ways = 2 if left < 0 and may_shorten(choices, loads, run) else 1
        for is_part in range(0 if tree.visit[j] == state[VISITS] else ways):
            kept = at_most(choices, run, units + left) if is_part else 0.0
            if is_part and kept == 0:
                break
            if choices.use_start[run] < choices.use_start[run + 1]:
                after = change + charge(choices, loads, run, units, kept)
                charge(choices, loads, run, kept, units)
            elif is_part:  # these two are the same sum, made quicker
                after = unpenalised - (units - kept) * choices.cost[run]
            else:
                after = unpenalised - units * choices.cost[run] - choices.run_cost[run]
                after += penalty(loads, i, left + units + choices.setup[run])
            lacking, to = _lacking(choices, loads, run, kept), 2 * run + is_part
            promise, seen = after + lacking * guide.need[j], tree.seen[to]
            if promise < hope and (
                seen < reached or (seen == reached and promise < tree.promise[to])
            ):
                tree.seen[to], tree.change[to], tree.promise[to] = reached, after, promise
                tree.lacking[to], tree.kept[to], tree.source[to] = lacking, kept, link
                tree.gainer[to], tree.gained[to] = gainer, gained
                push(tree.heap, promise, to)
        run = loads.next_run[run]
