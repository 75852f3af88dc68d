"""`--spare balance`: the lexicographic max-min of the products' sets.

The products that set μ, with their machines, can do no better, so they are set aside and the rest
is solved as a plan of its own. A plant may have thousands of such levels. So before the rest is
solved it is split, at a level in its middle, into the products that fall short and the others.
"""

import numpy as np

from bronfeld_cli.engine.bounds import Bound
from bronfeld_cli.engine.exchange.guess import guess_prices
from bronfeld_cli.engine.exchange.iteration import Workspace
from bronfeld_cli.engine.exchange.search import Found, search
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.stock import made_only, stock_as_machines, with_stock_taken
from bronfeld_cli.engine.subplans import Section, makers, useful_part
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.trace import Phase

# With fewer products than this, peeling off one level at a time is quicker than splitting.
_WORTH_SPLITTING = 12


def balanced(
    plan: Plan, runs: Allocation, bound: Bound, context: SolveContext, stage: Phase = "spare"
) -> Allocation | None:
    """The most even allocation, given an optimal one. None if time runs out.

    Each operation counts as a product of its own here. `operations.py` ties them together.
    """
    if plan.stock.any():
        even = balanced(
            stock_as_machines(plan), with_stock_taken(plan, runs), bound, context, stage
        )
        return even and made_only(plan, even)
    plan = useful_part(plan)
    settled = [Allocation.empty()]
    whole = Section.whole(plan)
    if context.time_left <= 0:
        return None
    if bound.mu > 0:
        waiting = peel(whole, Found(runs, bound), settled)
    else:
        waiting = remainder(whole, np.zeros(len(plan.time), dtype=bool), plan.demand == 0)
    while waiting:
        section = waiting.pop()
        with context.aside() as side:
            halves = _split(section, side)
            waiting += halves or peel(section, search(section.plan, side), settled)
        if context.time_left <= 0:
            return None
        context.report(stage)
    return joined(plan, settled)


def joined(plan: Plan, parts: list[Allocation]) -> Allocation:
    machine, need, time = map(np.concatenate, zip(*parts, strict=True))
    return Allocation.of_pairs(plan, plan.find_pairs(machine, need), time)


def peel(section: Section, found: Found, settled: list[Allocation]) -> list[Section]:
    """Settle the priced products, and whatever shares a machine with them. Return the rest."""
    runs, products = found.runs, found.bound.prices > 0
    while True:
        machines = np.bincount(runs.machine[products[runs.need]], minlength=len(section.machine))
        kept = machines[runs.machine] > 0
        if products[runs.need[kept]].all():
            break
        products[runs.need[kept]] = True
    machine, product = section.machine[runs.machine[kept]], section.product[runs.need[kept]]
    settled.append(Allocation(machine, product, runs.time[kept]))
    return remainder(section, machines > 0, products)


def remainder(section: Section, machines: Flags, products: Flags) -> list[Section]:
    """What is left without the marked machines and products, if anything can be made there."""
    plan = section.plan
    left = ~machines[plan.machine] & ~products[plan.need]
    machines = np.bincount(plan.machine[left], minlength=len(machines)) > 0
    products = np.bincount(plan.need[left], minlength=len(products)) > 0
    return [section.cut(machines, products)] if left.any() else []


def _split(section: Section, context: SolveContext) -> list[Section]:
    """The products that cannot all reach a middling level, and the others; or nothing.

    Every machine that can make one of the first is needed for them alone.
    """
    plan = section.plan
    if len(plan.demand) < _WORTH_SPLITTING:
        return []
    guess = guess_prices(plan, context)
    sets = np.sort(guess.rough_plan(plan)[0].output(plan) / plan.demand)
    level = float(sets[len(sets) // 2])
    space = Workspace(plan, context, guess)
    if not level > 0 or space.attempt(level) != "infeasible":
        return []
    short = space.refutation().prices > 0
    machines = makers(plan, short)
    others = remainder(section, machines, short)
    if not others or len(others[0].product) + short.sum() < len(short):
        return []
    return [*others, section.cut(machines, short)]
