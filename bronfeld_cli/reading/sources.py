"""Which file or sheet holds which table."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bronfeld_cli.errors import InputError
from bronfeld_cli.names import fold, nearest
from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import Context, listed, quoted
from bronfeld_cli.reading.formats.book import Tab
from bronfeld_cli.reading.formats.files import STANDARD_INPUT, open_tabs, origin_of
from bronfeld_cli.reading.layouts.blocks import split_off_margins
from bronfeld_cli.reading.layouts.frame import Frame
from bronfeld_cli.reading.layouts.margin import OWNER, has_headings, is_margin_table
from bronfeld_cli.reading.layouts.pair_list import list_columns
from bronfeld_cli.reading.words import Role

_EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


class Sources(NamedTuple):
    rates: Sheet
    title: str  # the name of the rates' sheet or file, folded
    given: dict[Role, Sheet]  # the tables that --time and --assortment name
    found: dict[Role, Sheet]  # the tables that came with the rates
    spare: list[Tab]  # the other sheets


def find_sources(path: str, given: dict[Role, str], sheet: str | None, context: Context) -> Sources:
    if [path, *given.values()].count(STANDARD_INPUT) > 1:
        raise InputError("only one table can come from standard input; name a file for the others")
    files: dict[Role, str] = {}
    if path != STANDARD_INPUT and os.path.isdir(path):
        files = _folder_tables(path, given, context)
        path = files.pop("rate")
    tabs = _wanted(open_tabs(path, context), context)
    rates = _named_tab(tabs, sheet, path) if sheet else _rates_tab(tabs, path, context)
    tabs = [tab for tab in tabs if tab is not rates]
    rates_sheet, found = split_off_margins(rates.sheet, context)
    for role in [role for role in OWNER if role not in given and role not in found]:
        if role in files:
            found[role] = _margin_file(files[role], role, context)
        elif tab := _margin_tab(tabs, role, path, context):
            found[role] = tab.sheet
            tabs.remove(tab)
    own = {role: _margin_file(file, role, context) for role, file in given.items()}
    return Sources(rates_sheet, fold(rates.name or Path(path).stem), own, found, tabs)


def folder_files(folder: str) -> dict[Role, list[Path]]:
    """The files of a folder that are named for a table."""
    files: dict[Role, list[Path]] = {"rate": [], "time": [], "assortment": []}
    for file in _table_files(folder):
        role = words.role_of(fold(file.stem))
        files.get("rate" if role == "cycle" else role or "machine", []).append(file)
    return files


def _table_files(folder: str) -> list[Path]:
    try:
        files = sorted(Path(folder).iterdir())
    except OSError as error:
        raise InputError(f"{folder}: the folder cannot be read: {error.strerror}") from None
    return [
        file for file in files if file.suffix.lower() in _EXTENSIONS and file.name[0] not in ".~"
    ]


def _folder_tables(folder: str, given: dict[Role, str], context: Context) -> dict[Role, str]:
    tables = {}
    for role, files in folder_files(folder).items():
        usual = "rates" if role == "rate" else role
        files = [file for file in files if not context.ignores(fold(file.name))]
        chosen = [file for file in files if fold(file.stem) == usual] or files
        if len(chosen) > 1 and role not in given:
            raise InputError(
                f"{folder}: the {usual} could be in {listed(chosen, lambda file: file.name)}; "
                "leave out all but one with --ignore"
            )
        if chosen:
            tables[role] = str(chosen[0])
    if "rate" not in tables:
        raise InputError(
            f"{folder}: the folder has no rates.csv; a plan's folder holds rates.csv, "
            "time.csv and assortment.csv"
        )
    if len(tables.keys() | given.keys()) < 3:
        unread = [file.name for file in _table_files(folder) if str(file) not in tables.values()]
        context.left_out(folder, "files not named for a table", unread, str)
    return tables


def _wanted(tabs: list[Tab], context: Context) -> list[Tab]:
    return [tab for tab in tabs if not (tab.name and context.ignores(fold(tab.name)))]


def _named_tab(tabs: list[Tab], name: str, path: str) -> Tab:
    for tab in tabs:
        if fold(tab.name) == fold(name):
            return tab
    names = [tab.name for tab in tabs if tab.name]
    meant = nearest(name, names)
    fix = f"did you mean {meant!r}?" if meant else f"there are {listed(names, quoted, 10)}"
    raise InputError(
        f"{origin_of(path)}: no sheet is named {name!r}; {fix if names else 'drop --sheet'}"
    )


def _rates_tab(tabs: list[Tab], path: str, context: Context) -> Tab:
    """The sheet named for the rates or, failing that, the one that looks most like a plan."""
    if len(tabs) == 1:
        return tabs[0]
    keys = [fold(tab.name) for tab in tabs]
    named = [tabs[k] for role in ("rate", "cycle") for k in context.find(keys, role)]
    for rivals in (_visible(named), [tab for tab in tabs if not tab.hidden], tabs):
        if len(rivals) == 1 and (rivals[0].sheet.kind >= kinds.ERROR).any():
            return rivals[0]
        scores = [_likeness(tab, context) for tab in rivals]
        if any(scores):
            best = [tab for tab, score in zip(rivals, scores, strict=True) if score == max(scores)]
            return _only(best, "rates", "--sheet", path)
    raise InputError(
        f"{origin_of(path)}: no sheet holds a table of rates; name it 'rates', or give --sheet"
    )


def _likeness(tab: Tab, context: Context) -> int:
    """3 for a whole plan or a list of rates, 2 for a grid with a keyword, 1 for any other grid."""
    sheet, margins = split_off_margins(tab.sheet, context)
    if columns := list_columns(sheet, context):
        return 3 if any(context.find(columns.keys, role) for role in ("rate", "cycle")) else 1
    frame = Frame.find(sheet, context)
    if frame is None:
        return 0
    sides = [
        {role for role in OWNER if context.find(lines.keys, role)}
        for lines in (frame.rows, frame.columns)
    ]
    if margins or (all(sides) and len(sides[0] | sides[1]) == 2):
        return 3
    if any(is_margin_table(sheet, role, context) for role in OWNER):
        return 0
    if len(frame.columns.rows) < 2 and words.role_of(fold(tab.name)) in OWNER:
        return 0
    has_keyword = any(sides) or frame.row_role(context)
    is_named_otherwise = words.role_of(fold(tab.name)) in ("time", *OWNER.values())
    return 2 if has_keyword and not is_named_otherwise else 1


def _margin_tab(tabs: list[Tab], role: Role, path: str, context: Context) -> Tab | None:
    """The sheet named for the table or, failing that, the one whose headings say so."""
    keys = [fold(tab.name) for tab in tabs]
    named = [tabs[k] for k in context.find(keys, role) if tabs[k].sheet.kind.size]
    if len(named) != 1:
        exact = [tab for tab in named if fold(tab.name) == role]
        headed = [tab for tab in named or tabs if is_margin_table(tab.sheet, role, context)]
        named = exact or headed or named
    if not named:  # a sheet such as `Machines`, with the time among other facts
        about = [tabs[k] for k in context.find_usual(keys, OWNER[role])]
        named = [tab for tab in about if has_headings(tab.sheet, role, context)]
    return _only(_visible(named), role, f"--{role}-name", path) if named else None


def _margin_file(path: str, role: Role, context: Context) -> Sheet:
    tabs = _wanted(open_tabs(path, context), context)
    if len(tabs) != 1:
        tab = _margin_tab(tabs, role, path, context)
        filled = [tab for tab in tabs if (tab.sheet.kind >= kinds.ERROR).any()]
        tabs = [tab] if tab else _visible(filled) or tabs[:1]
    return _only(tabs, role, f"--{role}-name", path).sheet


def _visible(tabs: list[Tab]) -> list[Tab]:
    return [tab for tab in tabs if not tab.hidden] or tabs


def _only(tabs: Sequence[Tab], what: str, flag: str, path: str) -> Tab:
    if len(tabs) != 1:
        names = listed([tab.name for tab in tabs], quoted, 10)
        where = f"could be on the sheets {names}" if tabs else "is on no sheet"
        raise InputError(f"{origin_of(path)}: the {what} {where}; choose one with {flag}")
    return tabs[0]
