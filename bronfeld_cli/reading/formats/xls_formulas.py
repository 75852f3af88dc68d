"""The formulas of an .xls workbook that was never calculated.

Libraries that write this format store 0 or an empty text as every formula's result, and xlrd gives
that as the cell's value: "this machine cannot make it". It does not say which cells are formulas,
so their records are found here.
"""

import struct
from collections.abc import Iterator

_FORMULA, _SHEET, _BEGIN, _CALCULATED_BY = 0x0006, 0x0085, 0x0809, 0x01C1
_WORKSHEET = 0


def uncalculated_cells(stream: bytes) -> dict[int, set[tuple[int, int]]]:
    """Rows and columns by the sheet's position, or none if anything shows a calculation."""
    sheets: dict[int, int] = {}  # by where their records begin
    found: dict[int, set[tuple[int, int]]] = {}
    sheet = -1
    for at, record, data in _records(stream):
        if record == _CALCULATED_BY or (record == _FORMULA and not _is_placeholder(data[6:14])):
            return {}
        if record == _SHEET and data[5] == _WORKSHEET:
            sheets[int.from_bytes(data[:4], "little")] = len(sheets)
        elif record == _BEGIN:
            sheet = sheets.get(at, sheet)
        elif record == _FORMULA:
            found.setdefault(sheet, set()).add(struct.unpack("<HH", data[:4]))
    return found


def _is_placeholder(result: bytes) -> bool:
    """The number 0, or the mark of an empty text."""
    return not any(result) or (result[0] == 3 and result.endswith(b"\xff\xff"))


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Each record's place, type and data. Padding ends them."""
    at = 0
    while at + 4 <= len(stream):
        record, size = struct.unpack_from("<HH", stream, at)
        if not record:
            return
        yield at, record, stream[at + 4 : at + 4 + size]
        at += 4 + size
