"""Rows and flags that go period by period, and in the plan's order within each.

A plan without periods is one period with no label, so the reports need not tell the two apart.
"""

from typing import TYPE_CHECKING, TypeGuard

import numpy as np

from bronfeld_cli.model.arrays import Columns, Flags
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Solution
from bronfeld_cli.writing.report import Table

if TYPE_CHECKING:
    from bronfeld_cli.horizon.solution import HorizonSolution


def has_balances(solution: Solution) -> TypeGuard["HorizonSolution"]:
    """`isinstance` would have every plain solve import the horizon."""
    return hasattr(solution, "balances")


def unrolled(solution: Solution) -> Solution:
    """The solution on the plan that its runs and prices count in."""
    return solution.unrolled if has_balances(solution) else solution


def has_timeline(plan: Plan) -> bool:
    """A single period is shown like a plan without, but for its label."""
    return len(plan.by_period.labels) > 1


def per_period(plan: Plan, flags: Flags) -> Flags:
    """A row for each period."""
    count = len(plan.by_period.labels)
    return flags.reshape(count, len(flags) // count)


def dated(plan: Plan, columns: Columns) -> Columns:
    """The columns with each row's period, if the plan has periods."""
    if plan.periods is None:
        return columns
    each = len(next(iter(columns.values()))) // len(plan.periods.labels)
    return {**columns, "period": [label for label in plan.periods.labels for _ in range(each)]}


def period_fields(plan: Plan) -> dict[str, object]:
    """The JSON field that only a plan with periods has."""
    return {"periods": list(plan.periods.labels)} if plan.periods else {}


def by_owner(plan: Plan, table: Table) -> Table:
    """For people, each machine's rows stand together, as do each product's and each limit's."""
    if plan.periods is None:
        return table
    names = table.columns[0]
    owners = {"Machine": plan.machines, "Product": plan.products, "Limit": plan.limits.names}
    place = {name: k for k, name in enumerate(owners[names.title])}
    return table.take(np.argsort([place[str(name)] for name in names.values], kind="stable"))
