"""Rates as a list, with or without operations, turned into needs and a table of pairs."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.forms.columns import ROLES
from bronfeld_cli.model.given import Given
from bronfeld_cli.model.pairs import Needs, Pairs
from bronfeld_cli.model.plan_data import PlanData
from bronfeld_cli.model.values import floats, is_blank

Names = Iterable[object] | None


def is_listing(rates: Any) -> bool:
    """Whether a frame has a row per rate, and not per machine."""
    return hasattr(rates, "columns") and {"machine", "product", "rate"} <= set(rates.columns)


def by_row(columns: Mapping[str, Any], rows: int) -> list[str]:
    """Those of the columns that can be given per rate, and are plain lists of that length."""
    return [
        role
        for role, value in columns.items()
        if role in ROLES
        and "rate" in ROLES[role].owners
        and isinstance(value, list | np.ndarray)
        and len(value) == rows > 0
        and np.isscalar(value[0])
    ]


class Listing(NamedTuple):
    """A row per rate, in any order. `columns` are further values for each row."""

    machine: Ints
    product: Ints
    rate: Floats
    operation: Names
    machines: Names
    products: Names
    shape: tuple[int, int]
    columns: Mapping[str, Any]
    machines_are: str = "alternatives"

    @classmethod
    def of_frame(cls, frame: Any) -> "Listing":
        keys = ("machine", "product", "rate", "operation")
        per_rate = [role for role in ROLES if "rate" in ROLES[role].owners]
        for column in frame.columns.difference([*keys, *per_rate]):
            raise InputError(f"rates has the column {column!r}; drop it, or give it as a keyword")
        (i, machines), (j, products) = (frame[key].map(str).factorize() for key in keys[:2])
        return cls(
            i.astype(np.int32),
            j.astype(np.int32),
            floats(frame["rate"].fillna(0), "rate"),
            frame.get("operation"),
            machines,
            products,
            (len(machines), len(products)),
            {role: frame[role] for role in per_rate if role in frame.columns},
        )

    @classmethod
    def of_grid(cls, grid: Floats, machines: Names, products: Names, operation: Names) -> "Listing":
        """With `operation`, each column is an operation, under the name of its product."""
        grid, product = np.where(np.isnan(grid), 0.0, grid), np.arange(grid.shape[1])
        listed = grid != 0
        if operation is not None:
            owners, operation = (
                [] if products is None else list(map(str, products)),
                list(operation),
            )
            if not len(owners) == len(operation) == len(product):
                raise InputError(f"products and operation must name each of {len(product)} columns")
            products = index = {name: j for j, name in enumerate(dict.fromkeys(owners))}
            product = np.array([index[name] for name in owners])
            listed[:1, ~listed.any(axis=0)] = True  # an operation that nobody does is still needed
        column, machine = (places.astype(np.int32) for places in np.nonzero(listed.T))
        named = None if operation is None else [operation[k] for k in column.tolist()]
        shape = len(grid), int(product.max(initial=-1)) + 1
        rows = machine, product[column].astype(np.int32), grid[machine, column]
        return cls(*rows, named, machines, products, shape, {})

    def as_stages(self, machines: tuple[str, ...]) -> "Listing":
        """Each machine that has a rate for a product becomes one of its operations."""
        if self.machines_are != "stages":
            raise InputError(f"machines_are is {self.machines_are!r}; use alternatives or stages")
        if self.operation is not None:
            raise InputError("the operations already say which machines are stages; drop one")
        kept = self.rate != 0
        machine = self.machine[kept]
        return self._replace(
            machine=machine,
            product=self.product[kept],
            rate=self.rate[kept],
            operation=[machines[i] for i in machine.tolist()],
            columns={role: floats(values, role)[kept] for role, values in self.columns.items()},
        )

    def needs(self) -> tuple[Needs, Ints]:
        """The needs, and each row's. The operations of a product keep the order they came in."""
        if self.operation is None:
            return Needs.plain(self.shape[1]), self.product
        names = ["" if is_blank(name) else str(name) for name in self.operation]
        if len(names) != len(self.product):
            raise InputError(f"operation must be a list of {len(self.product)} names")
        rows = list(zip(self.product.tolist(), names, strict=True))
        unlisted = [(j, "") for j in np.delete(np.arange(self.shape[1]), self.product).tolist()]
        needs = sorted(dict.fromkeys(rows + unlisted), key=lambda need: need[0])
        place = {need: k for k, need in enumerate(needs)}
        owners, operations = zip(*needs, strict=True)
        need = np.array([place[row] for row in rows], dtype=np.int32)
        return Needs(np.array(owners, dtype=np.int32), operations), need

    def pairs(self, need: Ints, plan: PlanData) -> Pairs:
        """The rows with a rate, in order. The plan must already have its names and needs."""
        i, k, a = self.machine, need, self.rate
        if not a.all():
            i, k, a = i[a != 0], k[a != 0], a[a != 0]
        if not ((i[1:] >= i[:-1]).all() and ((k[1:] > k[:-1]) | (i[1:] > i[:-1])).all()):
            order = np.argsort(i.astype(np.int64) * len(plan.needs.product) + k, kind="stable")
            i, k, a = i[order], k[order], a[order]
            for row in np.flatnonzero((i[1:] == i[:-1]) & (k[1:] == k[:-1]))[:1]:
                pair = f"{plan.machines[i[row]]!r} and {plan.need_name(k[row])!r}"
                raise InputError(f"the rate for {pair} is given twice; keep one")
        return Pairs(np.searchsorted(i, np.arange(self.shape[0] + 1, dtype=i.dtype)), k, a.copy())

    def given(self, need: Ints) -> dict[str, Given]:
        """The further columns, for the rows that have a rate."""
        kept = self.rate != 0 if self.columns else slice(0)
        return {
            role: Given(floats(values, role)[kept], self.machine[kept], need=need[kept])
            for role, values in self.columns.items()
        }
