"""Who can do what: the needs of a plan, and the table of its pairs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats, Ints


class Needs(NamedTuple):
    """What a set is made of. A need is one operation of a product, or else the whole product.

    Needs are in the order of their products, and every product has at least one.
    """

    product: Ints
    operation: tuple[str, ...] | None = None  # None in a plan with no operations

    @classmethod
    def plain(cls, products: int) -> "Needs":
        return cls(np.arange(products, dtype=np.int32))

    @property
    def first(self) -> Ints:
        """The first need of each product. What counts once for a product is counted there."""
        return np.flatnonzero(np.diff(self.product, prepend=-1))

    @property
    def is_first(self) -> Flags:
        return np.diff(self.product, prepend=-1) > 0

    def least(self, per_need: Floats) -> Floats:
        """For each product, the least over its needs: what passed all its operations."""
        return np.minimum.reduceat(per_need, self.first)

    def total(self, per_need: Floats) -> Floats:
        """For each product, the sum over its needs."""
        return np.add.reduceat(per_need, self.first)


@dataclass(frozen=True, eq=False)
class Pairs:
    """A row for each machine and need that has a positive rate, by machine and then by need.

    Machine i owns the rows `start[i]:start[i + 1]`. `columns` holds whatever else is known per
    pair, with NaN where nothing was given, and is cut together with the rest.
    """

    start: Ints
    need: Ints
    rate: Floats
    columns: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def machine(self) -> Ints:
        """The machine of each pair, built anew on each use."""
        return np.repeat(np.arange(len(self.start) - 1, dtype=np.int32), np.diff(self.start))

    def column(self, name: str) -> Floats:
        """A column in which nothing means 0."""
        if name not in self.columns:
            return np.zeros(len(self.rate))
        return np.nan_to_num(self.columns[name])

    def with_columns(self, **columns: Floats) -> "Pairs":
        rate = columns.pop("rate", self.rate)
        return Pairs(self.start, self.need, rate, {**self.columns, **columns})

    def kept(self, keep: Flags) -> "Pairs":
        """The marked rows."""
        rows = np.flatnonzero(keep)
        columns = {name: values[rows] for name, values in self.columns.items()}
        return Pairs(np.searchsorted(rows, self.start), self.need[rows], self.rate[rows], columns)

    def cut(self, machines: Flags, needs: Flags) -> "Pairs":
        """The rows among the marked machines and needs, which are numbered afresh."""
        part = self.kept(machines[self.machine] & needs[self.need])
        need = (needs.cumsum(dtype=np.int32) - 1)[part.need]
        return Pairs(part.start[np.append(machines, True)], need, part.rate, part.columns)

    def find(self, machine: Ints, need: Ints) -> Ints:
        """The row of each machine and need, or -1 if there is none."""
        if not len(self.rate):
            return np.full(len(machine), -1)
        low, end = self.start[machine], self.start[machine + 1]
        high = end
        while (searching := low < high).any():
            middle = (low + high) // 2
            before = searching & (self.need.take(middle, mode="clip") < need)
            low, high = np.where(before, middle + 1, low), np.where(before, high, middle)
        return np.where((low < end) & (self.need.take(low, mode="clip") == need), low, -1)
