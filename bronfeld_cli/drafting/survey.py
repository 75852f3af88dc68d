"""The tables in a plan's files, as the inputs of a mapping file."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import Context
from bronfeld_cli.reading.formats.book import Tab
from bronfeld_cli.reading.formats.files import open_tabs
from bronfeld_cli.reading.guessing.context import Context as Guess
from bronfeld_cli.reading.guessing.layouts.blocks import split_blocks
from bronfeld_cli.reading.standard.mapping.file import Input
from bronfeld_cli.reading.standard.mapping.inputs import Loaded, end_of_block, load_table

_TOP = 40  # rows in which headings are looked for
_LONGEST_HEADING = 60
_LONGEST = 32  # characters in the name of an input


class Found(NamedTuple):
    name: str
    source: Input
    table: Loaded


class Survey:
    """`found` are the inputs so far, and `unread` says what could not become one."""

    def __init__(self, files: Sequence[str], context: Context) -> None:
        self._context, self.decimal = context, context.decimal
        self.opened: dict[str, list[Tab]] = {}
        self.found: list[Found] = []
        self.unread: list[str] = []
        self._sheets: dict[str, tuple[str, Tab]] = {}  # by origin, each with its file
        for file in files:
            try:
                self.opened[file] = open_tabs(file, context)
            except InputError as error:
                self.unread += error.faults
            for tab in self.opened.get(file, ()):
                try:
                    if tab.sheet.kind.size:
                        self._sheets[tab.sheet.origin] = file, tab
                except InputError as error:
                    self.unread += error.faults
        if not self._sheets:
            raise InputError(*self.unread or ["there is no table to map; name a file that has one"])

    def titles(self) -> dict[str, str]:
        """The name of each sheet, or of its file if there are several, by the sheet's origin."""
        return {
            origin: Path(file).stem if len(self.opened) > 1 else tab.name
            for origin, (file, tab) in self._sheets.items()
        }

    def whole_sheet(self, origin: str) -> Sheet:
        return self._sheets[origin][1].sheet

    def table(self, origin: str, header: int, is_block: bool) -> Found:
        """The input that has its headings in this row of a sheet, counted from 1."""
        file, tab = self._sheets[origin]
        encoding = None if tab.name else self._context.encoding
        decimal = self.decimal and {".": "point", ",": "comma"}[self.decimal]
        source = Input(file, tab.name or None, header, encoding, decimal, is_block)
        if known := [found for found in self.found if found.source == source]:
            return known[0]
        table = load_table(tab.sheet, header, self.decimal, is_block)
        self.found.append(Found(self._free_name(file, tab), source, table))
        return self.found[-1]

    def add_the_rest(self) -> None:
        """Make an input of every table that no query has asked for."""
        for origin, (_, tab) in self._sheets.items():
            blocks = split_blocks(tab.sheet, Guess())
            for block in blocks:
                taken = [x.source.header - 1 for x in self.found if x.table.sheet.origin == origin]
                if np.isin(taken, block.rows).any():
                    continue
                header = int(block.rows[_likely_header(block)])
                end = end_of_block(tab.sheet, int(np.searchsorted(tab.sheet.rows, header)))
                is_block = end < len(tab.sheet.rows) and tab.sheet.rows[end] > block.rows[-1]
                try:
                    self.table(origin, header + 1, bool(is_block))
                except InputError as error:
                    self.unread += error.faults
        order = list(self._sheets)
        self.found.sort(key=lambda x: (order.index(x.table.sheet.origin), x.source.header))

    def _free_name(self, file: str, tab: Tab) -> str:
        stem, has_sheets = Path(file).stem, len(self.opened[file]) > 1
        title = f"{stem * (len(self.opened) > 1 or not has_sheets)} {tab.name * has_sheets}"
        base = "_".join(re.findall(r"[^\W_]+", title.lower()))[:_LONGEST].rstrip("_")
        base = base if base[:1].isalpha() else f"input_{base}".rstrip("_")
        taken = {found.name for found in self.found}
        names = (base, *(f"{base}_{k}" for k in range(2, len(taken) + 2)))
        return next(name for name in names if name not in taken)


def _likely_header(sheet: Sheet) -> int:
    """The first of the fullest rows, where a text counts for more than a number."""
    kind = sheet.kind[:_TOP]
    is_wordy = (kind == kinds.TEXT) | (kind == kinds.DATE)
    for row, is_text in enumerate(is_wordy):  # a form may explain each column above its heading
        is_text &= [len(text) <= _LONGEST_HEADING for text in sheet.row_texts(row)]
    score = np.count_nonzero(kind, axis=1) + is_wordy.sum(axis=1)
    # Some columns of an export have no heading, so a row of nothing but words need not be full.
    is_close = (is_wordy | (kind == kinds.BLANK)).all(axis=1) & (score >= 0.75 * score.max())
    return int((is_close | (score == score.max())).argmax())
