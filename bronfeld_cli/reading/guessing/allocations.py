"""A planner's own allocation, as a list or a grid, or a result file that we wrote."""

import codecs
import re
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.calendar import place_of
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold, fold_all, unguard
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.formats.book import Tab
from bronfeld_cli.reading.formats.decoding import to_utf8
from bronfeld_cli.reading.formats.files import origin_of, read_bytes, tabs_of
from bronfeld_cli.reading.formats.result_json import json_entries
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.asides import (
    drop_named_asides,
    drop_sums,
    drop_text_lines,
)
from bronfeld_cli.reading.guessing.layouts.axis import Axis
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.frame import Frame
from bronfeld_cli.reading.guessing.layouts.grid import grid_fields, orient
from bronfeld_cli.reading.guessing.layouts.lines import Lines
from bronfeld_cli.reading.guessing.layouts.pair_list import list_columns, name_columns, pair_table
from bronfeld_cli.reading.guessing.layouts.periods import with_period_column
from bronfeld_cli.reading.guessing.roles import OWNER
from bronfeld_cli.reading.guessing.roster import Roster, suggestion
from bronfeld_cli.reading.guessing.units import Units

_RESULT_SHEET = re.compile(r"allocation( \d+)?")
_RESULT_HEADER = ["machine", "product", "time", "output"]


class _Runs(NamedTuple):
    """Runs as they are listed. An operation or a period may be blank."""

    machine: Ints
    product: Ints
    operation: list[str]
    period: list[str]
    time: Floats
    place: Callable[[int], str]


def read_runs(path: str, plan: Plan, context: Context) -> Allocation:
    """The allocation in a file. The times of a pair that is listed twice are added.

    Each period has machines and needs of its own, which follow those of the period before.
    """
    data, origin = read_bytes(path), origin_of(path)
    machines, products = Roster(plan.machines, "machine"), Roster(plan.products, "product")
    if _is_json(data):
        parts = [_json_runs(to_utf8(data, origin, context), origin, machines, products, context)]
    else:
        units = Units(None, plan.source.time_unit, context)
        sheets = _sheets(tabs_of(data, origin, context), origin, context)
        parts = [_sheet_runs(sheet, machines, products, units, context) for sheet in sheets]
    context.stop_on_faults()
    runs = []
    for part in parts:
        period, need = _periods(part, plan, origin, context), _needs(part, plan, context)
        runs.append(
            (period * len(plan.time) + part.machine, period * len(plan.demand) + need, part.time)
        )
    context.stop_on_faults()
    return _merged(runs, len(plan.demand) * len(plan.by_period.labels))


def _json_runs(
    text: bytes, origin: str, machines: Roster, products: Roster, context: Context
) -> _Runs:
    def place(k: int) -> str:
        return f"{origin}, allocation entry {k + 1}"

    machine, product, operation, period, time = json_entries(text, origin, context)
    i, j = machines.find(machine, place, context), products.find(product, place, context)
    return _Runs(i, j, operation, period, np.array(time), place)


def _sheet_runs(
    sheet: Sheet, machines: Roster, products: Roster, units: Units, context: Context
) -> _Runs:
    if columns := list_columns(sheet, context):
        field = _read_list(columns, machines.places | products.places, context)
    elif frame := Frame.find(sheet, context):
        field = _read_grid(frame, machines.places, products.places, context)
    else:
        raise InputError(
            f"{sheet.origin}: there is no allocation; it needs the columns machine, product and "
            "time, or a grid of times with a row for each machine"
        )
    entries = field.read("allocation", context, zeros=False)
    i, j = (
        roster.find(lines.names, lines.place, context)[entries.code(owner)]
        for owner, roster in zip(OWNER.values(), (machines, products), strict=True)
        for lines in [field.names[owner].lines]
    )
    operation, period = (
        entries.labels(role) if role in field.names else [""] * len(i)
        for role in ("operation", "period")
    )
    time = units.times(entries) if units.time else entries.value
    return _Runs(i, j, operation, period, time, entries.place)


def _periods(runs: _Runs, plan: Plan, origin: str, context: Context) -> Ints:
    """The place of each run's period. With one period, a run need not name it."""
    labels, spelled = plan.by_period.labels, [*dict.fromkeys(runs.period)]
    if len(labels) > 1 and spelled == [""]:
        raise InputError(
            f"{origin}: the plan has {len(labels):,} periods, and these runs name none; list them "
            "with the columns machine, product, period and time"
        )
    if plan.periods is None and len({*spelled} - {""}) > 1:
        raise InputError(
            f"{origin}: these runs are of several periods, and the plan has none; give the runs of "
            "one, or remove the column of periods to add them up"
        )
    places = dict.fromkeys(spelled, 0)
    for label in spelled if plan.periods else ():
        try:
            places[label] = place_of(label, labels) if label or len(labels) > 1 else 0
        except InputError as error:
            reason = error if label else "this run names no period; type it"
            context.fault(f"{runs.place(runs.period.index(label))}: {reason}")
    return np.array([places[label] for label in runs.period], dtype=np.int64)


def _needs(runs: _Runs, plan: Plan, context: Context) -> Ints:
    """Each run's operation: the one that it names, or the only one that its machine can do."""
    if plan.needs.operation is None:
        return runs.product
    names, start = plan.needs.operation, np.append(plan.needs.first, len(plan.demand)).tolist()
    places = {
        key: k
        for k, key in enumerate(zip(plan.needs.product.tolist(), fold_all(names), strict=True))
    }
    able: dict[tuple[int, int], list[int]] = {}
    for i, j, k in zip(
        plan.machine.tolist(), plan.product.tolist(), plan.need.tolist(), strict=True
    ):
        able.setdefault((i, j), []).append(k)

    def need(i: int, j: int, name: str) -> int:
        if name:
            return places.get((j, fold(name)), places.get((j, fold(unguard(name))), -1))
        rivals = able.get((i, j), [start[j]])
        return rivals[0] if len(rivals) == 1 else -1

    def describe(k: int) -> str:
        i, j, name = int(runs.machine[k]), int(runs.product[k]), runs.operation[k]
        product = quoted(plan.products[j])
        if name:
            own = names[start[j] : start[j + 1]]
            return (
                f"{runs.place(k)}: {product} has no operation {quoted(name)}"
                f"{suggestion(name, own)}; its operations are {listed(own, quoted)}"
            )
        return (
            f"{runs.place(k)}: {quoted(plan.machines[i])} can do the operations "
            f"{listed(able[i, j], lambda own: quoted(names[own]))} of {product}; "
            "say which in a column 'operation'"
        )

    needs = np.fromiter(
        map(need, runs.machine.tolist(), runs.product.tolist(), runs.operation), np.int32
    )
    context.faults(np.flatnonzero((needs < 0) & (runs.time > 0)), describe)
    return needs


def _is_json(data: bytes) -> bool:
    start = data[:100].lstrip(codecs.BOM_UTF8 + codecs.BOM_UTF16 + b"\0 \t\r\n")
    return re.match(rb"\{|\[[\s\0]*[{\]]", start) is not None


def _merged(parts: list[tuple[Ints, Ints, Floats]], needs: int) -> Allocation:
    machine, need, time = (np.concatenate(field) for field in zip(*parts, strict=True))
    runs = time > 0
    pair, group = np.unique(
        machine[runs].astype(np.int64) * needs + need[runs], return_inverse=True
    )
    total = np.bincount(group, time[runs], len(pair)).astype(np.float64)
    return Allocation((pair // needs).astype(np.int32), (pair % needs).astype(np.int32), total)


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
    headings = sheet.row_texts(0) if sheet.kind.size else []
    return [text for text in headings if text != "period"][:4] == _RESULT_HEADER


def _has_table(sheet: Sheet, context: Context) -> bool:
    return bool(list_columns(sheet, context) or Frame.find(sheet, context))


def _read_list(columns: Lines, known: Collection[str], context: Context) -> Field:
    if {"phase", "t"} <= {*columns.keys}:
        raise InputError(
            f"{columns.sheet.origin}: this is a trace, not an allocation; give the result of "
            "`bronfeld solve`"
        )
    time = _time_column(columns, context)
    field = pair_table(columns, name_columns(columns, context, known), time, context, known).field(
        time
    )
    field = with_period_column(field, context)
    # Our own CSV files have decimal commas whenever they have semicolons.
    is_ours = columns.sheet.separator == ";" and [key for key in columns.keys if key != "period"][
        :5
    ] == [*_RESULT_HEADER, "mu"]
    has_commas = is_ours and not context.decimal and kinds.POINT not in columns.sheet.kind[2:5]
    return field._replace(mark=lambda: ",") if has_commas else field


def _time_column(columns: Lines, context: Context) -> int:
    keys = columns.keys
    if "time" in keys:
        return keys.index("time")
    found = context.find(keys, "allocation") or context.find(keys, "time")
    found = found or [
        k for k in context.find(keys, "cycle") if not words.measure_of(keys[k]).per_amount
    ]
    found = found or [
        k for k, key in enumerate(keys) if words.is_unit(key) and words.measure_of(key).time
    ]
    if len(found) != 1:
        origin = columns.sheet.origin
        raise InputError(f"{origin}: the column of times is not clear; head it 'time'")
    return found[0]


def _read_grid(
    frame: Frame, machines: Collection[str], products: Collection[str], context: Context
) -> Field:
    frame.check({*machines, *products}, context)
    down, across = orient(frame, machines, products, context)
    others = [key for key in down.keys if key not in machines]
    if "assortment" in others and "time" in across.keys:
        raise InputError(
            f"{frame.sheet.origin}: this is a plan, with an assortment and a time; give the "
            "plan first and the allocation second, without an assortment"
        )
    down = _without_summaries(down, machines, context)
    across = _without_summaries(across, products, context)
    across = drop_text_lines(across, down, None, products, context)
    down = drop_text_lines(down, across, None, machines, context)
    down = drop_sums(down, across, None, machines, context)
    across = drop_sums(across, down, None, products, context)
    return grid_fields(frame, Axis(down), Axis(across), context)[0]


def _without_summaries(lines: Lines, known: Collection[str], context: Context) -> Lines:
    summaries = [
        k for k, key in enumerate(lines.keys) if key not in known and words.is_summary(key)
    ]
    return drop_named_asides(lines.without(summaries), None, known, context)
