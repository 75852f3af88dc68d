"""A production plan: machines and their time, products and their assortment, and the rates."""

import copy
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from bronfeld_cli.model import routing
from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.limits import Limits, as_limits
from bronfeld_cli.model.pairs import Needs, Pairs
from bronfeld_cli.model.read_as import Source
from bronfeld_cli.model.roles import apply_role
from bronfeld_cli.model.routing import Names
from bronfeld_cli.model.rules import Rules
from bronfeld_cli.model.values import (
    distinct_names,
    first_bad,
    floats,
    margin,
    out_of_range,
    positions,
)


class Plan:
    """Who can make what, how fast, in how much time, and what one complete set needs.

    `Plan(rates, time, assortment)` takes a machines × products array or data frame, where 0 or
    NaN means "cannot". With a frame, series and dicts are joined to it by name. Without `time`
    every machine has time 1. `Plan.from_pairs` takes the rates as a list instead. Further
    keywords are those of `with_columns`. A plan is never changed once built.
    """

    time: Floats  # per machine
    assortment: Floats  # per product; all 0 in a plan that only says what products earn
    sales: Mapping[str, Floats]  # per product: those of price, profit, min and max that are given
    needs: Needs
    demand: Floats  # per need: its product's assortment
    stock: Floats  # per need: its product's stock
    pairs: Pairs
    rules: Rules
    limits = Limits()
    source = Source()
    notices: tuple[str, ...] = ()  # what the reader assumed or left out

    def __init__(
        self,
        rates: Any,
        time: Any = None,
        assortment: Any = None,
        *,
        machines: Names = None,
        products: Names = None,
        operation: Names = None,
        machines_are: str = "alternatives",
        **columns: Any,
    ) -> None:
        if routing.is_listing(rates):
            self._set_listing(
                routing.Listing.of_frame(rates), time, assortment, machines_are, columns
            )
            return
        if hasattr(rates, "columns"):
            machines = rates.index if machines is None else machines
            if products is None and rates.columns.nlevels == 2:
                products, operation = (rates.columns.get_level_values(k) for k in (0, 1))
            products = rates.columns if products is None else products
            rates = rates.fillna(0)
        grid = floats(rates, "rates")
        if grid.ndim != 2:
            raise InputError("rates must be a table with a row per machine, a column per product")
        if operation is not None or machines_are != "alternatives":
            listing = routing.Listing.of_grid(grid, machines, products, operation)
            self._set_listing(listing, time, assortment, machines_are, columns)
            return
        self._set_margins(time, assortment, machines, products, grid.shape, columns)
        able = (grid != 0) & ~np.isnan(grid)
        start = np.concatenate(([0], able.sum(axis=1).cumsum()))
        product = np.broadcast_to(np.arange(grid.shape[1], dtype=np.int32), grid.shape)[able]
        self._set_pairs(Needs.plain(grid.shape[1]), Pairs(start, product, grid[able]))
        self._apply(columns)

    @classmethod
    def from_pairs(
        cls,
        machine: ArrayLike,
        product: ArrayLike,
        rate: ArrayLike,
        time: ArrayLike,
        assortment: ArrayLike | None = None,
        *,
        machines: Names = None,
        products: Names = None,
        operation: Names = None,
        machines_are: str = "alternatives",
        **columns: Any,
    ) -> Self:
        """Build a plan from rates in any order. `machine` and `product` are positions from 0.

        `operation` names each row's operation, and a row with the rate 0 still makes it needed.
        A further column that is as long as `rate` has a value for each row.
        """
        plan = cls.__new__(cls)
        products = None if products is None else list(products)
        if assortment is None:
            shape = _count(time), len(products) if products else int(np.max(product)) + 1
        else:
            shape = _count(time), _count(assortment)
        if not all(shape):
            raise InputError("a plan needs at least one machine and one product")
        i, j = positions(machine, shape[0], "machine"), positions(product, shape[1], "product")
        a = floats(rate, "rate")
        if not i.shape == j.shape == a.shape:
            raise InputError("machine, product and rate must have the same length")
        by_row = {role: columns.pop(role) for role in routing.by_row(columns, len(a))}
        listing = routing.Listing(i, j, a, operation, machines, products, shape, by_row)
        plan._set_listing(listing, time, assortment, machines_are, columns)
        return plan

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

    def with_changes(
        self,
        *,
        time: Mapping[str, float] | None = None,
        assortment: Mapping[str, float] | None = None,
    ) -> Self:
        """A copy in which the named machines have other times, or products another assortment."""
        plan = copy.copy(self)
        plan.time = _changed(self.time, time or {}, self.machines, "machine")
        plan.assortment = _changed(self.assortment, assortment or {}, self.products, "product")
        plan.demand = plan.assortment[self.needs.product]
        plan._check_margins(self.has_assortment)
        return plan

    def with_columns(self, **columns: Any) -> Self:
        """A copy with further columns, such as `cost` or `stock`, or with `limits` and `usage`."""
        plan = copy.copy(self)
        plan._apply(columns)
        return plan

    def with_rules(
        self,
        *,
        time_step: Any = None,
        min_run: Any = None,
        max_products: Any = None,
        setup: Any = None,
        max_machines: Any = None,
        max_time: Any = None,
    ) -> Self:
        """A copy with shop-floor rules, each one number or one per owner (0 for no rule).

        A machine or a product that already has its own value for a rule keeps it.
        """
        return self.with_columns(
            time_step=time_step,
            min_run=min_run,
            max_products=max_products,
            setup=setup,
            max_machines=max_machines,
            max_time=max_time,
        )

    def __repr__(self) -> str:
        m, n = len(self.time), len(self.assortment)
        return f"<Plan: {m} machines, {n} products, {len(self.rate)} rates>"

    def _set_listing(
        self,
        listing: routing.Listing,
        time: Any,
        assortment: Any,
        machines_are: str,
        columns: dict[str, Any],
    ) -> None:
        machines, products = listing.machines, listing.products
        self._set_margins(
            time, assortment, machines, products, listing.shape, {**listing.columns, **columns}
        )
        if machines_are != "alternatives":
            listing = listing.as_stages(machines_are, self.machines)
        self.needs, need = listing.needs()
        self._set_pairs(self.needs, listing.pairs(need, self))
        self._apply(listing.given(need))
        self._apply(columns)

    def _set_margins(
        self,
        time: Any,
        assortment: Any,
        machines: Names,
        products: Names,
        shape: tuple[int, ...],
        columns: Mapping[str, Any],
    ) -> None:
        m, n = shape
        if not m or not n:
            raise InputError("a plan needs at least one machine and one product")
        if assortment is None and columns.get("price") is columns.get("profit") is None:
            raise InputError("the assortment is missing; give the amount of each product in a set")
        self.time, self.assortment, self.sales = np.ones(m), np.zeros(n), {}
        if machines is not None:
            self.machines = distinct_names(machines, m, "machine")
        if products is not None:
            self.products = distinct_names(products, n, "product")
        if time is not None:
            self.time = margin(time, None if machines is None else self.machines, m, "time")
        if assortment is not None:
            names = None if products is None else self.products
            self.assortment = margin(assortment, names, n, "assortment")
        self._check_margins(assortment is not None)

    def _set_pairs(self, needs: Needs, pairs: Pairs) -> None:
        self.needs, self.pairs = needs, pairs
        self.demand = self.assortment[needs.product]
        self.stock = np.zeros(len(self.demand))
        self.rules = Rules.none(len(self.time), len(self.demand))
        if (k := first_bad(self.rate)) is not None:
            pair = f"{self.machines[self.machine[k]]!r} for {self.need_name(self.need[k])!r}"
            raise out_of_range(f"the rate of {pair}", self.rate[k])

    def _apply(self, columns: dict[str, Any]) -> None:
        limits, usage = columns.pop("limits", None), columns.pop("usage", None)
        if limits is not None or usage is not None:
            self.limits = limits if isinstance(limits, Limits) else as_limits(self, limits, usage)
        for role, value in columns.items():
            if value is not None:
                apply_role(self, role, value)

    def _check_margins(self, needs_assortment: bool) -> None:
        if (i := first_bad(self.time)) is not None:
            raise out_of_range(f"the time of {self.machines[i]!r}", self.time[i])
        if (j := first_bad(self.assortment)) is not None:
            raise out_of_range(f"the assortment of {self.products[j]!r}", self.assortment[j])
        if needs_assortment and not self.assortment.any():
            raise InputError("the assortment is all zeros; a set needs at least one product")


def _changed(
    values: Floats, changes: Mapping[str, float], names: tuple[str, ...], what: str
) -> Floats:
    values = values.copy()
    for name, value in changes.items():
        if name not in names:
            raise InputError(f"the plan has no {what} named {name!r}")
        values[names.index(name)] = value
    return values


def _count(values: Any) -> int:
    return len(values) if isinstance(values, Mapping) else int(np.size(values))
