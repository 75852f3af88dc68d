"""Exchanges under shop-floor rules: chains in which each product takes time from the next.

A short product takes time on some machine from another product's run. That product covers the
loss from its surplus, or takes time from a third, and so on. The chain is searched best first. Its
cost is the weighted shortfall that it leaves, plus the worth lost by moving time to slower pairs.
A product for which no chain pays gets a higher weight, until one does.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.shop.chance import chance
from bronfeld_cli.engine.shop.climbing.runs import Shop, enough, set_count
from bronfeld_cli.engine.shop.heap import Heap, pop, push
from bronfeld_cli.engine.structures import NO_PAIR, Indices, Log, Rates, indices
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import COVERED

# The places in `Chains.state`.
HEAD, WAITING, FIRST, SEARCHES, VISITS, EXCHANGES, WORK, WIDTH, DEPTH, LUCK = range(10)

# What lost worth costs, against a shortfall of the same worth. Above 1, a slow pair is taken only
# once the short product's weight has risen.
_THRIFT = 1.5


class Links(NamedTuple):
    """The best chain so far to each product. The extra last entry is the best chain of all.

    In the link, product `source` raises its run `gainer` and the run `loser` falls.
    """

    cost: Floats
    settled: Floats  # the part of the cost that no further link can remove
    short: Floats  # the sets that the loser's product now lacks
    extra: Floats  # the sets that the chain's first product got beyond its need
    source: Indices
    gainer: Indices
    gainer_count: Floats
    loser: Indices
    loser_count: Floats
    seen: Indices  # 2s if reached in search s, and 2s + 1 once extended
    heap: Heap  # the products reached, by cost

    @classmethod
    def with_room(cls, n: int) -> "Links":
        whole = ("source", "gainer", "loser", "seen")
        arrays = {f: np.zeros(n + 1, np.int64 if f in whole else float) for f in cls._fields[:-1]}
        return cls(**arrays, heap=Heap.with_room(8 * n + 100))


class Chains(NamedTuple):
    """Product j's pairs are `column[column_start[j]:column_start[j + 1]]`, the best first."""

    state: Indices
    column_start: Indices
    column: Indices
    waste: Floats  # per pair: the worth lost per unit of time, against the machine's best use
    weight: Floats  # per product
    queue: Indices  # a ring of the short products
    queued: Indices
    visit: Indices  # per node: equal to state[VISITS] if it is on the chain being extended

    @classmethod
    def of(cls, m: int, column_start: Indices, column: Indices, waste: Floats) -> "Chains":
        n, state = len(column_start) - 1, np.ones(10, dtype=np.int64)
        visit = np.zeros(m + n, dtype=np.int64)
        return cls(state, column_start, column, waste, np.zeros(n), indices(n), indices(n), visit)


@kernel
def repair(
    shop: Shop,
    rates: Rates,
    chains: Chains,
    links: Links,
    log: Log,
    mu: float,
    until: int,
) -> None:
    """Mend the queued products until none is left, the work reaches `until`, or the log is used."""
    state, n = chains.state, len(chains.queue)
    while state[WAITING] and state[WORK] < until and not log.size[0]:
        j = chains.queue[state[HEAD]]
        state[HEAD], state[WAITING], chains.queued[j] = (state[HEAD] + 1) % n, state[WAITING] - 1, 0
        if shop.made[j] >= mu * (1 - COVERED):
            continue
        if _search(shop, rates, chains, links, j, mu):
            state[EXCHANGES] += 1
            at = n
            while at != j:
                set_count(shop, rates, log, links.gainer[at], links.gainer_count[at])
                if links.loser[at] != NO_PAIR:
                    set_count(shop, rates, log, links.loser[at], links.loser_count[at])
                    _enqueue(chains, rates.product[links.loser[at]])
                at = links.source[at]
        else:
            # The rise varies, or two products could hand a shortfall back and forth for ever.
            rise = 1 + chance(state, LUCK)
            chains.weight[j] = min(chains.weight[j] * rise, 1e100)
        _enqueue(chains, j)


@kernel
def _enqueue(chains: Chains, j: int) -> None:
    state = chains.state
    if not chains.queued[j]:
        chains.queue[(state[HEAD] + state[WAITING]) % len(chains.queue)] = j
        chains.queued[j] = 1
        state[WAITING] += 1


@kernel
def _search(shop: Shop, rates: Rates, chains: Chains, links: Links, first: int, mu: float) -> bool:
    """Look for a chain from `first` that lowers the cost. It is left in the last link."""
    state, heap, best = chains.state, links.heap, len(chains.queue)
    state[SEARCHES], state[FIRST] = state[SEARCHES] + 1, first
    links.short[first], links.settled[first], links.extra[first] = mu - shop.made[first], 0.0, 0.0
    links.cost[best] = bar = 0.99 * chains.weight[first] * links.short[first]
    links.seen[first], heap.size[0] = 2 * state[SEARCHES], 0
    push(heap, 0.0, first)
    turns = state[DEPTH]
    while heap.size[0] and turns > 0:
        j = pop(heap)
        if links.seen[j] == 2 * state[SEARCHES]:
            links.seen[j] += 1
            _extend(shop, rates, chains, links, j, mu)
            turns = min(turns - 1, 1) if links.cost[best] < bar else turns - 1
    return links.cost[best] < bar


@kernel
def _extend(
    shop: Shop,
    rates: Rates,
    chains: Chains,
    links: Links,
    j: int,
    mu: float,
) -> None:
    """Try each way for product j to make up what it lacks."""
    m, state, at = len(rates.time), chains.state, j
    state[VISITS] += 1
    while at != state[FIRST]:
        chains.visit[m + at] = chains.visit[shop.machine[links.gainer[at]]] = state[VISITS]
        at = links.source[at]
    start = chains.column_start[j]
    for place in range(start, min(start + state[WIDTH], chains.column_start[j + 1])):
        gainer = chains.column[place]
        i = shop.machine[gainer]
        state[WORK] += 1 + shop.runs[i]
        if chains.visit[i] == state[VISITS]:
            continue
        wanted, idle, least = (
            enough(shop, rates, gainer, links.short[j]),
            shop.idle[i],
            shop.least[i],
        )
        running = shop.units[gainer] > 0
        has_slot = running or shop.runs[i] < shop.slots[i]
        if has_slot and idle > 0 and (running or idle >= least):
            _offer(shop, rates, chains, links, gainer, min(wanted, idle), NO_PAIR, 0.0, mu)
            if wanted <= idle:
                continue
        loser = shop.first_run[i]
        while loser != NO_PAIR:
            if loser != gainer and chains.visit[m + rates.product[loser]] != state[VISITS]:
                had = shop.units[loser]
                kept = max(had + idle - wanted, least)
                gain = had + idle - kept
                if has_slot and 0 < kept < had and (running or gain >= least):
                    _offer(shop, rates, chains, links, gainer, gain, loser, kept, mu)
                if kept == least or not has_slot:
                    _offer(shop, rates, chains, links, gainer, had + idle, loser, 0.0, mu)
            loser = shop.next_run[loser]


@kernel
def _offer(
    shop: Shop,
    rates: Rates,
    chains: Chains,
    links: Links,
    gainer: int,
    gain: float,
    loser: int,
    kept: float,
    mu: float,
) -> None:
    """Cost a link in which `gainer` gets `gain` more units, and `loser` is left with `kept`."""
    j, best, reached = rates.product[gainer], len(chains.queue), 2 * chains.state[SEARCHES]
    first, unmet = chains.state[FIRST], links.short[j] - gain * rates.rate[gainer]
    extra = max(-unmet, 0.0) if j == first else links.extra[j]
    settled = links.settled[j] + chains.weight[j] * max(unmet, 0.0)
    settled += _THRIFT * chains.waste[gainer] * gain
    cost, short, to = settled, 0.0, best
    if loser != NO_PAIR:
        to, taken = rates.product[loser], shop.units[loser] - kept
        surplus = extra if to == first else max(shop.made[to] - mu, 0.0)
        short = max(taken * rates.rate[loser] - surplus, 0.0)
        settled -= _THRIFT * chains.waste[loser] * taken
        cost = settled + chains.weight[to] * short
    is_best = cost < links.cost[best]
    is_lead = short > 0 and (
        links.seen[to] < reached or (links.seen[to] == reached and cost < links.cost[to])
    )
    if is_lead:
        links.seen[to] = reached
        push(links.heap, cost, to)
    for at, is_kept in ((best, is_best), (to, is_lead)):
        if is_kept:
            links.cost[at], links.settled[at], links.short[at] = cost, settled, short
            links.extra[at], links.source[at] = extra, j
            links.gainer[at], links.gainer_count[at] = gainer, shop.units[gainer] + gain
            links.loser[at], links.loser_count[at] = loser, kept
