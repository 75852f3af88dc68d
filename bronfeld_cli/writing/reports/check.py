"""The report of `check`."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from bronfeld_cli.breaches import Breach
from bronfeld_cli.review import Review
from bronfeld_cli.writing.figures import counted, listed, number, percent
from bronfeld_cli.writing.report import SCHEMA, Column, Fact, Ranking, Report, Table, floats
from bronfeld_cli.writing.reports import summary
from bronfeld_cli.writing.reports.answer import load_chart, machine_table

_PROBLEMS = {
    "overload": "works {value}, has {limit}",
    "impossible_pair": "cannot make it, given {value}",
    "time_step": "{value} is not a multiple of {limit}",
    "min_run": "{value} is shorter than {limit}",
    "max_products": "makes {value} products, may make {limit}",
}


def check_report(review: Review, what_if: Sequence[str] = ()) -> Report:
    faults, machines, products = _faults(review), _machines(review), _products(review)
    verdict = {
        "feasible": not review.faults,
        "mu": review.mu,
        "best_mu": review.best_mu,
        "gain": review.gain,
    }
    return Report(
        headline=_headline(review),
        facts=[
            *_facts(review),
            *summary.rule_facts(review.plan),
            *summary.plan_facts(review.plan, what_if),
        ],
        tables=[*([faults] if review.faults else []), products, machines],
        totals=summary.totals(review.mu),
        charts=[load_chart(machines)],
        document={
            "schema": SCHEMA,
            **verdict,
            "best_status": review.best.status,
            "upper_bound": review.best.upper_bound,
            "limiting_products": _limiting(review),
            "faults": faults,
            "machines": machines,
            "products": products,
        },
        rows={"faults": faults},
        constants={**verdict, "limiting_product": _limiting(review)[0]},
    )


def _limiting(review: Review) -> list[str]:
    return list(compress(review.plan.products, review.limiting.tolist()))


def _headline(review: Review) -> str:
    if review.faults:
        return f"This allocation cannot be run: it has {counted(len(review.faults), 'fault')}"
    return summary.headline(review.mu)


def _facts(review: Review) -> list[Fact]:
    if review.faults:
        standing = Fact("μ as written", review.mu, "overloads count; impossible pairs make nothing")
    else:
        standing = Fact("Faults", "none", "the allocation can be run")
    if review.best.status == "optimal":
        best = Fact("Best μ", review.best_mu, "optimal")
    else:
        best = Fact(
            "Best μ found", review.best_mu, f"upper bound {number(review.best.upper_bound)}"
        )
    return [standing, Fact("Limited by", listed(_limiting(review))), best, _gain(review)]


def _gain(review: Review) -> Fact:
    if review.gain <= 0:
        return Fact("Gain on offer", "none")
    remark = ""
    if review.gain < review.mu:
        remark = f"{percent(review.gain / review.mu)} more sets"
    elif review.mu > 0:
        remark = f"the best makes {number(review.best_mu / review.mu, 'amount')} times as many sets"
    return Fact("Gain on offer", review.gain, remark)


def _faults(review: Review) -> Table:
    plan, faults = review.plan, review.faults
    products = [plan.products[fault.need] if fault.need >= 0 else "" for fault in faults]
    columns = [
        Column("fault", "", [fault.kind for fault in faults]),
        Column("machine", "Machine", [plan.machines[fault.machine] for fault in faults]),
        Column("product", "Product", products),
        Column("value", "", floats([fault.value for fault in faults])),
        Column("limit", "", floats([fault.limit for fault in faults])),
        Column(None, "Fault", [_problem(fault) for fault in faults]),
    ]
    return Table("Faults", columns, ranking=Ranking("first", np.zeros(len(faults))))


def _problem(fault: Breach) -> str:
    value, limit = number(fault.value), number(fault.limit)
    if value == limit or fault.kind == "time_step":
        value = number(fault.value, "typed")
    detail = _PROBLEMS[fault.kind].format(value=value, limit=limit)
    return f"{fault.kind.replace('_', ' ')}: {detail}"


def _machines(review: Review) -> Table:
    plan = review.plan
    used = review.runs.used(plan)
    idle = np.where(plan.time - used > 1e-12 * plan.time, plan.time - used, 0.0)
    names = list(plan.machines)
    return machine_table({"name": names, "available": plan.time, "used": used, "idle": idle})


def _products(review: Review) -> Table:
    plan = review.plan
    columns = [
        Column("name", "Product", list(plan.products)),
        Column("assortment", "Assortment", plan.assortment),
        Column("output", "Output", review.runs.output(plan)),
        Column("sets", "Sets", review.sets),
    ]
    note = "Sets is how many sets the output is enough for. The least of them is μ."
    ranking = Ranking("with the fewest sets", -review.sets)
    return Table("Products", columns, note, ranking, review.limiting)
