"""The lines that open a report: what μ means, how sure it is, and what holds it back."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bronfeld_cli.arrays import Floats
from bronfeld_cli.plan import Plan
from bronfeld_cli.solution import Solution, whole_sets
from bronfeld_cli.tolerances import OPTIMAL_GAP
from bronfeld_cli.writing.figures import counted, listed, number, percent
from bronfeld_cli.writing.report import Fact

_STATUSES = {
    "optimal": ("optimal", "proved: no allocation makes more"),
    "within_epsilon": ("within epsilon", "as close to the upper bound as was asked"),
    "limit": ("limit reached", "the best found so far; a better allocation may exist"),
}
_RULES = {"time_step": "time step", "min_run": "minimum run", "max_products": "product cap"}


class Bottleneck(NamedTuple):
    """The names of the machines and products that hold μ back."""

    machines: list[str]
    products: list[str]


def headline(mu: float) -> str:
    """μ, and what it means to a planner: sets made, or the share of the plan met."""
    whole = whole_sets(mu)
    if whole >= 2:
        meaning = f"{whole:,.15g} complete sets made"
    elif whole == 1 and mu > 1 + OPTIMAL_GAP:
        meaning = f"the plan is met, with {percent(mu - 1)} to spare"
    elif whole == 1:
        meaning = "the plan is met exactly"
    else:
        meaning = f"{percent(mu)} of the plan is met"
    shown = number(mu)
    if whole < float(shown) == whole + 1:
        shown = repr(mu)
    return f"μ = {shown}: {meaning}"


def totals(mu: float) -> list[Fact]:
    return [Fact("Sets made (μ)", mu), Fact("Whole sets", whole_sets(mu))]


def bottleneck(solution: Solution) -> Bottleneck:
    """Those with a price. Without prices: the full machines, and the products with no surplus."""
    plan = solution.plan
    if solution.machine_prices is not None and solution.product_prices is not None:
        machines, products = solution.machine_prices > 0, solution.product_prices > 0
    else:
        machines = (np.asarray(solution.machine_columns["idle"]) == 0) & (plan.time > 0)
        products = (np.asarray(solution.product_columns["surplus"]) == 0) & (plan.assortment > 0)
    return Bottleneck(
        [plan.machines[i] for i in np.flatnonzero(machines).tolist()],
        [plan.products[j] for j in np.flatnonzero(products).tolist()],
    )


def proof_facts(solution: Solution) -> list[Fact]:
    """How sure μ is, and what the rules cost."""
    proof = "" if solution.machine_prices is None else "the sum of each machine's time × price"
    bound = Fact("Upper bound", solution.upper_bound, proof)
    facts = [Fact("Status", *_STATUSES[solution.status]), bound]
    if solution.status != "optimal":
        facts.append(Fact("Gap", solution.gap, "the most that μ may fall short by", "share"))
    elif solution.plan.discrete_rules:
        facts.append(Fact("Gap", 0.0, style="share"))
    return facts + rule_facts(solution.plan) + _cost_facts(solution)


def bottleneck_facts(solution: Solution, held_by: Bottleneck) -> list[Fact]:
    priced = solution.no_prices_reason is None
    labels = ("Bottleneck machines", "Bottleneck products")
    machines, products = labels if priced else ("Full machines", "No surplus of")
    doubt = "by the prices so far" if priced and solution.status != "optimal" else ""
    facts = [
        Fact(machines, listed(held_by.machines), doubt),
        Fact(products, listed(held_by.products), doubt),
    ]
    if solution.mu > 0 and not solution.plan.discrete_rules:
        facts.append(_one_set_fact(solution, held_by))
    if solution.no_prices_reason:
        facts.append(Fact("No prices", solution.no_prices_reason))
    return facts


def run_fact(solution: Solution) -> Fact:
    return Fact("Method", solution.method, counted(solution.iterations, "iteration"))


def plan_facts(plan: Plan, what_if: Sequence[str]) -> list[Fact]:
    """The size of the plan, and how it differs from its file."""
    sizes = ((plan.time, "machine"), (plan.assortment, "product"), (plan.rate, "rate"))
    size = Fact("Plan", ", ".join(counted(len(values), noun) for values, noun in sizes))
    return [size, *([Fact("What if", "; ".join(what_if))] if what_if else [])]


def rule_facts(plan: Plan) -> list[Fact]:
    rules = [
        f"{_RULES[name]} {_setting(getattr(plan.rules, name))}" for name in plan.discrete_rules
    ]
    return [Fact("Rules", ", ".join(rules))] if rules else []


def _setting(values: Floats) -> str:
    return number(values[0]) if (values == values[0]).all() else "by machine"


def _cost_facts(solution: Solution) -> list[Fact]:
    free = solution.continuous_mu
    if free is None:
        return []
    cost = free - solution.mu
    if cost <= OPTIMAL_GAP * free:
        return [Fact("Without rules", free, "the rules cost nothing")]
    verb = "cost" if solution.status == "optimal" else "cost at most"
    remark = f"the rules {verb} {number(cost, 'amount')} sets, or {percent(cost / free)}"
    return [Fact("Without rules", free, remark)]


def _one_set_fact(solution: Solution, held_by: Bottleneck) -> Fact:
    """The allocation, scaled to make exactly one assortment, fits in 1/μ of the time."""
    plan, remark = solution.plan, "as a share of the time available"
    for name in held_by.machines[:1]:
        time = float(plan.time[plan.machines.index(name)])
        if time > 0:
            needed = number(time / solution.mu, "amount")
            remark = f"{needed} of the {number(time)} available on {name}"
    return Fact("Time for one set", 1 / solution.mu, remark, "share")
