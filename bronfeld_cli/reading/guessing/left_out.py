"""Naming the fields that a plan does not use, and doubting those that could change its answer."""

import numpy as np

from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import block
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.choices import Chooser, flag_name
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.gather import Gathered
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.lines import Names
from bronfeld_cli.reading.guessing.layouts.marks import doubt_marks, doubt_routings
from bronfeld_cli.reading.guessing.parts import Part
from bronfeld_cli.reading.guessing.words import Role

_DEDUCTED = {
    "time": "down downtime maintenance repair break простой ремонт ппр",
    "assortment": "shipped delivered produced completed cancelled отгружено выполнено",
}
_OVERDUE = "past overdue backlog backorder backorders arrears долг просрочено"
_NET = "net open remaining balance outstanding effective остаток эффективный действительный"


def tell_of_unused(
    found: Gathered, tables: Gathered, unused: list[Field], chooser: Chooser, context: Context
) -> None:
    """`found` has the fields as they were found, and `tables` once their periods were settled."""
    picked = (
        found.by_role.values() if any(context.has_named(role) for role in found.by_role) else []
    )
    naming = [*tables.fields, *picked]
    for field in unused + tables.texts:
        if _is_empty(field) or any(_gives_names(field, other, context) for other in naming):
            continue
        is_text = any(field is text for text in tables.texts)
        is_told = any("differ under" in own and field.called in own for own in context.understood)
        if field.role or not is_told:
            if is_text:
                context.not_used(field.called.replace("the numbers from", "the text from"))
            else:
                context.not_used(field.called, chooser.advice(field))
        _doubt_adjustment(field, tables, context)
        _doubt_count(field, context)
        if len(field.columns) == 1 and not field.across:
            doubt_marks(field, context)
        if is_text:
            doubt_routings(tables.rates, field, context)
        _doubt_rival(field, tables, context)
    for column in tables.texts:
        _doubt_join(column, tables.unread, context)


def _is_empty(field: Field) -> bool:
    return not field.sheet.kind[field.rows][:, field.columns].any()


def _gives_names(column: Field, field: Field, context: Context) -> bool:
    """Whether the column holds the units or the periods of a field, or is named as its orders."""
    if column.header is None or column.header is not field.header:
        return False
    labels = [field.down[role].lines.label for role in ("unit", "period") if role in field.down]
    if "period" in field.down and words.role_of(column.key) == "period":  # the year of a month
        return True
    return column.columns[0] in labels or context.named_role(column.key) == "order"


def _doubt_rival(field: Field, tables: Gathered, context: Context) -> None:
    """Another column has as good a heading for the time, the assortment or the rates."""
    role: Role | None = "rate" if field.role == "cycle" else field.role
    used = tables.rates if role == "rate" else tables.by_role.get(role) if role else None
    if not role or not used or context.has_named(role) or role in tables.chosen:
        return
    if role == "rate" and (len(field.owners) < 2 or words.mentions(field.key, "labor labour man")):
        return
    if words.role_of(field.key) is None and words.role_of(used.key) and role != "assortment":
        return
    if _numbers(field) == _numbers(used):
        return
    name = flag_name(field) if field.key != used.key else next(filter(None, field.titles[::-1]), "")
    flag = f"--sheet {quoted(name)}" if field.across else flag_for(role, name)
    subject = "The rates are" if role == "rate" else f"The {role} is"
    rival = f"that of {quoted(name)}" if field.key == used.key else field.called
    context.check(
        f"{subject} {used.called}, and not {rival} (to take that, give {flag}; if not, --ignore "
        f"{quoted(name)})."
    )


def _doubt_adjustment(field: Field, tables: Gathered, context: Context) -> None:
    """The number beside may still hold what is shipped or lost to repairs, or lack what is late."""
    if field.role:
        return
    doubts = []  # what was not done, and when that is right
    for role, used in tables.by_role.items():
        if not field.shares_rows(used):
            continue
        if words.mentions(field.key, _DEDUCTED[role]) and not words.mentions(used.key, _NET):
            doubts.append((f"taken off {used.called}", "off already"))
        if role == "assortment" and words.mentions(field.key, _OVERDUE):
            doubts.append((f"added to {used.called}", "not to be made"))
    if doubts and _numbers(field):
        for undone, reason in doubts:
            context.check(
                f"{field.called} was not {undone} (`bronfeld map` drafts a file that can do so; "
                f"if it is {reason}, give --ignore {field.called})."
            )


def _doubt_count(field: Field, context: Context) -> None:
    """A line of the time may stand for several machines."""
    if field.role != "count" or context.has_named("count"):
        return
    if max(_numbers(field), default=0) > 1:
        name = flag_name(field)
        context.check(
            f"Each machine counts once, whatever {field.called} says (if its time is that of "
            f"one, give {flag_for('count', name)}; if of all, --ignore {quoted(name)})."
        )


def _numbers(field: Field) -> set[float]:
    value = block(field.sheet.value, field.rows, field.columns)
    return {*value[value > 0].tolist()}


def _doubt_join(column: Field, unread: list[Part], context: Context) -> None:
    """A table of numbers about what a column of text names, such as materials or crews."""
    if column.header is None or not len(column.rows):
        return
    names = {*Names.of(column.sheet, column.rows, column.columns[0]).lines.keys} - {""}
    for name, sheet in ((part.name, part.sheet) for part in unread):
        rows = np.flatnonzero(kinds.with_numbers(sheet.kind))
        keys = {*Names.of(sheet, rows, 0).lines.keys} if len(rows) else set()
        if names and 2 * len(names & keys) > len(names):
            context.check(
                f"{quoted(name)} has numbers for what {column.called} names, and was left out "
                f"(`bronfeld map` drafts a file that can join them; if they do not matter, give "
                f"--ignore {quoted(name)})."
            )
