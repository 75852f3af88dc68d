"""The tables of a planner's own allocation."""

import numpy as np

from bronfeld_cli.horizon.review import HorizonReview
from bronfeld_cli.model.arrays import Columns, Flags, Floats
from bronfeld_cli.model.breaches import Breach
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.review import Review
from bronfeld_cli.model.rules import RULES
from bronfeld_cli.model.solution import machine_columns, need_columns
from bronfeld_cli.model.tolerances import OPTIMAL_GAP
from bronfeld_cli.writing.figures import measured
from bronfeld_cli.writing.report import (
    Column,
    Ranking,
    Table,
    floats,
    titled,
)
from bronfeld_cli.writing.reports import tables
from bronfeld_cli.writing.reports.bottleneck import need_object
from bronfeld_cli.writing.reports.terms import Terms
from bronfeld_cli.writing.reports.unrolled import dated, unrolled

# What is wrong, and whether its numbers are times.
_PROBLEMS = {
    "overload": ("works {value}, has {limit}", True),
    "impossible_pair": ("cannot make it, given {value}", True),
    **{name: (rule.broken, rule.is_time) for name, rule in RULES.items()},
    "limit": ("uses {value}, has {limit}", False),
    "min": ("makes {value}, must make {limit}", False),
    "max": ("makes {value}, may make {limit}", False),
}


def review_tables(review: Review, terms: Terms) -> dict[str, Table]:
    plan, runs = unrolled(review.best).plan, review.runs
    by_machine, by_product = tables.money_columns(plan, runs, terms, _money(review))
    machines = dated(review.plan, machine_columns(plan, runs))
    if isinstance(review, HorizonReview) and plan.overtime.any():
        machines["overtime"] = review.balances.overtime.ravel()
    names, available = list(plan.limits.names), plan.limits.available
    limits: Columns = {"name": names, "available": available, "used": runs.drawn(plan)}
    max_time = dated(review.plan, tables.max_time_columns(plan, runs))
    return {
        "faults": _faults(review, terms),
        "products": _products(review, by_product),
        "machines": tables.machine_table(machines, terms, by_machine),
        "operations": _operations(review),
        "limits": tables.limit_table(dated(review.plan, limits), terms),
        "max_time": tables.max_time_table(max_time, terms),
    }


def _money(review: Review) -> Floats | None:
    """Each run's cost or profit, if that is the goal."""
    if not review.best.aim.kind.is_money:
        return None
    if isinstance(review, HorizonReview):
        return review.balances.run_values
    return review.best.aim.run_values(review.plan, review.runs)


def _faults(review: Review, terms: Terms) -> Table:
    plan, faults = unrolled(review.best).plan, review.faults
    needs = [need_object(plan, fault.need) if fault.need >= 0 else {} for fault in faults]
    machines, limits = (*plan.machines, ""), (*plan.limits.names, "")  # -1 is none
    operations = Column(
        "operation", "Operation", [n.get("operation", "") for n in needs], added=True
    )
    shared = Column("shared_limit", "Limit", [limits[fault.shared] for fault in faults], added=True)
    period = Column("period", "Period", [_period_of(x, review.plan) for x in faults], added=True)
    columns = [
        Column("fault", "", [fault.kind for fault in faults]),
        Column("machine", "Machine", [machines[fault.machine] for fault in faults]),
        Column("product", "Product", [need.get("product", "") for need in needs]),
        *[operations] * plan.has_operations,
        *[shared] * bool(plan.limits.names),
        *[period] * bool(review.plan.periods),
        Column("value", "", floats([fault.value for fault in faults])),
        Column("limit", "", floats([fault.limit for fault in faults])),
        Column(None, "Fault", [_problem(fault, terms) for fault in faults]),
    ]
    return Table("Faults", columns, ranking=Ranking.first("first", len(faults)))


def _problem(fault: Breach, terms: Terms) -> str:
    form, is_time = _PROBLEMS[fault.kind]
    unit = terms.time * is_time
    value, limit = measured(fault.value, unit), measured(fault.limit, unit)
    if value == limit or fault.kind == "time_step":
        value = measured(fault.value, unit, "typed")
    return f"{fault.kind.replace('_', ' ')}: {form.format(value=value, limit=limit)}"


def _period_of(fault: Breach, plan: Plan) -> str:
    places = (fault.machine, fault.need, fault.shared)
    counts = (len(plan.time), len(plan.demand), len(plan.limits.names))
    t = next(place // count for place, count in zip(places, counts, strict=True) if place >= 0)
    return plan.by_period.labels[t]


def _products(review: Review, money: list[Column]) -> Table:
    plan, aim = unrolled(review.best).plan, review.best.aim
    columns = dated(review.plan, {"name": list(plan.products)})
    if isinstance(review, HorizonReview):
        balances = review.balances
        columns |= {"carried": balances.carried.ravel(), "backlog": balances.backlog.ravel()}
    elif aim.kind.may_fall_short:
        columns["short"] = aim.short(plan, review.runs)
    sets = np.resize(review.sets, len(plan.products))  # the same in every period
    stock = Column("stock", "Stock", plan.stock[plan.needs.first], added=True)
    shown = [
        *titled(columns, {"name": "Product"}),
        *tables.period_column(columns),
        Column("assortment", "Assortment" * plan.has_assortment, plan.assortment),
        *[stock] * bool(plan.stock.any()),
        Column("output", "Output", plan.needs.least(review.runs.output(plan))),
        *titled(columns, {"short": "Short", "carried": "Carried"}, added=True),
        *titled(columns, {"backlog": "Backlog"}, wide=not aim.kind.may_fall_short, added=True),
        Column("sets", "Sets", sets),
        *money,
    ]
    note = "Sets is how many sets the output is enough for. The least of them is μ."
    marks = aim.kind.counts_sets or review.falls_short
    marked = np.resize(review.limiting, len(sets)) if marks else None
    return Table("Products", shown, note * plan.has_assortment, _fewest(sets), marked)


def _operations(review: Review) -> Table:
    plan = unrolled(review.best).plan
    rows = np.arange(len(plan.demand) * plan.has_operations)
    names, sets = (
        dated(review.plan, need_columns(plan, rows)),
        np.resize(review.need_sets, len(rows)),
    )
    columns = [
        *titled(names, {"product": "Product", "operation": "Operation"}),
        *tables.period_column(names),
        Column("output", "Output", review.runs.output(plan)[rows]),
        Column("sets", "Sets", sets),
    ]
    marked = np.resize(limiting_needs(review), len(rows))
    return Table("Operations", columns, "", _fewest(sets), marked)


def _fewest(sets: Floats) -> Ranking:
    return Ranking("with the fewest sets", 1 / (1 + sets))


def limiting_needs(review: Review) -> Flags:
    return review.need_sets <= (review.mu or 0.0) * (1 + OPTIMAL_GAP)
