"""A linear or mixed-integer model made of named blocks. Nothing here knows what a plan is."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bronfeld_cli.model.arrays import Flags, Floats, Ints

Per = Literal["", "pair", "need", "product", "machine", "limit"]

# Entries of a block of rows: each one's row within the block, its column, and its value.
Terms = tuple[ArrayLike, ArrayLike, ArrayLike]

# The keys of a block that has just one column.
ONE = np.zeros(1, dtype=int)

# Solvers drop tiny coefficients and take huge sides for infinite, so a row that leaves this range
# is rescaled.
_COMFORTABLE = 1e6


class Block(NamedTuple):
    """Columns or rows of one kind. Its k-th stands for the pair, need or machine `keys[k]`."""

    per: Per
    keys: Ints
    span: slice

    @property
    def places(self) -> Ints:
        return np.arange(self.span.start, self.span.stop)

    def spread(self, values: Floats, count: int) -> Floats:
        """The block's part of `values`, put at its keys among `count` zeros."""
        spread = np.zeros(count)
        spread[self.keys] = values[self.span]
        return spread


class Subset(NamedTuple):
    """The marked needs or machines, as the keys of a block of rows."""

    marked: Flags

    @property
    def keys(self) -> Ints:
        return np.flatnonzero(self.marked)

    def terms(self, owner: Ints, column: Ints, value: Floats | float) -> Terms:
        """Entries in the rows of their owners. Those of unmarked owners are left out."""
        kept, row = self.marked[owner], self.marked.cumsum() - 1
        return row[owner[kept]], column[kept], np.broadcast_to(value, len(kept))[kept]


class Model(NamedTuple):
    """Minimise `cost`·x, subject to `row_lower` ≤ A·x ≤ `row_upper` and 0 ≤ x ≤ `upper`.

    Column c of A has `value[start[c]:start[c + 1]]` in the rows `row[start[c]:start[c + 1]]`.
    A row has one finite side, or two equal ones. It was multiplied by its `row_scale`.
    """

    columns: dict[str, Block]
    rows: dict[str, Block]
    cost: Floats
    upper: Floats
    integer: Flags
    row_lower: Floats
    row_upper: Floats
    row_scale: Floats
    start: Ints
    row: Ints
    value: Floats

    def gather(self, **values: ArrayLike) -> Floats:
        """A value for every column, from one per key (or just one) for each block's name."""
        gathered = np.zeros(len(self.cost))
        for name, block in self.columns.items():
            given = np.asarray(values[name], dtype=float)
            gathered[block.span] = given[block.keys] if block.per else given
        return gathered


class Builder:
    """Takes blocks in any order, and makes the model."""

    def __init__(self) -> None:
        self.columns: dict[str, Block] = {}
        self.rows: dict[str, Block] = {}
        self._of_columns: list[tuple[Floats, ...]] = []
        self._of_rows: list[tuple[Floats, ...]] = []
        self._entries: list[tuple[np.ndarray, ...]] = []

    def add_columns(
        self,
        name: str,
        per: Per,
        keys: Ints,
        cost: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: ArrayLike = False,
    ) -> Ints:
        """Returns the places of the new columns."""
        self._of_columns.append(_per_key(keys, cost, upper, integer))
        return _appended(self.columns, name, per, keys).places

    def add_rows(
        self,
        name: str,
        per: Per,
        keys: Ints,
        *terms: Terms,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        scale: ArrayLike = 1.0,
    ) -> None:
        lower, upper, scale = _per_key(keys, lower, upper, scale)
        self._of_rows.append((lower * scale, upper * scale, scale))
        first = _appended(self.rows, name, per, keys).span.start
        for row, column, value in (np.broadcast_arrays(*entries) for entries in terms):
            self._entries.append((row + first, column, value * scale[row]))

    def model(self) -> Model:
        cost, upper, integer = map(np.concatenate, zip(*self._of_columns, strict=True))
        low, high, scale = map(np.concatenate, zip(*self._of_rows, strict=True))
        row, column, value = map(np.concatenate, zip(*self._entries, strict=True))
        order = np.argsort(column, kind="stable")
        order = order[value[order] != 0]
        start = np.searchsorted(column[order], np.arange(len(cost) + 1))
        sides, matrix = (low, high, scale), (start, row[order], value[order])
        return Model(self.columns, self.rows, cost, upper, integer > 0, *sides, *matrix)


def row_scales(side: Floats, row: Ints, coefficient: Floats) -> Floats:
    """For each row, a power of two that centres it on 1, or 1 if the row is fine."""
    low, high = np.where(side > 0, side, np.inf), side.copy()
    np.minimum.at(low, row, coefficient)
    np.maximum.at(high, row, coefficient)
    low, high = np.where(high > 0, low, 1.0), np.where(high > 0, high, 1.0)
    fine = (low >= 1 / _COMFORTABLE) & (high <= _COMFORTABLE)
    return np.where(fine, 1.0, np.exp2(-np.round(np.log2(low * high) / 2)))


def _appended(blocks: dict[str, Block], name: str, per: Per, keys: Ints) -> Block:
    first = max((block.span.stop for block in blocks.values()), default=0)
    blocks[name] = Block(per, keys, slice(first, first + len(keys)))
    return blocks[name]


def _per_key(keys: Ints, *values: ArrayLike) -> tuple[Floats, ...]:
    return tuple(np.broadcast_to(np.asarray(each, dtype=float), len(keys)) for each in values)
