"""Finding the column that names the machines or the products, in a table of any layout."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.names import fold_all
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.lines import Lines
from bronfeld_cli.reading.guessing.layouts.operations import operation_lines
from bronfeld_cli.reading.guessing.words import POSSIBLE, Role

# Columns are compared by this many of their cells.
_SAMPLE = 200


class _Column(NamedTuple):
    """What is known of a column that may hold the names."""

    is_headed: bool  # with a usual word, such as `Machine`
    is_loosely_headed: bool  # with one such as `Worker`
    has_keyword: bool  # `Time` or `Assortment` stands among its cells, as it does in a grid
    is_text: bool
    is_note: bool
    is_leading: bool  # among the first columns, with only notes before it
    is_last_and_bare: bool


# From the best sign to the worst.
_SIGNS: tuple[Callable[[_Column], bool], ...] = (
    lambda column: column.is_headed,
    lambda column: column.has_keyword and not column.is_note,
    lambda column: column.is_loosely_headed and column.is_text,
    lambda column: column.is_leading and column.is_text and not column.is_note,
    lambda column: column.is_leading and column.is_text,
    lambda column: column.is_last_and_bare and column.is_text,
    lambda column: True,
)


def name_column(
    columns: Lines,
    owners: Collection[Role],
    rivals: Sequence[int],
    known: Collection[str],
    context: Context,
) -> int:
    """Which of the rivals names one of these owners.

    An option decides, or else the most names that are `known` from other tables, or else the best
    sign. Of `Machine type` and `Machine name` in a list, it is the one with more names.
    """
    if named := [k for owner in owners for k in context.find_named(columns.keys, owner)]:
        return named[0]
    if len(rivals) == 1:
        return rivals[0]
    sheet = columns.sheet.flipped
    rows = np.arange(columns.label + 1, len(sheet.rows))[:_SAMPLE]
    described = _described(columns, owners, rivals, context)

    def merit(k: int) -> tuple[int, bool, int, tuple[int, bool]]:
        column = described[k]
        is_compared = column.is_headed and len(owners) == 1
        names = {*Lines.of(sheet, rows, k).keys} - {""} if known or is_compared else set()
        sign = next(place for place, shows in enumerate(_SIGNS) if shows(column))
        is_learned = len(owners) == 1 and columns.keys[k] in context.learned.values()
        variety = (len(names), column.is_text) if is_compared else (0, False)
        return sum(name in known for name in names), is_learned, -sign, variety

    return max(described, key=merit)


def _described(
    columns: Lines, owners: Collection[Role], rivals: Sequence[int], context: Context
) -> dict[int, _Column]:
    """The rivals that have text, with the first few. A wide grid has thousands of others."""
    keys, body = columns.keys, columns.sheet.kind[:, columns.label + 1 :]
    texts, filled = (body == kinds.TEXT).sum(axis=1), (body > kinds.BLANK).sum(axis=1)
    is_text = (2 * texts > filled) & (2 * filled >= filled.max())
    steps = operation_lines(keys, context)
    # `No.` only counts the rows, but `Machine no.` names them.
    headed = (
        k for k in rivals if words.corner_roles(keys[k]) or (keys[k] and not words.is_note(keys[k]))
    )
    first = next((k for k in headed if k not in steps), None)
    leading = rivals[:3] if words.is_note(keys[rivals[0]]) else rivals[:1]

    def has_keyword(k: int) -> bool:
        cells = np.flatnonzero(body[k] == kinds.TEXT) + columns.label + 1
        names = fold_all(columns.sheet.row_texts(k, cells))
        return any(context.find(names, role) for role in ("assortment", "time"))

    is_list = len(owners) == 1
    return {
        k: _Column(
            is_headed=bool(texts[k] or k == first or is_list)
            and not {*owners}.isdisjoint(words.corner_roles(keys[k])),
            is_loosely_headed=(is_list or k in rivals[:3])
            and not words.is_note(keys[k])
            and words.role_of(keys[k], POSSIBLE) in owners,
            has_keyword=not is_list and bool(texts[k]) and has_keyword(k),
            is_text=bool(is_text[k]),
            is_note=words.is_note(keys[k]),
            is_leading=k in leading,
            is_last_and_bare=k == rivals[-1] and not keys[k] and not is_text[rivals[0]],
        )
        for k in rivals
        if is_list or texts[k] or k in (rivals[0], first)
    }
