"""The report of a run: its iterations, and the steps of each."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Solution
from bronfeld_cli.model.tolerances import DUST
from bronfeld_cli.model.trace import Change, Iteration, Phase, Shortage, Step
from bronfeld_cli.writing.figures import listed, number
from bronfeld_cli.writing.formats.writer import Outline
from bronfeld_cli.writing.report import Column, Fact, Report, Style, Table, floats, ints
from bronfeld_cli.writing.reports import summary
from bronfeld_cli.writing.reports.answer import outcome_fields
from bronfeld_cli.writing.reports.bottleneck import need_object, need_objects
from bronfeld_cli.writing.reports.charts import bounds_chart
from bronfeld_cli.writing.reports.headline import headline, headline_look, totals
from bronfeld_cli.writing.reports.legend import legend
from bronfeld_cli.writing.reports.method import PHASES, part_facts
from bronfeld_cli.writing.reports.terms import Terms

_COUNTS = {"A": "A", "B": "B", "C": "C", "D": "D", "exchange": "Exch", "undo": "Undo"}


def trace_report(
    solution: Solution, iterations: Sequence[Iteration], what_if: Sequence[str] = ()
) -> Report:
    """All of a trace but its steps, which are written as they happen."""
    plan, terms = solution.plan, Terms.of(solution.plan, solution.goal)
    whole = iteration_table(plan, iterations)
    parts = groupby(iterations, lambda row: row.objective_bound is not None)
    return Report(
        headline=headline(solution),
        look=headline_look(solution),
        checks=solution.checks,
        facts=[
            *summary.proof_facts(solution),
            *part_facts(solution),
            *summary.plan_facts(plan, what_if, solution.read_as),
        ],
        tables=[_for_terminal(plan, terms, list(rows), of_goal) for of_goal, rows in parts],
        sheets=lambda: [whole],
        totals=totals(terms, solution.objective, solution.mu),
        charts=[bounds_chart(whole)] * plan.has_assortment,
        document=outcome_fields(solution),
    )


def outline(plan: Plan, method: str, verbose: bool) -> Outline:
    steps = step_table(plan, 0, []) if verbose else None
    return Outline(iteration_table(plan, []), steps, legend(plan, method, verbose))


def iteration_title(t: int, phase: Phase, mu: float) -> str:
    return f"Iteration {t}. {PHASES[phase]}: trying μ = {number(mu)}"


def iteration_table(plan: Plan, iterations: Sequence[Iteration]) -> Table:
    def figures(key: str, title: str, style: Style = "sets", added: bool = False) -> Column:
        values = floats([getattr(row, key) for row in iterations])
        return Column(key, title, values, style, added=added)

    counts = [
        Column(key, title, ints([row.counts.get(key, 0) for row in iterations]))
        for key, title in _COUNTS.items()
    ]
    columns = [
        Column("t", "t", ints([row.t for row in iterations])),
        Column("phase", "Phase", [row.phase for row in iterations], wide=True),
        figures("mu", "μ"),
        figures("alpha", "α", "margin"),
        Column("outcome", "Outcome", [row.outcome for row in iterations], "word"),
        figures("lower", "Lower"),
        figures("upper", "Upper"),
        *counts,
        figures("objective", "Objective", added=True),
        figures("objective_bound", "Bound", added=True),
        Column("origin", "Origin", [row.origin for row in iterations], wide=True, added=True),
        Column("reason", "Reason", [row.reason for row in iterations], wide=True, added=True),
    ]
    shortages = [row.shortage and _shortage_object(plan, row.shortage) for row in iterations]
    return Table("Iterations", columns, nested={"shortage": shortages})


def step_table(plan: Plan, t: int, steps: Sequence[Step]) -> Table:
    """A row for each pair that a step of iteration `t` changes."""
    owners = [step for step in steps for _ in step.changes or [None]]
    changes = [change for step in steps for change in step.changes or [None]]
    needs = [need_object(plan, change.product) if change else {} for change in changes]
    operations = [need.get("operation", "") for need in needs]
    periods = [_period(plan, change).get("period", "") if change else "" for change in changes]
    times = floats([change.time if change else None for change in changes])
    columns = [
        Column("t", "t", ints([t] * len(owners)), wide=True),
        Column("v", "v", ints([step.v for step in owners])),
        Column("kind", "Step", [step.kind for step in owners], "word"),
        Column("class", "Class", [step.estimate_class or "" for step in owners], "word"),
        Column("machine", "Machine", [plan.machine_name(c.machine) if c else "" for c in changes]),
        Column("product", "Product", [need.get("product", "") for need in needs]),
        *[Column("operation", "Operation", operations, added=True)] * plan.has_operations,
        *[Column("period", "Period", periods, added=True)] * bool(plan.periods),
        Column("time", "Time", times, unit=Terms.of(plan).time),
        Column("estimate", "Estimate", floats([step.estimate for step in owners])),
        Column("P", "P", floats([step.p for step in owners]), "margin"),
        Column("Q", "Q", floats([step.q for step in owners]), "margin"),
    ]
    return Table("Steps", columns, "A row for each pair that a step changes.")


def step_object(plan: Plan, step: Step) -> dict[str, object]:
    """A step as JSON holds it: the fields of `step_table`, with the changes nested."""
    fields: dict[str, object] = {"v": step.v, "kind": step.kind}
    if step.kind == "fix":
        fields |= {"class": step.estimate_class, "estimate": step.estimate}
        fields |= {"P": step.p, "Q": step.q}
    fields["changes"] = [
        {
            "machine": plan.machine_name(change.machine),
            **need_object(plan, change.product),
            **_period(plan, change),
            "time": change.time,
        }
        for change in step.changes
    ]
    return fields


def _period(plan: Plan, change: Change) -> dict[str, str]:
    return {} if change.period is None else {"period": plan.by_period.labels[change.period]}


def _for_terminal(plan: Plan, terms: Terms, rows: list[Iteration], of_goal: bool) -> Table:
    """The iterations that pursue a goal show its figure in place of the bounds on μ."""
    table = iteration_table(plan, rows)
    hidden = {"objective", "objective_bound", *["undo"] * (not np.any(table.keyed["undo"]))}
    if of_goal:
        hidden = {"alpha", "lower", "upper", *["mu"] * (not plan.has_assortment)}
        hidden |= {key for key in _COUNTS if not np.any(table.keyed[key])}
    figure = {"style": terms.words.style, "unit": terms.unit}
    changes: dict[str | None, dict[str, Any]] = {
        "objective": {"title": terms.words.name, **figure},
        "objective_bound": figure,
        "alpha": {"values": floats([x.alpha * (abs(x.alpha) > DUST * x.mu) for x in rows])},
    }
    columns = [
        column._replace(**changes.get(column.key, {}))
        for column in table.columns
        if column.key not in hidden
    ]
    phases = [row.phase for row in rows]
    sections = {k: PHASES[phase] for k, phase in enumerate(phases) if phases[k - 1 : k] != [phase]}
    return replace(
        table,
        title="Iterations for the goal" if of_goal else "Iterations",
        columns=columns,
        sections=sections if set(phases) != {"search"} else {},
        remarks=_remarks(rows),
    )


def _remarks(rows: list[Iteration]) -> list[Fact]:
    """Where each part began, and why iterations failed. Those that say the same share a line."""
    remarks = []
    for _, part in groupby(rows, lambda row: row.phase):
        first, *others = part
        if first.origin:
            remarks.append(Fact(f"Start of {first.t}", first.origin))
        failed = [row for row in (first, *others) if row.reason]
        for (outcome, reason), alike in groupby(failed, lambda row: (row.outcome, row.reason)):
            t, *more = (str(row.t) for row in alike)
            remarks.append(Fact(f"{t} {outcome}", reason, f"also {listed(more)}" if more else ""))
    return remarks


def _shortage_object(plan: Plan, shortage: Shortage) -> dict[str, object]:
    needs = need_objects(plan, shortage.needs)
    return {
        "products": list(dict.fromkeys(need["product"] for need in needs)),
        "operations": needs if plan.has_operations else [],
        "machines": [plan.machines[i] for i in shortage.machines if i < len(plan.time)],
        "bound": shortage.bound,
    }
