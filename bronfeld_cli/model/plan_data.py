"""The numbers of a plan: machines and their time, products and their assortment, and the rates."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.limits import Limits
from bronfeld_cli.model.pairs import Needs, Pairs
from bronfeld_cli.model.rules import Rules
from bronfeld_cli.model.source import Source


class Periods(NamedTuple):
    """What changes from period to period. Each array has a row for each label."""

    labels: tuple[str, ...]
    time: Floats  # a column per machine; it includes the overtime
    overtime: Floats
    assortment: Floats  # a column per product
    available: Floats  # a column per shared limit


class PlanData:
    """All that a `Plan` holds. With `periods`, the times and amounts here are totals."""

    time: Floats  # per machine; it includes the overtime
    overtime: Floats
    overtime_cost: Floats
    assortment: Floats  # per product; all 0 in a plan that only says what products earn
    # Per product: those of price, profit, min, max, penalty and holding_cost that are given.
    sales: Mapping[str, Floats]
    needs: Needs
    demand: Floats  # per need: its product's assortment
    stock: Floats  # per need: its product's stock
    pairs: Pairs
    rules: Rules
    limits = Limits()
    periods: Periods | None = None
    source = Source()
    notices: tuple[str, ...] = ()  # what the reader assumed or left out

    @cached_property
    def machines(self) -> tuple[str, ...]:
        """The machines' names."""
        return tuple(f"M{i + 1}" for i in range(len(self.time)))

    @cached_property
    def products(self) -> tuple[str, ...]:
        """The products' names."""
        return tuple(f"P{j + 1}" for j in range(len(self.assortment)))

    @property
    def start(self) -> Ints:
        """Machine i owns the pairs `start[i]:start[i + 1]`."""
        return self.pairs.start

    @property
    def machine(self) -> Ints:
        """The machine of each pair, built anew on each use."""
        return self.pairs.machine

    @property
    def need(self) -> Ints:
        """The need of each pair."""
        return self.pairs.need

    @property
    def product(self) -> Ints:
        """The product of each pair."""
        return self.needs.product[self.need] if self.has_operations else self.need

    @property
    def rate(self) -> Floats:
        """The rate of each pair."""
        return self.pairs.rate

    @property
    def has_operations(self) -> bool:
        return self.needs.operation is not None

    @property
    def has_assortment(self) -> bool:
        return bool(self.demand.any())

    @property
    def discrete_rules(self) -> tuple[str, ...]:
        """The names of the rules in force under which an answer moves in jumps."""
        rules = self.rules._asdict() | {"setup": self.pairs.columns.get("setup", np.zeros(0))}
        return tuple(name for name in rules if name != "max_time" and (rules[name] > 0).any())

    @property
    def has_shared_limits(self) -> bool:
        """Whether anything but the needs ties one machine to another."""
        return bool(self.limits.names or self.rules.max_time.any())

    def need_name(self, need: int) -> str:
        """A need in words: its product, with the operation if it has one."""
        product = self.products[self.needs.product[need]]
        operation = self.needs.operation[need] if self.needs.operation else ""
        return f"{product} ({operation})" if operation else product

    def machine_name(self, machine: int) -> str:
        """A machine of the trace in words. Positions past the last stand for stock."""
        return self.machines[machine] if machine < len(self.time) else "(stock)"

    def find_pairs(self, machine: Ints, need: Ints) -> Ints:
        """Where each pair stands in `rate`, or -1 if the machine cannot serve the need."""
        return self.pairs.find(machine, need)

    @property
    def by_period(self) -> Periods:
        """The periods. A plan that has none is one period with no label."""
        totals = self.time, self.overtime, self.assortment, self.limits.available
        return self.periods or Periods(("",), *(total[None] for total in totals))

    def set_by_period(self, periods: Periods) -> None:
        """The inverse of `by_period`, for a plan that is still being built."""
        self.periods = periods if any(periods.labels) else None
        self.time, self.overtime = periods.time.sum(axis=0), periods.overtime.sum(axis=0)
        self.assortment = periods.assortment.sum(axis=0)
        self.demand = self.assortment[self.needs.product]
        self.limits = self.limits._replace(available=periods.available.sum(axis=0))

    def __repr__(self) -> str:
        m, n = len(self.time), len(self.assortment)
        periods = f", {len(self.periods.labels)} periods" if self.periods else ""
        return f"<Plan: {m} machines, {n} products, {len(self.rate)} rates{periods}>"
