"""Records that share a key: the one way in which every table finds its repeated rows."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints


class Repeats(NamedTuple):
    """Positions among the records."""

    first: Ints  # each key's first record, in the order of the keys
    later: Ints  # all the others, in their own order
    earlier: Ints  # for each of those, the first record with its key

    @classmethod
    def of(cls, *codes: Ints) -> "Repeats":
        """The key is all these codes together."""
        key, nothing = joint_key(*codes), np.arange(0)
        if (key[1:] > key[:-1]).all():
            return cls(np.arange(len(key)), nothing, nothing)
        order = np.argsort(key)
        starts = np.append(True, np.diff(key[order]) != 0)
        if starts.all():
            return cls(order, nothing, nothing)
        first = np.minimum.reduceat(order, np.flatnonzero(starts))
        earlier = np.empty_like(order)
        earlier[order] = first[starts.cumsum() - 1]
        later = np.flatnonzero(earlier != np.arange(len(key)))
        return cls(first, later, earlier[later])

    def differing(self, values: Floats | Ints) -> list[tuple[int, int]]:
        """Each later record whose value is not that of its key's first, with that first."""
        differs = values[self.later] != values[self.earlier]
        return list(zip(self.later[differs].tolist(), self.earlier[differs].tolist(), strict=True))


def joint_key(first: Ints, *others: Ints) -> Ints:
    """One number for each record, which sorts as its codes do. No code is negative."""
    key = first.astype(np.int64)
    for code in others:
        if key.max(initial=0) >= 2**31:
            key = np.unique(key, return_inverse=True)[1]
        key = key * (int(code.max(initial=0)) + 1) + code
    return key


def count_keys(*columns: Ints | Floats) -> int:
    """The number of different records in these columns."""
    return len(Repeats.of(*(np.unique(each, return_inverse=True)[1] for each in columns)).first)


def depends_on(values: Ints | Floats, *codes: Ints) -> bool:
    """Whether records with the same codes always have the same value."""
    repeats = Repeats.of(*codes)
    return bool((values[repeats.later] == values[repeats.earlier]).all())
