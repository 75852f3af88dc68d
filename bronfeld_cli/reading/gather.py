"""Reading a plan's tables into fields, and settling which are its time and its assortment."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from bronfeld_cli.errors import InputError
from bronfeld_cli.names import fold, fold_all
from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import Context, flag_for, listed, quoted
from bronfeld_cli.reading.layouts.fields import Field, Margin
from bronfeld_cli.reading.layouts.frame import Frame
from bronfeld_cli.reading.layouts.further import Known, read_further
from bronfeld_cli.reading.layouts.grid import read_grid
from bronfeld_cli.reading.layouts.margin import is_margin_table, read_margins
from bronfeld_cli.reading.layouts.pair_list import list_columns, read_list
from bronfeld_cli.reading.parts import Part
from bronfeld_cli.reading.roles import OWNER, role_for
from bronfeld_cli.reading.sources import Sources
from bronfeld_cli.reading.ticks import with_ticks_filled
from bronfeld_cli.reading.words import Role


class Gathered(NamedTuple):
    rates: Field
    margins: dict[Role, Field]  # the time and the assortment, where there are any
    further: list[Field]  # every other field of numbers, with the role that it seems to have


def gather(sources: Sources, context: Context) -> Gathered:
    """The rates, and every other number from wherever it is given."""
    tables, spare = sources.found | sources.given, list(sources.spare)
    if columns := list_columns(sources.rates.sheet, context):
        elsewhere = {text for part in tables.values() for text in _texts(part.sheet, 1000)}
        rates, *own = read_list(columns, tables, elsewhere, context)
        apart = [
            field
            for role, part in tables.items()
            for field in _margins(part, role, {*rates.down[OWNER[role]].lines.keys}, context)
        ]
    elif frame := Frame.find(sources.rates.sheet, context):
        rates, own, apart = _gather_grid(frame, sources, spare, context)
    else:
        raise InputError(
            f"{sources.rates.sheet.origin}: there is no table of rates; it needs a header row "
            "and, under it, numbers for each machine, as `bronfeld example` shows"
        )
    title, *names = sources.rates.keys
    titles = (*rates.titles, *[title] * (title not in rates.titles))
    rates = rates._replace(titles=titles, table=next(filter(None, names), ""))
    margins = {field.role: field for field in own if field.role}
    for field in apart:
        if field.role in margins:
            _settle(margins[field.role], field, field.role in sources.given, context)
        margins |= {field.role: field} if field.role else {}
    further = _with_roles([field for field in own + apart if not field.role], context)
    if spare:
        known = {owner: {*rates.names[owner].lines.keys} for owner in OWNER.values()}
        for part in spare:
            further += _further(part, known, "time" in margins, context)
    for role in OWNER.keys() - margins.keys():
        if (k := _stand_in(further, role, context)) is not None:
            margins[role] = further.pop(k)._replace(role=role)
    rates, further = with_ticks_filled(rates, further, context)
    return Gathered(rates, margins, further)


def _gather_grid(
    frame: Frame, sources: Sources, spare: list[Part], context: Context
) -> tuple[Field, list[Field], list[Field]]:
    _refuse_unnamed_list(frame, context)
    keys = frame.rows.keys + frame.columns.keys
    tables = sources.found | sources.given
    names = _without_totals(keys) if tables else set()
    apart: list[Field] = []
    for role, part in tables.items():
        # Beside a whole grid, a sheet named `Plan` or `Hours` may be anything.
        is_needed = role in sources.given or not context.find(keys, role)
        if is_needed or is_margin_table(part.sheet, role, context):
            apart += _margins(part, role, names, context)
        else:
            spare.append(part)
    entered = {field.role: field.entered(OWNER[field.role]) for field in apart if field.role}
    rates, *own = read_grid(frame, entered.get("time", ()), entered.get("assortment", ()), context)
    return rates, own, apart


def _margins(part: Part, role: Role, known: Collection[str], context: Context) -> list[Field]:
    first, *others = read_margins(part.sheet, role, known, context)
    return [first._replace(titles=(*first.titles, *part.keys[1:])), *others]


def _further(part: Part, known: Known, has_time: bool, context: Context) -> list[Field]:
    """The fields of a table that is neither the rates, the time nor the assortment."""
    fields: list[Field] = []
    with context.deferring() as faults:
        fields = read_further(part.sheet, known, context) if not part.tab.hidden else []
    fields = [
        field._replace(faults=tuple(faults), role=None) for field in fields if _has_values(field)
    ]
    titles = [*filter(None, part.titles)]
    title = next((text for text in titles if context.named_role(fold(text))), "")
    title = title or next((text for text in titles if words.likely_role(fold(text))), part.name)
    for k, field in enumerate(fields):
        if field.across or (len(fields) == 1 and words.is_plain(field.key)):
            fields[k] = field._replace(table=title, label=part.label)
        elif len(fields) == 1:
            fields[k] = field._replace(table=title)
    fields = _with_roles(fields, context)
    if not fields:
        _leave_out(part, context.named_role(fold(title)) or part.use, faults, context)
    if not has_time and fields and all(_may_be_the_time(field, context) for field in fields):
        context.fault(
            f"{part.sheet.origin}: this table may hold the machines' time; read it with "
            f"--time-name {quoted(part.name)}, or leave it out with --ignore {quoted(part.name)}"
        )
    return fields


def _leave_out(part: Part, use: Role | None, faults: list[str], context: Context) -> None:
    """A table that says nothing of the plan is told of, or refused if it was to be applied."""
    sheet = part.sheet
    is_table = min(sheet.kind.shape) > 1
    is_wanted = use in context.asked or (use is not None and context.has_named(use))
    if is_table and (is_wanted or use == "allowed") and not part.tab.hidden:
        context.faults(
            faults or [f"{sheet.origin}: {part.label} has no values for the plan's names"],
            lambda fault: f"{fault}; or leave it out with --ignore {quoted(part.name)}",
        )
    elif is_table or (sheet.kind >= kinds.NUMBER).any():
        context.not_used(f"{part.label}, which is hidden" if part.tab.hidden else part.label)


def _may_be_the_time(field: Field, context: Context) -> bool:
    return field.owners == {"machine"} and not field.role and not words.is_note(field.key)


def _has_values(field: Field) -> bool:
    return bool(len(field.rows) and len(field.columns)) and (
        field.has_numbers() or field.has_answers()
    )


def _with_roles(fields: list[Field], context: Context) -> list[Field]:
    """The fields that have values or that a flag names, each with its role."""
    found = []
    for field in fields:
        role = role_for(field.key, field.owners, context, fold(field.table))
        if not (
            _has_values(field) or (role and context.named_role(field.key)) or field.key == "allowed"
        ):
            continue
        if role == "time" and kinds.PERCENT in field.sheet.kind[field.rows, field.columns[0]]:
            role = "efficiency"
        elif role is None and field.owners == {"machine"}:
            is_money = any(words.measure_of(text).money for text in field.texts()[:1])
            role = "cost" if is_money and words.mentions(field.key, "rate hour час") else None
        elif role != "allowed" and not field.has_numbers() and not context.named_role(field.key):
            role = None
        found.append(field._replace(role=role))
    return found


def _stand_in(fields: list[Field], role: Role, context: Context) -> int | None:
    """The one field that seems to be the time or the assortment, where no heading is surely so."""
    own = [k for k, field in enumerate(fields) if OWNER[role] in field.down and not field.across]
    periods = [
        fields[k].heading
        for k in own
        if words.is_period(fields[k].key) and (role != "time" or len(fields[k].owners) == 1)
    ]
    rivals = [k for k in own if fields[k].role == role]
    rivals = [k for k in rivals if context.named_role(fields[k].key)] or rivals
    if role == "time" and not rivals:
        rivals = [k for k in own if fields[k].role == "periods"][:1]
    if role == "assortment" and context.one_of_each:
        return None
    if len(rivals) > 1 or (periods and not rivals):
        names = [fields[k].heading or fields[k].table for k in rivals] or periods
        raise InputError(
            f"{fields[(rivals or own)[0]].sheet.origin}: the {role} could be in "
            f"{listed(names, quoted, 24)}; pick one, as with {flag_for(role, names[0])}"
        )
    for fault in fields[rivals[0]].faults if rivals else ():
        context.fault(fault)
    return next(iter(rivals), None)


def _without_totals(keys: list[str]) -> set[str]:
    totals = {keys[k] for k in words.possible_asides(keys) if words.is_total(keys[k])}
    return {*keys} - totals - {""}


def _refuse_unnamed_list(frame: Frame, context: Context) -> None:
    """A column of rates beside names that repeat is a list, with a heading that is not known."""
    if not any(context.find(frame.columns.keys, role) for role in ("rate", "cycle")):
        return
    names = [key for key in frame.rows.keys if key]
    if len({*names}) == len(names):
        return
    known = frame.row_role(context)
    flags = [f"--{role}-name" for role in OWNER.values() if role != known]
    raise InputError(
        f"{frame.sheet.origin}: a list of rates needs the columns 'machine' and 'product'; "
        f"rename them, or give the headings with {' and '.join(flags)}"
    )


def _settle(own: Field, apart: Field, by_flag: bool, context: Context) -> None:
    """The rates' table and another both have this margin. A flag wins; otherwise they agree."""
    role, origin = apart.role or "time", apart.sheet.origin
    if by_flag:
        context.notice(f"the {role} is from {origin}, not from {own.sheet.origin}")
        context.not_used(f"{own.called} beside the rates", f"--{role} replaces it")
        return
    ours, theirs = (
        Margin.of(each.read(role, context), OWNER[role], context) for each in (own, apart)
    )
    values = dict(zip(theirs.lines.keys, theirs.values.tolist(), strict=True))
    context.faults(
        [
            k
            for k, key in enumerate(ours.lines.keys)
            if abs(values.get(key, np.nan) - ours.values[k]) > 0
        ],
        lambda k: (
            f"{ours.place(k)}: the {role} of {quoted(ours.lines.names[k])} differs from that in "
            f"{origin}; keep one, or leave out the sheet or {own.called} with --ignore"
        ),
    )


def _texts(sheet: Sheet, most: int) -> set[str]:
    """The folded cells in the first `most` records of a narrow table, down the sheet or across."""
    wide = sheet if len(sheet.rows) <= len(sheet.columns) else sheet.flipped
    records = np.arange(min(len(wide.columns), most))
    lines = range(min(len(wide.rows), 20))
    return {key for k in lines for key in fold_all(wide.row_texts(k, records))}
