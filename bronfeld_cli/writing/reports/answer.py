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
from bronfeld_cli.writing.reports.unrolled import (
    by_owner,
    dated,
    has_balances,
    has_timeline,
    period_fields,
    unrolled,
)

_SCALED = ("machines", "products", "limits")  # the tables that tell of idle time or of shortage
# With periods, a longer sheet of products is left to the grids, which take a tenth of its cells.
_MOST_PRODUCT_ROWS = 10_000


def answer_data(solution: Solution) -> Report:
    """As much of the report as JSON and CSV hold."""
    held_by = Bottleneck.of(solution)
    return _data(solution, held_by, _tables(solution, held_by), _sensitivity(solution))


def answer_report(
    solution: Solution,
    what_if: Sequence[str] = (),
    trace: Report | None = None,
    overload: Load | None = None,
) -> Report:
    """With `trace`, a workbook has its iterations in place of the plain bounds.

    `overload` is what the order book requires, where it cannot be met. With periods, the headline
    takes a second solve, in which nothing is built ahead.
    """
    plan, terms = solution.plan, Terms.of(solution.plan, solution.goal)
    held_by = Bottleneck.of(solution)
    core, sensitivity = _tables(solution, held_by), _sensitivity(solution)
    allocation, *others = (by_owner(plan, t) for t in (*core.values(), *sensitivity.values()))
    others = list(filter(len, others))
    report = replace(
        _data(solution, held_by, core, sensitivity),
        look=headline_look(solution),
        facts=_facts(solution, held_by, overload, what_if),
        totals=totals(terms, solution.objective, solution.mu),
    )
    of_search = list(trace.charts) if trace else charts.bounds_charts(solution)
    if has_balances(solution) and has_timeline(plan):
        from bronfeld_cli.writing.reports.horizon import Timeline, horizon_headline

        timeline = Timeline(solution.balances, at_mu(solution))
        shown = timeline.tables()
        stored = [t for t in others if t.title != "Products" or len(t) <= _MOST_PRODUCT_ROWS]
        return replace(
            report,
            headline=horizon_headline(solution, held_by),
            tables=[*shown, allocation, *others],
            sheets=lambda: [*shown, *timeline.grids(), allocation, *stored],
            charts=[*timeline.charts(), *of_search],
        )
    money = _money(solution)
    return replace(
        report,
        headline=headline(solution),
        tables=[allocation, *others],
        sheets=lambda: [allocation, *run_grids(plan, solution.runs, terms, money), *others],
        charts=[*_charts(terms, core, overload), *of_search],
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
        **period_fields(solution.plan),
    }


def _data(
    solution: Solution, held_by: Bottleneck, core: dict[str, Table], sensitivity: dict[str, Table]
) -> Report:
    document = {
        **outcome_fields(solution),
        "iterations": solution.iterations,
        "whole_sets": solution.whole_sets,
        "bottleneck": held_by.document(solution.plan),
        "no_prices_reason": solution.no_prices_reason,
        "warnings": list(solution.warnings),
        **core,
    }
    if solution.sensitivity is not None:
        document["sensitivity"] = {"exact": solution.sensitivity.exact, **sensitivity}
    goal: Constants = {"goal": solution.goal, "objective": solution.objective}
    return Report(
        checks=solution.checks,
        document=document,
        rows={"allocation": core["allocation"], **sensitivity},
        constants={"mu": solution.mu},
        added_constants={} if solution.aim.kind.counts_sets else goal,
    )


def _facts(
    solution: Solution, held_by: Bottleneck, overload: Load | None, what_if: Sequence[str]
) -> list[Fact]:
    """The answer and what to do about it, then how sure it is, then what it is the answer to."""
    over = overload_facts(overload) if overload else []
    no_prices = [Fact("No prices", solution.no_prices_reason)] if solution.no_prices_reason else []
    return [
        *summary.demand_facts(solution),
        *over,
        *bottleneck_facts(solution, held_by),
        *([] if over else summary.one_set_facts(solution, held_by)),
        *(summary.charge_facts(solution.balances) if has_balances(solution) else []),
        *summary.next_facts(solution),
        *summary.proof_facts(solution),
        *no_prices,
        method_fact(solution),
        *summary.plan_facts(solution.plan, what_if, solution.read_as),
    ]


def _money(solution: Solution) -> Floats | None:
    """Each run's cost or profit, if that is the goal."""
    if not solution.aim.kind.is_money:
        return None
    return np.asarray(solution.allocation_columns[solution.goal])


def _tables(solution: Solution, held_by: Bottleneck) -> dict[str, Table]:
    plan, runs = unrolled(solution).plan, solution.runs
    terms = Terms.of(plan, solution.goal)
    by_machine, by_product = tables.money_columns(plan, runs, terms, _money(solution))
    capped, prices = plan.rules.max_time > 0, solution.max_time_prices
    max_time = dated(solution.plan, tables.max_time_columns(plan, runs))
    unpriced = np.nan if solution.machine_prices is None else 0.0
    max_time["price"] = np.full(capped.sum(), unpriced) if prices is None else prices[capped]
    # Being full proves nothing, so only prices mark a row.
    marked = Bottleneck(*(flags & prices_tell(solution) for flags in held_by))
    core = {
        "allocation": tables.allocation_table(solution.allocation_columns, terms),
        "machines": tables.machine_table(
            solution.machine_columns, terms, by_machine, marked.machines
        ),
        "products": product_table(solution, terms, by_product, marked.products(plan)),
        "operations": operation_table(solution, terms, marked.needs),
        "limits": tables.limit_table(solution.limit_columns, terms, marked.limits),
        "max_time": tables.max_time_table(max_time, terms, marked.max_time[capped]),
    }
    return core | {key: replace(core[key], scope=at_mu(solution)) for key in _SCALED}


def _sensitivity(solution: Solution) -> dict[str, Table]:
    terms = Terms.of(solution.plan, solution.goal)
    return sensitivity_tables(solution.sensitivity, terms) if solution.sensitivity else {}


def _charts(terms: Terms, core: dict[str, Table], overload: Load | None) -> list[Chart]:
    drawn = charts.allocation_charts(core["machines"], core["products"], terms)
    if overload is not None and not overload.only_peak:
        required = replace(required_table(overload, terms), title="Required")
        drawn.insert(0, charts.required_chart(required))
    return drawn
