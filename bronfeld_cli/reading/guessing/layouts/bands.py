"""A grid that holds several numbers for each pair, such as a rate and a cost, in bands."""

import numpy as np

from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet, block
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.header import DEEPEST, TOP, header_with
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.operations import copied, filled_down
from bronfeld_cli.reading.guessing.layouts.repeats import count_keys
from bronfeld_cli.reading.guessing.roles import OWNER, USES
from bronfeld_cli.reading.guessing.words import LIKELY, POSSIBLE


def split_bands(sheet: Sheet, context: Context) -> list[tuple[str, Sheet]]:
    """Each band as a grid of its own, with its heading. The rates' grid comes first."""

    def heads_a_list(keys: list[str]) -> bool:
        is_of_pairs = all(context.find(keys, owner) for owner in OWNER.values())
        return is_of_pairs and bool(context.find(keys, "rate") or context.find(keys, "cycle"))

    if header_with(sheet, heads_a_list, context):
        return []
    for side in (sheet.flipped, sheet):  # the bands are groups of these rows
        first = np.arange(min(len(side.rows), 10 * TOP))
        for band in range(min(len(side.columns), 2 * DEEPEST)):
            wordy = first[side.kind[first, band] == kinds.TEXT]
            keys = Lines.of(side, wordy[:TOP], band).keys if len(wordy) > 1 else []
            if not any(_has_use(key, context) for key in {*keys}):
                continue
            for name in (band + 1, band - 1):
                if 0 <= name < len(side.columns) and (bands := _bands(side, band, name, context)):
                    return [
                        (title, part.flipped if part.transposed else part) for title, part in bands
                    ]
    return []


def _has_use(key: str, context: Context) -> bool:
    return (context.role_of(key, LIKELY)) in USES


def _bands(sheet: Sheet, band: int, name: int, context: Context) -> list[tuple[str, Sheet]]:
    """The grids, if these columns hold the bands' headings and the same names under each."""
    outer, inner = sorted((band, name))
    everything = np.arange(len(sheet.rows))
    has_values = (sheet.kind[:, inner + 1 :] > kinds.BLANK).any(axis=1)
    rows = everything[(sheet.kind[:, inner] > kinds.BLANK) & has_values]
    if len(rows) < 4:
        return []
    filled = filled_down(sheet, rows, outer, np.ones(len(rows), dtype=bool))
    names, titles = Names.of(filled, rows, name), Names.of(filled, rows, band)
    is_repeated = np.bincount(names.code)[names.code] > 1
    is_plain = np.array([bool(key) and not words.role_of(key) for key in names.lines.keys])
    inside = (
        is_repeated & is_plain[names.code] & np.array(titles.lines.keys, dtype=bool)[titles.code]
    )
    rows, names, titles = rows[inside], names.keeping(rows, inside), titles.keeping(rows, inside)
    count = len(titles.lines.keys)
    if (
        count < 2
        or len(names.lines.keys) < 2
        or not count_keys(names.code, titles.code) == len(rows) == count * len(names.lines.keys)
    ):
        return []
    order = sorted(range(count), key=lambda k: _has_use(titles.lines.keys[k], context))
    if not _has_use(titles.lines.keys[order[-1]], context):
        return []
    if _is_a_list(sheet, band, rows[0], titles.lines.keys, context):
        return []
    others = np.delete(everything, rows)
    bare = others[sheet.kind[others, name] == kinds.BLANK]
    filled = copied(sheet, (bare, band), (bare, name))
    filled = filled_down(filled, rows, name, np.ones(len(rows), dtype=bool))
    columns = np.delete(np.arange(len(sheet.columns)), band)
    return [
        (
            titles.lines.names[k],
            _taken(filled, np.sort(np.append(rows[titles.code == k], own)), columns),
        )
        for k in order
        for own in [others if k == order[0] else others[others < rows[0]]]
    ]


def _is_a_list(sheet: Sheet, band: int, first: int, titles: list[str], context: Context) -> bool:
    """Whether the would-be headings are machines or products, as `Stock pot` may be."""
    if any(words.role_of(key) in ("rate", "cycle") for key in titles[:TOP]):
        return False
    above = Lines.of(sheet, np.arange(first)[-DEEPEST:], band).keys
    return any(context.find(above, owner) for owner in OWNER.values()) or any(
        words.corner_roles(key, POSSIBLE) for key in above[-1:]
    )


def _taken(sheet: Sheet, rows: Ints, columns: Ints) -> Sheet:
    kind, value = block(sheet.kind, rows, columns), block(sheet.value, rows, columns)
    taken = sheet._replace(
        kind=kind,
        value=value,
        piece=block(sheet.piece, rows, columns),
        rows=sheet.rows[rows],
        columns=sheet.columns[columns],
    )
    return taken.part(slice(None), slice(None))
