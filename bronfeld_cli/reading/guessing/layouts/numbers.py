"""The numbers of a table: its decimal mark, its cells' units, and the cells that are unusable."""

import re
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.model.names import fold
from bronfeld_cli.model.values import LARGEST, SMALLEST
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.decimals import GROUPED_IF, SHOWN_BY
from bronfeld_cli.reading.cells.kinds import Kinds
from bronfeld_cli.reading.cells.sheet import Sheet, block
from bronfeld_cli.reading.cells.spans import distinct
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.words import Role

_WHOLE = ("max_products", "max_machines")
# In these a dash is a number that is not given. Elsewhere it is 0.
_DASH_IS_BLANK = ("cost", "price", "profit", "max", "efficiency", "batch", "allowed", "setup")
_CHARGES = ("penalty", "holding_cost", "overtime", "overtime_cost")
_CALLED = {"allocation": "time", "cycle": "rate", "allowed": "yes or no"}


class Numbers(NamedTuple):
    """A block of cells. `unit` is a place in `units`, whose first is "" for a plain number."""

    kind: Kinds
    value: Floats
    unit: Ints | None
    units: list[str]


def decimal_mark(sheet: Sheet, rows: Ints, columns: Ints, context: Context) -> str:
    """The decimal mark of the table in these cells, from `--decimal` or from all its numbers."""
    kind = block(sheet.kind, rows, columns)
    if _may_have_units(kind).any():
        kind = _without_units(sheet, rows, columns).kind
    shown = [mark for mark, shows in SHOWN_BY.items() if (kind == shows).any()]

    def first(flags: Flags) -> tuple[str, str]:
        row, column = np.unravel_index(flags.argmax(), flags.shape)
        cell = rows[row], columns[column]
        return sheet.place(*cell), sheet.text(*cell)

    if context.decimal:
        for mark in set(shown) - {context.decimal}:
            place, text = first(kind == SHOWN_BY[mark])
            context.fault(f"{place}: {quoted(text)} does not fit --decimal; change one of them")
        return context.decimal
    if len(shown) == 1:
        return shown[0]
    # Where commas part the fields, a point is the decimal mark unless a number says otherwise.
    doubtful = kind >= (
        kinds.COMMA_OR_GROUP if sheet.separator == "," and not shown else kinds.POINT_OR_GROUP
    )
    if doubtful.any():
        place, text = first(doubtful)
        whole, rest = re.findall(r"\d+", text)[:2]
        context.fault(
            f"{place}: {quoted(text)} may be {float(f'{whole}.{rest}'):g} or {whole}{rest}; "
            "name the decimal mark with --decimal point or --decimal comma"
        )
    elif shown:
        context.notice(f"{sheet.origin} has both decimal points and decimal commas; both were read")
    return "."


def read_numbers(
    sheet: Sheet, rows: Ints, columns: Ints, role: Role, mark: str, context: Context
) -> Numbers:
    """The numbers in these cells: NaN for a blank, 0 for a dash, and 1 after a fault."""
    numbers = _without_units(sheet, rows, columns, answers=role == "allowed")
    kind, value = numbers.kind, numbers.value
    if (grouped := kind == GROUPED_IF[mark]).any():
        value[grouped] = np.round(value[grouped] * 1000)
    value[kind == kinds.DASH] = np.nan if role in _DASH_IS_BLANK else 0.0

    size = np.abs(value) if role == "profit" else value
    usable = (kind >= kinds.NUMBER) & (((size >= SMALLEST) & (size <= LARGEST)) | (value == 0))
    if role in _WHOLE:
        usable &= value == np.floor(value)
    if role in ("allocation", "profit", "cost", "price", "count", "stock", "setup", *_CHARGES):
        usable &= (kind != kinds.PERCENT) | (value == 0)
    bad = ~usable & (kind > kinds.DASH)
    what = called(role)
    if bad.any():

        def describe(flat: int) -> str:
            row, column = divmod(flat, len(columns))
            cell = rows[row], columns[column]
            fault = _fault(sheet.text(*cell), kind[row, column], value[row, column], what)
            return f"{sheet.place(*cell)}: {fault}"

        context.faults(np.flatnonzero(bad), describe)
        value[bad], context.has_bad_cells = 1.0, True
        if numbers.unit is not None:  # or the sound cells would be blamed for their units
            numbers.unit[bad] = numbers.unit.max()
    elif role != "efficiency" and (cell := _plain_among_percents(sheet, rows, columns, kind)):
        context.fault(
            f"{sheet.place(*cell)}: the {what} {quoted(sheet.text(*cell))} has no % sign, "
            "but others have; write them all the same way"
        )
    return numbers


def called(role: Role) -> str:
    """What messages call a number with this role."""
    return _CALLED.get(role, role.replace("_", " "))


def _may_have_units(kind: Kinds) -> Flags:
    return np.asarray((kind == kinds.MEASURED) | (kind == kinds.TEXT) | (kind == kinds.DURATION))


def _without_units(sheet: Sheet, rows: Ints, columns: Ints, answers: bool = False) -> Numbers:
    """The cells with their units taken off. With `answers`, yes and no are 1 and 0."""
    kind, value = block(sheet.kind, rows, columns), block(sheet.value, rows, columns)
    typed = _may_have_units(kind) | (answers and kind == kinds.DASH)
    if not typed.any():
        return Numbers(kind, value, None, [""])
    is_clock = kind == kinds.DURATION
    unit, units = is_clock.astype(np.int32), {"": 0, "h": 1}
    piece = block(sheet.piece, rows, columns)
    typed &= ~is_clock & (piece >= 0)
    pieces = sheet.texts.take(piece[typed])
    leaders, group = distinct(pieces.twins(), len(pieces.size))
    read = []
    for text, its_kind in zip(pieces.take(leaders).decode(), kind[typed][leaders], strict=True):
        key, quantity = fold(text), kinds.read_quantity(text)
        if answers and (key in words.YES or key in words.NO or its_kind == kinds.DASH):
            quantity = kinds.NUMBER, float(key in words.YES), ""
        own = quantity or (its_kind, np.nan, "")
        read.append((own[0], own[1], units.setdefault(own[2], len(units))))
    if read:
        kind[typed], value[typed], unit[typed] = np.array(read)[group].T
    return Numbers(kind, value, unit if unit.any() else None, [*units])


def _fault(text: str, kind: int, value: float, what: str) -> str:
    if reason := kinds.unusable(kind, text):
        return f"the {what} {reason}"
    if kind == kinds.MERGED:
        return f"the {what} is merged with another cell; unmerge them and give each its own number"
    if kind == kinds.DATE:
        return (
            f"the {what} is a date ({text}), which a spreadsheet can make of 1.5 or 1/2; "
            "format the cell as a number and type it again"
        )
    if kind == kinds.TEXT and what == _CALLED["allowed"]:
        return f"{quoted(text)} is neither yes nor no; type 1 or 0, or yes or no"
    if kind == kinds.TEXT:
        blank = ", or leave it blank if the machine cannot make the product" * (what == "rate")
        return f"the {what} {quoted(text)} is not a number; type a number{blank}"
    if value < 0:
        return f"the {what} {text} is negative; use 0 or more"
    if not SMALLEST <= value <= LARGEST and value != 0:
        return (
            f"the {what} {text} is out of range; use 0 or a number from {SMALLEST:g} to {LARGEST:g}"
        )
    if kind == kinds.PERCENT:
        return f"the {what} is a percentage; type the {what} itself, as a plain number"
    return f"the {what} {text} is not whole; type a whole number"


def _plain_among_percents(
    sheet: Sheet, rows: Ints, columns: Ints, kind: Kinds
) -> tuple[int, int] | None:
    """The first cell that could be a percentage without its sign, if others are typed with it."""
    is_percent = kind == kinds.PERCENT
    if not is_percent.any() or (block(sheet.piece, rows, columns)[is_percent] < 0).all():
        return None
    plain = np.argwhere(~is_percent & (block(sheet.value, rows, columns) > 0))
    return (rows[plain[0, 0]], columns[plain[0, 1]]) if len(plain) else None


def are_shares(heading: str, sheet: Sheet, rows: Ints, column: int) -> bool:
    """Whether a column headed like a time is a share of one, as `Availability` of 0.9 is."""
    value = sheet.value[rows, column]
    are_fractions = not (value > 1).any() and bool(((value > 0) & (value < 1)).any())
    is_a_share = are_fractions and words.mentions(heading, "availability uptime доступность")
    return is_a_share or kinds.PERCENT in sheet.kind[rows, column]
