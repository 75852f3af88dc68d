"""Which file, sheet or block holds which table."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold, nearest
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.formats.files import is_folder, origin_of
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.folders import Folder, folder_tables
from bronfeld_cli.reading.guessing.layouts.header import header_with
from bronfeld_cli.reading.guessing.layouts.one_number import (
    has_only_prices,
    holds_only,
)
from bronfeld_cli.reading.guessing.parts import Part, open_parts, visible
from bronfeld_cli.reading.guessing.rates_table import Likeness, likeliest_rates, likeness
from bronfeld_cli.reading.guessing.roles import OWNER, USES
from bronfeld_cli.reading.guessing.shared_limits import Shared, shared_tables
from bronfeld_cli.reading.guessing.words import Role


class Sources(NamedTuple):
    rates: Part
    given: dict[Role, Part]  # the tables that --time and --assortment name
    found: dict[Role, Part]  # the time and the assortment that came with the rates
    shared: list[Shared]  # the limits and their usage
    spare: list[Part]  # the other tables
    unnamed: list[str]  # a folder's files whose names say nothing
    chosen: set[Role]  # the roles whose tables an option gave


def find_sources(path: str, given: dict[Role, str], sheet: str | None, context: Context) -> Sources:
    if context.one_of_each and "assortment" in given:
        raise InputError("--one-of-each and --assortment both say what a set is; drop one")
    folder = (
        folder_tables(path, given, context) if is_folder(path) else Folder({"rate": path}, [], [])
    )
    files, others, unnamed = folder
    if sheet and is_folder(path) and _names_another_file(sheet, folder):
        others = [*others, files.pop("rate")]
    has_rates_file = "rate" in files
    if has_rates_file:
        own = open_parts(path := files.pop("rate"), context)
    else:  # the files are told apart as sheets are
        own = [part for file in (*others, *unnamed) for part in open_parts(file, context)]
        others, unnamed = [], []
    parts = own + [part for file in others for part in open_parts(file, context)]
    shared = shared_tables(parts, context)
    parts = [part for part in parts if part not in [each.part for each in shared]]
    own = [part for part in own if part in parts]
    _learn_headings(parts, context)
    if not has_rates_file and all(likeness(part, own) < Likeness.POSSIBLE for part in own):
        raise InputError(
            f"{path}: the folder has no rates.csv; a plan's folder holds rates.csv, "
            "time.csv and assortment.csv"
        )
    rates = _rates_part(_named_parts(own, sheet, path) if sheet else own, path)
    spare = [part for part in parts if part is not rates]
    found: dict[Role, Part] = {}
    for role in [role for role in context.wanted_roles if role not in given]:
        part = _part_for([part for part in spare if part.tab is rates.tab], role, path)
        if not part and role in files:
            part, rest = _file_for(files.pop(role), role, context)
            spare += [*rest, part]
        part = part or _part_for(spare, role, path)
        if part and (role == "time" or not has_only_prices(part.sheet, context)):
            found[role] = part
            spare.remove(part)
    if context.one_of_each and "assortment" in files:
        spare += open_parts(files.pop("assortment"), context)
    for role, file in files.items():
        context.not_used(
            f"the file {quoted(os.path.basename(file))}", f"another table gives the {role}"
        )
    chosen: set[Role] = {*given, "rate"} if sheet else {*given}
    return Sources(rates, _given_parts(given, path, context), found, shared, spare, unnamed, chosen)


def _given_parts(given: dict[Role, str], path: str, context: Context) -> dict[Role, Part]:
    """The tables that --time and --assortment name. The others of their files are not used."""
    opened = {role: _file_for(file, role, context) for role, file in given.items()}
    used = {(part.file, part.label) for part, _ in opened.values()}
    for role, (_, rest) in opened.items():
        for part in rest if given[role] != path else ():
            if (part.file, part.label) not in used:
                context.not_used(f"{part.label} of {quoted(part.file.name)}")
    return {role: part for role, (part, _) in opened.items()}


def _learn_headings(parts: list[Part], context: Context) -> None:
    """Whatever heads the names in the table of time heads the machines in the other tables too."""

    def heading(part: Part, role: Role) -> str:
        columns = header_with(
            part.sheet,
            lambda keys: keys[0] and not words.role_of(keys[0]) and context.find(keys, role),
            context,
        )
        return columns.keys[0] if columns and holds_only(columns, role, context, [0]) else ""

    if len(parts) > 1:
        headed = {
            OWNER[role]: {heading(part, role) for part in parts if not part.use} - {""}
            for role in OWNER
        }
        for (owner, own), other in zip(headed.items(), reversed(headed.values()), strict=True):
            if len(own) == 1 and own != other and not words.is_note(*own):
                context.learned[owner] = min(own)


def _named_parts(parts: list[Part], name: str, path: str) -> list[Part]:
    if named := [part for part in parts if fold(name) in map(fold, part.all_names)]:
        return named
    names = [*dict.fromkeys(part.tab.name for part in parts if part.tab.name)]
    meant = nearest(name, names)
    fix = f"did you mean {meant!r}?" if meant else f"there are {listed(names, quoted, 10)}"
    raise InputError(
        f"{origin_of(path)}: no sheet is named {name!r}; {fix if names else 'drop --sheet'}"
    )


def _rates_part(parts: list[Part], path: str) -> Part:
    if rivals := parts if len(parts) == 1 else likeliest_rates(parts):
        return _only(rivals, "rates", "--sheet", path)
    raise InputError(
        f"{origin_of(path)}: no sheet holds a table of rates; name it 'rates', or give --sheet"
    )


def _part_for(parts: list[Part], role: Role, path: str) -> Part | None:
    """The table named for the time or the assortment or, failing that, headed for it."""
    flagged = [
        part for part in parts if part.context.find_named([fold(part.name), *part.keys[1:2]], role)
    ]
    parts = [part for part in parts if part.sheet.kind.size and not _is_otherwise(part, role)]
    headed = [part for part in parts if role in part.headers]
    flagged = flagged or [part for part in parts if _has_named_column(part, role)]
    named = flagged or [part for part in parts if part.is_named(role)]
    if len(named) != 1:
        exact = [part for part in named if fold(part.name) == role]
        named = exact or [part for part in named or parts if role in part.is_only] or named
    # A sheet such as `Machines` has the time among other facts.
    named = named or [part for part in headed if not part.tab.name or part.is_named(OWNER[role])]
    return _only(visible(named), role, f"--{role}-name", path) if named else None


def _names_another_file(sheet: str, folder: Folder) -> bool:
    """Whether --sheet picks a file other than the one that is named for the rates."""
    rates = folder.tables.get("rate")
    by_name = {
        fold(text): file
        for file in (*folder.further, *folder.unnamed, *folder.tables.values())
        for text in (Path(file).name, Path(file).stem)
    }
    return rates is not None and by_name.get(fold(sheet), rates) != rates


def _has_named_column(part: Part, role: Role) -> bool:
    """A table that is named for the other role, such as `Demand`, may have the same weeks."""
    context = part.context
    if not part.is_named(role) and any(map(part.is_named, OWNER)):
        return False
    is_named = context.has_named(role) and header_with(
        part.sheet, lambda keys: context.find_named(keys, role), context
    )
    return bool(is_named) and not part.pairs


def headed_part(parts: list[Part], role: Role) -> Part | None:
    """The one table that has the role's two columns among others, and is no list of pairs."""
    headed = [
        part
        for part in parts
        if not part.tab.hidden and not _is_otherwise(part, role)
        if role in part.headers and not part.pairs
    ]
    return headed[0] if len(headed) == 1 else None


def _is_otherwise(part: Part, role: Role) -> bool:
    """Whether its `Qty` or `Hours` is something else, as on a sheet named `Stock` or `Setup`."""
    counts = "time" if role == "time" else "amount"
    use = part.context.named_role(fold(part.name)) or part.use
    return use in USES and USES[use].counts == counts


def _file_for(path: str, role: Role, context: Context) -> tuple[Part, list[Part]]:
    """The table in a file that is known to hold it, and the file's other tables."""
    parts = rivals = open_parts(path, context)
    if len(parts) != 1:
        part = _part_for(parts, role, path)
        filled = [part for part in parts if (part.sheet.kind >= kinds.ERROR).any()]
        rivals = [part] if part else visible(filled) or parts[:1]
    chosen = _only(rivals, role, f"--{role}-name", path)
    return chosen, [part for part in parts if part is not chosen]


def _only(parts: Sequence[Part], what: str, flag: str, path: str) -> Part:
    if len(parts) != 1:
        names = listed([part.name for part in parts], quoted, 10)
        are_sheets = all(part.name == part.tab.name for part in parts)
        if len({part.name for part in parts}) < len(parts) == len({part.file for part in parts}):
            names = listed([part.file.name for part in parts], quoted, 10)
            raise InputError(
                f"{origin_of(path)}: the {what} could be in the files {names}; leave out all but "
                "one with --ignore"
            )
        where = "on the sheets" if are_sheets else "in the tables"
        where = f"could be {where} {names}" if parts else "is on no sheet"
        if what == "rates" and not are_sheets and len({id(part.tab) for part in parts}) == 1:
            flag += ", or give --use operation if a product needs each of them"
        raise InputError(f"{origin_of(path)}: the {what} {where}; choose one with {flag}")
    return parts[0]
