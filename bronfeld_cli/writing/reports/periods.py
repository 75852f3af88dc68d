"""Tables over time: a row per period, or a column per period."""

from collections.abc import Sequence

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.writing.report import Column, Ranking, Table
from bronfeld_cli.writing.reports.overload import CAPACITY
from bronfeld_cli.writing.reports.terms import Terms


def heat_map(plan: Plan, load: Floats, marked: Flags | None = None) -> Table:
    """`load` has a row per period and a column per machine."""
    labels = plan.by_period.labels
    columns = [Column(None, label, row, "load") for label, row in zip(labels, load, strict=True)]
    ranking = Ranking("most loaded", np.nan_to_num(load).max(0))
    names = Column(None, "Machine", list(plan.machines))
    return Table("Load by period", [names, *columns], "", ranking, marked, grid=True)


def time_table(labels: Sequence[str], available: Floats, required: Floats, terms: Terms) -> Table:
    """The time of all machines together in each period, and the highest load among them."""
    loads = required / np.where(available > 0, available, np.inf)
    columns = [
        Column(None, "Period", list(labels)),
        Column(None, "Available", available.sum(1), unit=terms.time),
        Column(None, "Required", required.sum(1), unit=terms.time),
        Column(None, "Highest load", loads.max(1), "load"),
        Column(None, CAPACITY, np.ones(len(labels)), "share", wide=True),
    ]
    return Table("Periods", columns, ranking=Ranking("most loaded", loads.max(1)))
