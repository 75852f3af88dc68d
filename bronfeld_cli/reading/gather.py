"""Reading a plan's tables from their sheets, before they are joined."""

from collections.abc import Collection

import numpy as np

from bronfeld_cli.errors import InputError
from bronfeld_cli.names import fold_all
from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import Context, listed, quoted
from bronfeld_cli.reading.layouts.frame import Frame
from bronfeld_cli.reading.layouts.grid import read_grid
from bronfeld_cli.reading.layouts.margin import OWNER, is_margin_table, read_margins
from bronfeld_cli.reading.layouts.pair_list import PairList, list_columns, name_columns, rate_column
from bronfeld_cli.reading.layouts.tables import Lines, Margin, Margins, Pairs
from bronfeld_cli.reading.sources import Sources
from bronfeld_cli.reading.units import check_units
from bronfeld_cli.reading.words import Role


def gather(sources: Sources, context: Context) -> tuple[Pairs, Margins]:
    """The rates, and the time, assortment and rules from wherever each is given."""
    if columns := list_columns(sources.rates, context):
        rates, apart = _gather_list(columns, sources, context)
    elif frame := Frame.find(sources.rates, context):
        rates, apart = _gather_grid(frame, sources, context)
    else:
        raise InputError(
            f"{sources.rates.origin}: there is no table of rates; it needs a header row and, "
            "under it, numbers for each machine, as `bronfeld example` shows"
        )
    for role in sorted(rates.margins.keys() & apart.keys()):
        _settle(role, rates.margins[role], apart[role], role in sources.given, context)
    margins = rates.margins | apart
    if "time" not in margins:
        _refuse_unnamed_time(rates.machines, sources, context)
    if spare := [tab.name for tab in sources.spare if not tab.hidden]:
        context.notice(f"read {sources.rates.origin}, and left out {listed(spare, quoted)}")
    check_units(rates, margins, sources.title, context)
    return rates, margins


def _gather_list(columns: Lines, sources: Sources, context: Context) -> tuple[Pairs, Margins]:
    tables = sources.found | sources.given
    own = [role for role in (*OWNER, *words.RULES) if role not in tables]
    elsewhere = {text for sheet in tables.values() for text in _texts(sheet, 1000)}
    at = name_columns(columns, context, elsewhere)
    rates = PairList(columns, at, rate_column(columns, context), context).pairs("rate", own)
    names = {"time": rates.machines.keys, "assortment": rates.products.keys}
    apart: Margins = {}
    for role, sheet in tables.items():
        apart |= read_margins(sheet, role, set(names[role]), context)
    return rates, apart


def _gather_grid(frame: Frame, sources: Sources, context: Context) -> tuple[Pairs, Margins]:
    _refuse_unnamed_list(frame, context)
    keys = frame.rows.keys + frame.columns.keys
    tables = sources.found | sources.given
    names = _without_totals(keys) if tables else set()
    apart: Margins = {}
    for role, sheet in tables.items():
        # Beside a whole grid, a sheet named `Plan` or `Hours` may be anything.
        if (
            role in sources.given
            or not context.find(keys, role)
            or is_margin_table(sheet, role, context)
        ):
            apart |= read_margins(sheet, role, names, context)
        else:
            context.notice(f"{sheet.origin} was not read, as the grid has its own {role}")
    machines, products = (_entered(apart.get(role)) for role in OWNER)
    return read_grid(frame, machines, products, context), apart


def _without_totals(keys: list[str]) -> set[str]:
    totals = {keys[k] for k in words.possible_asides(keys) if words.is_total(keys[k])}
    return {*keys} - totals - {""}


def _refuse_unnamed_list(frame: Frame, context: Context) -> None:
    """A column of rates beside names that repeat is a list, with a heading that is not known."""
    if not context.find(frame.columns.keys, "rate"):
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


def _entered(margin: Margin | None) -> set[str]:
    """The names that have a number in a table."""
    if margin is None:
        return set()
    filled = (~np.isnan(margin.values)).tolist()
    return {key for key, has in zip(margin.lines.keys, filled, strict=True) if has and key}


def _settle(role: Role, own: Margin, apart: Margin, by_flag: bool, context: Context) -> None:
    """The rates' table and another both have this margin. A flag wins; otherwise they agree."""
    what, origin = role.replace("_", " "), apart.lines.sheet.origin
    if by_flag or role in words.RULES:
        context.notice(f"the {what} is from {origin}, not from {own.lines.sheet.origin}")
        return
    values = dict(zip(apart.lines.keys, apart.values.tolist(), strict=True))
    context.faults(
        [
            k
            for k, key in enumerate(own.lines.keys)
            if abs(values.get(key, np.nan) - own.values[k]) > 0
        ],
        lambda k: (
            f"{own.place(k)}: the {what} of {quoted(own.lines.names[k])} differs from that in "
            f"{origin}; keep one, or leave out the sheet or {quoted(own.heading)} with --ignore"
        ),
    )


def _refuse_unnamed_time(machines: Lines, sources: Sources, context: Context) -> None:
    """Another sheet with a number for the machines is more likely their time than not."""
    names = set(machines.keys)
    for tab in sources.spare:
        if _lists(tab.sheet, names):
            context.fault(
                f"{tab.sheet.origin}: this sheet may hold the machines' time; read it with "
                f"--time-name {quoted(tab.name)}, or leave it out with --ignore {quoted(tab.name)}"
            )


def _lists(sheet: Sheet, names: Collection[str]) -> bool:
    """Whether the sheet is a narrow table of numbers for most of these names."""
    if min(sheet.kind.shape) > 6 or not (sheet.kind >= kinds.NUMBER).any():
        return False
    texts = _texts(sheet, max(sheet.kind.shape))
    return 2 * sum(name in texts for name in names) > len(names)


def _texts(sheet: Sheet, most: int) -> set[str]:
    """The folded cells in the first `most` records of a narrow table, down the sheet or across."""
    wide = sheet if len(sheet.rows) <= len(sheet.columns) else sheet.flipped
    records = np.arange(min(len(wide.columns), most))
    lines = range(min(len(wide.rows), 20))
    return {key for k in lines for key in fold_all(wide.row_texts(k, records))}
