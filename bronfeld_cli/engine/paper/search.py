"""Bronfeld's method as published: a stepped search on μ."""

import math

import numpy as np

from bronfeld_cli.engine.bounds import p_bound, q_bound
from bronfeld_cli.engine.paper.reasons import Reasons
from bronfeld_cli.engine.paper.tree import Tree
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.spare.filling import trimmed
from bronfeld_cli.engine.stock import made_only, stock_as_machines
from bronfeld_cli.engine.subplans import usable_part
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import COVERED

# Without `--epsilon`, the search stops when the bracket is within this share of μ.
RELATIVE_EPSILON = 1e-4


_FIRST = (
    "μ is a tenth of the paper's μ_b = {:.7g}. The lower bound starts at 0, and the upper bound at "
    "{:.7g}: the μ at which P or the least Q is 0 before any fixing{}."
)
_HALF_BACK = "μ is half-way back from the least μ that failed to the last that was made (31)."
_TENTH_MORE = "μ is a tenth more than the last that was made (30)."
_SHORT_STEP = "μ is a step above the last that was made, shortened by each failure (30)."


def paper_search(given: Plan, context: SolveContext, epsilon: float | None) -> Allocation:
    """The best allocation found. The upper bound falls only when an iteration proves it must."""
    plan = usable_part(stock_as_machines(given))
    p = p_bound(plan).mu
    at_start = min(p, q_bound(plan).mu)
    context.bracket.bounded(at_start)
    best = Allocation.empty()
    if context.upper == 0:
        context.record("search", 0.0, best, "Some product cannot be made at all, so μ is 0.")
        return best

    tree, m, n = Tree(plan, context), len(plan.time), int(np.count_nonzero(plan.demand))
    mu = p * m / (m + n) / 10  # μ_0 = μ_b / 10, and μ_b = m / (m + n) times the bound from P
    lower_still = ", or the optimum without the rules if that is less" * bool(plan.discrete_rules)
    origin = _FIRST.format(10 * mu, context.upper, lower_still)
    ceiling = math.inf  # the least μ that failed, with or without a proof
    failures, shortest, reasons = 0, 0.0, Reasons(given, context)
    while True:
        context.begin("search", mu, origin)
        outcome = tree.attempt(mu)
        if outcome == "feasible":
            best = tree.allocation()
            context.bracket.made(best.sets(plan))
        else:
            if outcome == "infeasible":
                context.bracket.bounded(mu)
            ceiling, failures = min(mu, context.upper), failures + 1
        context.end(outcome, best, *reasons.of(outcome, mu))
        lower = context.lower
        if ceiling < lower:  # whole steps can carry a plan past a μ that was undecided
            ceiling = math.inf
        width = min(ceiling, context.upper) - lower
        enough = RELATIVE_EPSILON * lower if epsilon is None else epsilon
        if width <= max(enough, COVERED * max(lower, 1e-300)) or tree.is_spent:  # (9)
            return _without_stock(given, best)
        if outcome != "feasible":
            mu, shortest, origin = lower + width / 2, width / 10, _HALF_BACK
        elif math.isinf(ceiling):
            mu, origin = lower * 1.1, _TENTH_MORE
        else:  # kept inside the bracket, and kept from crawling
            step = min(max(lower * 0.1 ** (1 + failures), shortest), width / 2)
            mu, origin = lower + step, _SHORT_STEP


def _without_stock(plan: Plan, runs: Allocation) -> Allocation:
    """The runs of the real machines, less what the stock that they passed over can give."""
    return trimmed(plan, made_only(plan, runs)) if plan.stock.any() else runs
