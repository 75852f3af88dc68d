"""Tables with a row per machine and a column per product, in the plan's order."""

import numpy as np

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.arrays import Floats
from bronfeld_cli.plan import Plan
from bronfeld_cli.writing.report import Column, Style, Table

# A larger grid is nearly all blank, and nobody could read it.
_MOST_CELLS = 250_000
_MOST_PRODUCTS = 1_000


def allocation_grid(plan: Plan, runs: Allocation) -> Table | None:
    """The allocation as a grid of times, where that fits."""
    m, n = len(plan.time), len(plan.assortment)
    if m * n > _MOST_CELLS or n > _MOST_PRODUCTS:
        return None
    grid = np.full((m, n), np.nan)
    grid[runs.machine, runs.need] = runs.time
    columns = [Column(None, "Machine", list(plan.machines)), *_by_product(plan, grid, "amount")]
    return Table("Grid", columns, "The time that each machine gives to each product.", grid=True)


def plan_grid(plan: Plan) -> Table:
    """A plan in the one-grid layout, ready to be edited and read back."""
    grid = np.full((len(plan.time) + 1, len(plan.assortment)), np.nan)
    grid[plan.machine, plan.product] = plan.rate
    grid[-1] = plan.assortment
    columns = [
        Column("machine", "machine", [*plan.machines, "assortment"]),
        *_by_product(plan, grid, "typed"),
        Column("time", "time", np.append(plan.time, np.nan), "typed"),
    ]
    return Table("Sheet1", columns, grid=True)


def _by_product(plan: Plan, grid: Floats, style: Style) -> list[Column]:
    return [Column(name, name, grid[:, j], style) for j, name in enumerate(plan.products)]
