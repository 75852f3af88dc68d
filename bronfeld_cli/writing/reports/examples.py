"""The reports of `example`: the list of built-in plans, and one of them as a template."""

from collections.abc import Mapping

from bronfeld_cli.plan import Plan
from bronfeld_cli.writing.report import Column, Report, Table
from bronfeld_cli.writing.reports.grids import plan_grid


def catalogue_report(plans: Mapping[str, Plan], descriptions: Mapping[str, str]) -> Report:
    sizes = [f"{len(plan.time)} × {len(plan.assortment)}" for plan in plans.values()]
    columns = [
        Column(None, "Name", list(plans)),
        Column(None, "Machines × products", sizes),
        Column(None, "Source", [descriptions[name] for name in plans]),
    ]
    note = "To start from one, run: bronfeld example NAME -o plan.xlsx"
    return Report(tables=[Table("Built-in plans", columns, note)])


def template_report(plan: Plan) -> Report:
    grid = plan_grid(plan)
    return Report(tables=[grid], rows={"plan": grid})
