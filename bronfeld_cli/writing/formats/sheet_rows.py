"""Fills the tables of a workbook, many times faster than a library that works cell by cell.

The workbook arrives as a frame whose last sheets are the tables' pages. On each page, rows 1 and 2
hold blank cells in the styles of the header and of the body. They give way to the real rows.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from bronfeld_cli.writing.figures import NO_LIMIT
from bronfeld_cli.writing.report import Table, Values

PAGE_ROWS = 1_048_575  # Excel's limit, less the header
_LONGEST_TEXT = 32_767

_SHEET_PART = "xl/worksheets/sheet{}.xml"
_BLANK_CELL = re.compile(r'<c r="([A-Z]+)([12])" s="(\d+)"')
_DIMENSION = re.compile(r'<dimension ref="[^"]*"')

# XML cannot hold control characters, so a workbook spells them `_x001B_`.
_SPECIAL = re.compile(r"[&<>\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


class Sheet(NamedTuple):
    """A table on its way into a workbook. `sample` holds all or some of its rows."""

    sample: Table
    rows: int
    batches: Iterator[Table]

    @property
    def pages(self) -> dict[str, int]:
        """The name and row count of each sheet that it takes: `Steps`, `Steps 2` and so on."""
        title, starts = self.sample.title, range(0, max(self.rows, 1), PAGE_ROWS)
        return {
            f"{title} {k}" if start else title: min(PAGE_ROWS, self.rows - start)
            for k, start in enumerate(starts, 1)
        }


class _Slot(NamedTuple):
    """A column's letters, and the style of its cells in some row."""

    letters: str
    style: str


def fill_sheets(frame: IO[bytes], sheets: list[Sheet], stream: IO[bytes]) -> None:
    """Copy `frame` to `stream`, with the rows of `sheets` in their pages."""
    with ZipFile(frame) as source, ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1) as book:
        parts = [name for name in source.namelist() if name.startswith("xl/worksheets/sheet")]
        first = len(parts) - sum(len(sheet.pages) for sheet in sheets) + 1
        pages = [_SHEET_PART.format(k) for k in range(first, len(parts) + 1)]
        for name in source.namelist():
            if name not in pages:
                _store(book, name, [source.read(name)])
        for sheet in sheets:
            batches = _split_at_pages(sheet.batches)
            for rows in sheet.pages.values():
                name = pages.pop(0)
                xml = _page_xml(source.read(name).decode(), sheet.sample, rows, batches)
                _store(book, name, map(str.encode, xml))


def _store(book: ZipFile, name: str, pieces: Iterable[bytes]) -> None:
    with book.open(name, "w") as part:
        for piece in pieces:
            part.write(piece)


def _split_at_pages(batches: Iterator[Table]) -> Iterator[Table]:
    """The same rows, in batches of which none crosses from one page to the next."""
    done = 0
    for batch in batches:
        while len(batch):
            room = PAGE_ROWS - done % PAGE_ROWS
            yield batch.take(slice(room))
            done += min(room, len(batch))
            batch = batch.take(slice(room, None))


def _page_xml(blank: str, sample: Table, rows: int, batches: Iterator[Table]) -> Iterator[str]:
    before, _, rest = blank.partition("<sheetData>")
    cells, _, after = rest.partition("</sheetData>")
    found = _BLANK_CELL.findall(cells)
    header, body = ([_Slot(at, style) for at, row, style in found if row == k] for k in "12")
    yield _DIMENSION.sub(f'<dimension ref="A1:{header[-1].letters}{rows + 1}"', before)
    yield "<sheetData>" + _rows_xml(header, [[column.title] for column in sample.shown], 1)
    done = 0
    while done < rows:
        batch = next(batches)
        yield _rows_xml(body, [column.values for column in batch.shown], done + 2)
        done += len(batch)
    yield "</sheetData>" + after


def _rows_xml(slots: list[_Slot], columns: list[Values], first_row: int) -> str:
    rows = list(map(str, range(first_row, first_row + len(columns[0]))))
    cells = [_cells(slot, values, rows) for slot, values in zip(slots, columns, strict=True)]
    starts, ends = [f'<row r="{row}">' for row in rows], ["</row>"] * len(rows)
    return "".join(chain.from_iterable(zip(starts, *cells, ends, strict=True)))


def _cells(slot: _Slot, values: Values, rows: list[str]) -> list[str]:
    if isinstance(values, list):
        return _text_cells(slot, values, rows)
    if values.dtype.kind == "b":
        return _text_cells(slot, ["yes" if flag else "" for flag in values.tolist()], rows)
    start, middle = f'<c r="{slot.letters}', f'" s="{slot.style}"><v>'
    numbers = zip(rows, values.tolist(), np.isfinite(values).tolist(), strict=True)
    cells = [f"{start}{row}{middle}{x!r}</v></c>" if finite else "" for row, x, finite in numbers]
    for k in np.flatnonzero(np.isinf(values)).tolist():
        (cells[k],) = _text_cells(slot, [NO_LIMIT], [rows[k]])
    return cells


def _text_cells(slot: _Slot, texts: list[str], rows: list[str]) -> list[str]:
    """Text is stored as text, so no name is ever taken for a formula or a number."""
    joined = "\n".join(texts)
    if _SPECIAL.search(joined) or max(map(len, texts)) > _LONGEST_TEXT:
        texts = [_SPECIAL.sub(_spelled, text[:_LONGEST_TEXT]) for text in texts]
    tag = 't xml:space="preserve"' if " " in joined else "t"
    start, middle = f'<c r="{slot.letters}', f'" s="{slot.style}" t="inlineStr"><is><{tag}>'
    pairs = zip(rows, texts, strict=True)
    return [f"{start}{row}{middle}{text}</t></is></c>" if text else "" for row, text in pairs]


def _spelled(match: re.Match[str]) -> str:
    return _ENTITIES.get(match[0]) or f"_x{ord(match[0]):04X}_"
