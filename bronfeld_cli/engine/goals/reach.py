"""The most sets of a continuous plan, within its shared limits. Every goal starts from these."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.bounds import machine_prices
from bronfeld_cli.engine.classes.shortage import shortage_in_words, shortage_of
from bronfeld_cli.engine.exchange.search import Found, search
from bronfeld_cli.engine.goals.polish import mended_times
from bronfeld_cli.engine.goals.program import Prices, Program, Proof, Shared
from bronfeld_cli.engine.goals.sifting import sift
from bronfeld_cli.engine.obstacles import need_names
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.breaches import breaches
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import meets
from bronfeld_cli.model.tolerances import DUST, OPTIMAL_GAP

_KEEPS_THEM = "The best plan without the shared limits keeps them."


class Reach(NamedTuple):
    """`runs` make `sets`, and `prices` prove `upper`. `unlimited` ignores the limits."""

    runs: Allocation
    sets: float
    upper: float
    prices: Prices
    unlimited: Found

    @property
    def is_proved(self) -> bool:
        return self.upper <= self.sets * (1 + OPTIMAL_GAP)

    @property
    def proof(self) -> Proof:
        return Proof(-self.upper, self.prices)

    def cause(self, plan: Plan) -> str:
        """What keeps the sets down, as a clause."""
        shared = Shared.of(plan)
        binds = self.prices.shared * np.maximum(shared.capacity, 1e-100) > DUST * self.upper
        if not binds.any():
            bound = self.unlimited.bound._replace(mu=self.upper, prices=self.prices.need)
            words = shortage_in_words(plan, shortage_of(plan, bound))
            return words[0].lower() + words[1:-1]
        timed = np.zeros(len(plan.demand), dtype=bool)
        timed[shared.timed] = binds[: len(shared.timed)]
        names = [f"the max_time of {need_names(plan, timed)}"] if timed.any() else []
        limits = np.flatnonzero(binds[len(shared.timed) :])
        names += [f"the limit {plan.limits.names[k]!r}" for k in limits]
        return f"{' and '.join(names)} {'run' if len(names) > 1 else 'runs'} out"


def reach_of(
    plan: Plan, context: SolveContext, epsilon: float = 0.0, enough: float = np.inf
) -> Reach:
    """The search on μ, then HiGHS if its plan breaks a limit even when cut to `enough` sets."""
    was_relaxed, bracket = context.bracket.is_relaxed, context.bracket
    if plan.has_shared_limits:
        bracket.relax()
    found = search(plan, context, epsilon)
    runs, bound = found
    need = bound.prices / (bound.prices * plan.demand).sum()
    none = np.zeros(np.count_nonzero(plan.rules.max_time) + len(plan.limits.names))
    prices, upper = Prices(need, machine_prices(plan, need), none), bound.mu
    if not plan.has_shared_limits:
        return Reach(runs, runs.sets(plan), upper, prices, found)

    if not was_relaxed:
        bracket.enforce()
    if breaches(plan, runs) and meets(runs.sets(plan), enough):
        runs = runs.trimmed(plan, enough)
    if breaches(plan, runs):
        runs, upper, prices = _within_limits(plan, found.runs, prices, context, epsilon)
    else:
        bracket.made(runs.sets(plan))
        context.record("search", context.lower, runs, _KEEPS_THEM)
    return Reach(runs, runs.sets(plan), upper, prices, found)


def _within_limits(
    plan: Plan, unlimited: Allocation, prices: Prices, context: SolveContext, epsilon: float
) -> tuple[Allocation, float, Prices]:
    program, pair = Program(plan, Goal()), plan.find_pairs(unlimited.machine, unlimited.need)
    time = mended_times(program, pair, unlimited.time)
    assert time is not None  # any number of sets will do
    if (starved := (plan.demand > 0) & (program.supply() + plan.stock == 0)).any():
        prices = Prices(starved / 1.0, np.zeros(len(plan.time)), prices.shared)
    first = Allocation.of_pairs(plan, pair, time)
    runs, proof = sift(program, first, prices, context, "limits", epsilon)
    return runs, 0.0 - proof.lower_bound, proof.prices


def as_orders(plan: Plan, amounts: Floats) -> Plan:
    """The plan in which one set is these amounts of the needs, and there is no stock."""
    none = np.zeros(len(amounts))
    return replaced(plan, demand=amounts, assortment=amounts[plan.needs.first], stock=none)
