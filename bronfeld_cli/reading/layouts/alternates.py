"""A routing that names an operation's other machines in further columns of the same row."""

import numpy as np

from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.context import Context, quoted
from bronfeld_cli.reading.layouts.lines import Lines

# These are the same whichever machine does the work. Its time or its cost are not.
_OF_THE_WORK = ("operation", "order", "product", "unit", "batch", "setup", "time_step")


def with_alternates_listed(
    columns: Lines, machine: int, product: int, rate: int, context: Context
) -> Lines:
    """The list with a row of its own for each other machine, at its own rate if one follows it."""
    sheet, keys = columns.sheet.flipped, columns.keys
    marked = [k for k, key in enumerate(keys) if words.is_alternate(key) and context.is_free(key)]
    others = [k for k in marked if words.likely_role(keys[k]) is None and k != machine]
    others = [k for k in others if words.mentions_a_machine(keys[k])]
    if not others:
        return columns
    body = np.arange(columns.label + 1, len(sheet.rows))
    copies = [body[sheet.kind[body, k] > kinds.DASH] for k in others]
    source = np.concatenate([np.arange(len(sheet.rows)), *copies])
    kind, value, piece = sheet.kind[source], sheet.value[source], sheet.piece[source]
    of_work = [k for k, key in enumerate(keys) if words.role_of(key) in _OF_THE_WORK]
    blanked = np.delete(np.arange(len(keys)), [product, machine, rate, *of_work])
    start, used = len(sheet.rows), list(others)
    for column, rows in zip(others, copies, strict=True):
        own = slice(start, start + len(rows))
        has_rate = column + 1 in marked and column + 1 not in others
        for cells in (kind, value, piece):
            cells[own, machine] = cells[own, column]
            cells[own, rate] = cells[own, column + 1 if has_rate else rate]
        kind[own, blanked], value[own, blanked], piece[own, blanked] = kinds.BLANK, np.nan, -1
        start, used = own.stop, used + [column + 1] * has_rate
        pace = f"under {quoted(columns.names[column + 1])}" if has_rate else "of its row"
        context.say(f"{quoted(columns.names[column])} can do the work too, at the rate {pace}.")
    kind[columns.label + 1 :, used], value[columns.label + 1 :, used] = kinds.BLANK, np.nan
    order = np.argsort(source, kind="stable")
    listed = sheet._replace(
        kind=kind[order], value=value[order], piece=piece[order], rows=sheet.rows[source[order]]
    )
    return columns._replace(sheet=listed.flipped)
