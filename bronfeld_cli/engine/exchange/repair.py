"""The exchanges of one plan: the shortlist that feeds them, and the order of nodes in memory."""

import numpy as np

from bronfeld_cli.arrays import Floats
from bronfeld_cli.engine.exchange import pricing
from bronfeld_cli.engine.exchange.fixing import Guide
from bronfeld_cli.engine.exchange.forest import list_in_order
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import Forest, Indices, Log, Rates, Shortlist, indices
from bronfeld_cli.trace import Change

# The work between looks at the clock: under a tenth of a second either way.
_SLICE_COMPILED, _SLICE_INTERPRETED = 3_000_000, 30_000

# Nodes are renumbered in the order of the forest after this much work per node, and after three
# times as much from then on. Repricing then reads memory in order.
_RENUMBER = 100


class Repair:
    """Repairs a forest, until no exchange lowers its weighted shortfall."""

    def __init__(
        self,
        context: SolveContext,
        rates: Rates,
        forest: Forest,
        shortlist: Shortlist,
        guessed: Floats,
    ) -> None:
        self.context, self.rates, self.forest, self.shortlist = context, rates, forest, shortlist
        self.m, self.nodes = len(rates.time), len(guessed)
        state = np.zeros(6, dtype=np.int64)
        state[pricing.BLOCK] = 64
        self.scan = pricing.Scan(state, np.arange(self.nodes, dtype=np.uint32), guessed)
        self.log = Log.with_room(2 * self.nodes if context.verbose else 0)

    def settle(self, dropped: Guide, grace: float) -> bool:
        """Exchange until none helps (true), or the time limit is past by `grace` (false).

        `dropped` are the pairs of the forest before this one, which are not on the shortlist.
        """
        state = self.scan.state
        self._shortlist_unused(dropped)
        state[pricing.FRUITLESS] = state[pricing.WORK] = 0
        settled = renumbered = False
        while not settled and self.context.time_left > -grace:
            settled = self._slice()
            if not settled and state[pricing.WORK] > _RENUMBER * (1 + 2 * renumbered) * self.nodes:
                order = indices(self.nodes + 1)
                self.context.call(list_in_order, self.forest, self.m, order)
                self._renumber(order)
                state[pricing.WORK], renumbered = 0, True
        if renumbered:
            self._renumber(np.append(self.scan.node, self.nodes))
        return settled

    def _slice(self) -> bool:
        """Make a slice of exchanges, or just one if each is to be recorded."""
        context, log, state = self.context, self.log, self.scan.state
        allowance = (
            1 if context.verbose else _SLICE_COMPILED if context.compiled else _SLICE_INTERPRETED
        )
        state[pricing.EXCHANGES] = log.size[0] = 0
        arguments = self.forest, log, self.rates, self.shortlist, self.scan
        settled = context.call(pricing.pivot_while_better, *arguments, allowance)
        self._make_room(state[pricing.ROOM])
        if log.size[0]:
            pair = log.pair[: log.size[0]]
            machine = np.searchsorted(self.rates.start, pair, side="right") - 1
            changes = map(Change, machine.data, self.rates.product[pair].data, log.time.data)
            context.changed("exchange", {change[:2]: change for change in changes}.values())
        else:
            context.counts["exchange"] += int(state[pricing.EXCHANGES])
        context.report()
        return settled

    def _shortlist_unused(self, dropped: Guide) -> None:
        """Leave on the shortlist just the known pairs that are outside the forest."""
        shortlist, held, size = self.shortlist, self.forest.pair, self.shortlist.size[0]
        pair = np.concatenate((shortlist.pair[:size], dropped.pair))
        machine = np.concatenate((shortlist.machine[:size], dropped.machine))
        product = self.rates.product.take(pair) + self.m
        unused = (held.take(machine) != pair.view(np.int32)) & (
            held.take(product) != pair.view(np.int32)
        )
        size = int(np.count_nonzero(unused))
        shortlist = self._make_room(size)
        shortlist.size[0] = size
        shortlist.pair[:size], shortlist.machine[:size] = pair[unused], machine[unused]
        shortlist.product[:size] = product[unused]
        shortlist.rate[:size] = self.rates.rate.take(shortlist.pair[:size])

    def _make_room(self, pairs: int) -> Shortlist:
        if pairs > len(self.shortlist.pair):
            self.shortlist = self.shortlist.resized(pairs + pairs // 4)
        return self.shortlist

    def _renumber(self, order: Indices) -> None:
        """Give the number v to the node that is now `order[v]`."""
        forest, shortlist, size = self.forest, self.shortlist, self.shortlist.size[0]
        order = order.astype(np.intp)
        new = indices(len(order))
        new[order] = np.arange(len(order))
        for per_node in forest:
            per_node[:] = per_node.take(order)
        self.scan.guess[:] = self.scan.guess.take(order[:-1])
        ends = shortlist.machine[:size], shortlist.product[:size]
        for nodes in (forest.parent, forest.after, forest.before, self.scan.node, *ends):
            nodes[:] = new.take(nodes)
