"""Numbers and names as a program gives them, checked and turned into arrays."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.errors import InputError

# Within this range no product or quotient of a plan's numbers overflows.
SMALLEST, LARGEST = 1e-30, 1e30


def floats(values: Any, what: str) -> Floats:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must hold numbers only: {error}") from None


def positions(values: ArrayLike, count: int, what: str) -> Ints:
    array = np.asarray(values)
    if array.ndim != 1 or (
        array.size and (array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= count)
    ):
        raise InputError(f"{what} must be a list of whole positions from 0 to {count - 1}")
    return array.astype(np.int32)


def distinct_names(given: Iterable[object], count: int, what: str) -> tuple[str, ...]:
    names = tuple(map(str, given))
    if len(names) != count:
        raise InputError(f"there are {count} {what}s but {len(names)} {what} names")
    if len(set(names)) != count:
        twice = Counter(names).most_common(1)[0][0]
        raise InputError(f"two {what}s are named {twice!r}; rename one")
    return names


def margin(values: Any, names: tuple[str, ...] | None, count: int, what: str) -> Floats:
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
    array = floats(values, what).copy()
    if array.shape != (count,):
        raise InputError(f"{what} must be a list of {count} numbers")
    return array


def first_bad(values: Floats) -> int | None:
    """The place of the first number that is neither 0 nor within the range."""
    if not len(values) or SMALLEST <= values.min() <= values.max() <= LARGEST:
        return None
    bad = np.flatnonzero(~((values == 0) | ((values >= SMALLEST) & (values <= LARGEST))))
    return int(bad[0]) if len(bad) else None


def out_of_range(what: str, value: float) -> InputError:
    return InputError(f"{what} is {value:g}; use 0 or a number from {SMALLEST:g} to {LARGEST:g}")


def is_blank(name: object) -> bool:
    """Whether a cell of a frame holds no name."""
    return str(name).strip() in ("", "None", "nan", "<NA>") and name not in ("None", "nan")
