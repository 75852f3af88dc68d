"""What every iteration of the exchange method does, and what can be read off its forest."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.bounds import Bound
from bronfeld_cli.engine.exchange.fixing import Fixings
from bronfeld_cli.engine.exchange.forest import Forest, list_downwards
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import NO_PAIR, Indices, indices
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import COVERED
from bronfeld_cli.model.trace import Outcome


class Refutation(NamedTuple):
    """The prices of a forest that no exchange can improve, and that leaves a shortfall."""

    prices: Floats  # per product
    tree: Indices  # per product: its tree, named by the root
    offered: Floats  # per tree: the worth of its machines' time
    wanted: Floats  # per tree: the worth of its part of one set
    mu: float  # the bound that the prices give


class Space(ABC):
    """A forest that is carried from one iteration to the next. A subclass knows the pairs."""

    def __init__(self, time: Floats, demand: Floats, rate: Floats, context: SolveContext) -> None:
        """`rate` is for each number that the forest's `pair` may hold."""
        self.time, self.demand, self.rate, self.context = time, demand, rate, context
        self.m, self.nodes, self.mu = len(time), len(time) + len(demand), 0.0
        self.forest, self.fixings = Forest.with_room(self.nodes), Fixings.with_room(self.nodes)
        self.price = np.zeros(self.nodes)  # as of the last time that no exchange helped
        self._listing: tuple[Indices, Indices] | None = None

    @abstractmethod
    def bound(self, prices: Floats) -> Bound:
        """What any prices of the products prove."""

    @abstractmethod
    def trimmed(self, runs: Allocation) -> Allocation:
        """The runs, shortened so that nothing is made beyond their complete sets."""

    @abstractmethod
    def _fix(self) -> None:
        """Make the fixings for `mu`, from an empty allocation."""

    @abstractmethod
    def _settle(self, grace: float) -> bool:
        """Exchange until none helps (true), or the time limit is past by `grace` (false)."""

    @abstractmethod
    def _runs(self, nodes: Indices) -> Callable[[], Allocation]:
        """The runs that these nodes hang from now, to be put in order only if they are wanted."""

    def attempt(self, mu: float, grace: float = 0.0) -> Outcome:
        """Try to make `mu` sets. Undecided if the time limit is past by more than `grace`."""
        self.mu = mu
        self._fix()
        self._listing = None
        settled = self._is_covered() or self._settle(grace)
        if self._is_covered():
            self._drop_dust()
            return "feasible"
        return "infeasible" if settled else "undecided"

    def sets(self) -> float:
        """The sets that the forest makes, by its own account."""
        forest, demand = self.forest, self.demand
        short = np.flatnonzero((forest.pair[self.m : -1] == NO_PAIR) & (demand > 0))
        return self.mu - float((forest.amount[self.m + short] / demand[short]).max(initial=0))

    def snapshot(self) -> Callable[[], Allocation]:
        """The forest's runs as they are now, to be put in order only if they are wanted."""
        return self._runs(np.flatnonzero(self.forest.pair != NO_PAIR))

    def refutation(self) -> Refutation:
        """The forest's prices, after an infeasible attempt."""
        m, root, price = self.m, self._listed()[1], self.price
        offered, wanted = price[:m] * self.time, price[m:] * self.demand
        mu = float(offered.sum() / wanted.sum())
        offered = np.bincount(root[:m], offered, self.nodes).astype(float)
        wanted = np.bincount(root[m:], wanted, self.nodes).astype(float)
        return Refutation(price[m:].copy(), root[m:], offered, wanted, mu)

    def _is_covered(self) -> bool:
        return self.sets() >= self.mu * (1 - COVERED)

    def _drop_dust(self) -> None:
        """Empty the runs that rounding left behind at ties: they make next to nothing."""
        forest = self.forest
        hung = np.flatnonzero((forest.pair != NO_PAIR) & (forest.amount > 0))
        need = self.mu * self.demand[np.maximum(hung, forest.parent[hung]) - self.m]
        dust = hung[forest.amount[hung] * self.rate[forest.pair[hung]] < COVERED / 10 * need]
        if len(dust):
            machine, product, _ = self._runs(dust)()
            forest.amount[dust] = 0.0
            self.context.assigned(Allocation(machine, product, forest.amount[dust]))

    def _leaves_first(self) -> Indices:
        """The nodes that hang from a pair, each before its parent."""
        upwards = self._listed()[0][::-1]
        hung: Indices = upwards[self.forest.pair.take(upwards) != NO_PAIR]
        return hung

    def _listed(self) -> tuple[Indices, Indices]:
        """The nodes, each after its parent, and the root of each node."""
        if self._listing is None:
            self._listing = indices(self.nodes), indices(self.nodes)
            self.context.call(list_downwards, self.forest, *self._listing)
        return self._listing
