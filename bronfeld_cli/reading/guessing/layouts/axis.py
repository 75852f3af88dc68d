"""One side of a grid, and the lines that give its time, its assortment and its other numbers."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import block
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.asides import extremes
from bronfeld_cli.reading.guessing.layouts.lines import Lines
from bronfeld_cli.reading.guessing.layouts.numbers import called
from bronfeld_cli.reading.guessing.layouts.one_number import likeliest
from bronfeld_cli.reading.guessing.roles import OWNER, USES, role_for
from bronfeld_cli.reading.guessing.words import LIKELY, NEARLY_SURE, Role

# Headings with unknown words are looked for among this many lines.
_MOST_LOOSE = 200
# Where no other table gives the names, only among this many at each end.
_ENDS = 8

# The names that other tables give to one side of a grid, and to the other.
Known = tuple[Collection[str], Collection[str]]


class Axis(NamedTuple):
    """The machines or the products, and the lines that cross them."""

    lines: Lines
    time_or_assortment: Lines | None = None
    further: Lines | None = None  # costs, rules and the like

    @property
    def entry(self) -> int | None:
        """The column in which a line has its time or its assortment."""
        return int(self.time_or_assortment.rows[0]) if self.time_or_assortment else None

    @property
    def crossing_columns(self) -> Ints:
        crossing = [lines.rows for lines in (self.time_or_assortment, self.further) if lines]
        return np.concatenate([np.arange(0), *crossing])


def split_axes(
    machines: Lines,
    products: Lines,
    known: Known,
    context: Context,
) -> tuple[Axis, Axis]:
    """Take the machines' numbers from among the products, and the products' from the machines."""
    time, of_machines, only_products = _take(products, "time", machines, known[::-1], context)
    amounts, of_products, only_machines = _take(machines, "assortment", products, known, context)
    if time and amounts:
        _note_corner(time, amounts, context)
    return Axis(only_machines, time, of_machines), Axis(only_products, amounts, of_products)


def _take(
    lines: Lines, role: Role, across: Lines, both: Known, context: Context
) -> tuple[Lines | None, Lines, Lines]:
    """The line that has the role, the other lines about the same owner, and the rest.

    A line named `Time` is a product if another table knows it, or if it has an assortment, and
    likewise for machines. That leaves a plant free to make a product called Time.
    """
    keys, owner, known = lines.keys, OWNER[role], both[0]
    crossing = across.rows[
        find_time_or_assortment(across.keys, "time" if role != "time" else "assortment", context)
    ]
    entries = (lines.sheet.kind[:, crossing][lines.rows] >= kinds.NUMBER).sum(axis=1)
    is_entered = entries == max(len(crossing), 1)

    usual = [k for k in context.find_usual(keys, role) if keys[k] not in known]
    free = [k for k in usual if not is_entered[k]]
    rivals = likeliest(lines, context.find_named(keys, role) or free or usual, role)
    chosen = lines.one_for(role, rivals, across.rows)

    # Where no other table gives the names, a heading must be known word for word.
    has_known_names = len(crossing) > 0 or len(known) > 0
    loose = np.flatnonzero(~is_entered).tolist() if has_known_names else []
    loose = [k for k in loose if keys[k] not in known][:_MOST_LOOSE]
    sure = [k for k, its_role in words.roles_among(tuple(keys)) if its_role]
    sure += [
        k
        for k in _ends(keys)
        if words.role_of(keys[k], NEARLY_SURE) or role_for(keys[k], [owner], context) == "count"
    ]
    if role == "assortment" and chosen is None and not both[1]:  # a plan for profit needs none
        sure += [
            k for k in _ends(keys) if words.role_of(keys[k], LIKELY) in ("cost", "price", "profit")
        ]
    suspects = {k for k in sure + loose if not is_entered[k] and keys[k] not in known}
    suspects -= {chosen, *extremes(lines, across.rows, known)}
    further = {k for k in suspects if _is_about(keys[k], owner, has_known_names, context)}
    if role == "assortment" and not has_known_names and (chosen is not None or both[1]):
        further -= _among_machines(lines, further, chosen, across, context)
    further |= {k for use in USES for k in context.find_named(keys, use)}
    taken = sorted(further) + ([] if chosen is None else [chosen])
    return (
        None if chosen is None else lines.take([chosen]),
        lines.take(sorted(further)),
        lines.without(taken),
    )


def _among_machines(
    lines: Lines, further: set[int], end: int | None, across: Lines, context: Context
) -> set[int]:
    """With no time to tell them by, lines such as `Stock` are machines if they stand as those do.

    That is before the assortment at `end`, and between other machines unless it is a bare word.
    """
    has_numbers = kinds.with_numbers(block(lines.sheet.kind, lines.rows, across.rows))
    plain = [k for k in np.flatnonzero(has_numbers).tolist() if k not in further and k != end]
    if not further or not plain:
        return set()
    is_last = end is not None and end > plain[-1]
    found = set()
    for k in sorted(further):
        key = lines.keys[k]
        role = role_for(key, ["product"], context)
        is_bare = key.rstrip("0123456789 ").isalpha() and (
            k < end if is_last and end else end is None or k > end
        )
        is_bare &= (np.diff(lines.sheet.rows[lines.rows[max(k - 1, 0) : k + 1]]) == 1).all()
        is_placed = is_bare or plain[0] < k < plain[-1]
        if is_placed and role and role not in context.asked and not words.is_note(key):
            found.add(k)
            if context.is_free(key):
                context.check(
                    f"{quoted(lines.names[k])} was read as a machine (if it is the "
                    f"{called(role)}, give {flag_for(role, lines.names[k])})."
                )
    return found


def find_time_or_assortment(keys: list[str], role: Role, context: Context) -> list[int]:
    """The lines named for the time or the assortment or, failing that, the one that nearly is."""
    if found := context.find(keys, role):
        return found
    nearly = [k for k in _ends(keys) if words.role_of(keys[k], NEARLY_SURE) == role]
    return [k for k in nearly if context.is_free(keys[k]) and len(nearly) == 1]


def _ends(keys: list[str]) -> set[int]:
    return {*range(len(keys))[:_ENDS], *range(len(keys))[-_ENDS:]}


def _is_about(key: str, owner: Role, has_known_names: bool, context: Context) -> bool:
    """Whether a line with this name holds a number for each machine, or for each product."""
    if context.ignores(key) or (words.may_be_total(key) and not words.role_of(key)):
        return False
    role = None if key[:1].isdigit() or key == "per" else role_for(key, [owner], context)
    if role in OWNER or role == "periods":
        return words.unit_in_name(key) != key
    if role in ("rate", "cycle"):
        return has_known_names and words.role_of(key) is not None
    return role in USES or (has_known_names and (words.is_period(key) or words.is_a_fact(key)))


def _note_corner(time: Lines, assortment: Lines, context: Context) -> None:
    """Say so if a number stands where the time meets the assortment."""
    sheet, cell = assortment.sheet, (assortment.rows[0], time.rows[0])
    if sheet.value[cell] > 0:
        context.notice(
            f"{sheet.place(*cell)}: left out {sheet.text(*cell)}, as "
            f"{quoted(assortment.names[0])} was taken for the assortment and "
            f"{quoted(time.names[0])} for the time"
        )
        context.not_used(f"cell {sheet.address(*cell)}")
