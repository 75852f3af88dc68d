"""A table of further numbers about machines and products that the rates have already named."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.frame import Frame
from bronfeld_cli.reading.guessing.layouts.grid import read_grid
from bronfeld_cli.reading.guessing.layouts.header import TOP, header_over, header_with
from bronfeld_cli.reading.guessing.layouts.lines import Lines
from bronfeld_cli.reading.guessing.layouts.name_columns import name_column
from bronfeld_cli.reading.guessing.layouts.operations import operation_lines
from bronfeld_cli.reading.guessing.layouts.records import Table, number_columns
from bronfeld_cli.reading.guessing.roles import OWNER
from bronfeld_cli.reading.guessing.words import POSSIBLE, Role

# The names are looked for in this many rows.
_DOWN = 500

Known = Mapping[Role, Collection[str]]


def read_further(sheet: Sheet, known: Known, context: Context) -> list[Field]:
    """The fields of a grid or a list, down the sheet or across. None if it names no one."""
    owners = {owner: known[owner] for owner in OWNER.values()}
    steps: Known = {"operation": known.get("operation", ())}
    for names in (owners, steps) if sheet.kind.size else ():
        for side in (sheet, sheet.flipped):
            if (found := _named(side, names, context)) and (
                fields := _fields(*found, names, context)
            ):
                return fields
        if names is owners and (found := _headed(sheet, context)):
            return _fields(*found, names, context)
    return []


def _fields(columns: Lines, at: dict[Role, int], known: Known, context: Context) -> list[Field]:
    sheet = columns.sheet.flipped
    if (
        len(at) == 1
        and "operation" not in at
        and _heads_a_grid(columns, next(iter(at.items())), known)
    ):
        if sheet.transposed:
            return []
        frame = Frame.under(sheet, columns.label, context, *at.values())
        return read_grid(frame, known["machine"], known["product"], context)
    if "product" in at and (named := operation_lines(columns.keys, context)):
        at |= {} if named[0] in at.values() else {"operation": named[0]}
    rest = [k for k in range(len(columns.keys)) if k not in at.values()]
    if not rest:
        return []
    names = {name for own in known.values() for name in own}
    values = number_columns(columns, rest) or rest
    return Table(columns, at, values, context, names, keeps_ignored=len(at) > 1).other_fields()


def _named(sheet: Sheet, known: Known, context: Context) -> tuple[Lines, dict[Role, int]] | None:
    """The header, and the column of each owner whose names the table lists."""
    at: dict[Role, int] = {}
    first = _DOWN
    listings = [each for owner in known for each in _listings(sheet, owner, known[owner], context)]
    for owner in dict.fromkeys(each.owner for each in sorted(listings, reverse=True)):
        rivals = [
            each for each in listings if each.owner == owner and each.column not in at.values()
        ]
        # A name above all the records is a grid's heading.
        if rivals := [each for each in rivals if not at or each.rows[-1] >= first]:
            first, columns = min(first, max(rivals).rows[0]), [each.column for each in rivals]
            header = header_over(sheet, first, columns, context)
            at[owner] = name_column(header, [owner], columns, known[owner], context)
    return (header_over(sheet, first, at.values(), context), at) if at else None


class _Listing(NamedTuple):
    """A column that has some of an owner's names. The first field counts most."""

    is_headed: bool
    is_text: bool
    hits: int
    leftness: int
    owner: Role
    rows: list[int]

    @property
    def column(self) -> int:
        return -self.leftness


def _listings(
    sheet: Sheet, owner: Role, names: Collection[str], context: Context
) -> Iterator[_Listing]:
    rows = np.arange(min(len(sheet.rows), _DOWN))
    for column in range(min(len(sheet.columns), TOP)) if names else ():
        keys, kind = Lines.of(sheet, rows, column).keys, sheet.kind[rows, column]
        if hits := [row for row, key in enumerate(keys) if key in names]:
            above, body = keys[: hits[0]][-TOP:], kind[hits[0] :][kind[hits[0] :] > kinds.BLANK]
            is_headed = context.find(above, owner) or context.find(above[-1:], owner, POSSIBLE)
            is_text = bool(2 * (body == kinds.TEXT).sum() > len(body))
            is_most = 2 * len(hits) > len(body) or (is_text and 2 * len(hits) > len(names))
            if is_headed or (is_most and (is_text or not column)):
                yield _Listing(bool(is_headed), is_text, len(hits), -column, owner, hits)


def _headed(sheet: Sheet, context: Context) -> tuple[Lines, dict[Role, int]] | None:
    """A table whose first column is headed for names, although the plan has none of them."""
    header = header_with(sheet, lambda keys: context.role_of(keys[0]) in OWNER.values(), context)
    owner = header and context.role_of(header.keys[0])
    return (header, {owner: 0}) if header and owner else None


def _heads_a_grid(columns: Lines, owner: tuple[Role, int], known: Known) -> bool:
    others = known["product" if owner[0] == "machine" else "machine"]
    keys = [key for k, key in enumerate(columns.keys) if key and k != owner[1]]
    return 2 * sum(key in others for key in keys) >= max(min(len(keys), len(others)), 1)
