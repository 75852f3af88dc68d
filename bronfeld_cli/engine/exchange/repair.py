"""The exchanges of one plan: their slices, their record, and the shortlist that feeds them."""

import numpy as np

from bronfeld_cli.engine.exchange import pricing
from bronfeld_cli.engine.exchange.fixing import Guide
from bronfeld_cli.engine.exchange.forest import Forest
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import Log, Rates, Shortlist
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.trace import Change

# The work between looks at the clock: under a tenth of a second either way.
SLICE_COMPILED, SLICE_INTERPRETED = 3_000_000, 30_000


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
        self.scan = pricing.Scan.of(guessed)
        self.log = Log.with_room(2 * self.nodes if context.verbose else 0)

    def settle(self, dropped: Guide, grace: float) -> bool:
        """Exchange until none helps (true), or the time limit is past by `grace` (false).

        `dropped` are the pairs of the forest before this one, which are not on the shortlist.
        """
        state = self.scan.state
        self._shortlist_unused(dropped)
        state[pricing.FRUITLESS], settled = 0, False
        while not settled and self.context.time_left > -grace:
            settled = self._slice()
        return settled

    def _slice(self) -> bool:
        """Make a slice of exchanges, or just one if each is to be recorded."""
        context, log, state = self.context, self.log, self.scan.state
        is_compiled = context.is_compiled(pricing.pivot_while_better)
        allowance = 1 if context.verbose else SLICE_COMPILED if is_compiled else SLICE_INTERPRETED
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
        signed = pair.view(np.int32)
        unused = np.flatnonzero((held.take(machine) != signed) & (held.take(product) != signed))
        size = len(unused)
        shortlist = self._make_room(size)
        shortlist.size[0] = size
        shortlist.pair[:size], shortlist.machine[:size] = pair.take(unused), machine.take(unused)
        shortlist.product[:size] = product.take(unused)
        shortlist.rate[:size] = self.rates.rate.take(shortlist.pair[:size])

    def _make_room(self, pairs: int) -> Shortlist:
        if pairs > len(self.shortlist.pair):
            self.shortlist = self.shortlist.resized(pairs + pairs // 4)
        return self.shortlist
