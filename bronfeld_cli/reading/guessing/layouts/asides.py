"""Telling a grid's machines and products from its totals and notes."""

from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.model.names import fold
from bronfeld_cli.model.values import LARGEST
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import block
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.lines import Lines
from bronfeld_cli.reading.guessing.layouts.marks import doubt_marks

_MOST_TOLD = 100


def drop_named_asides(
    lines: Lines, entry: int | None, known: Collection[str], context: Context
) -> Lines:
    """Leave out the lines that are ignored, or whose names say that they are totals or notes.

    A line named like a note stays if it has a number in the `entry` column, or is `known`
    from another table. One whose name only starts like a note's must also stand after the table.
    """
    ignored = (
        [k for k, key in enumerate(lines.keys) if context.ignores(key)] if context.ignored else []
    )
    suspects = [
        k
        for k in words.possible_asides(lines.keys)
        if k not in ignored and lines.keys[k] not in known
    ]
    totals = [k for k in suspects if words.is_total(lines.keys[k])]
    notes = [
        k
        for k in suspects
        if words.may_be_note(lines.keys[k])
        and (entry is None or lines.sheet.kind[lines.rows[k], entry] < kinds.ERROR)
        and not words.is_total(lines.keys[k])
    ]
    if doubtful := {k for k in notes if not words.is_note(lines.keys[k])}:
        is_data = kinds.with_numbers(lines.sheet.kind)[lines.rows]
        is_data[notes + totals] = False
        detached = after_the_table(lines.sheet.rows[lines.rows], is_data)
        notes = [k for k in notes if k not in doubtful or detached[k]]
    index = [0] if suspects[:1] == [0] and _starts_with_an_index(lines) else []
    leave_out(lines, totals, "totals", context)
    leave_out(lines, notes, "notes", context)
    return lines.without(ignored + totals + notes + index)


def drop_text_lines(
    lines: Lines, across: Lines, entry: int | None, known: Collection[str], context: Context
) -> Lines:
    """Leave out the lines without numbers, unless something says that they should have some."""
    sheet = lines.sheet
    kind = block(sheet.kind, lines.rows, across.rows)
    keep = kinds.with_numbers(kind)
    if entry is not None:
        keep |= sheet.kind[lines.rows, entry] >= kinds.ERROR
    if "" in lines.keys:  # the far side of a wide merged cell
        is_covered = ((kind < kinds.ERROR) | (kind == kinds.MERGED)).all(axis=1)
        keep &= ~is_covered | np.array(lines.keys, dtype=bool)
    detached = after_the_table(sheet.rows[lines.rows], keep)
    for k in np.flatnonzero(~keep).tolist():
        if lines.keys[k] in known:
            keep[k] = True
        elif lines.keys[k] and not detached[k]:
            has_text = bool((kind[k] > kinds.DASH).any())
            keep[k] = entry is not None and _claims_a_number(lines, k, entry, has_text)
    notes = np.flatnonzero(~keep)
    context.faults(
        [k for k in notes[:100].tolist() if _heads_a_table(lines, k, across, keep)],
        lambda k: (
            f"{lines.place(k)}: a second table starts here, with other names or another order; "
            "merge the tables, or move one to a sheet or a file of its own"
        ),
    )
    shown = notes[(sheet.kind[lines.rows[notes]] > kinds.DASH).any(axis=1)]
    leave_out(lines, shown, "as having no numbers", context)
    return lines.without(notes)


def drop_sums(
    lines: Lines, across: Lines, entry: int | None, known: Collection[str], context: Context
) -> Lines:
    """Leave out the lines that add up the others and have no name, or a name like a total's."""
    columns = across.rows if entry is None else np.append(across.rows, entry)
    leave_out(lines, outer := extremes(lines, columns, known), "totals", context)
    lines = lines.without(outer)
    keys = lines.keys
    suspects = [
        k
        for k in words.possible_asides(keys)
        if not keys[k] or (words.may_be_total(keys[k]) and keys[k] not in known)
    ]
    if not suspects:
        return lines
    value = _values(lines, lines.rows, columns)
    others = np.delete(value, suspects, axis=0)
    totals = [
        k
        for before, k in pairwise([-1, *suspects])
        if any(adds_up(value[k], group, bool(keys[k])) for group in (value[before + 1 : k], others))
    ]
    doubtful = [k for k in sorted({*suspects} - {*totals}) if keys[k]]
    context.faults(
        doubtful,
        lambda k: (
            f"{lines.place(k)}: {quoted(lines.names[k])} reads like a total, but is not the sum "
            f"of the others; rename it, or leave it out with --ignore {quoted(lines.names[k])}"
        ),
    )
    leave_out(lines, totals, "totals", context)
    return lines.without(totals + doubtful)


def leave_out(lines: Lines, which: Sequence[int] | Ints, what: str, context: Context) -> None:
    """Tell of lines that are left out, in a notice and in `Read as`."""
    context.left_out(lines.sheet.origin, what, which, lines.describe)
    sheet, body = lines.sheet, np.delete(np.arange(len(lines.sheet.columns)), lines.label)
    for k in which[:_MOST_TOLD]:
        line = Field(lines.names[k], sheet, lines.rows[k : k + 1], body, {})
        if line.has_answers() and not line.has_numbers():
            context.not_used(line.called, allowed_advice(line.heading))
        else:
            context.not_used(lines.describe(k))
        if line.heading and not line.has_numbers():
            doubt_marks(Field(line.heading, sheet.flipped, body, line.rows, {}), context)


def allowed_advice(heading: str) -> str:
    return f"if it says what may run, give {flag_for('allowed', heading)}"


def after_the_table(positions: Ints, is_data: Flags) -> Flags:
    """The lines that an empty line parts from the last line of data before them."""
    last = np.flatnonzero(is_data)[-1] if is_data.any() else len(positions)
    detached = np.zeros(len(positions), dtype=bool)
    detached[last + 1 :] = np.logical_or.accumulate(np.diff(positions[last:]) > 1)
    return detached


def _claims_a_number(lines: Lines, k: int, entry: int, has_text: bool) -> bool:
    """Whether the time or the assortment is a dash or a mistyped number, and no remark."""
    kind = lines.sheet.kind[lines.rows[k], entry]
    if kind <= kinds.DASH:
        return bool(kind) and not has_text
    return not has_text or lines.sheet.text(lines.rows[k], entry)[:1].isdigit()


def _heads_a_table(lines: Lines, k: int, across: Lines, is_data: Flags) -> bool:
    """Whether a line of text gives the grid's names in another order, or new names to new data."""
    key, sheet = lines.keys[k], lines.sheet
    texts = [fold(text) for text in sheet.row_texts(lines.rows[k], across.rows)]
    changed = [text for text, name in zip(texts, across.keys, strict=True) if text and text != name]
    has_corner = bool(words.corner_roles(key))
    if (has_corner or not key) and not {*changed}.isdisjoint(across.keys):
        return True
    before = np.flatnonzero(is_data[:k])
    if not len(before) or not is_data[k:].any():
        return False
    after_a_gap = (np.diff(sheet.rows[lines.rows[before[-1] : k + 1]]) > 1).any()
    has_names = 2 * len({*filter(None, texts)}) > len(texts) and not all(
        map(words.is_unit, changed)
    )
    return bool((has_corner or after_a_gap) and has_names)


def extremes(lines: Lines, columns: Ints, known: Collection[str]) -> list[int]:
    """The lines named `Max` or `Min` that hold the extremes of the others."""
    names = words.LARGEST_WORDS | words.SMALLEST_WORDS
    if names.isdisjoint(lines.keys):
        return []
    suspects = [k for k, key in enumerate(lines.keys) if key in names and key not in known]
    if not suspects or len(lines.rows) < len(suspects) + 2:
        return []
    value = block(lines.sheet.value, lines.rows, columns)
    others = np.delete(value, suspects, axis=0)

    def is_extreme(k: int) -> bool:
        extreme = np.fmax if lines.keys[k] in words.LARGEST_WORDS else np.fmin
        filled = value[k] > 0
        return bool(filled.any() and (value[k] == extreme.reduce(others))[filled].all())

    return list(filter(is_extreme, suspects))


def _values(lines: Lines, rows: Ints, columns: Ints) -> Floats:
    return np.nan_to_num(block(lines.sheet.value, rows, columns)).clip(-LARGEST, LARGEST)


def adds_up(line: Floats, group: Floats, named: bool) -> bool:
    """Whether a line's numbers are the group's sums, give or take their rounding.

    Only its name can show that a line is the total of a single other.
    """
    filled = line != 0
    if len(group) < (1 if named else 2) or not filled.any():
        return False
    return bool(np.allclose(line[filled], group.sum(axis=0)[filled], rtol=0.005, atol=0))


def _starts_with_an_index(lines: Lines) -> bool:
    """Whether a nameless first column counts the rows, as the index of a data frame does."""
    sheet = lines.sheet
    numbers = sheet.value[0, lines.label + 1 :]
    numbers = numbers[~np.isnan(numbers)]
    is_first = sheet.transposed and not lines.rows[0] and not lines.keys[0]
    return bool(
        is_first
        and len(numbers) > 1
        and numbers[0] in (0, 1)
        and (numbers[1:] == numbers[:-1] + 1).all()
    )
