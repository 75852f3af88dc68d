"""Joining the rates to the time and the assortment, by name."""

from itertools import repeat
from typing import NamedTuple

import numpy as np

from bronfeld_cli.arrays import Flags, Floats, Ints
from bronfeld_cli.errors import InputError
from bronfeld_cli.reading.context import Context, listed, quoted
from bronfeld_cli.reading.layouts.fields import Margin
from bronfeld_cli.reading.layouts.lines import Lines
from bronfeld_cli.reading.roles import OWNER
from bronfeld_cli.reading.roster import suggestion
from bronfeld_cli.reading.words import Role


class Side(NamedTuple):
    """The plan's machines or its products."""

    names: list[str]
    values: Floats  # the time or the assortment
    position: Ints  # of each of the rates' names


def join(lines: Lines, margin: Margin | None, role: Role, is_list: bool, context: Context) -> Side:
    """A grid gives the order of the names. For a list, the margin's table does."""
    own = np.arange(len(lines.rows), dtype=np.int32)
    if margin is None:
        return Side(lines.names, np.ones(len(own)), own)
    entry = _positions(lines.keys, margin.lines.keys)
    if len(entry) > 1 and (entry < 0).all() and margin.lines.names:
        raise InputError(
            f"{margin.lines.sheet.origin}: the {role} is for "
            f"{listed(margin.lines.names, quoted, 3)}, "
            f"but the rates' {OWNER[role]}s are {listed(lines.names, quoted, 3)}; use the same "
            f"names in both, or name the column that has them with --{OWNER[role]}-name"
        )
    values = np.r_[margin.values, np.nan][entry]
    others = np.delete(np.arange(len(margin.values)), entry[entry >= 0])
    _refuse_missing(lines, margin, role, entry, np.isnan(values), others, context)

    others = others[~np.isnan(margin.values[others])].tolist()
    if others:
        context.notice(
            f"{margin.lines.sheet.origin}: there are no rates for "
            f"{listed(others, lambda k: quoted(margin.lines.names[k]))}"
        )
    names = lines.names + [margin.lines.names[k] for k in others]
    values = np.r_[values, margin.values[others]]
    if not is_list:
        return Side(names, values, own)
    order = np.argsort(np.r_[entry, others])
    position = np.argsort(order).astype(np.int32)[own]
    return Side(np.array(names, dtype=object)[order].tolist(), values[order], position)


def _positions(keys: list[str], among: list[str]) -> Ints:
    """Where each key stands among the others, or -1."""
    if keys == among:
        return np.arange(len(keys))
    index = dict(zip(among, range(len(among)), strict=True))
    return np.fromiter(map(index.get, keys, repeat(-1)), np.intp, len(keys))


def _refuse_missing(
    lines: Lines,
    margin: Margin,
    role: Role,
    entry: Ints,
    missing: Flags,
    others: Ints,
    context: Context,
) -> None:
    def describe(k: int) -> str:
        name = quoted(lines.names[k])
        if entry[k] < 0:
            unmatched = [margin.lines.names[k] for k in others.tolist()]
            return (
                f"{lines.place(k)}: the {OWNER[role]} {name} has no {role} in "
                f"{margin.lines.sheet.origin}{suggestion(lines.names[k], unmatched)}; "
                f"add it there, mend the name, or give --ignore {name}"
            )
        unused = "does not work" if role == "time" else "is not needed"
        other = "assortment" if role == "time" else "time"
        return (
            f"{margin.place(entry[k])}: {name} has no {role}; type it, or 0 if the "
            f"{OWNER[role]} {unused}; if it is the {other}, give --{other}-name {name}, and if "
            f"it is of no use, --ignore {name}"
        )

    context.faults([k for k in np.flatnonzero(missing).tolist() if lines.keys[k]], describe)
