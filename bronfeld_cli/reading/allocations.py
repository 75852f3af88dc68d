"""A planner's own allocation, as a list or a grid, or a result file that we wrote."""

import codecs
import re
from collections.abc import Callable, Collection, Sequence

import numpy as np

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.arrays import Floats, Ints
from bronfeld_cli.errors import InputError
from bronfeld_cli.names import fold, unguard
from bronfeld_cli.plan import Plan
from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import Context, listed, quoted
from bronfeld_cli.reading.formats.book import Tab
from bronfeld_cli.reading.formats.decoding import to_utf8
from bronfeld_cli.reading.formats.files import origin_of, read_bytes, tabs_of
from bronfeld_cli.reading.formats.result_json import json_entries
from bronfeld_cli.reading.join import suggestion
from bronfeld_cli.reading.layouts.asides import drop_named_asides, drop_sums, drop_text_lines
from bronfeld_cli.reading.layouts.axis import Axis
from bronfeld_cli.reading.layouts.frame import Frame
from bronfeld_cli.reading.layouts.grid import grid_pairs, orient
from bronfeld_cli.reading.layouts.pair_list import PairList, list_columns, name_columns
from bronfeld_cli.reading.layouts.tables import Lines, Pairs

_RESULT_SHEET = re.compile(r"allocation( \d+)?")
_RESULT_HEADER = ["machine", "product", "time", "output"]

Runs = tuple[Ints, Ints, Floats]


class _Roster:
    """The plan's machines or its products, to be found by name."""

    def __init__(self, names: Sequence[str], what: str) -> None:
        self.names, self.what = list(names), what
        self.keys = {fold(name): k for k, name in enumerate(names)}

    def find(self, names: Sequence[str], place: Callable[[int], str], context: Context) -> Ints:
        """The position of each name. `place` gives the place of one that the plan lacks."""
        if len(self.keys) < len(self.names):
            raise InputError(
                f"two {self.what}s of the plan differ only in case or spaces; rename one"
            )
        # A workbook made from a CSV file keeps the guards on its names.
        found = [
            self.keys.get(fold(name), self.keys.get(fold(unguard(name)), -1)) for name in names
        ]
        context.faults(
            [k for k, position in enumerate(found) if position < 0 and names[k]],
            lambda k: (
                f"{place(k)}: the plan has no {self.what} {quoted(names[k])}"
                f"{suggestion(names[k], self.names)}; use the plan's names"
            ),
        )
        return np.array(found, dtype=np.int32)


def read_runs(path: str, plan: Plan, context: Context) -> Allocation:
    """The allocation in a file. The times of a pair that is listed twice are added."""
    data, origin = read_bytes(path), origin_of(path)
    machines, products = _Roster(plan.machines, "machine"), _Roster(plan.products, "product")
    if _is_json(data):
        parts = [_json_runs(to_utf8(data, origin, context), origin, machines, products, context)]
    else:
        sheets = _sheets(tabs_of(data, origin, context), origin, context)
        parts = [_sheet_runs(sheet, machines, products, context) for sheet in sheets]
    context.stop_on_faults()
    return _merged(parts, len(plan.products))


def _json_runs(
    text: bytes, origin: str, machines: _Roster, products: _Roster, context: Context
) -> Runs:
    def place(k: int) -> str:
        return f"{origin}, allocation entry {k + 1}"

    machine, product, time = json_entries(text, origin, context)
    return (
        machines.find(machine, place, context),
        products.find(product, place, context),
        np.array(time),
    )


def _sheet_runs(sheet: Sheet, machines: _Roster, products: _Roster, context: Context) -> Runs:
    if columns := list_columns(sheet, context):
        runs = _read_list(columns, machines.keys | products.keys, context)
    elif frame := Frame.find(sheet, context):
        runs = _read_grid(frame, machines, products, context)
    else:
        raise InputError(
            f"{sheet.origin}: there is no allocation; it needs the columns machine, product and "
            "time, or a grid of times with a row for each machine"
        )
    i = machines.find(runs.machines.names, runs.machines.place, context)
    j = products.find(runs.products.names, runs.products.place, context)
    return i[runs.machine], j[runs.product], runs.value


def _is_json(data: bytes) -> bool:
    start = data[:100].lstrip(codecs.BOM_UTF8 + codecs.BOM_UTF16 + b"\0 \t\r\n")
    return re.match(rb"\{|\[[\s\0]*[{\]]", start) is not None


def _merged(parts: list[Runs], products: int) -> Allocation:
    machine, product, time = (np.concatenate(field) for field in zip(*parts, strict=True))
    runs = time > 0
    pair, group = np.unique(
        machine[runs].astype(np.int64) * products + product[runs], return_inverse=True
    )
    total = np.bincount(group, time[runs], len(pair)).astype(np.float64)
    return Allocation(
        (pair // products).astype(np.int32), (pair % products).astype(np.int32), total
    )


def _sheets(tabs: list[Tab], origin: str, context: Context) -> list[Sheet]:
    """The sheet named for the allocation, with its continuations, or the only one with a table."""
    ours = [tab for tab in tabs if _RESULT_SHEET.fullmatch(fold(tab.name))]
    if ours and all(_is_ours(tab.sheet) for tab in ours):
        return [tab.sheet for tab in ours]
    named = ours or [tab for tab in tabs if words.role_of(fold(tab.name)) == "allocation"]
    rivals = named or [tab for tab in tabs if not tab.hidden]
    if len(rivals) > 1:
        rivals = [tab for tab in rivals if _has_table(tab.sheet, context)]
    if len(rivals) != 1:
        sheets = listed([tab.name for tab in rivals or tabs], quoted, 10)
        raise InputError(
            f"{origin}: the allocation could be on the sheets {sheets}; "
            "name only the right one 'Allocation'"
        )
    return [rivals[0].sheet]


def _is_ours(sheet: Sheet) -> bool:
    return bool(sheet.kind.size) and sheet.row_texts(0)[:4] == _RESULT_HEADER


def _has_table(sheet: Sheet, context: Context) -> bool:
    return bool(list_columns(sheet, context) or Frame.find(sheet, context))


def _read_list(columns: Lines, known: Collection[str], context: Context) -> Pairs:
    names = name_columns(columns, context, known)
    runs = PairList(columns, names, _time_column(columns, context), context, known)
    # Our own CSV files have decimal commas whenever they have semicolons.
    is_ours = columns.sheet.separator == ";" and columns.keys[:5] == [*_RESULT_HEADER, "mu"]
    has_commas = is_ours and not context.decimal and kinds.POINT not in columns.sheet.kind[2:5]
    return runs.pairs("allocation", mark="," if has_commas else None)


def _time_column(columns: Lines, context: Context) -> int:
    keys = columns.keys
    if "time" in keys:
        return keys.index("time")
    found = context.find(keys, "allocation") or context.find(keys, "time")
    found = found or [
        k for k, key in enumerate(keys) if words.is_unit(key) and words.time_unit(key)
    ]
    if len(found) != 1:
        origin = columns.sheet.origin
        raise InputError(f"{origin}: the column of times is not clear; head it 'time'")
    return found[0]


def _read_grid(frame: Frame, machines: _Roster, products: _Roster, context: Context) -> Pairs:
    frame.check(machines.keys | products.keys, context)
    down, across = orient(frame, machines.keys, products.keys, context)
    others = [key for key in down.keys if key not in machines.keys]
    if "assortment" in others and "time" in across.keys:
        raise InputError(
            f"{frame.sheet.origin}: this is a plan, with an assortment and a time; give the "
            "plan first and the allocation second, without an assortment"
        )
    down = _without_summaries(down, machines.keys, context)
    across = _without_summaries(across, products.keys, context)
    across = drop_text_lines(across, down, None, products.keys, context)
    down = drop_text_lines(down, across, None, machines.keys, context)
    down = drop_sums(down, across, None, machines.keys, context)
    across = drop_sums(across, down, None, products.keys, context)
    return grid_pairs(frame, Axis(down, {}), Axis(across, {}), "allocation", context)


def _without_summaries(lines: Lines, known: Collection[str], context: Context) -> Lines:
    summaries = [
        k for k, key in enumerate(lines.keys) if key not in known and words.is_summary(key)
    ]
    return drop_named_asides(lines.without(summaries), None, known, context)
