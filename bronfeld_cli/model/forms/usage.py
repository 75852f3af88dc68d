"""Shared limits and their usage as a program gives them: by name, as series, dicts or frames."""

from collections import Counter
from typing import Any

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.calendar import period_label
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.forms.tables import places_of
from bronfeld_cli.model.limits import ALL, Limits, Usage
from bronfeld_cli.model.periods import PeriodRows
from bronfeld_cli.model.plan_data import PlanData
from bronfeld_cli.model.values import first_bad, floats, is_blank, out_of_range


def as_limits(plan: PlanData, limits: Any, usage: Any) -> tuple[Limits, PeriodRows]:
    """The two tables, and what is available in each period."""
    if limits is None or usage is None:
        raise InputError("limits and usage go together; give both")
    if hasattr(limits, "columns") and "limit" not in limits.columns:
        limits = limits.iloc[:, 0]
    if hasattr(limits, "items") and not {"limit", "available"} <= set(limits.keys()):
        limits = [{"limit": name, "available": value} for name, value in limits.items()]
    stated = _rows(limits, "limits", ("available", "period"))
    used = _rows(usage, "usage", Usage._fields)
    keys = [(str(row.get("limit")), period_label(row.get("period"))) for row in stated]
    for (name, _), count in Counter(keys).most_common(1):
        if count > 1:
            raise InputError(f"two limits are named {name!r}; rename one")
    names = tuple(dict.fromkeys(name for name, _ in keys))

    def places(column: str, known: tuple[str, ...]) -> Ints:
        named = [k for k, row in enumerate(used) if column == "limit" or column in row]
        found = np.full(len(used), ALL)
        found[named] = places_of([used[k].get(column) for k in named], known, column, "usage")
        return found

    rows = Usage(
        places("limit", names),
        places("machine", plan.machines),
        places("product", plan.products),
        _numbers(used, "per_hour", 0.0),
        _numbers(used, "per_unit", 0.0),
    )
    available = PeriodRows(
        places_of([name for name, _ in keys], names, "limit", "limits"),
        [period for _, period in keys],
        _numbers(stated, "available", np.nan),
    )
    return Limits(names, available.totals(len(names)), rows), available


def _rows(table: Any, what: str, columns: tuple[str, ...]) -> list[dict[str, Any]]:
    """A frame, a dict of columns or a list of dicts as rows, without their blank cells."""
    if hasattr(table, "items"):
        try:
            lines = zip(*(table[column] for column in table), strict=True)
            table = [dict(zip(table, line, strict=True)) for line in lines]
        except (TypeError, ValueError):
            raise InputError(f"{what} must be a table with columns of one length") from None
    for unknown in sorted({str(key) for row in table for key in row} - {"limit", *columns}):
        raise InputError(f"{what} has no column {unknown!r}; use {', '.join(columns)}")
    return [{key: cell for key, cell in row.items() if not is_blank(cell)} for row in table]


def _numbers(rows: list[dict[str, Any]], column: str, default: float) -> Floats:
    values = floats([row.get(column, default) for row in rows], column)
    if (k := first_bad(values)) is not None:
        raise out_of_range(f"{column} of {str(rows[k].get('limit'))!r}", values[k])
    return values
