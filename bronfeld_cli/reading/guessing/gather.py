"""Reading a plan's tables into fields, and settling which are its time and its assortment."""

import os
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold_all
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.doubts import note_group_columns
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.frame import Frame
from bronfeld_cli.reading.guessing.layouts.grid import read_grid
from bronfeld_cli.reading.guessing.layouts.header import TOP
from bronfeld_cli.reading.guessing.layouts.one_number import read_time_or_assortment
from bronfeld_cli.reading.guessing.layouts.operations import operation_lines
from bronfeld_cli.reading.guessing.layouts.orders import check_lines
from bronfeld_cli.reading.guessing.layouts.pair_list import read_list
from bronfeld_cli.reading.guessing.layouts.periods import across_periods, with_period_column
from bronfeld_cli.reading.guessing.parts import Part, open_parts
from bronfeld_cli.reading.guessing.roles import OWNER
from bronfeld_cli.reading.guessing.sources import Sources, headed_part
from bronfeld_cli.reading.guessing.spare_tables import has_values, read_spare, with_roles
from bronfeld_cli.reading.guessing.ticks import with_ticks_filled
from bronfeld_cli.reading.guessing.time_and_assortment import TimeOrAssortment
from bronfeld_cli.reading.guessing.words import (
    LIKELY,
    Role,
)


class Gathered(NamedTuple):
    rates: Field
    by_role: dict[Role, Field]  # the time and the assortment, where there are any
    further: list[Field]  # every other field of numbers, with the role that it seems to have
    texts: list[Field]  # the other columns
    unread: list[Part]  # the tables that name none of the plan's machines and products
    chosen: set[Role]  # the roles whose tables an option gave

    @property
    def fields(self) -> list[Field]:
        return [self.rates, *self.by_role.values(), *self.further]


def gather(sources: Sources, context: Context) -> Gathered:
    """The rates, and every other number from wherever it is given."""
    tables, spare = sources.found | sources.given, list(sources.spare)
    if columns := sources.rates.pairs:
        elsewhere = {text for part in tables.values() for text in _texts(part.sheet, 1000)}
        rates, *own = read_list(columns, tables, elsewhere, context)
        note_group_columns(rates, own, context)
        apart = [
            field
            for role, part in tables.items()
            for field in _read_apart(part, role, {*rates.down[OWNER[role]].lines.keys}, context)
        ]
    elif frame := sources.rates.frame:
        rates, own, apart = _gather_grid(frame, sources, spare, context)
    else:
        raise InputError(
            f"{sources.rates.sheet.origin}: there is no table of rates; it needs a header row "
            "and, under it, numbers for each machine, as `bronfeld example` shows"
        )
    title, *names = sources.rates.keys
    titles = (*rates.titles, *[title] * (title not in rates.titles))
    rates = rates._replace(role="rate", titles=titles, table=next(filter(None, names), ""))
    by_role = {field.role: field for field in own if field.role}
    for field in apart:
        if field.role in by_role:
            _settle(by_role[field.role], field, field.role in sources.given, context)
        by_role |= {field.role: field} if field.role else {}
    unnamed = list(sources.unnamed)
    for role in [role for role in context.wanted_roles if role not in by_role]:
        if part := headed_part(spare, role) or _take_headed(unnamed, role, context):
            spare = [other for other in spare if other is not part]
            by_role[role], *others = _read_apart(
                part, role, {*rates.names[OWNER[role]].lines.keys}, context
            )
            apart += others
    for file in unnamed:
        context.not_used(
            f"the file {quoted(os.path.basename(file))}", "a file is read if named for its table"
        )
    further = with_roles([field for field in own + apart if not field.role], context)
    unread: list[Part] = []
    if spare:
        known = {owner: {*rates.names[owner].lines.keys} for owner in OWNER.values()}
        if "operation" in rates.names:
            known["operation"] = {*rates.names["operation"].lines.keys} - {""}
        for part in spare:
            fields = read_spare(part, known, "time" in by_role, context)
            further += fields
            unread += [part] * (not fields)
    texts = [field for field in further if not (field.role or has_values(field))]
    further = _without(further, texts)
    for role in context.wanted_roles:
        is_named = any(each.role == role == context.named_role(each.key) for each in further)
        if (
            is_named
            and role in by_role
            and role not in sources.given
            and not context.named_role(by_role[role].key)
        ):
            further.append(by_role.pop(role))
        if role not in by_role and (found := _stand_in(further, role, context)):
            by_role[role], further = found
    rates, further = with_ticks_filled(rates, further, context)
    return Gathered(rates, by_role, further, texts, unread, sources.chosen)


def _take_headed(files: list[str], role: Role, context: Context) -> Part | None:
    """The table of the one file that has the headings for this role. It leaves the `files`."""
    found: dict[str, Part] = {}
    for file in files:
        with context.deferring():
            if len(parts := open_parts(file, context)) == 1 and headed_part(parts, role):
                found[file] = parts[0]
    if len(found) != 1:
        return None
    file, part = found.popitem()
    files.remove(file)
    return part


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
        if is_needed or role in part.is_only:
            apart += _read_apart(part, role, names, context)
        else:
            spare.append(part)
    entered = {field.role: field.entered(OWNER[field.role]) for field in apart if field.role}
    known_names = tuple(key for names in entered.values() for key in names)
    if steps := operation_lines(known_names, context):
        context.names = {known_names[k] for k in steps}
        frame = Frame.find(sources.rates.sheet, context) or frame
    rates, *own = read_grid(frame, entered.get("time", ()), entered.get("assortment", ()), context)
    return rates, own, apart


def _read_apart(part: Part, role: Role, known: Collection[str], context: Context) -> list[Field]:
    first, *others = read_time_or_assortment(part.sheet, role, known, context)
    return [first._replace(titles=(*first.titles, *part.keys)), *others]


def _stand_in(
    fields: list[Field], role: Role, context: Context
) -> tuple[Field, list[Field]] | None:
    """What seems to be the time or the assortment where no heading surely is, and the others."""
    own = [each for each in fields if OWNER[role] in each.down and not each.across]
    rivals = [each for each in own if each.role == role]
    rivals = [each for each in rivals if context.named_role(each.key)] or rivals
    if role == "time" and not rivals:
        rivals = [each for each in own if each.role == "periods"][:1]
    own = [each for each in own if role != "time" or len(each.owners) == 1 or each.role == role]
    if len(rivals) == 1:
        field, taken = with_period_column(rivals[0]._replace(role=role), context), rivals
    elif found := across_periods(own, role):
        field, taken = found[0], _without(own, found[1])
    elif rivals := rivals or [each for each in own if words.is_period(each.key)]:
        names = [each.heading or each.table for each in rivals]
        raise InputError(
            f"{rivals[0].sheet.origin}: the {role} could be in "
            f"{listed(names, quoted, 24)}; pick one, as with {flag_for(role, names[0])}"
        )
    else:
        return None
    context.faults(field.faults, str)
    table = next(filter(words.unread_words, field.titles), "")
    is_titled = any(
        context.role_of(text, LIKELY) == role for text in (field.key, *field.titles[:2])
    )
    if field.across and table and not (is_titled or field.is_in_grid or len(field.owners) == 2):
        context.check(
            f"{field.called} in {field.sheet.origin} were taken for the {role} (if so, give "
            f"{flag_for(role, table)}; if not, --ignore {quoted(table)})."
        )
    if len(field.owners) == 1 and not field.is_in_grid:
        check_lines(field, OWNER[role], [], context)
    return field, _without(fields, taken)


def _without(fields: list[Field], taken: list[Field]) -> list[Field]:
    return [field for field in fields if not any(field is other for other in taken)]


def _without_totals(keys: list[str]) -> set[str]:
    totals = {keys[k] for k in words.possible_asides(keys) if words.is_total(keys[k])}
    return {*keys} - totals - {""}


def _refuse_unnamed_list(frame: Frame, context: Context) -> None:
    """A column of rates beside repeated names, or a second text, is a list with odd headings."""
    if frame.rows.operation is not None and len(frame.columns.keys) > 2:
        return
    roles = [words.role_of(key, LIKELY) for key in frame.columns.keys[:TOP]]
    if roles.count("rate") + roles.count("cycle") != 1 and not context.has_named("rate"):
        return
    names = [key for key in frame.rows.keys if key]
    numbered = kinds.with_numbers(frame.columns.sheet.kind[frame.columns.rows])
    if len({*names}) == len(names) and (numbered.sum() > 1 or numbered.all()):
        return
    known = frame.row_role(context)
    flags = [f"--{role}-name" for role in OWNER.values() if role != known]
    raise InputError(
        f"{frame.sheet.origin}: a list of rates needs the columns 'machine' and 'product'; "
        f"rename them, or give the headings with {' and '.join(flags)}"
    )


def _settle(own: Field, apart: Field, by_flag: bool, context: Context) -> None:
    """The rates' table and another both have this role. A flag wins; otherwise they agree."""
    role, origin = apart.role or "time", apart.sheet.origin
    if by_flag:
        context.notice(f"the {role} is from {origin}, not from {own.sheet.origin}")
        context.not_used(f"{own.called} beside the rates", f"--{role} replaces it")
        return
    ours, theirs = (
        TimeOrAssortment.of(each.read(role, context), OWNER[role], context) for each in (own, apart)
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
