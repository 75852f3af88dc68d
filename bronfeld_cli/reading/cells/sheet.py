"""A sheet of cells, from a CSV file or a workbook."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.names import unguard
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.classify import classify
from bronfeld_cli.reading.cells.kinds import Kinds
from bronfeld_cli.reading.cells.spans import Spans, distinct
from bronfeld_cli.reading.limits import check_cells

Scalar = TypeVar("Scalar", bound=np.generic)
# A merged range: its first row, first column, last row and last column, counted from 0.
Merge = tuple[int, int, int, int]


class Cells(NamedTuple):
    """A workbook's cells as a list. `piece` is a cell's place among the texts, or -1."""

    row: Ints
    column: Ints
    kind: Kinds
    value: Floats
    piece: Ints

    @classmethod
    def of(cls, cells: Sequence[tuple[int, int, int, float, int]]) -> "Cells":
        fields = np.array(cells, dtype="i8,i8,u1,f8,i4")
        return cls(*(fields[name] for name in fields.dtype.names or ()))

    @classmethod
    def joined(cls, parts: Iterable["Cells"]) -> "Cells":
        fields: list[Any] = [np.concatenate(field) for field in zip(*parts, strict=True)]
        return cls(*fields) if fields else cls.of([])


class Sheet(NamedTuple):
    """Matrices with an entry for each cell, without the empty rows and columns.

    `rows` and `columns` hold the positions in the file, from 0.
    """

    origin: str  # the file and the sheet, as messages name them
    kind: Kinds
    value: Floats
    piece: Ints  # the cell's place in `texts`, or -1
    texts: Spans
    rows: Ints
    columns: Ints
    separator: str = ""  # of a CSV file
    fields: Ints | None = None  # how many fields each line of a CSV file has
    transposed: bool = False

    @classmethod
    def of_cells(
        cls, origin: str, cells: Cells, strings: Sequence[str], merges: Iterable[Merge] = ()
    ) -> "Sheet":
        """Lay out a workbook's cells. Those of kind TEXT are read as a CSV field would be."""
        texts = Spans.of(strings)
        text_kind, text_value = classify(texts)
        text = np.flatnonzero(cells.kind == kinds.TEXT)
        piece = cells.piece[text]
        cells.kind[text], cells.value[text] = text_kind[piece], text_value[piece]

        filled = slice(None) if cells.kind.all() else np.flatnonzero(cells.kind)
        rows, row = distinct(cells.row[filled], cells.row.max(initial=0) + 1)
        columns, column = distinct(cells.column[filled], cells.column.max(initial=0) + 1)
        shape = len(rows), len(columns)
        check_cells(shape[0] * shape[1], origin)
        at = row.astype(np.intp) * shape[1] + column
        sheet = cls(
            origin,
            spread(cells.kind[filled], at, shape, kinds.BLANK),
            spread(cells.value[filled], at, shape, np.nan),
            spread(cells.piece[filled], at, shape, -1),
            texts,
            rows,
            columns,
        )
        for merge in merges:
            sheet._fill(merge)
        return sheet

    @property
    def flipped(self) -> "Sheet":
        """The same cells with rows as columns. They keep their addresses."""
        return self._replace(
            kind=self.kind.T,
            value=self.value.T,
            piece=self.piece.T,
            rows=self.columns,
            columns=self.rows,
            transposed=not self.transposed,
        )

    @property
    def row_word(self) -> str:
        """What the user calls one of these rows."""
        return "column" if self.transposed else "row"

    def part(self, rows: slice, columns: slice) -> "Sheet":
        """A rectangle of the sheet, without its empty rows and columns."""
        kind = self.kind[rows, columns]
        down = np.arange(len(self.rows))[rows][kind.any(axis=1)]
        across = np.arange(len(self.columns))[columns][kind.any(axis=0)]
        return self._replace(
            kind=block(self.kind, down, across),
            value=block(self.value, down, across),
            piece=block(self.piece, down, across),
            rows=self.rows[down],
            columns=self.columns[across],
        )

    def address(self, row: int, column: int) -> str:
        """The cell's address in a spreadsheet, such as C5."""
        down, across = int(self.rows[row]), int(self.columns[column])
        return address(across, down) if self.transposed else address(down, across)

    def place(self, row: int, column: int) -> str:
        return f"{self.origin}, cell {self.address(row, column)}"

    def text(self, row: int, column: int) -> str:
        return self.row_texts(row, np.array([column]))[0]

    def row_texts(self, row: int, columns: Ints | None = None) -> list[str]:
        """The cells of a row as the user typed them, without outer spaces."""
        at = slice(None) if columns is None else columns
        kind, piece, value = self.kind[row, at], self.piece[row, at], self.value[row, at]
        typed = self.texts.take(piece[piece >= 0]).decode()
        joined = "".join(typed)
        if "\0" in joined or "\ufeff" in joined or not unicodedata.is_normalized("NFC", joined):
            typed = list(map(_tidy, typed))
        typed = list(map(str.strip, typed))
        if self.separator and ("'" in joined or '"' in joined):
            typed = [unguard(text.replace('""', '"')) for text in typed]
        if len(typed) == len(piece):
            return typed
        rest = iter(typed)
        cells = zip(piece.tolist(), kind.tolist(), value.tolist(), strict=True)
        return [next(rest) if k >= 0 else _spell(kind, value) for k, kind, value in cells]

    def alike(self, rows: Ints, column: int) -> tuple[Ints, Ints]:
        """Group cells of a column by their content: each group's first row, each row's group."""
        piece = self.piece[:, column][rows].astype(np.intp)
        stored = np.flatnonzero(piece < 0)
        if not len(stored):
            twin = self.texts.take(piece).twins()
        else:
            twin, typed = np.empty(len(rows), dtype=np.intp), np.flatnonzero(piece >= 0)
            twin[typed] = typed[self.texts.take(piece[typed]).twins()]
            value = self.value[rows[stored], column]
            _, firsts, same = np.unique(value, return_index=True, return_inverse=True)
            twin[stored] = stored[firsts[same]]
        first = np.full(len(rows), len(rows), dtype=np.int32)
        np.minimum.at(first, twin, np.arange(len(rows), dtype=np.int32))
        leaders = np.sort(first[first < len(rows)])
        rank = np.empty(len(rows), dtype=np.int32)
        rank[twin[leaders]] = np.arange(len(leaders))
        return rows[leaders], rank.take(twin)

    def distinct_texts(self, rows: Ints, column: int) -> tuple[list[str], Ints]:
        """The texts in these cells of a column, as they first come, and each row's among them."""
        if not len(rows):
            return [], np.zeros(0, dtype=np.int32)
        leaders, code = self.alike(rows, column)
        return self.flipped.row_texts(column, leaders), code

    def _fill(self, merge: Merge) -> None:
        """Repeat a merged name down its rows, and mark the cells that a merged number covers."""
        top, bottom = np.searchsorted(self.rows, [merge[0], merge[2] + 1])
        left, right = np.searchsorted(self.columns, [merge[1], merge[3] + 1])
        if top >= bottom or left >= right:
            return
        if (self.rows[top], self.columns[left]) != merge[:2]:
            return
        kind = self.kind[top, left]
        is_number = kind >= kinds.ERROR
        covered = slice(top, bottom), slice(left, right if is_number else left + 1)
        blank = self.kind[covered] == kinds.BLANK
        self.kind[covered][blank] = kinds.MERGED if is_number else kind
        self.value[covered][blank] = self.value[top, left]
        self.piece[covered][blank] = self.piece[top, left]


def address(row: int, column: int) -> str:
    """The address of the cell at these positions from 0."""
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row + 1}"


def block(matrix: NDArray[Scalar], rows: Ints, columns: Ints) -> NDArray[Scalar]:
    """A copy of the entries in these rows and columns."""
    if len(columns) == 1:
        return matrix[:, columns[0]][rows][:, None]
    if matrix.flags.f_contiguous:
        return matrix.T.take(columns, axis=0).take(rows, axis=1).T
    return matrix.take(rows, axis=0).take(columns, axis=1)


def spread(
    values: NDArray[Scalar], at: Ints, shape: tuple[int, int], blank: float
) -> NDArray[Scalar]:
    """A matrix with `values` at the flat positions `at`."""
    matrix = np.full(shape, blank, dtype=values.dtype)
    matrix.ravel()[at] = values
    return matrix


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text.replace("\0", "").replace("\ufeff", ""))


def _spell(kind: int, value: float) -> str:
    """A cell that is stored without text."""
    if kind == kinds.DATE and 0 <= value < 3e6:
        return str(np.datetime64("1899-12-30") + np.timedelta64(int(value), "D"))
    return "" if np.isnan(value) else repr(value).removesuffix(".0")
