"""Lines of a CSV file that have more or fewer fields than their header."""

import numpy as np

from bronfeld_cli.model.arrays import Flags, Ints
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet, block
from bronfeld_cli.reading.context import listed
from bronfeld_cli.reading.guessing.context import Context


def check_long_lines(
    sheet: Sheet, header: int, rows: Ints, columns: Ints, context: Context
) -> None:
    """Refuse the lines whose numbers, due in `columns`, may have slid to the right.

    A number past the header's last field has. So may one in a line that is longer than the
    others and has two whole numbers side by side, which is how `1,5` falls apart, unless a
    remark accounts for its length.
    """
    if sheet.fields is None or sheet.transposed or header < 0 or not len(rows):
        return
    fields = sheet.fields
    width = fields[sheet.rows[header]]
    if width == fields.max():
        return
    long = rows[fields[sheet.rows[rows]] > width]
    slid = (sheet.kind[long][:, sheet.columns >= width] >= kinds.NUMBER).any(axis=1)
    fix = "remove the extra field"
    if sheet.separator == ",":
        fix = f"write decimals with a point, quote a name that has a comma, or {fix}"
        if len(long) < len(rows) or len(columns) == 1:
            inner = columns[columns + 1 < len(sheet.columns)]
            left, right = (block(sheet.kind, long, inner + k) == kinds.NUMBER for k in (0, 1))
            may_be_split = (left & right).any(axis=1) & _reach_the_last_field(sheet, long, width)
            slid |= may_be_split & ~_end_in_a_remark(sheet, long, columns, width)
    context.faults(
        sheet.rows[long[slid]],
        lambda line: (
            f"{sheet.origin}, line {line + 1}: there are {fields[line]} fields "
            f"but the header has {width}; {fix}"
        ),
    )
    if slid.any():
        context.stop_on_faults()


def note_short_lines(sheet: Sheet, rows: Ints, columns: Ints, context: Context) -> None:
    """Say so if a line ends before the last of these columns, as that of a cut file does."""
    if sheet.fields is not None and len(columns):
        lines = sheet.rows[rows]
        short = lines[sheet.fields[lines] <= sheet.columns[columns.max()]] + 1
        if len(short):
            context.notice(
                f"{sheet.origin}: missing fields were taken as blank at the end of line "
                f"{listed(short, str)}"
            )


def _reach_the_last_field(sheet: Sheet, rows: Ints, width: int) -> Flags:
    """Whether each row fills the header's last field."""
    return np.asarray(sheet.kind[rows][:, sheet.columns >= width - 1].any(axis=1))


def _end_in_a_remark(sheet: Sheet, rows: Ints, columns: Ints, width: int) -> Flags:
    """Whether each row has text past a header whose last field is for a number."""
    has_text = (sheet.kind[rows][:, sheet.columns >= width] == kinds.TEXT).any(axis=1)
    return np.asarray(has_text & (width - 1 in sheet.columns[columns]))
