"""The last word on every answer: it is checked against the plan as the user gave it."""

import numpy as np

from bronfeld_cli.engine.bounds import machine_prices
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.breaches import breaches
from bronfeld_cli.model.errors import CheckError
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Status
from bronfeld_cli.model.tolerances import OFF_RULE, OPTIMAL_GAP


def checked_sets(plan: Plan, runs: Allocation) -> float:
    """The sets that the runs make, once they are known to be possible."""
    check_runs(plan, runs, Goal())
    return runs.sets(plan)


def check_runs(plan: Plan, runs: Allocation, goal: Goal) -> None:
    """Withhold runs that cannot be run, or do not make the sets that the goal requires."""
    if not (np.isfinite(runs.time) & (runs.time > 0) & (runs.rates(plan) > 0)).all():
        raise CheckError("the allocation has a run that its machine cannot make")
    for breach in breaches(plan, runs, goal):
        verb = "overloads" if breach.kind == "overload" else f"breaks {breach.kind} on"
        raise CheckError(f"the allocation {verb} {breach.place(plan)!r}")
    sets = goal.required_sets
    if sets > 0 and not runs.sets(plan) >= sets * (1 - OFF_RULE):
        raise CheckError(f"the allocation makes {runs.sets(plan)!r} sets, not {sets!r}")


def checked_prices(plan: Plan, prices: Floats) -> tuple[Floats, Floats, float]:
    """Product prices scaled so that a set is worth 1, the machines' prices, and their bound."""
    worth = (prices * plan.demand).sum()
    if not (0 < worth < np.inf and (prices >= 0).all()):
        raise CheckError("the prices prove no bound")
    prices = prices / worth
    of_machines = machine_prices(plan, prices)
    return prices, of_machines, float((of_machines * plan.time).sum() + (prices * plan.stock).sum())


def status_of(mu: float, upper: float, epsilon: float) -> Status:
    """What has been proved about μ."""
    if not mu <= upper * (1 + OPTIMAL_GAP):
        raise CheckError(f"the allocation makes {mu!r} sets, more than its bound {upper!r}")
    return status_of_gap(mu, max(mu, upper), epsilon)


def status_of_gap(objective: float, bound: float, epsilon: float) -> Status:
    gap = abs(objective - bound)
    if gap <= OPTIMAL_GAP * abs(objective):
        return "optimal"
    return "within_epsilon" if gap <= epsilon else "limit"
