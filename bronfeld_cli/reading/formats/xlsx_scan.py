"""The cells of an .xlsx sheet, found in its XML by array operations."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.classify import plain_numbers
from bronfeld_cli.reading.cells.sheet import Cells, Merge
from bronfeld_cli.reading.cells.spans import PADDING, Spans, distinct
from bronfeld_cli.reading.formats.styles import Style, iso_days, padded
from bronfeld_cli.reading.formats.xlsx_xml import IrregularXml, merged_range, parsed_text
from bronfeld_cli.reading.limits import check_cells

# How a cell's content is stored, by its `t` attribute.
_NOTHING, _AS_NUMBER, _AS_SHARED, _AS_BOOLEAN, _AS_TEXT, _AS_ERROR, _AS_ISO = range(7)
_STORAGE = {"n": _AS_NUMBER, "s": _AS_SHARED, "b": _AS_BOOLEAN, "e": _AS_ERROR, "d": _AS_ISO}
_ATTRIBUTE = re.compile(r"""\s([st])\s*=\s*["']([^"']*)""")
_MERGE = re.compile(rb"""<mergeCell\s+ref=["']([\w$]+):([\w$]+)""")
_OPENING = b'<c r="'
_LONGEST_ADDRESS = len('XFD1048576"')


class Scanner:
    """Reads one sheet. `strings` gains its inline texts, and `merges` its merged ranges."""

    def __init__(
        self, origin: str, shared: list[str], styles: list[Style], uncalculated: bool
    ) -> None:
        self.strings = list(shared)
        self.merges: list[Merge] = []
        self._origin, self._shared = origin, len(shared)
        self._styles, self._uncalculated = dict(enumerate(styles)), uncalculated

    def scan(self, blocks: Iterable[bytes]) -> Cells:
        parts, count = [], 0
        for block in blocks:
            rows, _, tail = block.partition(b"</sheetData>")
            for first, last in _MERGE.findall(tail or block):
                self.merges.append(merged_range(first.decode(), last.decode()))
            parts.append(self._scan_rows(b"".join([rows, b"<", PADDING])))
            count += len(parts[-1].row)
            check_cells(count, self._origin)
        return Cells.joined(parts)

    def _scan_rows(self, xml: bytes) -> Cells:
        tags = _Tags(xml)
        row, column, attributes = _read_addresses(tags.cell_heads())
        storage, kind, digits = self._read_attributes(attributes)
        content, has_content = tags.contents()
        filled = content.size > 0
        value, piece = self._read_contents(content, np.where(filled, storage, _NOTHING))
        codes = np.flatnonzero((digits > 0) & ~np.isnan(value))
        piece[codes] = self._add(map(padded, value[codes].tolist(), digits[codes].tolist()))
        for k in np.flatnonzero(filled & (storage == _AS_ISO)).tolist():
            if not np.isnan(days := iso_days(self.strings[piece[k]])):
                kind[k], value[k], piece[k] = kinds.DURATION, days, -1

        kind[~filled & (storage != _AS_ERROR)] = kinds.BLANK
        formulas = np.flatnonzero(tags.formulas())
        no_result = (~filled & ~(has_content & (storage == _AS_TEXT)))[formulas]
        if self._uncalculated:
            texts = [k >= 0 and self.strings[k] == "0" for k in piece[formulas].tolist()]
            no_result |= (value[formulas] == 0) | np.array(texts, dtype=bool)
        kind[formulas[no_result]] = kinds.UNCACHED
        kept = slice(None) if kind.all() else np.flatnonzero(kind)
        return Cells(row[kept], column[kept], kind[kept], value[kept], piece[kept])

    def _read_attributes(self, attributes: Spans) -> NDArray[np.uint8]:
        """Three rows: how each cell is stored, its kind, and the digits of its style."""
        forms, form = distinct(attributes.twins(), len(attributes.start))
        meanings = np.empty((3, len(forms)), dtype=np.uint8)
        for k, text in enumerate(attributes.take(forms).decode()):
            given = dict(_ATTRIBUTE.findall(text))
            storage = _STORAGE.get(given.get("t", "n"), _AS_TEXT)
            style = self._styles.get(int(given.get("s") or 0), Style())
            kind = {_AS_NUMBER: style.kind, _AS_ERROR: kinds.ERROR}.get(storage, kinds.TEXT)
            meanings[:, k] = storage, kind, style.digits
        return meanings.take(form, axis=1)

    def _read_contents(self, content: Spans, storage: Ints) -> tuple[Floats, Ints]:
        """Each cell's number, or its place among the strings."""
        value, piece = np.full(len(storage), np.nan), np.full(len(storage), -1, dtype=np.int32)
        numbers, shared, booleans = (
            np.flatnonzero(storage == stored) for stored in (_AS_NUMBER, _AS_SHARED, _AS_BOOLEAN)
        )
        texts = np.flatnonzero(storage >= _AS_TEXT)
        value[numbers] = _read_numbers(content.take(numbers))
        piece[shared] = self._shared_pieces(content.take(shared))
        piece[texts] = self._inline_pieces(content.take(texts))
        truths = content.take(booleans).decode()
        piece[booleans] = self._add("TRUE" if text in ("1", "true") else "FALSE" for text in truths)
        return value, piece

    def _shared_pieces(self, content: Spans) -> Ints:
        index = _read_numbers(content)
        if not ((index >= 0) & (index < self._shared)).all():
            raise ValueError("a cell refers to a missing string")
        return index.astype(np.int32)

    def _inline_pieces(self, content: Spans) -> Ints:
        forms, form = distinct(content.twins(), len(content.start))
        texts = content.take(forms).decode()
        return self._add(parsed_text(text) for text in texts)[form]

    def _add(self, texts: Iterable[str]) -> Ints:
        first = len(self.strings)
        self.strings += texts
        return np.arange(first, len(self.strings))


class _Tags:
    """The opening tags in a block of rows, told apart by their first two letters."""

    def __init__(self, xml: bytes) -> None:
        self._xml, data = xml, np.frombuffer(xml, np.uint8)
        self._at = np.flatnonzero(data == ord("<"))
        self._first, self._second = data[1:][self._at], data[2:][self._at]
        rich_text = (self._first == ord("r")) & (self._second != ord("o"))
        if (rich_text | (self._first == ord("!")) | (self._first == ord("?"))).any():
            raise IrregularXml
        is_cell = self._named("c")
        self._cells, self._owner = np.flatnonzero(is_cell), is_cell.cumsum(dtype=np.int32) - 1

    def cell_heads(self) -> Spans:
        """Each cell's opening tag, from its address on."""
        start = self._at[self._cells]
        heads = Spans(self._xml, start, self._at[self._cells + 1] - start)
        if (heads.window(len(_OPENING)).view(f"S{len(_OPENING)}") != _OPENING).any():
            raise IrregularXml
        return Spans(self._xml, start + len(_OPENING), heads.size - len(_OPENING))

    def contents(self) -> tuple[Spans, Flags]:
        """The text in each cell's `v` or `t` element, and whether it has such an element."""
        tags = np.flatnonzero(self._named("v") | self._named("t"))
        owner, begin = self._owner[tags], self._at[tags] + len("<v>")
        if (owner < 0).any():
            raise IrregularXml
        longer = np.flatnonzero(self._second[tags] != ord(">"))
        begin[longer] = [self._xml.index(b">", at - 1) + 1 for at in begin[longer].tolist()]
        start, size = np.zeros((2, len(self._cells)), dtype=np.intp)
        start[owner], size[owner] = begin, self._at[tags + 1] - begin
        closed = np.frombuffer(self._xml, np.uint8)[begin[longer] - 2] == ord("/")
        size[owner[longer[closed]]] = 0
        return Spans(self._xml, start, size), start > 0

    def formulas(self) -> Flags:
        has_formula = np.zeros(len(self._cells), dtype=bool)
        has_formula[self._owner[self._named("f")]] = True
        return has_formula

    def _named(self, letter: str) -> Flags:
        named: Flags = (self._first == ord(letter)) & (self._second < ord("A"))
        return named


def _read_addresses(heads: Spans) -> tuple[Ints, Ints, Spans]:
    """Each cell's row and column from 0, and the attributes after its address."""
    row, column, length = np.zeros((3, len(heads.start)), dtype=np.int32)
    inside = np.ones(len(heads.start), dtype=bool)
    for chars in np.ascontiguousarray(heads.window(_LONGEST_ADDRESS).T):
        inside &= chars != ord('"')
        if not inside.any():
            break
        digit, letter = chars - np.uint8(ord("0")), chars - np.uint8(ord("A"))
        is_digit, is_letter = inside & (digit < 10), inside & (letter < 26)
        if (inside ^ (is_digit | is_letter)).any():
            raise IrregularXml
        row *= is_digit * np.uint8(9) + np.uint8(1)
        row += digit * is_digit
        column *= is_letter * np.uint8(25) + np.uint8(1)
        column += (letter + np.uint8(1)) * is_letter
        length += inside
    if (
        inside.any()
        or not ((row > 0) & (row <= 1 << 24) & (column > 0) & (column <= 1 << 16)).all()
    ):
        raise ValueError("a cell's address is not valid")
    return row - 1, column - 1, Spans(heads.data, heads.start + length, heads.size - length)


def _read_numbers(content: Spans) -> Floats:
    kind, value, _ = plain_numbers(content)
    others = np.flatnonzero(kind < kinds.NUMBER)
    value[others] = [float(text) for text in content.take(others).decode()]
    return value
