"""The kinds of cell, and the kind and value of one piece of text."""

import re
from math import nan

import numpy as np
from numpy.typing import NDArray

from bronfeld_cli.model.arrays import Flags
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells.unit_names import is_unit

Kinds = NDArray[np.uint8]

# The order matters. A cell from ERROR on was meant as a number; from NUMBER on it is one.
BLANK = 0
DASH = 1  # a dash or n/a
TEXT = 2
DATE = 3
ERROR = 4  # such as #REF!
UNCACHED = 5  # a formula that was saved without its result
MERGED = 6  # covered by a merged cell that holds a number
NUMBER = 7  # shows no decimal mark: whole, or stored as a number
DURATION = 8  # the value is in hours
PERCENT = 9  # the value is a share of 1
MEASURED = 10  # typed with a unit, as 8 min or $50; `read_quantity` tells the two apart
POINT = 11  # shows that the decimal mark is a point: 1.5, or 1,234,567
COMMA = 12
POINT_OR_GROUP = 13  # 1.520, held as 1.52 until its table says whether it is 1520
COMMA_OR_GROUP = 14

_DASHES = {"n/a", "na", "n.a.", "none", "no", "cannot", "нет", "н/д"}
# The only texts that start with a letter and are not of kind TEXT start with one of these.
KEYWORDS = (*_DASHES, "err:")
# These patterns are compiled when first used. Plain numbers and names need none of them.
_DASH = r"'?[-‐‒–—―−]+"
_ERROR = r"#[^\W\d][\w/]+[!?]|#n/a|#н/д|#nv|#{3,}|err:\d{3}"
_DATE = (
    r"(\d{1,4}([-./])\d\d?\2\d{1,4}|\d\d?/\d\d?)([ t]\d\d?:[\d:.]+z?)?"
    r"|\d\d?[-. ](jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
    r"|янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек)\.?([-. ]\d+)?"
)
_CLOCK = r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?"
_NUMBER = (
    r"(?a)(?P<sign>[-+−]?)"
    r"(?P<whole>[1-9]\d{0,2}(?P<group>[ '’.,])\d{3}(?:(?P=group)\d{3})*|\d*)"
    r"(?:(?P<mark>[.,])(?P<fraction>\d*))?"
    r"(?P<exponent>e[-+]?\d+)?"
    r" ?(?P<percent>%)?"
)
_QUANTITY = r"(-?)([$€£₽¥]|usd|eur|gbp)? ?([-+−]?[\d.,][\d.,'’ ]*(?:e[-+]?\d+)?) ?(\D.*)?"
_HOURS_AND_MINUTES = r"(\d{1,9}) ?(?:h|hrs?|ч)\.? ?([0-5]?\d) ?(?:m|mins?|мин)\.?"
# `500 ml` and `2 part` are more often names than numbers, so only these units make a cell a number.
_SURE_UNIT = (
    r".*(?:[/$€£₽¥]|per ).*|(?:s|sec\w*|min\w*|h|hrs?|hours?|shifts|days|pcs?|pieces|units?|ea"
    r"|с|сек\w*|мин\w*|ч|час\w*|смен|дн|дней|шт\w*|ед|руб\w*|р|usd|eur)\.?"
)
# Folding would turn 10² into 102.
_RAISED = r"[²³¹\u2070-\u209f\u2460-\u24ff]"


def with_numbers(kind: Kinds) -> Flags:
    """The rows that have a cell which was meant as a number."""
    return np.asarray((kind >= ERROR).any(axis=1))


def unusable(kind: int, text: str) -> str | None:
    """What is wrong with a cell that can be neither a name nor a number."""
    if kind == ERROR:
        return f"is the error {text or 'value of a formula'}; mend the formula, or type the value"
    if kind == UNCACHED:
        return (
            "is a formula saved without its result; "
            "open the workbook in a spreadsheet, recalculate it and save it"
        )
    return None


def read_text(text: str) -> tuple[int, float]:
    """The kind of a cell that holds this text, and its value if it is a number."""
    key = fold(text)
    if not key:
        return BLANK, nan
    if key[0].isalpha() and not key.startswith("err:"):
        return (DASH if key in _DASHES else TEXT), nan
    if (match := re.fullmatch(_NUMBER, key)) and not re.search(_RAISED, text) and _is_number(match):
        return _read_number(match)
    if (quantity := read_quantity(text)) and re.fullmatch(_SURE_UNIT, quantity[2]):
        return MEASURED, quantity[1]
    if match := re.fullmatch(_CLOCK, key) or re.fullmatch(_HOURS_AND_MINUTES, key):
        parts = [*match.groups("0"), "0"][:3]
        hours, minutes, seconds = (float(part.replace(",", ".")) for part in parts)
        return DURATION, (hours * 3600 + minutes * 60 + seconds) / 3600
    for kind, pattern in ((DASH, _DASH), (ERROR, _ERROR), (DATE, _DATE)):
        if re.fullmatch(pattern, key):
            return kind, nan
    return TEXT, nan


def read_quantity(text: str) -> tuple[int, float, str] | None:
    """A number with a unit: the kind and value of the number alone, and the unit, folded."""
    parts = re.fullmatch(_QUANTITY, fold(text))
    if not parts or re.search(_RAISED, text[: parts.end(3) + 1]):
        return None
    sign, money, digits, rest = parts.groups("")
    number, unit = re.fullmatch(_NUMBER, sign + digits.strip()), f"{money} {rest}".strip()
    if not (number and _is_number(number) and is_unit(unit)):
        return None
    return (*_read_number(number), unit)


def _is_number(match: re.Match[str]) -> bool:
    if match["group"] and match["group"] == match["mark"]:
        return False
    return bool(match["whole"] or match["fraction"])


def _read_number(match: re.Match[str]) -> tuple[int, float]:
    sign, whole, group, mark, fraction, exponent, percent = match.groups("")
    kind = POINT if mark == "." or group == "," else COMMA if mark or group == "." else NUMBER
    if group in (".", ",") and not mark and whole.count(group) == 1:
        whole, fraction = whole.split(group)
        decided = POINT if group == "." else COMMA
        kind = decided if exponent else POINT_OR_GROUP if group == "." else COMMA_OR_GROUP
    elif group:
        whole = whole.replace(group, "")
    value = float(f"{sign.replace('−', '-')}{whole}.{fraction}{exponent}")
    return (PERCENT, value / 100) if percent else (kind, value)
