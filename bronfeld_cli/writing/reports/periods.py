"""Tables and charts over time. Every array here has a row per period."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats
from bronfeld_cli.model.load import Capacity
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.writing.figures import NAMES_LISTED, listed
from bronfeld_cli.writing.report import Chart, Column, Ranking, Table
from bronfeld_cli.writing.reports.terms import Terms

_CHARTED_MACHINES = 3


def spans(labels: Sequence[str], marked: Flags, few: int = NAMES_LISTED) -> str:
    """The marked periods, with three or more in a row as `Jan to Mar`."""
    said = []
    for is_marked, places in groupby(range(len(labels)), marked.__getitem__):
        names = [labels[t] for t in places] * bool(is_marked)
        said += [f"{names[0]} to {names[-1]}"] if len(names) > 2 else names
    return listed(said, few)


def heat_map(labels: Sequence[str], machines: Capacity, scope: str = "") -> Table:
    columns = [Column(None, "Machine", list(machines.names))]
    columns += [Column(None, x, row, "load") for x, row in zip(labels, machines.load, strict=True)]
    ranking = Ranking("most loaded", _strain(machines))
    return Table("Load by period", columns, ranking=ranking, grid=True, scope=scope)


def product_grids(plan: Plan, title: str, amounts: Floats, note: str) -> list[Table]:
    """A row per product and a column per period, unless it would be blank."""
    if not amounts.any():
        return []
    rows = zip(plan.by_period.labels, np.where(amounts > 0, amounts, np.nan), strict=True)
    columns = [Column(None, label, row) for label, row in rows]
    return [Table(title, [Column(None, "Product", list(plan.products)), *columns], note, grid=True)]


def time_columns(
    labels: Sequence[str], machines: Capacity, work: str, terms: Terms
) -> list[Column]:
    """The time of all machines together. `work` is the title of what they are to work."""
    return [
        Column(None, "Period", list(labels)),
        Column(None, "Available", machines.available.sum(axis=1), unit=terms.time),
        Column(None, work, machines.required.sum(axis=1), unit=terms.time),
    ]


def time_charts(periods: Table, machines: Capacity, work: str, terms: Terms) -> list[Chart]:
    """Work against capacity: of the whole plant, and of the machines under most strain."""
    unit = f" ({terms.time})" * bool(terms.time)
    drawn = [
        Chart(
            "column", f"All machines {periods.scope}".strip() + unit, periods, [work], "Available"
        )
    ]
    busiest = np.argsort(-_strain(machines), kind="stable")[:_CHARTED_MACHINES].tolist()
    titles = {
        k: (f"{machines.names[k]}: {work.lower()}", f"{machines.names[k]}: available")
        for k in busiest
    }
    columns = [periods.columns[0]]
    for k, (of_work, of_time) in titles.items():
        columns.append(Column(None, of_work, machines.required[:, k], unit=terms.time))
        columns.append(Column(None, of_time, machines.available[:, k], unit=terms.time))
    table = Table("Busiest machines", columns, scope=periods.scope)
    for k, (of_work, of_time) in titles.items() if len(machines.names) > 1 else ():
        drawn.append(Chart("column", machines.names[k] + unit, table, [of_work], of_time))
    return drawn


def _strain(machines: Capacity) -> Floats:
    """A machine's highest load. Among equals, the one that is busier throughout ranks higher."""
    load = np.where(np.isnan(machines.load), 0.0, machines.load)
    strain: Floats = load.max(axis=0).round(6) + 1e-7 * load.clip(max=1).mean(axis=0)
    return strain
