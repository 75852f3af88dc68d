"""A production plan: machines and their time, products and their assortment, and the rates."""

import copy
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from bronfeld_cli.arrays import Floats, Ints
from bronfeld_cli.errors import InputError
from bronfeld_cli.rules import Rules

# Within this range no product or quotient of a plan's numbers overflows.
SMALLEST, LARGEST = 1e-30, 1e30


class Plan:
    """Who can make what, how fast, in how much time, and what one complete set needs.

    `Plan(rates, time, assortment)` takes a machines × products array or data frame, where 0 or
    NaN means "cannot". With a frame, series and dicts are joined to it by name. Without `time`
    every machine has time 1. `Plan.from_pairs` takes the rates as a list instead.

    The positive rates are stored by machine, then by product: machine i owns the pairs
    `start[i]:start[i + 1]` of `product` and `rate`. A plan is never changed once built.
    """

    time: Floats
    assortment: Floats
    start: Ints
    product: Ints
    rate: Floats
    rules: Rules
    notices: tuple[str, ...] = ()  # what the reader assumed or left out

    def __init__(
        self,
        rates: Any,
        time: Any = None,
        assortment: Any = None,
        *,
        machines: Iterable[object] | None = None,
        products: Iterable[object] | None = None,
    ) -> None:
        if hasattr(rates, "columns"):
            machines = rates.index if machines is None else machines
            products = rates.columns if products is None else products
            rates = rates.fillna(0)
        grid = _floats(rates, "rates")
        if grid.ndim != 2:
            raise InputError("rates must be a table with a row per machine, a column per product")
        self._set_margins(time, assortment, machines, products, grid.shape)
        able = (grid != 0) & ~np.isnan(grid)
        self.start = np.concatenate(([0], able.sum(axis=1).cumsum()))
        self.product = np.broadcast_to(np.arange(grid.shape[1], dtype=np.int32), grid.shape)[able]
        self.rate = grid[able]
        self._check_rates()

    @classmethod
    def from_pairs(
        cls,
        machine: ArrayLike,
        product: ArrayLike,
        rate: ArrayLike,
        time: ArrayLike,
        assortment: ArrayLike,
        *,
        machines: Iterable[object] | None = None,
        products: Iterable[object] | None = None,
    ) -> Self:
        """Build a plan from rates in any order. `machine` and `product` are positions from 0."""
        plan = cls.__new__(cls)
        m, n = np.size(time), np.size(assortment)
        plan._set_margins(time, assortment, machines, products, (m, n))
        i, j = _positions(machine, m, "machine"), _positions(product, n, "product")
        a = _floats(rate, "rate")
        if not i.shape == j.shape == a.shape:
            raise InputError("machine, product and rate must have the same length")
        if not a.all():
            i, j, a = i[a != 0], j[a != 0], a[a != 0]
        if not _in_order(i, j):
            order = np.argsort(i.astype(np.int64) * n + j, kind="stable")
            i, j, a = i[order], j[order], a[order]
            for k in np.flatnonzero((i[1:] == i[:-1]) & (j[1:] == j[:-1]))[:1]:
                pair = f"{plan.machines[i[k]]!r} and {plan.products[j[k]]!r}"
                raise InputError(f"the rate for {pair} is given twice; keep one")
        plan.start = np.searchsorted(i, np.arange(m + 1, dtype=i.dtype))
        plan.product, plan.rate = j, a.copy()
        plan._check_rates()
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
    def machine(self) -> Ints:
        """The machine of each pair, built anew on each use."""
        return np.repeat(np.arange(len(self.time), dtype=np.int32), np.diff(self.start))

    def find_pairs(self, machine: Ints, product: Ints) -> Ints:
        """Where each pair stands in `rate`, or -1 if the machine cannot make the product."""
        if not len(self.rate):
            return np.full(len(machine), -1)
        low, end = self.start[machine], self.start[machine + 1]
        high = end
        while (searching := low < high).any():
            middle = (low + high) // 2
            before = searching & (self.product.take(middle, mode="clip") < product)
            low, high = np.where(before, middle + 1, low), np.where(before, high, middle)
        return np.where((low < end) & (self.product.take(low, mode="clip") == product), low, -1)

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
        plan._check_margins()
        return plan

    def with_rules(
        self,
        *,
        time_step: ArrayLike | None = None,
        min_run: ArrayLike | None = None,
        max_products: ArrayLike | None = None,
    ) -> Self:
        """A copy with shop-floor rules, each one number or one per machine (0 for no rule).

        A machine that already has its own value for a rule keeps it.
        """
        plan = copy.copy(self)
        merged = []
        asked = (time_step, min_run, max_products)
        for name, own, given in zip(Rules._fields, self.rules, asked, strict=True):
            if given is None:
                merged.append(own)
                continue
            values = _floats(given, name)
            if values.shape not in ((), own.shape):
                raise InputError(f"{name} must be one number, or one for each machine")
            values = np.where(own > 0, own, values)
            if (i := _first_bad(values)) is not None:
                raise _out_of_range(f"{name} of {self.machines[i]!r}", values[i])
            merged.append(values)
        plan.rules = Rules(*merged)
        if (plan.rules.max_products % 1).any():
            raise InputError("max_products must be a whole number")
        return plan

    def __repr__(self) -> str:
        m, n = len(self.time), len(self.assortment)
        return f"<Plan: {m} machines, {n} products, {len(self.rate)} rates>"

    def _set_margins(
        self,
        time: Any,
        assortment: Any,
        machines: Iterable[object] | None,
        products: Iterable[object] | None,
        shape: tuple[int, ...],
    ) -> None:
        m, n = shape
        if not m or not n:
            raise InputError("a plan needs at least one machine and one product")
        if assortment is None:
            raise InputError("the assortment is missing; give the amount of each product in a set")
        self.time, self.assortment = np.ones(m), np.ones(n)
        if machines is not None:
            self.machines = _names(machines, m, "machine")
        if products is not None:
            self.products = _names(products, n, "product")
        if time is not None:
            self.time = _margin(time, None if machines is None else self.machines, m, "time")
        names = None if products is None else self.products
        self.assortment = _margin(assortment, names, n, "assortment")
        self.rules = Rules(np.zeros(m), np.zeros(m), np.zeros(m))
        self._check_margins()

    def _check_margins(self) -> None:
        if (i := _first_bad(self.time)) is not None:
            raise _out_of_range(f"the time of {self.machines[i]!r}", self.time[i])
        if (j := _first_bad(self.assortment)) is not None:
            raise _out_of_range(f"the assortment of {self.products[j]!r}", self.assortment[j])
        if not self.assortment.any():
            raise InputError("the assortment is all zeros; a set needs at least one product")

    def _check_rates(self) -> None:
        if (k := _first_bad(self.rate)) is not None:
            pair = f"{self.machines[self.machine[k]]!r} for {self.products[self.product[k]]!r}"
            raise _out_of_range(f"the rate of {pair}", self.rate[k])


def _floats(values: Any, what: str) -> Floats:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must hold numbers only: {error}") from None


def _positions(values: ArrayLike, count: int, what: str) -> Ints:
    array = np.asarray(values)
    if array.ndim != 1 or (
        array.size and (array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= count)
    ):
        raise InputError(f"{what} must be a list of whole positions from 0 to {count - 1}")
    return array.astype(np.int32)


def _in_order(i: Ints, j: Ints) -> bool:
    return bool((i[1:] >= i[:-1]).all() and ((j[1:] > j[:-1]) | (i[1:] > i[:-1])).all())


def _names(given: Iterable[object], count: int, what: str) -> tuple[str, ...]:
    names = tuple(map(str, given))
    if len(names) != count:
        raise InputError(f"there are {count} {what}s but {len(names)} {what} names")
    if len(set(names)) != count:
        twice = Counter(names).most_common(1)[0][0]
        raise InputError(f"two {what}s are named {twice!r}; rename one")
    return names


def _margin(values: Any, names: tuple[str, ...] | None, count: int, what: str) -> Floats:
    """One number per machine or product, joined by name when both sides have names."""
    if hasattr(values, "columns") and len(values.columns) == 1:
        values = values.iloc[:, 0]
    if names is not None and hasattr(values, "items"):
        named = {str(name): value for name, value in values.items()}
        if len(named) != len(values):
            raise InputError(f"{what} has a name twice; keep one")
        if unmatched := sorted(named.keys() ^ set(names)):
            raise InputError(f"{what} and the rates must have the same names: {unmatched[:5]}")
        values = [named[name] for name in names]
    array = _floats(values, what).copy()
    if array.shape != (count,):
        raise InputError(f"{what} must be a list of {count} numbers")
    return array


def _changed(
    values: Floats, changes: Mapping[str, float], names: tuple[str, ...], what: str
) -> Floats:
    values = values.copy()
    for name, value in changes.items():
        if name not in names:
            raise InputError(f"the plan has no {what} named {name!r}")
        values[names.index(name)] = value
    return values


def _first_bad(values: Floats) -> int | None:
    if not len(values) or SMALLEST <= values.min() <= values.max() <= LARGEST:
        return None
    bad = np.flatnonzero(~((values == 0) | ((values >= SMALLEST) & (values <= LARGEST))))
    return int(bad[0]) if len(bad) else None


def _out_of_range(what: str, value: float) -> InputError:
    return InputError(f"{what} is {value:g}; use 0 or a number from {SMALLEST:g} to {LARGEST:g}")
