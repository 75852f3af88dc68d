"""A list as reports print it: a name stands once, above its rows or on the first of them."""

from collections.abc import Mapping

import numpy as np

from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.operations import (
    filled_down,
    operation_lines,
    with_heads,
)
from bronfeld_cli.reading.guessing.words import POSSIBLE, Role


def with_products_listed(columns: Lines, context: Context) -> Lines:
    """The list with a column of products, if it has none and stands in their sections."""
    keys, sheet, header = columns.keys, columns.sheet.flipped, columns.label
    joint = [k for k, key in enumerate(keys) if words.corner_roles(key) == ["product", "operation"]]
    steps, machines = joint or context.find(keys, "operation"), context.find(keys, "machine")
    has_products = not joint and (context.find(keys, "product", POSSIBLE))
    if has_products or not steps or not machines:
        return columns
    filled = np.count_nonzero(sheet.kind, axis=1)
    # `Part:` and its name may take a cell each.
    is_titled = np.zeros(len(filled), dtype=bool)
    short = Lines.of(sheet, np.flatnonzero((filled > 1) & (sheet.kind[:, 0] == kinds.TEXT)), 0)
    is_titled[short.rows[[words.role_of(key) == "product" for key in short.keys]]] = True
    is_titled[header] = False
    is_head = is_titled if is_titled.any() else (filled == 1) & (sheet.kind[:, 0] > kinds.DASH)
    is_record = ~is_head & kinds.with_numbers(sheet.kind) & (np.arange(len(filled)) > header)
    records, heads = np.flatnonzero(is_record), np.flatnonzero(is_head)
    if not len(records) or not len(heads) or heads[0] > records[0]:
        return columns
    heads = heads[np.diff(np.searchsorted(records, heads), append=len(records)) > 0]
    if len(heads) < 2 and heads[0] < header and not is_titled.any():  # only the table's title
        return columns
    wider = with_heads(sheet, heads, int(is_titled.any()), records)
    for cells, nothing in ((wider.kind, kinds.BLANK), (wider.value, np.nan), (wider.piece, -1)):
        cells[heads] = nothing
    names, keys = [*columns.names, "product"], [*keys, "product"]
    listed = Lines(wider.flipped, np.arange(len(keys)), header, names, keys)
    if joint:
        listed.rename(joint[0], "operation")
    return listed


def with_first_names_repeated(columns: Lines, at: Mapping[Role, int], context: Context) -> Lines:
    """The list with its first names filled down, if each stands once. One gap is a slip."""
    sheet, (outer, inner) = columns.sheet.flipped, sorted(at.values())
    body = sheet.kind[columns.label + 1 :]
    if body[:, outer].all() or operation_lines(columns.keys, context):
        return columns
    rows = np.flatnonzero(body[:, outer] | body[:, inner]) + columns.label + 1
    is_wanted = sheet.kind[rows, outer] == kinds.BLANK
    named = rows[~is_wanted & (sheet.kind[rows, inner] > kinds.BLANK)]
    if is_wanted.sum() < 2 or len(Names.of(sheet, named, outer).lines.rows) < len(named):
        return columns
    owner = "machine" if outer == at["machine"] else "product"
    context.say(f"A row with no {owner} was taken to be of the {owner} above it.")
    return columns._replace(sheet=filled_down(sheet, rows, outer, is_wanted).flipped)
