"""Joining the rates to the time and the assortment, by name."""

from itertools import repeat
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.periods import PeriodRows
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.lines import Lines
from bronfeld_cli.reading.guessing.layouts.orders import is_order_book
from bronfeld_cli.reading.guessing.roles import OWNER
from bronfeld_cli.reading.guessing.roster import numbers_in, shape_of, slips_among, suggestion
from bronfeld_cli.reading.guessing.time_and_assortment import TimeOrAssortment
from bronfeld_cli.reading.guessing.words import Role

_MOST_NAMED = 40


class Side(NamedTuple):
    """The plan's machines or its products."""

    names: list[str]
    values: Floats  # the time or the assortment
    position: Ints  # of each of the rates' names
    by_period: PeriodRows | None = None


def join(
    rates: Field, role: Role, table: TimeOrAssortment | None, has_other: bool, context: Context
) -> Side:
    """A grid gives the order of the names. For a list, the other table does."""
    lines, is_list = rates.names[OWNER[role]].lines, not rates.across
    own = np.arange(len(lines.rows), dtype=np.int32)
    if table is None:
        return Side(lines.names, np.ones(len(own)), own)
    entry = _positions(lines.keys, table.lines.keys)
    if len(entry) > 1 and (entry < 0).all() and table.lines.names:
        raise InputError(
            f"{table.lines.sheet.origin}: the {role} is for "
            f"{listed(table.lines.names, quoted, 3)}, "
            f"but the rates' {OWNER[role]}s are {listed(lines.names, quoted, 3)}; use the same "
            f"names in both, or name the column that has them with --{OWNER[role]}-name"
        )
    values = np.r_[table.values, np.nan][entry]
    others = np.delete(np.arange(len(table.values)), entry[entry >= 0])
    if role == "assortment" and is_order_book(table.field):
        unordered = _unordered(lines, table.lines, entry, others)
        if unordered and not (is_list or has_other):  # a line that is unlike them may be the time
            shapes = {*map(shape_of, table.lines.keys)}
            unordered = [k for k in unordered if shape_of(lines.keys[k]) in shapes]
        values[unordered] = 0.0
        if unordered:
            shown = listed(unordered, lambda k: quoted(lines.names[k]), _MOST_NAMED)
            context.say(f"There is no order for {shown}, so none is needed.")
    _refuse_missing(
        np.flatnonzero(np.isnan(values)),
        lines,
        table,
        entry,
        others,
        not is_list and not has_other,
        context,
    )

    for k in others[np.isnan(table.values[others])][:_MOST_NAMED].tolist():
        context.not_used(table.lines.describe(k))
    others = others[~np.isnan(table.values[others])].tolist()
    if others:
        context.notice(
            f"{table.lines.sheet.origin}: there are no rates for "
            f"{listed(others, lambda k: quoted(table.lines.names[k]))}"
        )
    names = lines.names + [table.lines.names[k] for k in others]
    values = np.r_[values, table.values[others]]
    source = np.r_[entry, others].astype(np.intp)
    if is_list:
        order = np.argsort(source)
        own = np.argsort(order).astype(np.int32)[own]
        names, values, source = (
            np.array(names, dtype=object)[order].tolist(),
            values[order],
            source[order],
        )
    rows = table.by_period
    if rows is not None:
        place = np.zeros(len(table.values), dtype=np.intp)
        place[source[source >= 0]] = np.flatnonzero(source >= 0)
        rows = rows._replace(owner=place[rows.owner])
    return Side(names, values, own, rows)


def _positions(keys: list[str], among: list[str]) -> Ints:
    """Where each key stands among the others, or -1."""
    if keys == among:
        return np.arange(len(keys))
    index = dict(zip(among, range(len(among)), strict=True))
    return np.fromiter(map(index.get, keys, repeat(-1)), np.intp, len(keys))


def _unordered(products: Lines, ordered: Lines, entry: Ints, unmatched: Ints) -> list[int]:
    """The products with no line in an order book, but for those that may be mistyped."""
    lacking = np.flatnonzero(entry < 0).tolist()
    slips = slips_among([products.keys[k] for k in lacking], ordered.keys)
    # An order for a product with no rates makes any near name suspect, but for another number.
    strays: dict[tuple[int, ...], list[str]] = {}
    for k in unmatched.tolist():
        strays.setdefault(numbers_in(ordered.keys[k]), []).append(ordered.keys[k])
    keys = [products.keys[k] for k in lacking[:_MOST_NAMED]]
    slips |= {key for key in keys if suggestion(key, strays.get(numbers_in(key), []))}
    return [k for k in lacking if products.keys[k] not in slips]


def _refuse_missing(
    missing: Ints,
    lines: Lines,
    table: TimeOrAssortment,
    entry: Ints,
    others: Ints,
    is_wanting: bool,
    context: Context,
) -> None:
    """`is_wanting` says that the grid lacks the other of the two, which such a line may well be."""
    role = table.field.role or "time"
    other, owner = "assortment" if role == "time" else "time", OWNER[role]

    def describe(k: int) -> str:
        name = quoted(lines.names[k])
        fix = f"if it is no {owner}, give --ignore {name}"
        if is_wanting:
            fix = f"if it is the {other}, give --{other}-name {name}"
        if entry[k] < 0:
            unmatched = [table.lines.names[k] for k in others.tolist()] or table.lines.names
            return (
                f"{lines.place(k)}: the {owner} {name} has no {role} in "
                f"{table.lines.sheet.origin}{suggestion(lines.names[k], unmatched)}; "
                f"add it there, or mend the name; {fix}"
            )
        unused = "does not work" if role == "time" else "is not needed"
        return (
            f"{table.place(entry[k])}: {name} has no {role}; type it, or 0 if the {owner} "
            f"{unused}; {fix}"
        )

    context.faults([k for k in missing.tolist() if lines.keys[k]], describe)
