"""An iteration over periods: fixings, and then exchanges of links that are priced on demand."""

from collections.abc import Callable
from functools import partial

import numpy as np

from bronfeld_cli.engine.bounds import Bound
from bronfeld_cli.engine.exchange.pricing import EXCHANGES, FRUITLESS, Scan
from bronfeld_cli.engine.exchange.repair import SLICE_COMPILED, SLICE_INTERPRETED
from bronfeld_cli.engine.exchange.space import Space
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import Indices, Log, Shortlist
from bronfeld_cli.horizon.proof import proof_of
from bronfeld_cli.horizon.question import Prices, Question
from bronfeld_cli.horizon.search.exchanges import exchange_links
from bronfeld_cli.horizon.search.fixings import Choices, Guide, fix_links
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.horizon.search.links import by_period, links_of, served
from bronfeld_cli.horizon.search.offers import Offers
from bronfeld_cli.horizon.search.tracing import Hanging, LinkLedger
from bronfeld_cli.horizon.search.windows import Window
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats


class LinkSpace(Space):
    """The forest of a layout with no charges. Its `pair` is a link's maker."""

    def __init__(
        self, question: Question, layout: Layout, window: Window, context: SolveContext
    ) -> None:
        super().__init__(layout.time, layout.amount, layout.rate, context)
        self.question, self.layout, self.choices = question, layout, Choices.of(layout, window)
        self.offers = Offers.with_room(layout)
        self.scan = Scan.of(np.append(np.zeros(self.m), self.choices.weight))
        self.price = self.scan.price
        self.ledger = LinkLedger(layout, context) if context.trace else None
        self._is_planted = False

    def bound(self, prices: Floats) -> Bound:
        return Bound(proof_of(self.question, Prices(by_period(self.layout, prices))).bound, prices)

    def trimmed(self, runs: Allocation) -> Allocation:
        sets = served(self.layout, runs) / self.demand
        return links_of(runs.machine, runs.need, runs.time * sets.min() / sets[runs.need])

    def _fix(self) -> None:
        if self._is_planted:
            hung = self._leaves_first()
            guide = Guide(*self._ends(hung), self.forest.pair[hung].view(np.uint32))
        else:
            guide, self._is_planted = Guide.from_stock(self.layout), True
        arguments = self.forest, self.layout, self.fixings, guide, self.choices, self.mu
        count = self.context.call(fix_links, *arguments)
        if self.ledger:
            self.ledger.enter(self.mu, self._runs(self.fixings.closed[:count])())

    def _settle(self, grace: float) -> bool:
        context, state, settled = self.context, self.scan.state, False
        arguments = self.forest, self.layout, self.offers, self.scan, Shortlist.with_room(1)
        state[FRUITLESS], no_log = 0, Log.with_room(0)
        while not settled and context.time_left > -grace:
            work = SLICE_COMPILED if context.is_compiled(exchange_links) else SLICE_INTERPRETED
            state[EXCHANGES], before = 0, Hanging.of(self.forest) if context.verbose else None
            settled = context.call(exchange_links, *arguments, no_log, 1 if before else work)
            if before and state[EXCHANGES]:
                context.changed("exchange", before.changes_to(Hanging.of(self.forest), self.m))
            else:
                context.counts["exchange"] += int(state[EXCHANGES])
            context.report()
        return settled

    def _runs(self, nodes: Indices) -> Callable[[], Allocation]:
        return partial(links_of, *self._ends(nodes), self.forest.amount[nodes])

    def _ends(self, nodes: Indices) -> tuple[Indices, Indices]:
        """The source and the order of the link that each node hangs from."""
        parent = self.forest.parent[nodes]
        source, order = np.minimum(nodes, parent), np.maximum(nodes, parent) - self.m
        return source.astype(np.uint32), order.astype(np.uint32)
