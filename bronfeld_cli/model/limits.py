"""Limits that machines share: a crew, energy, material, floor space."""

from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.pairs import Needs, Pairs

ALL = -1


class Routed(Protocol):
    """As much of a plan as says who makes what."""

    needs: Needs
    pairs: Pairs


class Usage(NamedTuple):
    """Rows that add up. `machine` and `product` are positions, or ALL."""

    limit: Ints
    machine: Ints
    product: Ints
    per_hour: Floats  # per unit of the machine's time, set-ups included
    per_unit: Floats  # with ALL machines, a unit counts once however many operations it has


class Draw(NamedTuple):
    """What pairs take of limits. A limit and a pair come together at most once."""

    limit: Ints
    pair: Ints
    running: Floats  # per unit of running time
    setting_up: Floats  # per unit of set-up time


class Limits(NamedTuple):
    names: tuple[str, ...] = ()
    available: Floats = np.zeros(0)
    usage: Usage = Usage(*np.zeros((3, 0), dtype=int), *np.zeros((2, 0)))
    copies: int = 1  # of the plant, in a plan with one for each period; `usage` is the first's

    def draw(self, plan: Routed) -> Draw:
        """The usage spelled out for the pairs of a plan, by limit and then by pair."""
        none = Draw(*np.zeros((2, 0), dtype=int), *np.zeros((2, 0)))
        first = Draw(*map(np.concatenate, zip(none, *self._draws(plan), strict=True)))
        if self.copies == 1:
            return first
        copy = np.repeat(np.arange(self.copies), len(first.pair))
        every = Draw._make(np.tile(column, self.copies) for column in first)
        limits, pairs = len(self.names) // self.copies, len(plan.pairs.rate) // self.copies
        return every._replace(limit=every.limit + copy * limits, pair=every.pair + copy * pairs)

    def _draws(self, plan: Routed) -> Iterator[Draw]:
        usage, needs, table = self.usage, plan.needs, plan.pairs
        own = slice(len(table.rate) // self.copies)
        machine, need, rate = table.machine[own], table.need[own], table.rate[own]
        product = needs.product[need]
        by_product = np.argsort(product, kind="stable")
        start = np.searchsorted(product[by_product], np.arange(needs.product[-1] + 2))
        is_first = needs.is_first[need]
        for limit in range(len(self.names) // self.copies):
            hourly, by_unit = np.zeros((2, len(machine)))
            for row in np.flatnonzero(usage.limit == limit).tolist():
                i, j = usage.machine[row], usage.product[row]
                pairs: Any = slice(None) if i == ALL else slice(*table.start[i : i + 2])
                if j != ALL:
                    pairs = by_product[start[j] : start[j + 1]]
                    pairs = pairs if i == ALL else pairs[machine[pairs] == i]
                hourly[pairs] += usage.per_hour[row]
                by_unit[pairs] += usage.per_unit[row] * (is_first[pairs] if i == ALL else 1)
            running = hourly + by_unit * rate
            pair = np.flatnonzero(running)
            yield Draw(np.full(len(pair), limit), pair, running[pair], hourly[pair])
