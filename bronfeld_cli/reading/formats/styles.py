"""What a workbook's number format makes of a number: a plain number, a date or a duration."""

import re

import numpy as np

from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Cells

_BUILT_IN = {
    **dict.fromkeys([*range(14, 18), 22, *range(27, 37), *range(50, 59)], kinds.DATE),
    **dict.fromkeys([*range(18, 22), 32, 33, *range(45, 48)], kinds.DURATION),
}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard')
# Fifty years of days: a longer duration is a date shown as a time of day.
_LONGEST_DURATION = 18_262


def kind_of_format(number: int, code: str | None) -> int:
    """The kind of a number shown in this format. A built-in format needs no code."""
    if not code:
        return _BUILT_IN.get(number, kinds.NUMBER)
    code = _LITERALS.sub("", code.lower().split(";")[0])
    if re.search("[dy]", code):
        return kinds.NUMBER if re.search("[#?]|0(?!.*s)", code) and "s" not in code else kinds.DATE
    if re.search(r"[hs]|\[m", code):
        return kinds.DURATION
    return kinds.DATE if "m" in code else kinds.NUMBER


def days_to_hours(cells: Cells) -> None:
    """Turn durations, which a workbook keeps in days, into hours."""
    cells.kind[(cells.kind == kinds.DURATION) & (cells.value > _LONGEST_DURATION)] = kinds.DATE
    durations = (cells.kind == kinds.DURATION) & (cells.value > -_LONGEST_DURATION)
    cells.value[durations] = np.round(cells.value[durations] * 86400, 6) / 3600
