"""The report of `check`."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from bronfeld_cli.model.arrays import Columns, Flags
from bronfeld_cli.model.breaches import Breach
from bronfeld_cli.model.review import Review
from bronfeld_cli.model.rules import RULES
from bronfeld_cli.model.solution import machine_columns, need_columns
from bronfeld_cli.model.tolerances import DISTINCT, OPTIMAL_GAP
from bronfeld_cli.writing.figures import counted, listed, measured, number, percent
from bronfeld_cli.writing.report import (
    SCHEMA,
    Column,
    Constants,
    Fact,
    Ranking,
    Report,
    Table,
    floats,
    titled,
)
from bronfeld_cli.writing.reports import charts, summary, tables
from bronfeld_cli.writing.reports.bottleneck import need_names, need_object
from bronfeld_cli.writing.reports.headline import complete_sets, stated_figure, stated_mu, totals
from bronfeld_cli.writing.reports.terms import Terms

# What is wrong, and whether its numbers are times.
_PROBLEMS = {
    "overload": ("works {value}, has {limit}", True),
    "impossible_pair": ("cannot make it, given {value}", True),
    **{name: (rule.broken, rule.is_time) for name, rule in RULES.items()},
    "limit": ("uses {value}, has {limit}", False),
    "min": ("makes {value}, must make {limit}", False),
    "max": ("makes {value}, may make {limit}", False),
}


def check_report(review: Review, what_if: Sequence[str] = ()) -> Report:
    plan, best = review.plan, review.best
    terms = Terms.of(plan, best.goal)
    shown = _tables(review, terms)
    limiting = list(compress(plan.products, review.limiting.tolist()))
    verdict = {
        "feasible": not review.faults,
        "mu": review.mu,
        "best_mu": review.best_mu,
        "gain": review.gain,
    }
    goal: Constants = {
        "goal": best.goal,
        "objective": review.objective,
        "best_objective": review.best_objective,
        "saving": review.saving,
        "falls_short": review.falls_short,
    }
    drawn = [charts.load_chart(shown["machines"])]
    if terms.kind.is_money:
        drawn += charts.money_charts(terms.words.name, shown["machines"], shown["products"])
    return Report(
        headline=_headline(review, terms),
        look="bad" if review.faults or review.falls_short else "plain",
        checks=best.checks,
        facts=[
            *_standing(review, terms),
            *_comparison(review, terms),
            *summary.rule_facts(plan, review.runs),
            *summary.plan_facts(plan, what_if, best.read_as),
        ],
        tables=list(filter(len, shown.values())),
        totals=totals(terms, review.objective, review.mu),
        charts=drawn,
        document={
            "schema": SCHEMA,
            **verdict,
            "best_status": best.status,
            "upper_bound": best.upper_bound,
            **goal,
            "objective_bound": best.objective_bound,
            "highs_ran": best.highs_ran,
            "time_unit": best.time_unit,
            "read_as": best.read_as,
            "checks": best.checks,
            "limiting_products": limiting,
            "faults": shown["faults"],
            "machines": shown["machines"],
            **shown,
        },
        rows={"faults": shown["faults"]},
        constants={**verdict, "limiting_product": limiting[0] if limiting else None},
        added_constants={} if terms.kind.counts_sets else goal,
    )


def _headline(review: Review, terms: Terms) -> str:
    if review.faults:
        return f"This allocation cannot be run: it has {counted(len(review.faults), 'fault')}"
    if review.mu is None:
        return f"{stated_figure(terms, review.objective)}: this allocation can be run"
    figure = (
        stated_mu(review.mu) if terms.kind.counts_sets else stated_figure(terms, review.objective)
    )
    asked = f", not {number(review.best.aim.sets)}" if review.falls_short else ""
    return f"{figure}: this allocation makes {complete_sets(review.mu)}{asked}"


def _standing(review: Review, terms: Terms) -> list[Fact]:
    facts = [Fact("Faults", "none", "the allocation can be run", look="good")]
    if review.faults:
        remark = "overloads count; impossible pairs make nothing"
        facts = [terms.fact(f"{terms.words.name} as written", review.objective, remark)]
    if review.mu is not None and (terms.kind.counts_sets or review.falls_short):
        names = need_names(review.plan, _limiting_needs(review))
        facts.append(Fact("Limited by", listed(names), look="bottleneck"))
    return facts


def _comparison(review: Review, terms: Terms) -> list[Fact]:
    best, words = review.best, terms.words
    label = "Best μ" if terms.kind.counts_sets else f"{words.best.title()} {words.name.lower()}"
    remarks = ["optimal"]
    if best.status != "optimal":
        label, remarks = f"{label} found", [f"bound {terms.figure(best.objective_bound)}"]
    if best.aim.sets > 0:
        remarks.append(f"for {complete_sets(best.aim.sets)}")
    if best.highs_ran:
        remarks.append("with HiGHS")
    return [terms.fact(label, review.best_objective, ", ".join(remarks)), _offer(review, terms)]


def _offer(review: Review, terms: Terms) -> Fact:
    label = "Gain on offer" if review.best.aim.sign < 0 else "Saving on offer"
    saving, own = review.saving, review.objective
    if review.falls_short:
        return Fact(label, "not comparable", "this allocation makes fewer sets")
    if saving <= 0:
        return Fact(label, "none")
    remark = ""
    if terms.kind.counts_sets and saving >= own > 0:
        remark = (
            f"the best makes {number(review.best_objective / own, 'amount')} times as many sets"
        )
    elif own > 0:
        change = "more" if review.best.aim.sign < 0 else "less"
        remark = f"{percent(saving / own)} {change}" + " sets" * terms.kind.counts_sets
    if not terms.kind.chooses_output and 0 < review.best.aim.sets * (1 + DISTINCT) < (
        review.mu or 0.0
    ):
        remark += (
            f", partly by making fewer sets; --sets {number(review.mu or 0.0)} asks for as many"
        )
    return terms.fact(label, saving, remark.removeprefix(", "))._replace(look="good")


def _tables(review: Review, terms: Terms) -> dict[str, Table]:
    plan, runs = review.plan, review.runs
    money = review.best.aim.run_values(plan, runs) if terms.kind.is_money else None
    by_machine, by_product = tables.money_columns(plan, runs, terms, money)
    names, available = list(plan.limits.names), plan.limits.available
    limits: Columns = {"name": names, "available": available, "used": runs.drawn(plan)}
    return {
        "faults": _faults(review, terms),
        "products": _products(review, by_product),
        "machines": tables.machine_table(machine_columns(plan, runs), terms, by_machine),
        "operations": _operations(review),
        "limits": tables.limit_table(limits, terms),
        "max_time": tables.max_time_table(tables.max_time_columns(plan, runs), terms),
    }


def _faults(review: Review, terms: Terms) -> Table:
    plan, faults = review.plan, review.faults
    needs = [need_object(plan, fault.need) if fault.need >= 0 else {} for fault in faults]
    machines, limits = (*plan.machines, ""), (*plan.limits.names, "")  # -1 is none
    operations = Column(
        "operation", "Operation", [n.get("operation", "") for n in needs], added=True
    )
    shared = Column("shared_limit", "Limit", [limits[fault.shared] for fault in faults], added=True)
    columns = [
        Column("fault", "", [fault.kind for fault in faults]),
        Column("machine", "Machine", [machines[fault.machine] for fault in faults]),
        Column("product", "Product", [need.get("product", "") for need in needs]),
        *[operations] * plan.has_operations,
        *[shared] * bool(plan.limits.names),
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


def _products(review: Review, money: list[Column]) -> Table:
    plan = review.plan
    stock = Column("stock", "Stock", plan.stock[plan.needs.first], added=True)
    columns = [
        Column("name", "Product", list(plan.products)),
        Column("assortment", "Assortment" * plan.has_assortment, plan.assortment),
        *[stock] * bool(plan.stock.any()),
        Column("output", "Output", plan.needs.least(review.runs.output(plan))),
        Column("sets", "Sets", review.sets),
        *money,
    ]
    note = "Sets is how many sets the output is enough for. The least of them is μ."
    ranking = Ranking("with the fewest sets", 1 / (1 + review.sets))
    marked = review.limiting if review.best.aim.kind.counts_sets or review.falls_short else None
    return Table("Products", columns, note * plan.has_assortment, ranking, marked)


def _operations(review: Review) -> Table:
    plan = review.plan
    rows = np.arange(len(plan.demand) * plan.has_operations)
    sets = review.need_sets[rows]
    columns = [
        *titled(need_columns(plan, rows), {"product": "Product", "operation": "Operation"}),
        Column("output", "Output", review.runs.output(plan)[rows]),
        Column("sets", "Sets", sets),
    ]
    ranking = Ranking("with the fewest sets", 1 / (1 + sets))
    return Table("Operations", columns, "", ranking, _limiting_needs(review)[rows])


def _limiting_needs(review: Review) -> Flags:
    return review.need_sets <= (review.mu or 0.0) * (1 + OPTIMAL_GAP)
