"""The plan's machines or its products, to be found by name."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import repeat

import numpy as np

from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold, fold_all, nearest, sketch, unguard
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing.context import Context

# Looking for the nearest name takes a moment for each thousand names.
_MOST_TO_SEARCH = 20_000


class Roster:
    def __init__(self, names: Sequence[str], what: str) -> None:
        self.names, self.what = names, what

    @cached_property
    def places(self) -> dict[str, int]:
        """The position of each folded name."""
        return dict(zip(fold_all(self.names), range(len(self.names)), strict=True))

    def look_up(self, keys: Sequence[str]) -> Ints:
        """The position of each folded name, or -1."""
        return np.fromiter(map(self.places.get, keys, repeat(-1)), np.int32, len(keys))

    def find(self, names: Sequence[str], place: Callable[[int], str], context: Context) -> Ints:
        """The position of each name. `place` gives the place of one that the plan lacks."""
        if len(self.places) < len(self.names):
            raise InputError(
                f"two {self.what}s of the plan differ only in case or spaces; rename one"
            )
        found = self.look_up(fold_all(names))
        for k in np.flatnonzero(found < 0).tolist():
            # A workbook made from a CSV file keeps the guards on its names.
            found[k] = self.places.get(fold(unguard(names[k])), -1)
        context.faults(
            [k for k in np.flatnonzero(found < 0).tolist() if names[k]],
            lambda k: (
                f"{place(k)}: the plan has no {self.what} {quoted(names[k])}"
                f"{suggestion(names[k], self.names)}; use the plan's names"
            ),
        )
        return found


def suggestion(name: str, names: Sequence[str]) -> str:
    """A question about the nearest name, or nothing."""
    meant = nearest(name, names[:_MOST_TO_SEARCH])
    return f" (is it {quoted(meant)}?)" if meant else ""


def slips_among(keys: Sequence[str], others: Sequence[str]) -> set[str]:
    """The folded names that are one of the others, mistyped.

    `Gear.`, `Gears` and `Gaer` are slips for `Gear`, but `P11` is none for `P10`, nor `Cap` for
    `Cup`, nor `Shirt XL` for `Shirt L`.
    """
    if not keys:
        return set()
    whole = {_plain(other) for other in others}
    near = whole.union(*map(_slips_of, others))
    return {key for key in keys if _plain(key) in near or not whole.isdisjoint(_slips_of(key))}


def _plain(key: str) -> str:
    """As the name looks, without its spaces and signs. One between two digits counts."""
    return re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", sketch(key))


def _slips_of(key: str) -> set[str]:
    """The name with one letter of a longer word dropped, or swapped with the next."""
    slips = set()
    for word in re.finditer(r"[^\W\d_]{4,}", key):
        for k in range(word.start() + 1, word.end()):
            slips.add(key[:k] + key[k + 1 :])
            slips.add(key[: k - 1] + key[k] + key[k - 1] + key[k + 1 :])
    return {*map(_plain, slips)}


def shape_of(key: str) -> str:
    """The same for `Lathe 1` and `Lathe 12`, and for `Line A` and `Line B`."""
    return re.sub(r"\d+|\b\w$", "0", key)


def numbers_in(key: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"[0-9]{1,18}", key)))
