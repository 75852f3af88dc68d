"""The source tables of a mapping file, loaded by the readers of cells."""

import os
import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold, nearest
from bronfeld_cli.reading.cells import decimals, kinds
from bronfeld_cli.reading.cells.sheet import Sheet, address
from bronfeld_cli.reading.context import Context, listed, quoted
from bronfeld_cli.reading.formats.book import Tab
from bronfeld_cli.reading.formats.files import open_tabs
from bronfeld_cli.reading.standard.mapping.columns import Column, is_numeric, read_column
from bronfeld_cli.reading.standard.mapping.file import Input, MappingFile


class Loaded(NamedTuple):
    sheet: Sheet
    rows: Ints  # of the sheet, under the headings
    columns: list[Column]


def load_inputs(mapping: MappingFile, context: Context) -> dict[str, Loaded]:
    """`--decimal` and `--encoding` hold for the inputs that do not state their own."""
    loaded, opened = {}, dict[tuple[str, str | None], list[Tab]]()
    for name, source in mapping.inputs.items():
        try:
            own = Context(source.decimal or context.decimal, source.encoding or context.encoding)
            if (key := (source.file, own.encoding)) not in opened:
                opened[key] = _open(source.file, own)
            sheet = _sheet(opened[key], source)
            loaded[name] = load_table(sheet, source.header, own.decimal, source.block)
            context.notices += map(_as_keys, own.notices)
        except InputError as error:
            context.faults([f"{mapping.path}, input {name}: {x}" for x in error.faults], _as_keys)
    context.stop_on_faults()
    return loaded


def load_table(sheet: Sheet, header: int, mark: str | None, is_block: bool = False) -> Loaded:
    """The table whose headings are in the row `header`, counted from 1. With 0 it has none."""
    top = int(np.searchsorted(sheet.rows, header - 1))
    if top == len(sheet.rows):
        raise InputError(f"{sheet.origin}: there is nothing from row {header} on; check header")
    if is_block:
        sheet, top = sheet.part(slice(top, end_of_block(sheet, top)), slice(None)), 0
    has_headings = sheet.rows[top] == header - 1
    rows = np.arange(top + has_headings, len(sheet.rows))
    texts = sheet.row_texts(top) if has_headings else [""] * len(sheet.columns)
    if sum(map(bool, texts)) > 1:
        _refuse_slid_lines(sheet, top)
    kind = sheet.kind[top + has_headings :]
    is_of_numbers = (is_numeric(kind) | (kind <= kinds.DASH)).all(axis=0)
    common = decimals.shown_mark(kind[:, is_of_numbers])
    columns = [
        read_column(sheet, rows, k, heading, mark or decimals.shown_mark(kind[:, k]) or common)
        for k, heading in enumerate(_headings(sheet, texts))
    ]
    return Loaded(sheet, rows, columns)


def end_of_block(sheet: Sheet, top: int) -> int:
    """The first row after `top` that follows an empty one, or else the end of the sheet."""
    return top + 1 + int(np.append(np.diff(sheet.rows[top:]) > 1, True).argmax())


def _open(file: str, context: Context) -> list[Tab]:
    if os.path.exists(file) and not os.path.isfile(file):
        raise InputError(f"{file} is no ordinary file; name a CSV file or a workbook")
    return open_tabs(file, context)


def _sheet(tabs: list[Tab], source: Input) -> Sheet:
    if source.sheet is None and tabs:
        return tabs[0].sheet
    wanted, names = source.sheet or "", [tab.name for tab in tabs if tab.name]
    for tab in sorted(tabs, key=lambda tab: tab.name != wanted):
        if fold(tab.name) == fold(wanted):
            return tab.sheet
    meant = nearest(wanted, names)
    fix = f"did you mean {meant!r}?" if meant else f"there are {listed(names, quoted, 10)}"
    raise InputError(
        f"{source.file}: no sheet is named {wanted!r}; {fix if names else 'drop sheet'}"
    )


def _headings(sheet: Sheet, texts: list[str]) -> list[str]:
    """A blank heading is its column's letter. Those that are alike get it after them: Unit_F."""
    letters = [address(0, column).removesuffix("1") for column in sheet.columns.tolist()]
    headings = [" ".join(text.split()) or x for text, x in zip(texts, letters, strict=True)]
    while len(counts := Counter(map(str.lower, headings))) < len(headings):
        headings = [
            heading if counts[heading.lower()] == 1 else f"{heading}_{letter}"
            for heading, letter in zip(headings, letters, strict=True)
        ]
    return headings


def _refuse_slid_lines(sheet: Sheet, top: int) -> None:
    """In a CSV file, a cell past the last heading shows that those before it are out of place."""
    if sheet.fields is None or (width := sheet.fields[sheet.rows[top]]) > sheet.columns[-1]:
        return
    past = int(np.searchsorted(sheet.columns, width))
    for row, column in np.argwhere(sheet.kind[top:, past:])[:1].tolist():
        raise InputError(
            f"{sheet.place(top + row, past + column)}: this line has more fields than the headings "
            f"in line {sheet.rows[top] + 1}; set header to the line of headings, or put a field "
            f"that holds {sheet.separator!r} in quotes"
        )


def _as_keys(text: str) -> str:
    """What is a flag for a whole plan is a key of one input here."""
    return re.sub(r"(?<= )--(encoding|decimal)\b", r"the key \1", text)
