"""Finding a table's header among titles, group headings and units.

A list's header is known by its words (`header_with`), or else by its place over the first record
(`header_over`). A grid's header has names and no words to go by, so `grid_header` ranks the rows.
"""

from collections.abc import Callable, Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.model.names import fold, fold_all
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.lines import Lines
from bronfeld_cli.reading.guessing.words import LIKELY, POSSIBLE

# A header is looked for in this many filled rows.
TOP = 40
# A grid's names may stand this many rows under a group heading.
DEEPEST = 3
# Keywords are looked for in this many columns at each side of a row.
_SIDE = 30


def header_with(
    sheet: Sheet, has_words: Callable[[list[str]], object], context: Context
) -> Lines | None:
    """The columns under the first row whose folded texts have the words."""
    return next(headers_with(sheet, has_words, context), None)


def headers_with(
    sheet: Sheet, has_words: Callable[[list[str]], object], context: Context
) -> Iterator[Lines]:
    """The columns under each of the top rows whose folded texts have the words."""
    columns = np.arange(min(len(sheet.columns), 10 * _SIDE))
    is_text = sheet.kind[:TOP, : len(columns)] == kinds.TEXT
    for row in np.flatnonzero(is_text.sum(axis=1) >= 2).tolist():
        keys = iter(fold_all(sheet.row_texts(row, columns[is_text[row]])))
        if has_words([next(keys) if text else "" for text in is_text[row].tolist()]):
            yield headings(sheet, row, context)


def is_all_text(header: Lines) -> bool:
    """Whether a header has no number among its headings."""
    return bool((header.sheet.kind[:, header.label] < kinds.ERROR).all())


def header_over(sheet: Sheet, first: int, names: Collection[int], context: Context) -> Lines:
    """The columns under the last row before the record `first` that is no record and no units.

    `names` are the columns that name the records. Without such a row, all headings are blank.
    """
    for row in reversed(range(min(first, TOP))):
        keys = Lines.of(sheet.flipped, np.arange(min(len(sheet.columns), TOP)), row).keys
        over_names = [keys[k] for k in names if k < len(keys)]
        rest = [key for k, key in enumerate(keys) if key and k not in names]
        is_headed = any(words.corner_roles(key, POSSIBLE) for key in over_names) or not any(
            over_names
        )
        is_mistyped = row == first - 1 and (
            kinds.DASH in sheet.kind[row] or any(key[:1].isdigit() for key in rest)
        )
        is_record = not is_headed and (is_mistyped or (sheet.kind[row] >= kinds.ERROR).any())
        is_units = row > 0 and not any(over_names) and all(map(words.is_unit, rest))
        if rest and not is_record and not is_units:
            return headings(sheet, row, context)
    count = len(sheet.columns)
    return Lines(sheet.flipped, np.arange(count), -1, [""] * count, [""] * count)


def first_texts(sheet: Sheet, rows: Ints) -> list[str]:
    """The first few texts in those of these rows that have no numbers, folded."""
    rows = rows[:TOP][~kinds.with_numbers(sheet.kind[rows[:TOP]])]
    cells = np.argwhere(sheet.kind[rows] == kinds.TEXT)[:TOP]
    return [fold(sheet.text(rows[k], column)) for k, column in cells]


def number_columns_of(sheet: Sheet, header: int) -> Ints:
    """The columns that have numbers not far under the header."""
    top = sheet.kind[header + 1 : header + 10 * TOP]
    return np.flatnonzero(((top >= kinds.ERROR) & (top != kinds.MERGED)).any(axis=0))


def unit_row(sheet: Sheet, header: int) -> int | None:
    """The row of units such as `pcs/h` under a header, if there is one."""
    for row in range(header + 1, min(header + DEEPEST, len(sheet.rows))):
        if (sheet.kind[row] >= kinds.ERROR).any():
            break
        texts = [fold(text) for text in sheet.row_texts(row)[1 : 10 * _SIDE] if text]
        if words.are_units(texts):
            return row
    return None


def headings(sheet: Sheet, header: int, context: Context) -> Lines:
    """The columns under their headings. A blank or a unit yields to a keyword above it."""
    columns = Lines.of(sheet.flipped, np.arange(len(sheet.columns)), header)
    for row in reversed(range(header)):
        if sheet.rows[row + 1] - sheet.rows[row] > 1:
            break
        above = np.flatnonzero(sheet.kind[row] == kinds.TEXT)
        # Under `Machine`, a blank or equal first cell shows that both rows are the header.
        corner = fold(sheet.text(row, 0))
        is_joint = bool(words.corner_roles(corner)) and fold(sheet.text(header, 0)) in ("", corner)
        for k, text in zip(above.tolist(), sheet.row_texts(row, above), strict=True):
            is_heading = _heads(fold(text), columns.keys[k], context)
            if len(above) > 1 and (is_heading or (is_joint and not columns.keys[k])):
                columns.rename(k, f"{text} ({columns.names[k]})" if columns.keys[k] else text)
        # A header of several rows starts at the one that fills its first cell.
        if sheet.kind[row, 0]:
            break
    return columns


def grid_header(sheet: Sheet, context: Context) -> int | None:
    """The row that names a grid's columns, if the sheet has a grid.

    It is the row of best rank before the first run of data, so a later table's cannot win.
    """
    numbered = np.flatnonzero(kinds.with_numbers(sheet.kind))
    if len(sheet.columns) < 2 or not len(numbered):
        return None
    used = number_columns_of(sheet, numbered[0] - 1)
    sample = used[:: max(len(used) // (2 * _SIDE), 1)]
    header, best = None, None
    for row in range(min(numbered[-1], TOP)):
        if (
            header is not None
            and best
            and best.is_wide
            and _is_data(sheet, header + 1, row, sample)
        ):
            break
        rank = _rank(sheet, row, sample, context)
        if rank and (best is None or rank > best):
            header, best = row, rank
    return None if header is None else _row_of_names(sheet, header, used)


class _Rank(NamedTuple):
    """How much a row looks like a header. The first field counts most."""

    is_wide: bool  # it has different names over most columns of numbers
    keywords: int
    is_text: bool
    names: int


def _rank(sheet: Sheet, row: int, sample: Ints, context: Context) -> _Rank | None:
    kind = sheet.kind[row]
    is_title = kind[0] and not kind[1:].any()
    if is_title or 2 * np.count_nonzero(kind[sample]) < len(sample):
        return None
    names = len({*sheet.row_texts(row, sample[kind[sample] > kinds.BLANK])})
    sides = np.flatnonzero(np.minimum(np.arange(len(kind)), np.arange(len(kind))[::-1]) < _SIDE)
    keys = [fold(text) for text in sheet.row_texts(row, sides)]
    corner = any(words.corner_roles(key) for key in keys if key not in context.names) or any(
        context.find_named(keys, role) for role in ("machine", "product")
    )
    # The first cell is left out, as the grid's own `assortment` row starts with a keyword.
    keyword = any(context.find(keys[1:], role) for role in ("time", "assortment"))
    return _Rank(2 * names > len(sample), corner + keyword, kind.max() < kinds.ERROR, names)


def _is_data(sheet: Sheet, first: int, end: int, sample: Ints) -> bool:
    """Whether these rows hold more numbers than a few lines about the report would."""
    is_number = sheet.kind[first:end, sample] >= kinds.NUMBER
    return bool(2 * is_number.any(axis=0).sum() > len(sample) and is_number.sum() > 3)


def _heads(above: str, below: str, context: Context) -> bool:
    """Whether the text above a header cell is that column's real heading."""
    role = context.role_of(above, LIKELY)
    if below:
        is_of_grid = role in (None, "product", "rate", "cycle") and len(below) == 1
        return role not in (None, "product") and not is_of_grid and words.is_unit(below)
    is_aside = words.is_total(above) or words.is_note(above) or context.ignores(above)
    return bool(role or is_aside or words.corner_roles(above, POSSIBLE))


def _row_of_names(sheet: Sheet, header: int, used: Ints) -> int:
    """The header or, if it has group headings such as `Products`, the row of names under them."""
    names = sheet.row_texts(header, used)
    gaps = used[[not name or name == before for before, name in pairwise(["", *names])]]
    if not len(gaps):
        return header
    for row in range(header + 1, min(header + DEEPEST + 1, len(sheet.rows))):
        if sheet.text(row, 0) not in ("", sheet.text(header, 0)):
            break
        if (sheet.kind[row, gaps] > kinds.DASH).all():
            has_units = words.are_units([fold(text) for text in sheet.row_texts(row, gaps)])
            return header if has_units else row
        if sheet.kind[row].max() >= kinds.ERROR:
            break
    return header
