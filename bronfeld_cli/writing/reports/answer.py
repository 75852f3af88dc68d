"""The report of a solved plan."""

from collections.abc import Sequence

import numpy as np

from bronfeld_cli.arrays import Columns, Floats
from bronfeld_cli.solution import Solution
from bronfeld_cli.writing.report import (
    SCHEMA,
    Chart,
    Column,
    Ranking,
    Report,
    Table,
    floats,
    ints,
    titled,
)
from bronfeld_cli.writing.reports import summary
from bronfeld_cli.writing.reports.grids import allocation_grid
from bronfeld_cli.writing.reports.sensitivity import sensitivity_tables

_CHARTED_MACHINES = 50  # above this, the chart counts machines by their load
_LOAD_BANDS = ["0%", *(f"to {share}%" for share in range(10, 100, 10)), "under 100%", "100%"]


def answer_report(
    solution: Solution, what_if: Sequence[str] = (), trace: Report | None = None
) -> Report:
    """With `trace`, a workbook has its iterations in place of the plain bounds."""
    held_by = summary.bottleneck(solution)
    core = {
        "allocation": _allocation_table(solution.allocation_columns),
        "machines": machine_table(solution.machine_columns),
        "products": _product_table(solution.product_columns),
    }
    document = {
        **outcome_fields(solution),
        "iterations": solution.iterations,
        "whole_sets": solution.whole_sets,
        "bottleneck": held_by._asdict(),
        "no_prices_reason": solution.no_prices_reason,
        "warnings": list(solution.warnings),
        **core,
    }
    sensitivity = {}
    if solution.sensitivity is not None:
        sensitivity = sensitivity_tables(solution.sensitivity)
        document["sensitivity"] = {"exact": solution.sensitivity.exact, **sensitivity}
    tables = [*core.values(), *sensitivity.values()]
    load = load_chart(core["machines"])
    bounds = [bounds_chart(_bounds_table(solution))] if trace is None else trace.charts
    grid = allocation_grid(solution.plan, solution.runs)
    return Report(
        headline=summary.headline(solution.mu),
        facts=[
            *summary.proof_facts(solution),
            *summary.bottleneck_facts(solution, held_by),
            *summary.plan_facts(solution.plan, what_if),
            summary.run_fact(solution),
        ],
        totals=summary.totals(solution.mu),
        tables=tables,
        sheets=[tables[0], *([] if grid is None else [grid]), *tables[1:]],
        charts=[load, *bounds],
        document=document,
        rows={"allocation": core["allocation"], **sensitivity},
        constants={"mu": solution.mu},
    )


def outcome_fields(solution: Solution) -> dict[str, object]:
    """The JSON fields that a solution and its trace share."""
    return {
        "schema": SCHEMA,
        "status": solution.status,
        "method": solution.method,
        "mu": solution.mu,
        "upper_bound": solution.upper_bound,
        "gap": solution.gap,
        "continuous_mu": solution.continuous_mu,
    }


def machine_table(columns: Columns) -> Table:
    """The machines of a solution, or of a checked allocation, which has no prices."""
    available, used = np.asarray(columns["available"]), np.asarray(columns["used"])
    load = used / np.where(available > 0, available, np.nan)
    titles = {"name": "Machine", "available": "Available", "used": "Used", "idle": "Idle"}
    shown = [*titled(columns, {**titles, "price": "Price"}), Column(None, "Load", load, "load")]
    if (price := _prices(columns)) is None:
        return Table("Machines", shown, ranking=Ranking("most loaded", load))
    note = (
        "A machine's price is the sets gained per extra unit of its time. A full machine with "
        "price 0 is no bottleneck: more of its time would not raise μ."
    )
    return Table("Machines", shown, note, Ranking("with the highest price", price), price > 0)


def load_chart(machines: Table) -> Chart:
    if len(machines) <= _CHARTED_MACHINES:
        marked = machines.marked is not None and machines.marked.any()
        title = "Machine load, with the bottleneck in orange" if marked else "Machine load"
        return Chart("column", title, machines, ["Load"])
    load = np.nan_to_num(np.asarray(machines.column("Load").values)).round(9)
    band = np.where(load >= 1, len(_LOAD_BANDS) - 1, np.ceil(load * 10)).astype(np.int64)
    count = np.bincount(band, minlength=len(_LOAD_BANDS))
    columns = [Column(None, "Load", _LOAD_BANDS), Column(None, "Machines", count)]
    return Chart("column", "Machines by load", Table("Load", columns), ["Machines"])


def bounds_chart(iterations: Table) -> Chart:
    return Chart("line", "Bounds on μ by iteration", iterations, ["Lower", "Upper"])


def _allocation_table(columns: Columns) -> Table:
    titles = {"machine": "Machine", "product": "Product", "time": "Time", "output": "Output"}
    longest = Ranking("longest runs", np.asarray(columns["time"]))
    return Table("Allocation", titled(columns, titles), ranking=longest)


def _product_table(columns: Columns) -> Table:
    titles = {"name": "Product", "assortment": "Assortment", "output": "Output"}
    shown = titled(columns, {**titles, "surplus": "Surplus", "price": "Price"})
    if (price := _prices(columns)) is None:
        least = Ranking("with the least surplus", -np.asarray(columns["surplus"]))
        return Table("Products", shown, ranking=least)
    note = "A product's price is what one unit of it is worth, in sets."
    return Table("Products", shown, note, Ranking("with the highest price", price), price > 0)


def _prices(columns: Columns) -> Floats | None:
    price = np.asarray(columns.get("price", np.nan))
    return None if np.isnan(price).all() else price


def _bounds_table(solution: Solution) -> Table:
    bounds = solution.bounds
    columns = [
        Column("t", "t", ints([row.t for row in bounds])),
        Column("lower", "Lower", floats([row.lower for row in bounds]), "sets"),
        Column("upper", "Upper", floats([row.upper for row in bounds]), "sets"),
    ]
    return Table("Bounds", columns, "The best μ lies between Lower and Upper after iteration t.")
