"""An option is obeyed or refused: what the options name, against what was read."""

from collections.abc import Iterator

import numpy as np

from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.cells.text import WORD
from bronfeld_cli.reading.guessing.context import Context, flag_for, headed_by
from bronfeld_cli.reading.guessing.gather import Gathered
from bronfeld_cli.reading.guessing.layouts.header import TOP
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.numbers import called
from bronfeld_cli.reading.guessing.roles import USES
from bronfeld_cli.reading.guessing.words import Role, corner_parts


def check_options(tables: Gathered, origin: str, context: Context) -> None:
    """Refuse a name or a role that none of the plan's fields has. `--ignore` may name nothing."""
    for role, name in context.named:
        if any(headed_by(name, keys) for keys in _labels(tables, role, context)):
            continue
        if role == "assortment" and context.one_of_each:
            context.fault("--one-of-each and --assortment-name both say what a set is; drop one")
        elif _stands_anywhere(name, context):
            context.fault(
                f"{origin}: {name!r} cannot be read as the {called(role)} where it stands; "
                f"check {flag_for(role)}"
            )
        else:
            context.fault(
                f"{origin}: no row, column or sheet is named {name!r}; check {flag_for(role)}"
            )
    for role in ("order", "period"):
        if role in context.asked and not any(role in field.names for field in tables.fields):
            context.fault(
                f"--use {role}: no heading says which column this is; give {flag_for(role)}"
            )
    for name in context.ignored.values():
        if not _stands_anywhere(name, context):
            context.notice(f"{origin} has no {name!r} to ignore")


def _labels(tables: Gathered, role: Role, context: Context) -> Iterator[list[str]]:
    """The folded texts by which an option may have given a field, or its names, this role."""
    used = [
        tables.rates,
        *(tables.by_role[each] for each in context.wanted_roles if each in tables.by_role),
    ]
    for field in [*used, *(each for each in tables.further if each.role in USES)]:
        if field.role == role:
            yield [field.key, fold(field.table), *field.titles]
            yield field.names["period"].lines.keys if "period" in field.names else []
        if role in field.names:
            lines = field.names[role].lines
            above = Lines.of(lines.sheet, np.arange(len(lines.sheet.rows))[:TOP], lines.label).keys
            yield above + [part for key in above for part in corner_parts(key)]
            yield field.header.keys if field.header and role == "order" else []


def _stands_anywhere(name: str, context: Context) -> bool:
    """Whether it is the name of a table, a word of a heading, or the text of a cell."""
    key = fold(name)
    return key in context.labels or any(_has_text(sheet, key) for sheet in context.sheets)


def _has_text(sheet: Sheet, key: str) -> bool:
    """The first rows and the first columns are where names and headings can stand."""
    for side in (sheet.flipped, sheet):
        for column in range(min(len(side.columns), TOP)):
            texts = Names.of(side, np.arange(len(side.rows)), column).lines.keys
            if key in texts or any(key in WORD.findall(text) for text in texts[:TOP]):
                return True
    return False
