"""A table of further numbers about machines and products that the rates have already named."""

from collections.abc import Collection, Mapping

import numpy as np

from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.frame import Frame
from bronfeld_cli.reading.guessing.layouts.grid import read_grid
from bronfeld_cli.reading.guessing.layouts.header import TOP, headings, no_headings
from bronfeld_cli.reading.guessing.layouts.lines import Lines
from bronfeld_cli.reading.guessing.layouts.operations import operation_lines
from bronfeld_cli.reading.guessing.layouts.records import Table, number_columns
from bronfeld_cli.reading.guessing.roles import OWNER
from bronfeld_cli.reading.guessing.words import Role

# The names are looked for in this many rows.
_DOWN = 500

Known = Mapping[Role, Collection[str]]


def read_further(sheet: Sheet, known: Known, context: Context) -> list[Field]:
    """The fields of a grid or a list, down the sheet or across. None if it names no one."""
    steps, known = known.get("operation", ()), {owner: known[owner] for owner in OWNER.values()}
    ways = (sheet, _name_columns), (sheet.flipped, _name_columns), (sheet, _headed_column)
    for lying, find in ways if sheet.kind.size else ():
        found = find(lying, known, context)
        if not found:
            continue
        at = {owner: column for owner, (column, _) in found.items()}
        header = _header(lying, at, min(row for _, row in found.values()))
        columns = no_headings(lying) if header < 0 else headings(lying, header, context)
        if len(at) == 1 and _heads_a_grid(columns, next(iter(at.items())), known):
            if lying.transposed:
                continue
            frame = Frame.under(lying, header, context, *at.values())
            return read_grid(frame, known["machine"], known["product"], context)
        if "product" in at and (named := operation_lines(columns.keys, context)):
            at |= {} if named[0] in at.values() else {"operation": named[0]}
        rest = [k for k in range(len(columns.keys)) if k not in at.values()]
        if rest:
            names = {*known["machine"], *known["product"]}
            return Table(
                columns, at, number_columns(columns, rest) or rest, context, names
            ).other_fields()
    return _of_operations(sheet, steps, context) if steps and sheet.kind.size else []


def _of_operations(sheet: Sheet, known: Collection[str], context: Context) -> list[Field]:
    """The fields of a table with a line for each operation, whatever the product."""
    for lying in (sheet, sheet.flipped):
        for column, row in _name_columns(lying, {"operation": known}, context).values():
            header = _header(lying, {"operation": column}, row)
            columns = no_headings(lying) if header < 0 else headings(lying, header, context)
            if rest := number_columns(
                columns, [k for k in range(len(columns.keys)) if k != column]
            ):
                return Table(columns, {"operation": column}, rest, context, known).other_fields()
    return []


def _name_columns(sheet: Sheet, known: Known, context: Context) -> dict[Role, tuple[int, int]]:
    """For the machines and for the products, the column that lists them and its first such row."""
    rows, rivals = np.arange(min(len(sheet.rows), _DOWN)), []
    for column in range(min(len(sheet.columns), TOP)):
        keys, kind = Lines.of(sheet, rows, column).keys, sheet.kind[rows, column]
        for owner, names in known.items():
            if hits := [row for row, key in enumerate(keys) if key in names]:
                above, body = keys[: hits[0]][-TOP:], kind[hits[0] :][kind[hits[0] :] > kinds.BLANK]
                is_headed = context.find(above, owner) or owner in map(words.weak_role, above[-1:])
                is_text = 2 * (body == kinds.TEXT).sum() > len(body)
                is_most = 2 * len(hits) > len(body) or (is_text and 2 * len(hits) > len(names))
                if is_headed or (is_most and (is_text or not column)):
                    merit = bool(is_headed), is_text, len(hits), -column
                    rivals.append((merit, owner, column, hits))
    found: dict[Role, tuple[int, int]] = {}
    for _, owner, column, hits in sorted(rivals, reverse=True):
        # A name above all the records is a grid's heading.
        is_free = all(column != taken and hits[-1] >= first for taken, first in found.values())
        if owner not in found and is_free:
            found[owner] = column, hits[0]
    return found


def _headed_column(sheet: Sheet, known: Known, context: Context) -> dict[Role, tuple[int, int]]:
    """The first column, if it is headed for names although the plan has none of them."""
    keys = Lines.of(sheet, np.arange(min(len(sheet.rows) - 1, TOP)), 0).keys
    return {owner: (0, row + 1) for owner in known for row in context.find(keys, owner)[:1]}


def _header(sheet: Sheet, at: Mapping[Role, int], first: int) -> int:
    """The last row before the first known name that is neither a record nor a row of units."""
    for row in reversed(range(first)):
        keys = Lines.of(sheet.flipped, np.arange(min(len(sheet.columns), TOP)), row).keys
        names = [keys[column] for column in at.values()]
        rest = [key for k, key in enumerate(keys) if key and k not in at.values()]
        is_named = any(words.corner_roles(key, weak=True) for key in names) or not any(names)
        is_record = (sheet.kind[row] >= kinds.ERROR).any() and not is_named
        is_units = row > 0 and not any(names) and all(map(words.is_unit, rest))
        if rest and not is_record and not is_units:
            return row
    return -1


def _heads_a_grid(columns: Lines, owner: tuple[Role, int], known: Known) -> bool:
    others = known["product" if owner[0] == "machine" else "machine"]
    keys = [key for k, key in enumerate(columns.keys) if key and k != owner[1]]
    return 2 * sum(key in others for key in keys) >= max(min(len(keys), len(others)), 1)
