"""Whether two plans hold the same numbers, whatever the order of their names."""

import math
from collections.abc import Iterator

import numpy as np

from bronfeld_cli.model.names import fold_all
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.read_as import figure
from bronfeld_cli.reading.standard.schema import TABLES
from bronfeld_cli.writing.tidy.tables import Columns, standard_tables

_ROUNDING = 1e-10
# In these columns a row that is missing means 0.
_ZERO_IF_MISSING = ("rate", "time", "overtime", "assortment", "per_hour", "per_unit")

Key = tuple[str, ...]


def differences(plan: Plan, draft: Plan) -> Iterator[str]:
    """Each column in which the draft departs from the plan, by its first row that does."""
    if fold_all(plan.by_period.labels) != fold_all(draft.by_period.labels):
        yield f"the periods should be {', '.join(plan.by_period.labels) or 'none'}"
    names = [*plan.machines, *plan.products, *draft.machines, *draft.products]
    names += [*(plan.needs.operation or ()), *plan.by_period.labels, *plan.limits.names]
    spelled = dict(zip(fold_all(names), names, strict=True))
    wanted, made = _numbers(plan), _numbers(draft)
    for table, column in dict.fromkeys([*wanted, *made]):
        own, other = wanted.get((table, column), {}), made.get((table, column), {})
        missing = 0.0 if column in _ZERO_IF_MISSING else math.nan
        for key in dict.fromkeys([*own, *other]):
            a, b = own.get(key, missing), other.get(key, missing)
            if not math.isclose(a, b, rel_tol=_ROUNDING):
                whose = ", ".join(repr(spelled.get(name, name)) for name in key if name)
                yield f"in {table}, the {column} of {whose} should be {_said(a)}, not {_said(b)}"
                break


def _numbers(plan: Plan) -> dict[tuple[str, str], dict[Key, float]]:
    """Every number that is not blank, by its table and column, and then by its folded names."""
    found: dict[tuple[str, str], dict[Key, float]] = {}
    for name, table in standard_tables(plan).items():
        keys = _keys(name, table)
        for column in [column for column in TABLES[name].numbers if column in table]:
            numbers = found[name, column] = {}
            for key, value in zip(keys, np.asarray(table[column]).tolist(), strict=True):
                if not math.isnan(value):
                    numbers[key] = numbers.get(key, 0.0) + value
    if plan.has_operations and ("rates", "cost") in found:
        found["products", "cost"] = _take_out_least(found["rates", "cost"])
    return found


def _keys(name: str, table: Columns) -> list[Key]:
    columns = [[*map(str, table[key])] for key in TABLES[name].keys if key in table]
    return list(zip(*(fold_all(names) if names else [] for names in columns), strict=True))


def _take_out_least(costs: dict[Key, float]) -> dict[Key, float]:
    """A product's own cost goes with its first operation, and a mapping sorts the operations.

    So the least cost of each operation is counted for its product, and the rest stays.
    """
    least: dict[Key, float] = {}
    for key, cost in costs.items():
        least[key[1:]] = min(cost, least.get(key[1:], math.inf))
    of_products: dict[Key, float] = {}
    for (product, _), cost in least.items():
        of_products[product,] = of_products.get((product,), 0.0) + cost
    for key in costs:
        costs[key] += of_products[key[1:2]] - least[key[1:]]
    return of_products


def _said(value: float) -> str:
    return "blank" if math.isnan(value) else figure(value)
