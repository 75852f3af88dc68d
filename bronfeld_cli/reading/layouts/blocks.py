"""The time and the assortment as small tables beside the rates or below them, on one sheet."""

import numpy as np

from bronfeld_cli.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import Context
from bronfeld_cli.reading.layouts.margin import OWNER, is_margin_table
from bronfeld_cli.reading.words import Role

# A sheet with more empty lines than this is a spaced table, not several tables.
_MOST_GAPS = 50


def split_off_margins(sheet: Sheet, context: Context) -> tuple[Sheet, dict[Role, Sheet]]:
    """The sheet without its headed time and assortment tables, and those tables.

    An empty row or column must part such a table from the rest.
    """
    found: dict[Role, Sheet] = {}
    while cut := _last_block(sheet, context) or _last_block(sheet.flipped, context):
        rest, table = (part.flipped if part.transposed else part for part in cut)
        inner, tables = split_off_margins(table, context)
        role = next((role for role in OWNER if is_margin_table(inner, role, context)), None)
        if role is None or found.keys() & {role, *tables} or role in tables:
            break
        sheet, found = rest, found | tables | {role: inner}
    return sheet, found


def _last_block(sheet: Sheet, context: Context) -> tuple[Sheet, Sheet] | None:
    """Cut the sheet at the last empty row after which a table's two headings stand."""
    gaps = np.flatnonzero(np.diff(sheet.rows) > 1) + 1
    everything = slice(None)
    for gap in gaps[::-1].tolist() if len(gaps) <= _MOST_GAPS else []:
        if (sheet.kind[:gap] >= kinds.NUMBER).any() and _starts_a_table(sheet, gap, context):
            return sheet.part(slice(gap), everything), sheet.part(slice(gap, None), everything)
    return None


def _starts_a_table(sheet: Sheet, row: int, context: Context) -> bool:
    cells = np.argwhere(sheet.kind[row : row + 3, :200] == kinds.TEXT)[:400]
    keys = [fold(sheet.text(row + down, across)) for down, across in cells]
    return any(context.find(keys, role) and context.find(keys, OWNER[role]) for role in OWNER)
