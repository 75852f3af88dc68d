"""The array types used throughout."""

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
