"""The report of a solved plan."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.load import Load
from bronfeld_cli.model.solution import Solution
from bronfeld_cli.writing.report import SCHEMA, Chart, Constants, Fact, Report, Table
from bronfeld_cli.writing.reports import charts, summary, tables
from bronfeld_cli.writing.reports.bottleneck import Bottleneck, bottleneck_facts, prices_tell
from bronfeld_cli.writing.reports.grids import run_grids
from bronfeld_cli.writing.reports.headline import at_mu, headline, headline_look, totals
from bronfeld_cli.writing.reports.method import method_fact
from bronfeld_cli.writing.reports.overload import overload_facts, required_table
from bronfeld_cli.writing.reports.products import operation_table, product_table
from bronfeld_cli.writing.reports.sensitivity import sensitivity_tables
from bronfeld_cli.writing.reports.terms import Terms

_SCALED = ("machines", "products", "limits")  # the tables that tell of idle time or of shortage


def answer_report(
    solution: Solution,
    what_if: Sequence[str] = (),
    trace: Report | None = None,
    overload: Load | None = None,
) -> Report:
    """With `trace`, a workbook has its iterations in place of the plain bounds.

    `overload` is what the order book requires, where it cannot be met.
    """
    plan, terms = solution.plan, Terms.of(solution.plan, solution.goal)
    held_by, money = Bottleneck.of(solution), _money(solution)
    core = _tables(solution, terms, held_by, money)
    core |= {key: replace(core[key], scope=at_mu(solution)) for key in _SCALED}
    document = {
        **outcome_fields(solution),
        "iterations": solution.iterations,
        "whole_sets": solution.whole_sets,
        "bottleneck": held_by.document(plan),
        "no_prices_reason": solution.no_prices_reason,
        "warnings": list(solution.warnings),
        **core,
    }
    sensitivity = {}
    if solution.sensitivity is not None:
        sensitivity = sensitivity_tables(solution.sensitivity, terms)
        document["sensitivity"] = {"exact": solution.sensitivity.exact, **sensitivity}
    allocation, *others = core.values()
    others = [*filter(len, others), *sensitivity.values()]
    no_prices = [Fact("No prices", solution.no_prices_reason)] if solution.no_prices_reason else []
    over = overload_facts(overload) if overload else []
    goal: Constants = {"goal": solution.goal, "objective": solution.objective}
    return Report(
        headline=headline(solution),
        look=headline_look(solution),
        checks=solution.checks,
        facts=[
            *summary.demand_facts(solution),
            *over,
            *bottleneck_facts(solution, held_by),
            *([] if over else summary.one_set_facts(solution, held_by)),
            *summary.next_facts(solution),
            *summary.proof_facts(solution),
            *no_prices,
            method_fact(solution),
            *summary.plan_facts(plan, what_if, solution.read_as),
        ],
        totals=totals(terms, solution.objective, solution.mu),
        tables=[allocation, *others],
        sheets=lambda: [allocation, *run_grids(plan, solution.runs, terms, money), *others],
        charts=[*_overload_charts(overload, terms), *_charts(solution, terms, core, trace)],
        document=document,
        rows={"allocation": allocation, **sensitivity},
        constants={"mu": solution.mu},
        added_constants={} if terms.kind.counts_sets else goal,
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
        "goal": solution.goal,
        "objective": solution.objective,
        "objective_bound": solution.objective_bound,
        "continuous_objective": solution.continuous_objective,
        "most_sets": solution.most_sets,
        "sets_asked": solution.sets_asked,
        "highs_ran": solution.highs_ran,
        "interrupted": solution.interrupted,
        "time_unit": solution.time_unit,
        "read_as": solution.read_as,
        "checks": solution.checks,
    }


def _money(solution: Solution) -> Floats | None:
    """Each run's cost or profit, if that is the goal."""
    if not solution.aim.kind.is_money:
        return None
    return np.asarray(solution.allocation_columns[solution.goal])


def _tables(
    solution: Solution, terms: Terms, held_by: Bottleneck, money: Floats | None
) -> dict[str, Table]:
    plan, runs = solution.plan, solution.runs
    by_machine, by_product = tables.money_columns(plan, runs, terms, money)
    capped, prices = plan.rules.max_time > 0, solution.max_time_prices
    max_time = tables.max_time_columns(plan, runs)
    unpriced = np.nan if solution.machine_prices is None else 0.0
    max_time["price"] = np.full(capped.sum(), unpriced) if prices is None else prices[capped]
    # Being full proves nothing, so only prices mark a row.
    marked = Bottleneck(*(flags & prices_tell(solution) for flags in held_by))
    return {
        "allocation": tables.allocation_table(solution.allocation_columns, terms),
        "machines": tables.machine_table(
            solution.machine_columns, terms, by_machine, marked.machines
        ),
        "products": product_table(solution, terms, by_product, marked.products(plan)),
        "operations": operation_table(solution, terms, marked.needs),
        "limits": tables.limit_table(solution.limit_columns, terms, marked.limits),
        "max_time": tables.max_time_table(max_time, terms, marked.max_time[capped]),
    }


def _overload_charts(overload: Load | None, terms: Terms) -> list[Chart]:
    if overload is None or overload.only_peak:
        return []
    return [charts.required_chart(replace(required_table(overload, terms), title="Required"))]


def _charts(
    solution: Solution, terms: Terms, core: dict[str, Table], trace: Report | None
) -> list[Chart]:
    drawn = [charts.load_chart(core["machines"])]
    if terms.kind.is_money:
        drawn += charts.money_charts(terms.words.name, core["machines"], core["products"])
    if trace is not None:
        return [*drawn, *trace.charts]
    if terms.kind.counts_sets:
        drawn.append(charts.bounds_chart(charts.bounds_table(solution)))
    return drawn
