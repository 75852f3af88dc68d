"""The numbers of a table: its decimal mark, and the cells that hold no usable number."""

import numpy as np

from bronfeld_cli.arrays import Flags, Floats, Ints
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.kinds import Kinds
from bronfeld_cli.reading.cells.sheet import Sheet, block
from bronfeld_cli.reading.context import Context, quoted
from bronfeld_cli.reading.words import Role
from bronfeld_cli.values import LARGEST, SMALLEST

_SHOWN_BY = {".": kinds.POINT, ",": kinds.COMMA}
_GROUPED_IF = {".": kinds.COMMA_OR_GROUP, ",": kinds.POINT_OR_GROUP}
_HOURS = ("time", "allocation", "time_step", "min_run")


def decimal_mark(sheet: Sheet, rows: Ints, columns: Ints, context: Context) -> str:
    """The decimal mark of the table in these cells, from `--decimal` or from all its numbers."""
    kind = block(sheet.kind, rows, columns)
    shown = [mark for mark, shows in _SHOWN_BY.items() if (kind == shows).any()]

    def first(flags: Flags) -> tuple[str, str]:
        row, column = np.unravel_index(flags.argmax(), flags.shape)
        cell = rows[row], columns[column]
        return sheet.place(*cell), sheet.text(*cell)

    if context.decimal:
        for mark in set(shown) - {context.decimal}:
            place, text = first(kind == _SHOWN_BY[mark])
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
        small, large = text.replace(",", "."), text.replace(",", "").replace(".", "")
        context.fault(
            f"{place}: {quoted(text)} may be {small.rstrip('0').rstrip('.')} or {large}; "
            "name the decimal mark with --decimal point or --decimal comma"
        )
    elif shown:
        context.notice(f"{sheet.origin} has both decimal points and decimal commas; both were read")
    return "."


def read_numbers(
    sheet: Sheet, rows: Ints, columns: Ints, role: Role, mark: str, context: Context
) -> Floats:
    """The numbers in these cells: NaN for a blank, 0 for a dash, and 1 after a fault."""
    kind, value = block(sheet.kind, rows, columns), block(sheet.value, rows, columns)
    if (grouped := kind == _GROUPED_IF[mark]).any():
        value[grouped] = np.round(value[grouped] * 1000)
    value[kind == kinds.DASH] = 0.0

    usable = (kind >= kinds.NUMBER) & (((value >= SMALLEST) & (value <= LARGEST)) | (value == 0))
    if role not in _HOURS and not (role == "rate" and context.cycle_times):
        usable &= kind != kinds.DURATION
    if role == "max_products":
        usable &= value == np.floor(value)
    if role == "allocation":
        usable &= (kind != kinds.PERCENT) | (value == 0)
    bad = ~usable & (kind > kinds.DASH)
    what = "time" if role == "allocation" else role.replace("_", " ")
    if bad.any():

        def describe(flat: int) -> str:
            row, column = divmod(flat, len(columns))
            cell = rows[row], columns[column]
            fault = _fault(sheet.text(*cell), kind[row, column], value[row, column], what)
            return f"{sheet.place(*cell)}: {fault}"

        context.faults(np.flatnonzero(bad), describe)
        value[bad] = 1.0
    elif cell := _plain_among_percents(sheet, rows, columns, kind):
        context.fault(
            f"{sheet.place(*cell)}: the {what} {quoted(sheet.text(*cell))} has no % sign, "
            "but others have; write them all the same way"
        )
    return value


def unusable(kind: int, text: str) -> str | None:
    """What is wrong with a cell that can be neither a name nor a number."""
    if kind == kinds.ERROR:
        return f"is the error {text or 'value of a formula'}; mend the formula, or type the value"
    if kind == kinds.UNCACHED:
        return (
            "is a formula saved without its result; "
            "open the workbook in a spreadsheet, recalculate it and save it"
        )
    return None


def _fault(text: str, kind: int, value: float, what: str) -> str:
    if reason := unusable(kind, text):
        return f"the {what} {reason}"
    if kind == kinds.MERGED:
        return f"the {what} is merged with another cell; unmerge them and give each its own number"
    if kind == kinds.DATE:
        return (
            f"the {what} is a date ({text}), which a spreadsheet can make of 1.5 or 1/2; "
            "format the cell as a number and type it again"
        )
    if kind == kinds.TEXT:
        blank = ", or leave it blank if the machine cannot make the product" * (what == "rate")
        return f"the {what} {quoted(text)} is not a number; type a number{blank}"
    if value < 0:
        return f"the {what} {text} is negative; use 0 or more"
    if not SMALLEST <= value <= LARGEST and value != 0:
        return (
            f"the {what} {text} is out of range; use 0 or a number from {SMALLEST:g} to {LARGEST:g}"
        )
    if kind == kinds.DURATION:
        flag = ", or give --rates-are time-per-unit for cycle times" * (what == "rate")
        return f"the {what} is a duration ({value:g} h); type a plain number{flag}"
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
