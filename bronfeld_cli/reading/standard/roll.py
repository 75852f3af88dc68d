"""The names of a plan's machines, products or limits, to which every table is joined."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from bronfeld_cli.model.arrays import Flags, Ints
from bronfeld_cli.model.limits import ALL
from bronfeld_cli.model.names import fold, nearest
from bronfeld_cli.reading.context import Context, listed, quoted
from bronfeld_cli.reading.standard.table import Table

# Looking for a near name is slow, so only the first names on each side are compared.
_MOST_SUSPECTED, _MOST_COMPARED = 100, 5000
_MOST_CHECKS = 3


class Roll:
    """The names in the column `owner`, in the order of the tables that bring them."""

    def __init__(self, owner: str, *tables: Table | None) -> None:
        self._owner, spelled = owner, dict[str, str]()
        for names in (table.names[owner] for table in tables if table):
            for key, label in zip(names.keys, names.labels, strict=True):
                spelled.setdefault(key, label)
        self.labels = list(spelled.values())
        self._place = {key: k for k, key in enumerate(spelled)}

    def places(self, table: Table) -> Ints:
        """Each row's place on the roll. It is ALL for a blank, and for a name that is not there."""
        if (names := table.names.get(self._owner)) is None:
            return np.full(table.size, ALL, dtype=np.int32)
        places = np.array([self._place.get(key, ALL) for key in names.keys], dtype=np.int32)
        return places[names.code]

    def refuse_others(
        self, table: Table, fault: str, context: Context, among: Flags | bool = True
    ) -> None:
        """Report each name that is not on the roll. `fault` follows the name, and has the fix."""

        def describe(row: int) -> str:
            name = table.names[self._owner].label(row)
            meant = nearest(name, self.labels[:_MOST_COMPARED])
            return f"{table.place(row, self._owner)}: the {self._owner} {quoted(name)} {fault}" + (
                f"; did you mean {quoted(meant)}?" if meant else ""
            )

        context.faults(self._others(table, among), describe)

    def leave_out_others(self, table: Table, context: Context) -> None:
        """A master list may have more names than the plan, but not a misspelling of one."""
        if not len(rows := self._others(table)):
            return
        names, listed_places = table.names[self._owner], {*self.places(table).tolist()}
        unlisted: dict[tuple[int, ...], list[str]] = {}
        for place, label in enumerate(self.labels):
            if place not in listed_places:
                unlisted.setdefault(_numbers_in(label), []).append(label)
        for row in rows[:_MOST_SUSPECTED].tolist():
            name = names.label(row)
            if meant := nearest(name, unlisted.get(_numbers_in(name), [])[:_MOST_COMPARED]):
                context.fault(
                    f"{table.place(row, self._owner)}: the plan has no {self._owner} "
                    f"{quoted(name)}; did you mean {quoted(meant)}? If not, leave out this row"
                )
        context.not_used(
            f"the rows of {table.name} for {listed(rows, lambda row: quoted(names.label(row)))}",
            "they are not in the plan",
        )

    def _others(self, table: Table, among: Flags | bool = True) -> Ints:
        """The first row of each name that is not on the roll."""
        if (names := table.names.get(self._owner)) is None:
            return np.arange(0)
        is_other = np.array([bool(key) and key not in self._place for key in names.keys], bool)
        rows = np.flatnonzero(is_other[names.code] & among)
        return np.sort(rows[np.unique(names.code[rows], return_index=True)[1]])


def misspellings(unordered: Sequence[str], ordered: Sequence[str]) -> Iterator[str]:
    """A check on each name with no order that is an ordered one but for signs or leading 0s."""
    meant = {_bare(name): name for name in ordered} if unordered else {}
    for name in [name for name in unordered if _bare(name) in meant][:_MOST_CHECKS]:
        yield (
            f"{quoted(name)} has rates and no assortment, and was taken for another product than "
            f"{quoted(meant[_bare(name)])} (mend the name, or give it the assortment 0)."
        )


def _bare(name: str) -> str:
    return re.sub(r"(?<!\d)0+(?=\d)|(?<!\d)\W+|\W+(?!\d)", "", fold(name))


def _numbers_in(name: str) -> tuple[int, ...]:
    """Names with other numbers, as P-11 and P-12 have, are other things however near they are."""
    return tuple(map(int, re.findall(r"[0-9]+", name)))
