"""The two tables of the limits that machines share: `limits` and `usage`."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.limits import ALL, Limits, Usage
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Entries, Field
from bronfeld_cli.reading.guessing.layouts.header import TOP, headers_with, is_all_text
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.records import Table, other_numbers
from bronfeld_cli.reading.guessing.parts import Part
from bronfeld_cli.reading.guessing.roster import Roster
from bronfeld_cli.reading.guessing.units import Units
from bronfeld_cli.reading.guessing.words import POSSIBLE

_NAMES = ("resource", "name", "ресурс")
_AVAILABLE = "available capacity доступно запас фонд"
_EVERY = ("", "all", "any", "*", "-", "все", "любой")


class Shared(NamedTuple):
    """A table of the limits or of their usage, and its column that names the limits."""

    part: Part
    columns: Lines
    name: int
    is_usage: bool

    @classmethod
    def find(cls, part: Part, context: Context) -> "Shared | None":
        """The limits' names are headed `limit` or, in a table named for them, `resource`."""
        is_named = any(words.role_of(key) in ("limit", "usage") for key in part.keys)

        def limits_among(keys: list[str]) -> list[int]:
            others = [k for k, key in enumerate(keys) if is_named and key in _NAMES]
            return context.find_usual(keys, "limit") + others

        is_narrow = len(part.sheet.columns) <= TOP
        for header in (
            filter(is_all_text, headers_with(part.sheet, limits_among, context))
            if is_narrow
            else ()
        ):
            row, keys, found = header.label, header.keys, limits_among(header.keys)
            for name in [k for k in found if kinds.TEXT in part.sheet.kind[row + 1 : row + 2, k]]:
                others = keys[:name] + keys[name + 1 :]
                is_usage = any(_per(key) and not words.mentions(key, _AVAILABLE) for key in others)
                roles = {*map(words.role_of, others)}
                if is_usage or roles.isdisjoint({"machine", "product"}):
                    return cls(part, header, name, is_usage)
        return None


def shared_tables(parts: Sequence[Part], context: Context) -> list[Shared]:
    """Alone, a sheet that is only named `Limits` or `Usage` may hold anything."""
    found = [*filter(None, (Shared.find(part, context) for part in parts if not part.tab.hidden))]
    is_sure = any(each.columns.keys[each.name] not in _NAMES for each in found)
    return found if is_sure or len({each.is_usage for each in found}) == 2 else []


def read_limits(
    tables: Sequence[Shared], machines: Roster, products: Roster, units: Units, context: Context
) -> tuple[Limits, list[Field]]:
    """The limits with their usage, and the fields that gave them. Neither table goes alone."""
    stated, used = ([each for each in tables if each.is_usage == side] for side in (False, True))
    if not used or len(stated) != 1:
        lack = (
            "one table `limit,available`"
            if used
            else "a table `limit,machine,product,per_hour,per_unit`"
        )
        raise InputError(
            f"{tables[0].part.sheet.origin}: shared limits need {lack} beside this one; add it, "
            f"or give --ignore {quoted(tables[0].part.name)}"
        )
    names, entries = _stated(stated[0], context)
    available = entries.value
    rosters = {"limit": Roster(names, "limit"), "machine": machines, "product": products}
    usages, fields = zip(*(_usage(each, rosters, units, context) for each in used), strict=True)
    usage = Usage(*map(np.concatenate, zip(*usages, strict=True)))
    in_use = np.isin(np.arange(len(names)), usage.limit)
    for k in np.flatnonzero(~in_use).tolist():
        context.not_used(f"the limit {quoted(names[k])}", "no row of the usage names it")
    if in_use.any():
        shown = listed(np.flatnonzero(in_use), lambda k: f"{names[k]} ({available[k]:,.10g})")
        context.say(f"The machines share a limited {shown}.")
    return Limits(tuple(names), available, usage), [entries.field, *chain(*fields)]


def _per(key: str) -> str | None:
    measure = words.measure_of(key)
    return "per_hour" if measure.per_time else "per_unit" if measure.per_amount else None


def _stated(shared: Shared, context: Context) -> tuple[list[str], Entries]:
    part, columns, name, _ = shared
    numbers = other_numbers(columns, {name}, context)
    headed = [k for k, key in enumerate(columns.keys) if k != name and words.is_available_time(key)]
    if len(rivals := headed or numbers) != 1:
        raise InputError(
            f"{part.sheet.origin}: it is not clear how much there is of each limit; "
            "head one column 'available'"
        )
    table = Table(columns, {"limit": name}, rivals, context)
    lines = Lines.of(table.sheet, table.rows, name)
    lines.check_names("limit", context)
    entries = table.field(rivals[0]).read("limit", context)
    context.faults(
        np.delete(np.arange(len(table.rows)), entries.row),
        lambda k: (
            f"{table.sheet.place(int(table.rows[k]), rivals[0])}: the limit "
            f"{quoted(lines.names[k])} has no number; type how much of it there is"
        ),
    )
    context.stop_on_faults()
    _tell_others(table.other_fields(*rivals), context)
    context.located.append(entries.field.located("available"))
    return lines.names, entries


def _usage(
    shared: Shared, rosters: dict[str, Roster], units: Units, context: Context
) -> tuple[Usage, list[Field]]:
    _, columns, name, _ = shared
    values = [k for k, key in enumerate(columns.keys) if _per(key)]
    table = Table(columns, {"limit": name}, values, context, rosters["limit"].places)
    at = {"limit": name}
    for k, key in enumerate(columns.keys):
        role = context.role_of(key, POSSIBLE)
        if k != name and role in ("machine", "product", "operation"):
            at.setdefault(role, k)
    if "operation" in at and table.sheet.kind[table.rows, at["operation"]].any():
        raise InputError(
            f"{columns.place(at['operation'])}: usage is by machine and product, not by "
            "operation; name the operation's machines instead"
        )

    def places(owner: str) -> Ints:
        if owner not in at:
            return np.full(len(table.rows), ALL)
        lines, code = Names.of(table.sheet, table.rows, at[owner])
        every = {*_EVERY} - rosters[owner].places.keys() if owner != "limit" else set()
        named = [k for k, key in enumerate(lines.keys) if key not in every]
        found, own = np.full(len(lines.keys), ALL), lines.take(named)
        own.check_names(owner, context)
        found[named] = rosters[owner].find(own.names, own.place, context)
        return found[code]

    amounts = {per: np.zeros(len(table.rows)) for per in ("per_hour", "per_unit")}
    fields = []
    for k in values:
        entries = table.field(k).read("usage", context)
        is_plain = columns.keys[k] == "per_hour"
        factor = 1.0 if is_plain else units.per(entries.field.measure, entries.field)
        amounts[_per(columns.keys[k]) or ""][entries.row] += entries.value * factor
        fields.append(entries.field)
        owners = {owner: column for owner, column in at.items() if owner != "operation"}
        context.located.append(
            entries.field.located(_per(columns.keys[k]) or "", factor)._replace(down=owners)
        )
        if is_plain and len(entries.value) and units.time and units.time.name != "h":
            context.say(f"'per_hour' counts per {units.time.name}, the unit of the machines' time.")
    _tell_others(table.other_fields(*values, *at.values()), context)
    limit, machine, product = map(places, rosters)
    return Usage(limit, machine, product, amounts["per_hour"], amounts["per_unit"]), fields


def _tell_others(fields: list[Field], context: Context) -> None:
    for field in fields:
        if field.sheet.kind[field.rows, field.columns[0]].any():
            context.not_used(field.called)
