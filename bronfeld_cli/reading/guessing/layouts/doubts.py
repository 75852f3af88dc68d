"""Lines of a grid whose place casts doubt on what they are."""

from collections.abc import Collection, Sequence

import numpy as np

from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import block
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.asides import after_the_table
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.frame import Frame
from bronfeld_cli.reading.guessing.layouts.header import TOP
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.operations import section_rows
from bronfeld_cli.reading.guessing.layouts.repeats import count_keys
from bronfeld_cli.reading.guessing.roster import shape_of
from bronfeld_cli.reading.guessing.words import Role

_OF_FACTS = "cost price penalty profit due date deadline release priority weight"


def note_groups(frame: Frame, machines: Lines, context: Context) -> None:
    """Headings over groups of machines may be shops, and may be operations."""
    if frame.rows.operation is not None or frame.columns.operation is not None:
        return
    sheet = frame.sheet
    if machines.sheet.transposed:
        texts = sheet.row_texts(frame.header - 1, machines.rows) if frame.header else []
    else:
        texts = [sheet.text(row, machines.label) for row in section_rows(sheet, machines)]
    texts = [text for text in texts if text not in machines.names]
    groups = [
        text for text in dict.fromkeys(texts) if text and not words.role_of_numbers(fold(text))
    ]
    if len(groups) > 1 and not context.machines_are:
        context.check(
            f"The headings {listed(groups, quoted)} only group the machines (if a product needs "
            "each group, give --use operation; if not, --machines-are alternatives)."
        )


def note_group_lines(machines: Lines, others: Lines, context: Context) -> None:
    """So may a line of text across the machines of a grid."""
    sheet = machines.sheet
    if machines.operation is not None or others.operation is not None or len(machines.rows) < 3:
        return
    is_text = (block(sheet.kind, machines.rows, others.rows[:TOP]) == kinds.TEXT).all(axis=0)
    for k in np.flatnonzero(is_text).tolist():
        groups = Names.of(sheet, machines.rows, others.rows[k]).lines.keys
        if 1 < len(groups) < len(machines.rows):
            _note_group(others.names[k], groups, context)


def note_group_columns(rates: Field, others: Sequence[Field], context: Context) -> None:
    """And a column of text in a list, if it parts a product's machines in a way of its own."""
    for field in others if "operation" not in rates.names else ():
        column = field.columns[0]
        if len(field.rows) and (field.sheet.kind[field.rows, column] == kinds.TEXT).all():
            lines, own = Names.of(field.sheet, field.rows, column)
            machine, product = (field.down[owner] for owner in ("machine", "product"))
            of_machines, of_products = (count_keys(each.code, own) for each in (machine, product))
            is_a_name = of_machines == len(machine.lines.rows) == len(lines.rows)
            is_site = words.is_site(field.key) and context.is_free(field.key)
            if is_site and of_machines > len(machine.lines.rows):
                context.check(
                    f"A name that stands under more than one {field.called} was taken for one "
                    f"machine (if so, give --ignore {field.called}; if not, give each its own "
                    "name)."
                )
            if (
                of_products > len(product.lines.rows)
                and not is_a_name
                and len(lines.rows) < len(own)
            ):
                _note_group(field.heading, lines.keys, context)


def _note_group(heading: str, groups: list[str], context: Context) -> None:
    key = fold(heading)
    is_other = (
        words.role_of(key) not in (None, "machine") or words.is_alternate(key) or words.is_site(key)
    )
    is_other |= words.are_units(groups[:TOP]) or not words.YES.isdisjoint(groups)
    if key and context.is_free(key) and not is_other and not context.machines_are:
        context.check(
            f"{quoted(heading)} only groups the machines (if a product needs each group, give "
            f"{flag_for('operation', heading)}; if not, --machines-are alternatives)."
        )


def doubt_odd_names(lines: Lines, owner: Role, context: Context) -> None:
    """With no time or assortment to go by, `Deadline` beside `L1` and `L2` may be no machine."""
    keys = lines.keys[: 10 * TOP]
    is_numbered = ["0" in shape_of(key) for key in keys]
    are_numbered = sum(is_numbered) >= max(len(keys) / 2, 2)
    odd = [
        lines.names[k]
        for k, key in enumerate(keys)
        if not is_numbered[k] and context.is_free(key)
        if are_numbered
        or (len(keys) > 1 and (words.is_a_fact(key) or words.mentions(key, _OF_FACTS)))
    ]
    if odd:
        other = "time" if owner == "machine" else "assortment"
        context.check(
            f"{listed(odd, quoted)} {'was' if len(odd) == 1 else 'were'} read among the {owner}s "
            f"(if not, give --ignore {quoted(odd[0])}; if so, give the {other} of each, as with "
            f"--{other})."
        )


def warn_of_detached_rows(
    lines: Lines,
    last: int | None,
    entry: int | None,
    known: Collection[str],
    what: str,
    context: Context,
) -> None:
    """Point out the lines after the line `last`, if a gap or a missing `entry` casts doubt."""
    if last is None or not len(lines.rows) or not lines.rows[0] < last < lines.rows[-1]:
        return
    after = np.flatnonzero(lines.rows > last)
    if entry is not None:
        positions = lines.sheet.rows[np.append(last, lines.rows[after])]
        after = after[np.logical_or.accumulate(np.diff(positions) > 1)]
    if doubtful := [k for k in after.tolist() if lines.keys[k] not in known]:
        context.notice(
            f"{lines.sheet.origin}: read {listed(doubtful, lines.describe)} among the {what}s, "
            f"though set apart from them; --ignore leaves out a {lines.sheet.row_word}"
        )


def machines_without_time(
    machines: Lines, products: Lines, assortment: int | None, context: Context
) -> set[str]:
    """Without a time table, a row counts as a machine only if it adjoins the grid.

    Returns the names of the lines that are machines although their rates are not numbers.
    """
    sheet = machines.sheet
    kind = block(sheet.kind, machines.rows, products.rows)
    has_numbers = kinds.with_numbers(kind)
    inside = ~after_the_table(sheet.rows[machines.rows], has_numbers)
    if assortment is not None and has_numbers[machines.rows < assortment].any():
        rows = np.sort(np.append(machines.rows, assortment))
        apart = after_the_table(sheet.rows[rows], rows == assortment)[rows != assortment]
        inside &= machines.rows < assortment
        context.faults(
            np.flatnonzero(apart & has_numbers),
            lambda k: (
                f"{machines.place(k)}: {quoted(machines.names[k])} stands apart from the other "
                "machines; move it to them, or leave it out with --ignore"
            ),
        )
    has_entries = kind[:, kinds.with_numbers(kind.T)].any(axis=1)
    return {machines.keys[k] for k in np.flatnonzero(inside & has_entries & ~has_numbers)} - {""}
