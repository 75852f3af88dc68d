"""The array types used throughout, and a few operations on them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]

# A table, as columns of equal length under their output names. NaN stands for "no value".
Columns = dict[str, list[str] | Floats | Ints | Flags]


def sorted_set(numbers: Ints) -> Ints:
    """Each number once, in order. Asked for just that, `np.unique` imports all of `numpy.ma`."""
    return np.unique(numbers, return_counts=True)[0]


def is_among(numbers: Ints, others: Ints) -> Flags:
    """`np.isin`, which like a bare `np.unique` may take 20 ms to import masked arrays."""
    if not len(others):
        return np.zeros(len(numbers), dtype=bool)
    others = np.sort(others)
    return np.asarray(others.take(np.searchsorted(others, numbers), mode="clip") == numbers)


def least_of_each(owner: Ints, values: Floats, owners: int) -> Floats:
    """Each owner's least value; inf if it has none."""
    least = np.full(owners, np.inf)
    np.minimum.at(least, owner, values)
    return least


def sums(owner: Ints, values: Floats, owners: int) -> Floats:
    """The sum of each owner's values."""
    return np.bincount(owner, values, owners).astype(np.float64, copy=False)
