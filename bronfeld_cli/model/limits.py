"""Limits that machines share: a crew, energy, material, floor space."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.given import places_of
from bronfeld_cli.model.values import distinct_names, first_bad, floats, is_blank, out_of_range

if TYPE_CHECKING:
    from bronfeld_cli.model.plan import Plan

ALL = -1


class Usage(NamedTuple):
    """Rows that add up. `machine` and `product` are positions, or ALL."""

    limit: Ints
    machine: Ints
    product: Ints
    per_hour: Floats  # per unit of the machine's time, set-ups included
    per_unit: Floats  # with ALL machines, a unit counts once however many operations it has


class Draw(NamedTuple):
    """What pairs take of limits. A limit and a pair come together at most once."""

    limit: Ints
    pair: Ints
    running: Floats  # per unit of running time
    setting_up: Floats  # per unit of set-up time


class Limits(NamedTuple):
    names: tuple[str, ...] = ()
    available: Floats = np.zeros(0)
    usage: Usage = Usage(*np.zeros((3, 0), dtype=int), *np.zeros((2, 0)))

    def draw(self, plan: "Plan") -> Draw:
        """The usage spelled out for the pairs of a plan, by limit and then by pair."""
        none = Draw(*np.zeros((2, 0), dtype=int), *np.zeros((2, 0)))
        return Draw(*map(np.concatenate, zip(none, *self._draws(plan), strict=True)))

    def _draws(self, plan: "Plan") -> Iterator[Draw]:
        usage, machine, product = self.usage, plan.machine, plan.product
        by_product = np.argsort(product, kind="stable")
        start = np.searchsorted(product[by_product], np.arange(len(plan.assortment) + 1))
        is_first = plan.needs.is_first[plan.need]
        for limit in range(len(self.names)):
            hourly, by_unit = np.zeros((2, len(machine)))
            for row in np.flatnonzero(usage.limit == limit).tolist():
                i, j = usage.machine[row], usage.product[row]
                pairs: Any = slice(None) if i == ALL else slice(*plan.start[i : i + 2])
                if j != ALL:
                    pairs = by_product[start[j] : start[j + 1]]
                    pairs = pairs if i == ALL else pairs[machine[pairs] == i]
                hourly[pairs] += usage.per_hour[row]
                by_unit[pairs] += usage.per_unit[row] * (is_first[pairs] if i == ALL else 1)
            running = hourly + by_unit * plan.rate
            pair = np.flatnonzero(running)
            yield Draw(np.full(len(pair), limit), pair, running[pair], hourly[pair])


def as_limits(plan: "Plan", limits: Any, usage: Any) -> Limits:
    """The two tables as a program gives them: by name, as series, dicts or frames."""
    if limits is None or usage is None:
        raise InputError("limits and usage go together; give both")
    if hasattr(limits, "columns") and "limit" not in limits.columns:
        limits = limits.iloc[:, 0]
    if hasattr(limits, "items") and not {"limit", "available"} <= set(limits.keys()):
        limits = [{"limit": name, "available": value} for name, value in limits.items()]
    stated, used = _rows(limits, "limits", ("available",)), _rows(usage, "usage", Usage._fields)
    names = distinct_names([row.get("limit") for row in stated], len(stated), "limit")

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
    return Limits(names, _numbers(stated, "available", np.nan), rows)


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
