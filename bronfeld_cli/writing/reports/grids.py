"""Tables with a row per machine and a column per product, in the plan's order."""

import numpy as np

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.writing.report import Column, Table
from bronfeld_cli.writing.reports.terms import Terms

# A larger grid is nearly all blank, and nobody could read it.
_MOST_CELLS = 250_000
_MOST_PRODUCTS = 1_000


def run_grids(plan: Plan, runs: Allocation, terms: Terms, money: Floats | None) -> list[Table]:
    """The runs' times as a grid, and their cost or profit if any, where that fits."""
    m, n = len(plan.time), len(plan.demand)
    if m * n > _MOST_CELLS or n > _MOST_PRODUCTS:
        return []

    def table(title: str, values: Floats, unit: str, note: str) -> Table:
        grid = np.full((m, n), np.nan)
        grid[runs.machine, runs.need] = values
        columns = [Column(None, plan.need_name(k), grid[:, k], unit=unit) for k in range(n)]
        return Table(
            title, [Column(None, "Machine", list(plan.machines)), *columns], note, grid=True
        )

    times = table(
        "Grid", runs.time, terms.time, "The time that each machine gives to each product."
    )
    if money is None:
        return [times]
    note = f"The {terms.goal} of each machine on each product."
    return [times, table(f"{terms.words.name} grid", money, "", note)]
