"""CSV and its kin: text with a comma, a semicolon, a tab or a bar between the fields.

Fields are found and read as arrays. pandas would take longer to import than this takes for a
million rates, and it loses the text of names such as `01`.
"""

import csv
import io
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.classify import classify
from bronfeld_cli.reading.cells.sheet import Sheet, spread
from bronfeld_cli.reading.cells.spans import PADDING, Spans
from bronfeld_cli.reading.limits import check_cells, check_file_size

_NEWLINE, _QUOTE, _SPACE = b'\n" '
_BLOCK = 1 << 18
_SAMPLE = 1 << 18
_DECLARATION = re.compile(rb'"?sep=([\t -~])"?[,;\t ]*(?=\n)', re.IGNORECASE)

Bytes = NDArray[np.uint8]


def read_delimited(text: bytes, origin: str) -> Sheet:
    """The cells of a file in UTF-8."""
    check_file_size(len(text), origin)
    if b"\r" in text:
        text = _unix_lines(text)
    if declared := _DECLARATION.match(text):
        separator, text = declared[1].decode(), text[declared.end() :]
    else:
        separator = _find_separator(text[:_SAMPLE].decode(errors="replace"))
    if b'="' in text:
        text = _without_text_formulas(text, separator)
    spans, line_ends = _split(text.rstrip(b"\x1a"), separator, origin)
    fields = np.diff(line_ends, prepend=-1)
    kind, value = classify(spans)
    piece = np.arange(len(kind), dtype=np.int32)

    if fields.min() == fields.max():
        shape = len(fields), int(fields[0])
        kind, value, piece = kind.reshape(shape), value.reshape(shape), piece.reshape(shape)
        rows = np.arange(shape[0])
    else:
        rows = np.flatnonzero(np.maximum.reduceat(kind, line_ends - fields + 1))
        shape = len(rows), int(fields[rows].max(initial=0))
        check_cells(shape[0] * shape[1], origin)
        filled = np.flatnonzero(kind)
        shift = np.zeros(len(fields), dtype=np.intp)
        shift[rows] = np.arange(shape[0]) * shape[1] - (line_ends - fields + 1)[rows]
        at = filled + shift.repeat(fields)[filled]
        kind = spread(kind[filled], at, shape, kinds.BLANK)
        value, piece = (
            spread(value[filled], at, shape, np.nan),
            spread(piece[filled], at, shape, -1),
        )
    sheet = Sheet(origin, kind, value, piece, spans, rows, np.arange(shape[1]), separator, fields)
    whole = kind.size and (kind[0].all() or kind.any(axis=0).all())
    if whole and (kind[:, 0].all() or kind.any(axis=1).all()):
        return sheet
    return sheet.part(slice(None), slice(None))


def _unix_lines(text: bytes) -> bytes:
    if not re.search(rb"\r(?!\n)", text):
        return text.replace(b"\r", b"")
    return text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _without_text_formulas(text: bytes, separator: str) -> bytes:
    """Exports write `="007"`, bare or as a quoted field, to keep a spreadsheet from changing it."""
    inner = b"[^\n" + re.escape(separator.encode()) + b"]"
    formula = rb'''(?:="((?:[^"\n]|"")*)"|"=""([^"\n]*)""")'''
    return re.sub(rb"(?<!%s) *%s *(?!%s)" % (inner, formula, inner), rb'"\1\2"', text)


def _find_separator(sample: str) -> str:
    """The comma, unless another sign parts as many lines, or parts most of them at numbers."""
    sample = "\n".join(sample.split("\n", 200)[:200])
    if '"' in sample:
        sample = re.sub(r'(?<![^\n,;\t|])"[^"]*(?:""[^"]*)*"', "q", sample)
    lines = [line for line in sample.split("\n") if line.strip()]
    commas = sum("," in line for line in lines)
    for separator in ";\t|":
        parted = [line for line in lines if separator in line]
        if parted and separator not in lines[0] and _commas_part_evenly(lines):
            continue  # it stands inside cells, as in `Saw,Mon|Tue`
        if separator == "\t":  # not those that only line up the fields after a comma
            parted = [line for line in parted if "\t" in re.sub(r",\t+", "", line)]
        number = rf"(^|[{separator}]) *\d[\d.,]* *($|[{separator}])"
        at_numbers = sum(bool(re.search(number, line)) for line in parted[:50])
        rivals = max(commas, sum("\t" in line for line in lines) if separator == ";" else 0)
        if len(parted) >= max(rivals, 1) or (
            len(parted) > 1 and 2 * len(parted) >= rivals and 2 * at_numbers >= len(parted[:50])
        ):
            return separator
    return ","


def _commas_part_evenly(lines: list[str]) -> bool:
    """Every line has as many, and in the last they are not all decimal marks."""
    is_even = len({line.count(",") for line in lines}) == 1
    return is_even and bool(re.search(r"\D,|,\D", lines[-1]))


def _split(text: bytes, separator: str, origin: str) -> tuple[Spans, Ints]:
    """The fields without their quotes and outer spaces, and the last field of each line."""
    padded = b"".join([text, b"" if text.endswith(b"\n") else b"\n", PADDING])
    data = np.frombuffer(padded, np.uint8)
    quoted = b'"' in text
    if quoted and not _quotes_are_regular(data, ord(separator)):
        return _split(_requote(text, separator, origin), separator, origin)
    spaced = b" " in text
    starts, sizes, line_ends, count, previous = [], [], [], 0, -1
    for end in _field_ends(data, ord(separator), quoted):
        line_ends.append(count + np.flatnonzero(data.take(end) == _NEWLINE))
        count += len(end)
        check_cells(count, origin)
        start, previous = np.append(previous, end[:-1]) + 1, end[-1]
        if quoted:
            inside = data.take(start) == _QUOTE
            start += inside
            end -= inside
        if spaced:
            _trim(data, start, end)
        starts.append(start.astype(np.int32))
        sizes.append((end - start).astype(np.int32))
    return Spans(padded, np.concatenate(starts), np.concatenate(sizes)), np.concatenate(line_ends)


def _field_ends(data: Bytes, separator: int, quoted: bool) -> Iterator[Ints]:
    """The separators and line ends outside quotes, a block at a time."""
    open_quote = False
    for first in range(0, len(data), _BLOCK):
        chars = data[first : first + _BLOCK]
        is_end = (chars == separator) | (chars == _NEWLINE)
        at = np.flatnonzero(is_end | (chars == _QUOTE) if quoted else is_end)
        if quoted and len(at):
            is_quote = chars.take(at) == _QUOTE
            inside = np.logical_xor.accumulate(is_quote) ^ open_quote
            at, open_quote = at.compress(~(inside | is_quote)), inside[-1]
        if len(at):
            yield at + first


def _trim(data: Bytes, start: Ints, end: Ints) -> None:
    """Step over a few outer spaces, so that ` 12` is read as fast as `12`."""
    for _ in range(4):
        leading, trailing = data.take(start) == _SPACE, data.take(end - 1) == _SPACE
        if not (leading.any() or trailing.any()):
            return
        start += leading & (start < end)
        end -= trailing & (start < end)


def _quotes_are_regular(data: Bytes, separator: int) -> bool:
    """Whether every quote opens a field, closes one, or is doubled inside one."""
    may_border = np.zeros(256, dtype=bool)
    may_border[[separator, _NEWLINE, _QUOTE]] = True
    is_open = 0
    for first in range(0, len(data), _BLOCK):
        quotes = first + np.flatnonzero(data[first : first + _BLOCK] == _QUOTE)
        opening, closing = quotes[is_open::2], quotes[1 - is_open :: 2]
        # A quote at the very start has itself for a neighbour.
        neighbours = data.take(np.append(opening - 1, closing + 1), mode="clip")
        if not may_border.take(neighbours).all():
            return False
        is_open ^= len(quotes) & 1
    return not is_open


def _requote(text: bytes, separator: str, origin: str) -> bytes:
    """The same fields with regular quotes, for files with an inch mark or a space by a quote."""
    reader = csv.reader(
        io.StringIO(text.decode() + "\n\0"), delimiter=separator, skipinitialspace=True
    )
    result = io.StringIO()
    writer = csv.writer(result, delimiter=separator, lineterminator="\n")
    line = 1
    try:
        for row in reader:
            if row == ["\0"] and reader.line_num > text.count(b"\n") + 1:
                return result.getvalue().encode()
            if any("\n" in field and _holds_rows(field, separator, len(row)) for field in row):
                break
            writer.writerow(row)
            line = reader.line_num + 1
    except csv.Error:
        pass
    raise InputError(f'{origin}, line {line}: a quote (") is never closed; close or remove it')


def _holds_rows(field: str, separator: str, width: int) -> bool:
    """Whether a field of several lines is part of the table, rather than a wrapped heading."""
    sign = re.escape(separator)
    ends_a_row = re.search(rf"{sign}\d[\d.,]*{sign}*\n", field)
    return bool(ends_a_row) or field.count(separator) >= max(width - 1, 2)
