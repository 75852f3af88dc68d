"""Which file, sheet or block holds which table."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold, nearest
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.formats.files import STANDARD_INPUT, origin_of
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.folders import Folder, folder_tables
from bronfeld_cli.reading.guessing.layouts.frame import Frame
from bronfeld_cli.reading.guessing.layouts.margin import (
    has_headings,
    is_margin_table,
    name_heading,
)
from bronfeld_cli.reading.guessing.layouts.orders import lists_periods
from bronfeld_cli.reading.guessing.layouts.pair_list import list_columns
from bronfeld_cli.reading.guessing.parts import Part, open_parts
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


def find_sources(path: str, given: dict[Role, str], sheet: str | None, context: Context) -> Sources:
    if [path, *given.values()].count(STANDARD_INPUT) > 1:
        raise InputError("only one table can come from standard input; name a file for the others")
    is_folder = path != STANDARD_INPUT and os.path.isdir(path)
    folder = folder_tables(path, given, context) if is_folder else Folder({"rate": path}, [], [])
    files, others, unnamed = folder
    if "rate" in files:
        own = open_parts(path := files.pop("rate"), context)
    else:
        own, others, unnamed = _with_rates([*others, *unnamed], path, context), [], []
    parts = own + [part for file in others for part in open_parts(file, context)]
    shared = shared_tables(parts, context)
    parts = _without(parts, *(each.part for each in shared))
    own = _without(own, *(each.part for each in shared))
    _learn_headings(parts, context)
    rates = _rates_part(_named_parts(own, sheet, path) if sheet else own, path, context)
    spare = _without(parts, rates)
    found: dict[Role, Part] = {}
    for role in [role for role in context.wanted_margins if role not in given]:
        beside = [part for part in spare if part.tab is rates.tab]
        part = _margin_part(beside, role, path, context)
        if not part and role in files:
            part, rest = _margin_file(files[role], role, context)
            spare += rest
        if part := part or _margin_part(spare, role, path, context):
            found[role], spare = part, _without(spare, part)
    if context.one_of_each and "assortment" in files:
        spare += open_parts(files["assortment"], context)
    flagged = {role: _margin_file(file, role, context)[0] for role, file in given.items()}
    return Sources(rates, flagged, found, shared, spare, unnamed)


def _with_rates(files: list[str], folder: str, context: Context) -> list[Part]:
    """With no file named for the rates, a folder's files are told apart as sheets are."""
    parts = [part for file in files for part in open_parts(file, context)]
    if not any(_likeness(part, parts, context) >= 1 for part in parts):
        raise InputError(
            f"{folder}: the folder has no rates.csv; a plan's folder holds rates.csv, "
            "time.csv and assortment.csv"
        )
    return parts


def _learn_headings(parts: list[Part], context: Context) -> None:
    """Whatever heads the names in the table of time heads the machines in the other tables too."""
    if len(parts) > 1:
        headed = {
            OWNER[role]: {name_heading(part.sheet, role, context) for part in parts if not part.use}
            - {""}
            for role in OWNER
        }
        for (owner, own), other in zip(headed.items(), reversed(headed.values()), strict=True):
            if len(own) == 1 and own != other and not words.is_note(*own):
                context.learned[owner] = min(own)


def _without(parts: list[Part], *taken: Part) -> list[Part]:
    return [part for part in parts if not any(part is other for other in taken)]


def _named_parts(parts: list[Part], name: str, path: str) -> list[Part]:
    if named := [part for part in parts if fold(name) in (fold(part.tab.name), fold(part.name))]:
        return named
    names = [*dict.fromkeys(part.tab.name for part in parts if part.tab.name)]
    meant = nearest(name, names)
    fix = f"did you mean {meant!r}?" if meant else f"there are {listed(names, quoted, 10)}"
    raise InputError(
        f"{origin_of(path)}: no sheet is named {name!r}; {fix if names else 'drop --sheet'}"
    )


def _rates_part(parts: list[Part], path: str, context: Context) -> Part:
    """The table named for the rates or, failing that, the one that looks most like a plan."""
    if len(parts) == 1:
        return parts[0]
    named = [part for part in parts if any(part.is_named(r, context) for r in ("rate", "cycle"))]
    unused = [part for part in parts if _title_role(part, context) not in USES]
    visible = [part for part in parts if not part.tab.hidden]
    titled = [part for part in _visible(unused) if _title_role(part, context) in ("rate", "cycle")]
    for rivals in (_visible(named), titled, _visible(unused), visible, parts):
        is_plain = len(rivals) == 1 and not any(
            is_margin_table(rivals[0].sheet, r, context) for r in OWNER
        )
        if is_plain and (rivals[0].sheet.kind >= kinds.ERROR).any():
            return rivals[0]
        scores = [_likeness(part, parts, context) for part in rivals]
        if max(scores, default=0) >= (0.5 if rivals is parts else 1):
            best = [
                part for part, score in zip(rivals, scores, strict=True) if score == max(scores)
            ]
            return _only(best, "rates", "--sheet", path)
    raise InputError(
        f"{origin_of(path)}: no sheet holds a table of rates; name it 'rates', or give --sheet"
    )


def _title_role(part: Part, context: Context) -> Role | None:
    """A sheet's own name counts before its title, which may be that of the whole report."""
    keys = [fold(part.name), *part.keys[:2]]
    return next(
        filter(None, (context.named_role(key) or words.likely_role(key) for key in keys)), None
    )


def _likeness(part: Part, parts: list[Part], context: Context) -> float:
    """3 for a whole plan or a list of rates, 2 for a grid with a keyword, less for other tables."""
    sheet, named = part.sheet, words.role_of(fold(part.name))
    if columns := list_columns(sheet, context):
        roles = [
            context.named_role(key) or words.role_of(key) or words.likely_role(key)
            for key in columns.keys
        ]
        return 3 if {"rate", "cycle", "operation"} & {*roles} else 2 if "time" in roles else 1
    frame = Frame.find(sheet, context)
    if frame is None:
        return 0
    sides = [
        {role for role in OWNER if context.find(lines.keys, role)}
        for lines in (frame.rows, frame.columns)
    ]
    if all(sides) and len(sides[0] | sides[1]) == 2:
        return 3
    if any(is_margin_table(sheet, role, context) for role in OWNER):
        return 0
    if len(frame.columns.rows) < 2 and named in OWNER:
        return 0
    is_of_records = all(
        words.is_period(key) or words.likely_role(key) for key in frame.columns.keys
    )
    if is_of_records or lists_periods(frame.rows.keys):
        return 0.5
    beside = [other.sheet for other in parts if other.tab is part.tab and other is not part]
    has_own = any(has_headings(sheet, role, context) for role in OWNER)
    headed = [{role for role in OWNER if has_headings(other, role, context)} for other in beside]
    has_both = all({role} in headed for role in OWNER)
    has_one = any(is_margin_table(other, role, context) for other in beside for role in OWNER)
    if not has_own and (has_both or (has_one and len(frame.columns.rows) > 1)):
        return 3
    has_keyword = any(sides) or frame.row_role(context)
    return 2 if has_keyword and named not in ("time", *OWNER.values()) else 1


def _margin_part(parts: list[Part], role: Role, path: str, context: Context) -> Part | None:
    """The table named for the role or, failing that, the one whose headings say so."""
    flagged = [
        part for part in parts if context.find_named([fold(part.name), *part.keys[1:2]], role)
    ]
    parts = [
        part for part in parts if part.sheet.kind.size and not _is_otherwise(part, role, context)
    ]
    named = flagged or [part for part in parts if part.is_named(role, context)]
    if len(named) != 1:
        exact = [part for part in named if fold(part.name) == role]
        headed = [part for part in named or parts if is_margin_table(part.sheet, role, context)]
        named = exact or headed or named
    if not named:  # a sheet such as `Machines`, with the time among other facts
        about = [part for part in parts if not part.tab.name or part.is_named(OWNER[role], context)]
        named = [part for part in about if has_headings(part.sheet, role, context)]
    return _only(_visible(named), role, f"--{role}-name", path) if named else None


def headed_part(parts: list[Part], role: Role, context: Context) -> Part | None:
    """The one table that has a margin's two columns among others, and is no list of pairs."""
    headed = [
        part
        for part in parts
        if not part.tab.hidden and not _is_otherwise(part, role, context)
        if has_headings(part.sheet, role, context) and not list_columns(part.sheet, context)
    ]
    return headed[0] if len(headed) == 1 else None


def _is_otherwise(part: Part, role: Role, context: Context) -> bool:
    """Whether its `Qty` or `Hours` is something else, as on a sheet named `Stock` or `Setup`."""
    counts = "time" if role == "time" else "amount"
    use = context.named_role(fold(part.name)) or part.use
    return use in USES and USES[use].counts == counts


def _margin_file(path: str, role: Role, context: Context) -> tuple[Part, list[Part]]:
    """The table in a file that is known to hold it, and the file's other tables."""
    parts = rivals = open_parts(path, context)
    if len(parts) != 1:
        part = _margin_part(parts, role, path, context)
        filled = [part for part in parts if (part.sheet.kind >= kinds.ERROR).any()]
        rivals = [part] if part else _visible(filled) or parts[:1]
    chosen = _only(rivals, role, f"--{role}-name", path)
    return chosen, _without(parts, chosen)


def _visible(parts: list[Part]) -> list[Part]:
    return [part for part in parts if not part.tab.hidden] or parts


def _only(parts: Sequence[Part], what: str, flag: str, path: str) -> Part:
    if len(parts) != 1:
        names = listed([part.name for part in parts], quoted, 10)
        are_sheets = all(part.name == part.tab.name for part in parts)
        where = "on the sheets" if are_sheets else "in the tables"
        where = f"could be {where} {names}" if parts else "is on no sheet"
        if what == "rates" and not are_sheets:
            flag += ", or give --use operation if a product needs each of them"
        raise InputError(f"{origin_of(path)}: the {what} {where}; choose one with {flag}")
    return parts[0]
