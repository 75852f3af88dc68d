"""Times such as 2:30, which are hours and minutes unless a heading says otherwise."""

import re

import numpy as np

from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.numbers import Numbers

_MINUTES_AND_SECONDS = r"(?<!:)\b(mm?|min|мм|мин):(ss?|sec|сс?|сек)\b"
# A spreadsheet stores a typed 2:30 as hours. Whole minutes from this many on may have come so.
_LONG = 30


def mend_clocks(
    sheet: Sheet,
    rows: Ints,
    columns: Ints,
    numbers: Numbers,
    said: str,
    is_short: bool,
    context: Context,
) -> None:
    """`said` is the text over the cells. Under a unit that `is_short`, 2:30 is in doubt."""
    is_stated = re.search(_MINUTES_AND_SECONDS, said)
    if not is_stated and (not is_short or "h:m" in said):
        return
    for down, across in np.argwhere(numbers.kind == kinds.DURATION).tolist():
        cell, minutes = (rows[down], columns[across]), round(numbers.value[down, across] * 60, 6)
        is_typed = sheet.text(*cell).count(":") == 1
        if is_typed and is_stated:
            numbers.value[down, across] /= 60
        elif is_typed or (sheet.piece[cell] < 0 and minutes >= _LONG and not minutes % 1):
            context.fault(
                f"{sheet.place(*cell)}: {minutes // 60:.0f}:{minutes % 60:02.0f} may be hours and "
                "minutes, or minutes and seconds; type it with its unit, as 150 s"
            )
