"""What a workbook charts."""

import numpy as np

from bronfeld_cli.model.solution import Solution
from bronfeld_cli.writing.report import Chart, Column, Table, floats, ints
from bronfeld_cli.writing.reports.overload import CAPACITY
from bronfeld_cli.writing.reports.terms import Terms

_CHARTED_ROWS = 50  # more columns than this cannot be told apart
_LOAD_BANDS = ["0%", *(f"to {share}%" for share in range(10, 100, 10)), "under 100%", "100%"]


def allocation_charts(machines: Table, products: Table, terms: Terms) -> list[Chart]:
    """The loads, and any cost or profit by machine and by product."""
    money = terms.words.name
    return [_load_chart(machines)] + [
        Chart("column", f"{money} by {owner}", table, [money])
        for owner, table in (("machine", machines), ("product", products))
        if terms.kind.is_money and len(table) <= _CHARTED_ROWS
    ]


def _load_chart(machines: Table) -> Chart:
    """A column for each machine, or for each band of load where they are many."""
    if len(machines) <= _CHARTED_ROWS:
        marked = machines.marked is not None and bool(machines.marked.any())
        title = f"Load {machines.scope}".strip() + ", bottleneck in orange" * marked
        return Chart("column", title, machines, machines.bars)
    load = np.nan_to_num(np.asarray(machines.column("Load").values)).round(9)
    band = np.where(load >= 1, len(_LOAD_BANDS) - 1, np.ceil(load * 10)).astype(np.int64)
    columns = [Column(None, "Load", _LOAD_BANDS)]
    count = np.bincount(band, minlength=len(_LOAD_BANDS))
    title = f"Machines by load {machines.scope}".strip()
    if len(machines.bars) == 1:
        columns.append(Column(None, "Machines", count))
        return Chart("column", title, Table("Load", columns), ["Machines"])
    # Each band's machines, split as their time is between running and set-ups.
    setup = np.nan_to_num(np.asarray(machines.column(machines.bars[1]).values))
    setting_up = np.bincount(band, setup / np.where(load > 0, load, 1), len(_LOAD_BANDS))
    parts = {"Machines": count, "Running": count - setting_up, "Set-up": setting_up}
    columns += [Column(None, part, values) for part, values in parts.items()]
    note = "Running and Set-up split the machines of a band as their time is split."
    return Chart("column", title, Table("Load", columns, note), ["Running", "Set-up"])


def bounds_chart(iterations: Table) -> Chart:
    return Chart("line", "Bounds on μ by iteration", iterations, ["Lower", "Upper"])


def bounds_charts(solution: Solution) -> list[Chart]:
    """Only where μ is the objective."""
    return [bounds_chart(_bounds_table(solution))] if solution.aim.kind.counts_sets else []


def _bounds_table(solution: Solution) -> Table:
    bounds = solution.bounds
    columns = [
        Column("t", "t", ints([row.t for row in bounds])),
        Column("lower", "Lower", floats([row.lower for row in bounds]), "sets"),
        Column("upper", "Upper", floats([row.upper for row in bounds]), "sets"),
    ]
    return Table("Bounds", columns, "The best μ lies between Lower and Upper after iteration t.")


def required_chart(machines: Table) -> Chart:
    """The loads that the order book asks for, which come worst first, and a line at 100%."""
    title = "Load for the whole order book"
    if len(machines) > _CHARTED_ROWS:
        title += f": the {_CHARTED_ROWS} highest"
    return Chart("column", title, machines.take(slice(_CHARTED_ROWS)), ["Load"], CAPACITY)
