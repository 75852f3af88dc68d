"""Columns of text beside the numbers: the rows that they tell apart, and those that they mark."""

import numpy as np

from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.fields import Entries, Field
from bronfeld_cli.reading.guessing.layouts.lines import Names
from bronfeld_cli.reading.guessing.layouts.repeats import Repeats, count_keys, depends_on
from bronfeld_cli.reading.guessing.words import Role

_OF_ROUTINGS = "routing route path alternative alt option маршрут"
_MOST_ROUTINGS = 20


def tell_of_sums(entries: Entries, repeats: Repeats, owner: Role, context: Context) -> None:
    """Say that the lines of one name were added up, and which columns tell them apart."""
    field = entries.field
    if not len(repeats.later):
        return
    apart = _telling_apart(field, field.rows[entries.row], repeats, context, numbers=False)
    though = f", though they differ under {listed([*apart.values()], quoted)}" * bool(apart)
    context.say(f"The lines of one {owner} under {field.called} were added up{though}.")
    for heading in [name for name in apart.values() if words.role_of(fold(name)) == "period"][:1]:
        if not context.asks_for_periods:
            context.check(
                f"{field.called} was added up over every {quoted(heading)} (to plan each, give "
                f"{flag_for('period', heading)}; to plan them as one, --bucket all)."
            )


def tell_of_merges(entries: Entries, repeats: Repeats, context: Context) -> None:
    """Say that rows which repeat a number count once, if another column tells them apart.

    A list of rates repeats a machine's time for each product, so what goes with those does not.
    """
    field = entries.field
    apart = _telling_apart(
        field, field.rows[entries.row], repeats, context, numbers=entries.role == "rate"
    )
    others = [
        entries.code(role) for role in ("machine", "product", "operation") if role in field.down
    ]
    for column, heading in list(apart.items()):
        key, own = fold(heading), Names.of(field.sheet, field.rows[entries.row], column).code
        role = words.role_of(key)
        is_numbering = (
            count_keys(own) == len(own)
            and not any(depends_on(own, code) for code in others)
            and "operation" not in field.down
        )
        if entries.role == "assortment" and (
            role in ("order", "period") or words.is_site(key) or is_numbering
        ):
            fix = flag_for("period" if role == "period" else "order", heading)
            context.check(
                f"{field.called} counts once, though its rows differ under {quoted(heading)} (if "
                f"so, give --ignore {quoted(heading)}; if not, {fix})."
            )
            del apart[column]
        elif (
            entries.role != "rate"
            and not words.is_site(key)
            and any(depends_on(own, code) for code in others)
        ):
            del apart[column]
    if apart:
        context.say(
            f"Rows that repeat {field.called} count once, though they differ under "
            f"{listed([*apart.values()], quoted)}."
        )


def tell_of_repeated_lines(side: Field, context: Context) -> None:
    """The same for the lines of a grid that have one name and one operation."""
    repeats = Repeats.of(*(names.code for names in side.down.values()))
    if apart := _telling_apart(side, side.rows, repeats, context, numbers=False):
        context.say(
            "Lines with the same name and operation count as one, though they differ under "
            f"{listed([*apart.values()], quoted)}."
        )


def _telling_apart(
    field: Field, rows: Ints, repeats: Repeats, context: Context, numbers: bool
) -> dict[int, str]:
    """The columns, with their headings, in which rows of one key differ. Blanks do not count."""
    found = {}
    if field.header is None or not len(repeats.later):
        return {}
    for column in field.other_columns:
        key, kind = field.header.keys[column], field.sheet.kind[rows, column]
        is_label = (kind < kinds.ERROR).all() or words.role_of(key) in ("period", "order")
        if (
            key
            and words.role_of(key) != "unit"
            and not context.ignores(key)
            and (numbers or is_label or words.marks_rows(key))
        ):
            code = Names.of(field.sheet, rows, column).code
            later, earlier = repeats.later, repeats.earlier
            if ((code[later] != code[earlier]) & (kind[later] > 0) & (kind[earlier] > 0)).any():
                found[column] = field.header.names[column]
    return found


def doubt_marks(column: Field, context: Context) -> None:
    """A column such as `Status` was left out, but may say that some rows do not count."""
    marks = Names.of(column.sheet, column.rows, column.columns[0]).lines
    marks = marks.take([k for k, key in enumerate(marks.keys) if key])
    void = [name for name, key in zip(marks.names, marks.keys, strict=True) if key in words.VOID]
    is_sorted_out = any(map(context.ignores, _all_marks(column)))
    if not void and (len(marks.keys) < 2 or is_sorted_out or not words.marks_rows(column.key)):
        return
    if column.has_answers() and ("machine" in column.down or not column.down):
        fix = flag_for("allowed", column.heading)
    elif column.header and "product" in column.down:
        fix = " ".join(f"--ignore {quoted(name)}" for name in void[:3] or marks.names[-1:])
    else:
        fix = "--ignore with the name of each"
    context.check(
        f"Every line counts, whatever {column.called} says: {listed(marks.names, quoted)} (to "
        f"leave some out, give {fix}; if all count, --ignore {quoted(column.heading)})."
    )


def _all_marks(column: Field) -> list[str]:
    """With those of the rows that were left out."""
    return Names.of(column.sheet, np.arange(len(column.sheet.rows)), column.columns[0]).lines.keys


def doubt_routings(rates: Field, column: Field, context: Context) -> None:
    """Whole routings that are alternatives would be mixed up, operation by operation.

    They show as marks that share an operation of a product, whose first mark lacks another.
    """
    if (
        rates.across
        or "operation" not in rates.down
        or column.header is not rates.header
        or words.marks_rows(column.key)
    ):
        return
    marks = Names.of(column.sheet, column.rows, column.columns[0])
    if len(marks.code) != len(rates.rows) or not 1 < len(marks.lines.keys) <= _MOST_ROUTINGS:
        return
    machine, product, operation = (
        rates.down[role].code for role in ("machine", "product", "operation")
    )
    is_named = any(map(words.is_alternate, marks.lines.keys)) or words.mentions(
        column.key, _OF_ROUTINGS
    )
    if depends_on(marks.code, product, operation) or (
        depends_on(marks.code, machine) and not is_named
    ):
        return
    is_first = marks.code == marks.code[Repeats.of(product).first][product]
    is_partial = count_keys(product[is_first], operation[is_first]) < count_keys(product, operation)
    if is_partial and count_keys(product, marks.code) < count_keys(product, marks.code, operation):
        context.check(
            f"The operations of {listed(marks.lines.names, quoted)} under {column.called} were "
            f"taken for one routing (if they are alternatives, keep one, as with --ignore "
            f"{quoted(marks.lines.names[-1])}; if not, give --ignore {quoted(column.heading)})."
        )
