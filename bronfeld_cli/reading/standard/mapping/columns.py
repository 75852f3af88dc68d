"""A column of an input: whole numbers, decimals or dates if all its filled cells are, else text."""

import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.reading.cells import decimals, kinds
from bronfeld_cli.reading.cells.kinds import Kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.standard.mapping.messages import Content

_DAY_0 = datetime(1899, 12, 30)
_LAST_DAY = 2_958_465  # 31 December 9999
_EXACT = 1e15  # from here on, a whole number that was typed may lose digits
_NO_TEXT = "#ERROR"  # stands for a formula that was saved without its result


class Column(NamedTuple):
    """`odd` is the first row that keeps a column with numbers from being one of numbers."""

    heading: str
    position: int  # in the sheet
    content: Content
    odd: tuple[int, str] | None = None  # the row of the sheet, and what is wrong with it
    errors: Mapping[str, int] = {}  # the first row of the sheet with each error value

    @property
    def is_filled(self) -> Flags:
        values = self.content.values
        return np.asarray(values >= 0 if self.content.type == "VARCHAR" else ~np.isnan(values))


def read_column(sheet: Sheet, rows: Ints, position: int, heading: str, mark: str | None) -> Column:
    """`mark` is the decimal mark, if it is known."""
    kind = sheet.kind[rows, position]
    # Only the first cell of a merged range holds its number, as in a spreadsheet's own sums.
    is_filled = (kind != kinds.BLANK) & (kind != kinds.MERGED)
    if not is_filled.any():
        return Column(heading, position, Content("NULL", np.full(len(rows), np.nan)))
    value = np.where(is_filled, sheet.value[rows, position], np.nan)
    is_number = is_numeric(kind) & ~_is_code(sheet, rows, position, kind)
    is_doubtful = decimals.unreadable(kind, mark, sheet.separator)
    if not (is_odd := is_filled & (~is_number | is_doubtful)).any():
        value = decimals.with_mark(kind, value, mark)
        filled = value[is_filled]
        is_whole = (np.abs(filled) < _EXACT).all() and (filled == np.floor(filled)).all()
        return Column(heading, position, Content("BIGINT" if is_whole else "DOUBLE", value))

    texts, code = _texts(sheet, rows, position, kind)
    if (kind[is_filled] == kinds.DATE).all() and (days := _days(texts, code, value)) is not None:
        has_hours = np.nan_to_num(days % 1).any()
        return Column(heading, position, Content("TIMESTAMP" if has_hours else "DATE", days))
    broken = np.flatnonzero((kind == kinds.ERROR) | (kind == kinds.UNCACHED))
    first = broken[np.unique(code[broken], return_index=True)[1]]
    errors = {texts[code[k]]: int(rows[k]) for k in first.tolist()}
    odd = None
    if is_number.any():
        k = int(is_odd.argmax())
        odd = int(rows[k]), _why_odd(texts[code[k]], kind[k], bool(is_doubtful[k]), mark)
    content = Content("VARCHAR", np.where(is_filled, code, -1), texts)
    return Column(heading, position, content, odd, errors)


def is_numeric(kind: Kinds) -> Flags:
    return np.asarray(decimals.is_plain_number(kind) | (kind == kinds.PERCENT))


def _is_code(sheet: Sheet, rows: Ints, position: int, kind: Kinds) -> Flags:
    """The numbers that are names: 00410, and those with more digits than a number keeps."""
    piece = sheet.piece[rows, position]
    typed = np.flatnonzero((piece >= 0) & is_numeric(kind))
    texts, is_code = sheet.texts.take(piece[typed]), np.zeros(len(rows), dtype=bool)
    first, second = texts.window(2).T
    is_padded = (first == ord("0")) & (second - ord("0") < 10) & (texts.size > 1)
    is_long = (kind[typed] == kinds.NUMBER) & (texts.size > 15)
    is_code[typed] = is_padded | (is_long & (sheet.value[rows[typed], position] >= _EXACT))
    return is_code


def _texts(sheet: Sheet, rows: Ints, position: int, kind: Kinds) -> tuple[list[str], Ints]:
    """The different texts, and each row's. A cell that has none is spelled as it is shown."""
    texts, code = sheet.distinct_texts(rows, position)
    is_stored = sheet.piece[rows, position] < 0
    timed = np.flatnonzero(is_stored & (kind == kinds.DURATION))
    hours, which = np.unique(sheet.value[rows[timed], position], return_inverse=True)
    code[timed] = len(texts) + which
    texts += map(_clock, hours.tolist())
    code[(kind == kinds.UNCACHED) | (is_stored & (kind == kinds.ERROR))] = len(texts)
    return [*texts, _NO_TEXT], code


def _clock(hours: float) -> str:
    minutes, seconds = divmod(round(abs(hours) * 3600), 60)
    return f"{'-' * (hours < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _days(texts: list[str], code: Ints, stored: Floats) -> Floats | None:
    """Dates as a workbook counts them. Of those that are typed, only ISO dates leave no doubt."""
    days = np.full(len(texts), np.nan)
    for k in np.unique(code).tolist():
        if texts[k]:
            if not re.match(r"\d{4}-\d\d-\d\d", texts[k]):
                return None
            try:
                moment = datetime.fromisoformat(texts[k]).replace(tzinfo=None)
            except ValueError:
                return None
            days[k] = (moment - _DAY_0) / timedelta(days=1)
    return np.where(np.isnan(stored), days[code], np.minimum(stored, _LAST_DAY))


def _why_odd(text: str, kind: int, is_doubtful: bool, mark: str | None) -> str:
    if reason := kinds.unusable(kind, text):
        return f"it {reason}"
    if is_doubtful:
        fix = 'give the input decimal = "point" or decimal = "comma"' if not mark else "retype it"
        return f"{decimals.why_unreadable(text, mark)}; {fix}"
    return f"it holds {quoted(text)}; type a number there, or CAST the column in the query"
