"""The goal `level`: the lowest peak load, then the lowest on the other machines, and so on.

If the machines could make the amounts μ times over, the lowest peak is 1 / μ. The machines that
set μ all bear it, so the next level is the same question without them. That is how the spare time
is balanced, too: each product of that plan is only cut back to its amount.
"""

import numpy as np

from bronfeld_cli.engine.exchange.search import search
from bronfeld_cli.engine.goals.program import Prices, Program
from bronfeld_cli.engine.goals.reach import Reach, as_orders
from bronfeld_cli.engine.goals.sifting import Optimum, sift
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.spare.balance import balanced
from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.breaches import breaches
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import DISTINCT, DUST

_SEARCHED = "The search on μ, repeated on the machines that each level leaves."
_SIFTED = "HiGHS, repeated on the machines that each level leaves."


def levelled(
    plan: Plan, goal: Goal, reach: Reach, context: SolveContext, every_level: bool
) -> tuple[Optimum, bool]:
    """The most even loads, or just the lowest peak, and whether all that was asked is done."""
    program, first = Program(plan, goal), reach.runs.trimmed(plan, goal.sets)
    program.settle_for(first)
    runs, need, is_even = first, np.zeros(len(plan.demand)), True
    if program.least.any():
        orders, (runs, bound) = as_orders(plan, program.least), reach.unlimited
        if plan.stock.any():
            with context.aside() as side:
                runs, bound = search(orders, side)
        even = balanced(orders, runs, bound, context, "level") if every_level else runs
        runs, need, is_even = (even or runs).trimmed(orders, 1.0), bound.prices, even is not None
        if runs.sets(orders) < 1 - DUST / 4:  # the second search was cut short
            runs, is_even = first, False
    proof = program.proof(need, np.zeros(len(program.shared.capacity)))
    origin = _SEARCHED
    if breaches(plan, runs):
        runs, proof = sift(program, first, proof.prices, context, "goal")
        origin, is_even = _SIFTED, True
        if every_level:
            runs, is_even = _further_levels(plan, goal, runs, proof.prices, context)
    peak = goal.value(plan, runs)
    context.bracket.pursued(
        None if context.bracket.is_relaxed else peak, min(proof.lower_bound, peak)
    )
    context.record("level", goal.sets, runs, origin)
    return Optimum(runs, proof), is_even


def _further_levels(
    plan: Plan, goal: Goal, runs: Allocation, prices: Prices, context: SolveContext
) -> tuple[Allocation, bool]:
    """A machine with a price cannot go below its level, and may from then on have just that."""
    settled, is_even = plan.time == 0, True
    while context.time_left > 0:
        used = runs.used(plan)
        load = np.divide(used, plan.time, out=np.zeros(len(used)), where=~settled)
        bears = ~settled & (prices.machine * plan.time > DISTINCT)
        settled = settled | (bears if bears.any() else load == load.max())
        if not used[~settled].any():
            return runs, is_even
        program = Program(replaced(plan, time=np.where(settled, used, plan.time)), goal, settled)
        with context.aside() as side:
            runs, (lower_bound, prices) = sift(program, runs, prices, side, "level")
        context.report("level")
        peak = program.value(plan.find_pairs(runs.machine, runs.need), runs.time)
        is_even &= peak <= lower_bound + DISTINCT
    return runs, False
