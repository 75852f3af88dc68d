"""The decimal mark of cells that are read without a guess."""

import re

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.kinds import Kinds

SHOWN_BY = {".": kinds.POINT, ",": kinds.COMMA}
GROUPED_IF = {".": kinds.COMMA_OR_GROUP, ",": kinds.POINT_OR_GROUP}


def is_plain_number(kind: Kinds) -> Flags:
    """The cells that hold a number and no unit."""
    return np.asarray((kind == kinds.NUMBER) | (kind >= kinds.POINT))


def shown_mark(kind: Kinds) -> str | None:
    """The mark of the first number that leaves no doubt of it."""
    shows = (kind == kinds.POINT) | (kind == kinds.COMMA)
    if not shows.any():
        return None
    return "." if kind.flat[shows.argmax()] == kinds.POINT else ","


def unreadable(kind: Kinds, mark: str | None, separator: str) -> Flags:
    """The numbers that have the other mark or, if the mark is not known, that depend on it."""
    if mark is not None:
        return np.asarray(kind == SHOWN_BY["," if mark == "." else "."])
    # Where commas part the fields, a point is the decimal mark unless a number says otherwise.
    return np.asarray(kind >= (kinds.COMMA_OR_GROUP if separator == "," else kinds.POINT_OR_GROUP))


def why_unreadable(text: str, mark: str | None) -> str:
    if mark is not None:
        return f"{text!r} does not fit the decimal {'point' if mark == '.' else 'comma'}"
    whole, rest = re.findall(r"\d+", text)[:2]
    return f"{text!r} may be {float(f'{whole}.{rest}'):g} or {whole}{rest}"


def with_mark(kind: Kinds, value: Floats, mark: str | None) -> Floats:
    """The values, now that it is known whether 1.520 is 1.52 or 1520."""
    return np.where(kind == GROUPED_IF[mark or "."], np.round(value * 1000), value)
