"""Which plans need stock balances, and refusing by name what cannot work with those."""

from numbers import Real

import numpy as np

from bronfeld_cli.engine.options import check_options
from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan


def needs_balances(plan: Plan, goal: Goal) -> bool:
    """Whether there are several periods, or the goal pays for overtime or for holding stock."""
    if _has_several_periods(plan):
        return True
    may_be_left = plan.stock.any() or plan.rules.shortest.any()
    holds = may_be_left and (plan.sales.get("holding_cost", np.zeros(0)) > 0).any()
    return goal.kind.is_money and bool(holds or (plan.overtime * plan.overtime_cost > 0).any())


def check_all_options(
    plan: Plan,
    goal: Goal,
    method: str = "exchange",
    spare: str = "idle",
    sensitivity: bool = False,
    epsilon: float | None = None,
    time_limit: float | None = None,
    build_ahead: int | None = None,
) -> None:
    """Raise InputError if the plan cannot be solved so. It already holds its rules."""
    faults = []
    if build_ahead is not None and plan.periods is None:
        faults.append("--build-ahead counts periods, and this plan has none; drop it")
    elif build_ahead is not None and not _is_count(build_ahead):
        faults.append(f"--build-ahead is {build_ahead!r}; use a whole number that is not negative")
    if _has_several_periods(plan):
        asked = [f"--spare {spare}"] * (spare in ("fill", "balance"))
        asked += ["--method paper"] * (method == "paper")
        fix = "drop it, or plan one period with --period or --bucket all"
        faults += [f"{what} cannot take several periods; {fix}" for what in asked]
        plan = _at_its_busiest(plan)
    if faults:
        raise InputError(*faults)
    check_options(plan, goal, method, spare, sensitivity, epsilon, time_limit)


def _has_several_periods(plan: Plan) -> bool:
    return plan.periods is not None and len(plan.periods.labels) > 1


def _is_count(number: object) -> bool:
    return isinstance(number, Real) and float(number) >= 0 and float(number) % 1 == 0


def _at_its_busiest(plan: Plan) -> Plan:
    """One period with each product's greatest order, which asks as much of the plan as any."""
    own = plan.by_period
    assortment = own.assortment.max(axis=0)
    demand, stock = assortment[plan.needs.product], np.zeros(len(plan.stock))
    time = own.time.max(axis=0)
    return replaced(plan, time=time, assortment=assortment, demand=demand, stock=stock)
