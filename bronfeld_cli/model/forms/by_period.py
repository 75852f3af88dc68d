"""A time or an assortment that a program gives by period, turned into rows."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from bronfeld_cli.model.calendar import period_label
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.forms.tables import places_of
from bronfeld_cli.model.periods import PeriodRows
from bronfeld_cli.model.values import floats


class ByPeriod(NamedTuple):
    """A row per owner and period. `columns` has the numbers, under `what` and any further name."""

    owner: str  # machine or product
    what: str  # time or assortment
    owners: Sequence[Any]
    periods: Sequence[Any]
    columns: Mapping[str, Any]
    is_named: bool = True  # else the owners are positions

    def has(self, column: str) -> bool:
        return column in self.columns

    def rows(self, names: Sequence[str] | None, count: int, column: str = "") -> PeriodRows:
        """Joined by name if both sides have names, and else by position. NaN is a missing row."""
        if names is None or not self.is_named:
            names = [str(name) for name in dict.fromkeys(self.owners)]
            if len(names) != count:
                raise InputError(f"{self.what} must have a row for each of {count} {self.owner}s")
        label_of = {period: period_label(period) for period in dict.fromkeys(self.periods)}
        labels = [label_of.get(period, "") for period in self.periods]
        keys = Counter(zip(map(str, self.owners), labels, strict=True))
        for (name, period), repeats in keys.most_common(1):
            if repeats > 1:
                raise InputError(f"{self.what} has {name!r} twice in period {period!r}; keep one")
        values = floats(self.columns[column or self.what], column or self.what)
        owner = places_of(self.owners, names, self.owner, self.what)
        return PeriodRows(owner, labels, np.where(np.isnan(values), 0.0, values))


def by_period(value: Any, owner: str, what: str) -> ByPeriod | None:
    """The rows of a frame, a series, a dict or an array, or None if it has no periods."""
    if hasattr(value, "columns"):
        return _of_frame(value, owner, what)
    if hasattr(value, "items"):
        return _of_mapping(value, owner, what)
    if value is None or not isinstance(value, np.ndarray | list | tuple):
        return None
    if (grid := floats(value, what)).ndim != 2:
        return None
    count, periods = grid.shape
    return _of_grid(range(count), range(1, periods + 1), grid, owner, what)._replace(is_named=False)


def _of_frame(frame: Any, owner: str, what: str) -> ByPeriod | None:
    if "period" in frame.index.names:
        frame = frame.reset_index()
    if "period" not in frame.columns:
        if len(frame.columns) == 1:
            return _of_mapping(frame.iloc[:, 0], owner, what)
        return _of_grid(frame.index, frame.columns, frame.fillna(0), owner, what)
    numbers = [what, *["overtime"] * (what == "time" and "overtime" in frame.columns)]
    if set(frame.columns) != {owner, "period", *numbers}:
        raise InputError(f"{what} by period must have the columns {owner}, period and {what}")
    columns = {name: frame[name].fillna(0) for name in numbers}
    return ByPeriod(owner, what, frame[owner].tolist(), frame["period"].tolist(), columns)


def _of_grid(owners: Any, periods: Any, grid: Any, owner: str, what: str) -> ByPeriod:
    """A row per owner and a column per period."""
    repeated = [name for name in owners for _ in periods]
    columns = {what: floats(grid, what).ravel()}
    return ByPeriod(owner, what, repeated, list(periods) * len(owners), columns)


def _of_mapping(mapping: Any, owner: str, what: str) -> ByPeriod | None:
    """By (name, period), or by name and then by period."""
    first = list(islice(mapping.items(), 1))
    if not any(isinstance(key, tuple) or hasattr(inner, "items") for key, inner in first):
        return None
    try:
        if isinstance(first[0][0], tuple):
            rows = [(name, period, value) for (name, period), value in mapping.items()]
        else:
            rows = [(name, *item) for name, inner in mapping.items() for item in inner.items()]
        owners, periods, values = zip(*rows, strict=True)
    except (AttributeError, TypeError, ValueError):
        raise InputError(f"{what} by period must give a {owner} and a period each time") from None
    return ByPeriod(owner, what, owners, periods, {what: values})
