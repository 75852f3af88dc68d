"""The record of the search over periods. It works on links, and the trace shows runs."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.bounds import Bound
from bronfeld_cli.engine.classes.ledger import Ledger
from bronfeld_cli.engine.classes.shortage import shortage_in_words
from bronfeld_cli.engine.exchange.forest import Forest
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import NO_PAIR, Indices
from bronfeld_cli.horizon.question import Question
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.horizon.search.links import unrolled_runs
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats, Ints, sorted_set
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.trace import Change, Iteration, Phase, Shortage, Step, TraceSink

# A fixing's class can only be told from all the links. With more than these, none is told.
_MOST_LISTED = 2_000_000


@contextmanager
def traced_as_runs(question: Question, layout: Layout, context: SolveContext) -> Iterator[None]:
    """Within, changes of links reach the trace as changes of the unrolled plan's runs."""
    sink = context.trace
    context.trace = sink and _AsRuns(sink, question, layout)
    try:
        yield
    finally:
        context.trace = sink


class _AsRuns(TraceSink):
    """A run's time is that of all its links, which serve the orders of several periods."""

    def __init__(self, sink: TraceSink, question: Question, layout: Layout) -> None:
        self.verbose, self._sink, self._question, self._layout = (
            sink.verbose,
            sink,
            question,
            layout,
        )
        self._links: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)

    def begin(self, t: int, phase: Phase, mu: float) -> None:
        self._links.clear()
        self._sink.begin(t, phase, mu)

    def step(self, step: Step) -> None:
        links = Allocation._make(map(np.array, zip(*step.changes, strict=True)))
        machine, need = unrolled_runs(self._question, self._layout, links)
        runs = list(zip(machine.tolist(), need.tolist(), strict=True))
        for run, (_, order, time) in zip(runs, step.changes, strict=True):
            self._links[run][order] = time
        changes = (
            Change(*run, math.fsum(self._links[run].values())) for run in dict.fromkeys(runs)
        )
        self._sink.step(step._replace(changes=tuple(changes)))

    def end(self, iteration: Iteration) -> None:
        self._sink.end(iteration)


class LinkLedger:
    """Records fixings with their classes, which are those of the plan that lists every link."""

    def __init__(self, layout: Layout, context: SolveContext) -> None:
        reach = np.minimum(layout.due, layout.ahead).astype(int) + 1
        count = (reach * np.diff(layout.first_maker)[layout.product]).sum()
        self._context = context
        self._ledger = Ledger(_listed(layout, reach), context) if count <= _MOST_LISTED else None

    def enter(self, mu: float, fixed: Allocation) -> None:
        if self._ledger is None:
            self._context.assigned(fixed)
        else:
            pairs = self._ledger.plan.find_pairs(fixed.machine, fixed.need)
            self._ledger.enter(mu, pairs, fixed.time)


def _listed(layout: Layout, reach: Ints) -> Plan:
    """The plan with a pair for every link. `reach` counts the periods that may serve each order."""
    order, place = _counted_out(np.diff(layout.first_maker)[layout.product])
    link, early = _counted_out(reach[order])
    order, maker = order[link], (layout.first_maker[layout.product[order]] + place)[link]
    source = layout.source[maker] + layout.due[order] - early
    source = np.append(source, layout.first_stock + layout.product)
    order = np.append(order, np.arange(len(reach)))
    rate = np.append(layout.rate[maker], np.ones(len(reach)))
    is_open = layout.time[source] > 0
    return Plan.from_pairs(
        source[is_open], order[is_open], rate[is_open], layout.time, layout.amount
    )


def _counted_out(counts: Indices) -> tuple[Ints, Ints]:
    """Each position as often as its count says, and the numbers from 0 up for its copies."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - np.searchsorted(owner, owner)


class Hanging(NamedTuple):
    """A forest as it was. Per node: the other end of its link, or -1, and that link's time."""

    parent: Ints
    time: Floats

    @classmethod
    def of(cls, forest: Forest) -> "Hanging":
        has_link = forest.pair != NO_PAIR
        return cls(np.where(has_link, forest.parent.view(np.int32), -1), forest.amount * has_link)

    def changes_to(self, later: "Hanging", sources: int) -> list[Change]:
        """The links that have entered, left or changed."""
        nodes = np.flatnonzero((self.parent != later.parent) | (self.time != later.time))
        times = {}
        for parents, new in (self.parent, 0 * self.time[nodes]), (later.parent, later.time[nodes]):
            for v, parent, time in zip(nodes.data, parents[nodes].data, new.data, strict=True):
                if parent >= 0:
                    times[min(v, parent), max(v, parent) - sources] = time
        return [Change(*link, time) for link, time in times.items()]


def explained(question: Question, layout: Layout, bound: Bound) -> tuple[str, Shortage]:
    """Why there are no more sets than the bound. The shortage is in the unrolled plan."""
    plan, periods, is_priced = question.plan, question.periods, bound.prices > 0
    products, due = sorted_set(layout.product[is_priced].astype(int)), layout.due[is_priced]
    machines = sorted_set(
        plan.machine[np.bincount(products, minlength=len(plan.demand))[plan.need] > 0]
    )
    stocks = ((plan.stock > 0).cumsum() - 1)[products[plan.stock[products] > 0]]

    def shortage(first_stock: int) -> Shortage:
        serving = *machines.tolist(), *(first_stock + stocks).tolist()
        return Shortage(tuple(products.tolist()), serving, bound.mu)

    words = shortage_in_words(plan, shortage(len(plan.time)))
    first, last = (plan.by_period.labels[period] for period in (due.min(), due.max()))
    if first:
        span = f"period {first}" if first == last else f"periods {first} to {last}"
        words = f"{words[:-1]} for the orders of {span}."
    return words, shortage(periods * len(plan.time))
