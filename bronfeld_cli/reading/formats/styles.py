"""What a workbook's number format makes of a number: a percentage, a date or a duration."""

import re
from typing import NamedTuple

import numpy as np

from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Cells

_BUILT_IN = {
    **dict.fromkeys([9, 10], kinds.PERCENT),
    **dict.fromkeys([*range(14, 18), 22, *range(27, 37), *range(50, 59)], kinds.DATE),
    **dict.fromkeys([*range(18, 22), 32, 33, *range(45, 48)], kinds.DURATION),
}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard')
# Fifty years of days: a longer duration is a date shown as a time of day.
_LONGEST_DURATION = 18_262
_DAYS_TO_1904 = 1462
_ISO_DURATION = re.compile(
    r"(-?)P(?:0+Y)?(?:0+M)?(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?"
)


class Style(NamedTuple):
    kind: int = kinds.NUMBER
    digits: int = 0  # a code such as 007 is shown with zeros up to this length

    @classmethod
    def of(cls, number: int, code: str | None) -> "Style":
        """The meaning of a number format. A built-in one needs no code."""
        if not code:
            return cls(_BUILT_IN.get(number, kinds.NUMBER))
        if re.fullmatch("0{2,20}", code):
            return cls(digits=len(code))
        code = _LITERALS.sub("", code.lower().split(";")[0])
        if re.search("[dy]", code):
            return cls(kinds.DATE)
        if re.search(r"[hs]|\[m", code):
            return cls(kinds.DURATION)
        return cls(kinds.DATE if "m" in code else kinds.PERCENT if "%" in code else kinds.NUMBER)


def padded(value: float, digits: int) -> str:
    """A number as a format of so many zeros shows it, but never rounded."""
    return repr(value).removesuffix(".0").zfill(digits)


def days_to_hours(cells: Cells) -> None:
    """Turn durations, which a workbook keeps in days, into hours."""
    cells.kind[(cells.kind == kinds.DURATION) & (cells.value > _LONGEST_DURATION)] = kinds.DATE
    durations = (cells.kind == kinds.DURATION) & (cells.value > -_LONGEST_DURATION)
    cells.value[durations] = np.round(cells.value[durations] * 86400, 6) / 3600


def count_from_1900(cells: Cells) -> None:
    """For a workbook that counts its dates from 1904, as those of older Macs do."""
    cells.value[cells.kind == kinds.DATE] += _DAYS_TO_1904


def iso_days(text: str) -> float:
    """A duration such as PT8H30M in days, or NaN for any other text."""
    if not (match := _ISO_DURATION.fullmatch(text)):
        return np.nan
    days, hours, minutes, seconds = map(float, match.groups("0")[1:])
    total = ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    return (-total if match[1] else total) / 86400
