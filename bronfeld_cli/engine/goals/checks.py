"""What a goal needs of a plan's costs, prices and bounds."""

from collections.abc import Iterator

import numpy as np

from bronfeld_cli.engine.obstacles import need_names
from bronfeld_cli.model.arrays import Flags
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import SUMMED
from bronfeld_cli.model.values import LARGEST

_MOST_NAMES = 3
_MISSING = "the {} of {} is missing; give it, as 0 if there is none"
_NO_COSTS = "--goal cost needs costs, and the plan has none; add a cost column, row or table"
_NO_PRICES = "--goal profit needs a price or a profit for each product, and the plan has none"
_COSTS = {"cost": "cost", "time_cost": "cost per unit of time"}


def money_faults(plan: Plan, goal: Goal) -> list[str]:
    """Why the plan cannot be put to this goal. A missing number is never taken for 0."""
    roles = _roles_in_use(plan, goal)
    if faults := [f for each in plan.source.waiting if each.role in roles for f in each.faults]:
        return faults
    given = roles & {*plan.pairs.columns, *plan.sales}
    least, most = goal._replace(sets=min(goal.sets, LARGEST)).sales_range(plan)
    if goal.kind.sells:
        if not given & {"price", "profit"}:
            return [_NO_PRICES]
        return list(_missing(plan, given, most > 0)) or list(_of_sales(plan, goal))
    if goal.kind.is_money and not (given or plan.overtime_cost.any()):
        return [_NO_COSTS]
    return list(_missing(plan, given, least > 0))


def money_warnings(plan: Plan, goal: Goal) -> list[str]:
    """What a planner might not expect of a goal that chooses what is made."""
    if not goal.kind.chooses_output:
        return []
    warnings = []
    if "price" in _roles_in_use(plan, goal) and not _COSTS.keys() & plan.pairs.columns.keys():
        warnings.append("the plan has prices but no costs, so the profit is the revenue")
    is_wanted = goal.sales_range(plan)[1] > 0
    if (unmade := _unlisted(plan) & is_wanted[plan.needs.product]).any():
        verb = "do" if plan.has_operations else "make"
        warnings.append(f"no machine can {verb} {need_names(plan, unmade)}, so none is made")
    return warnings


def _roles_in_use(plan: Plan, goal: Goal) -> set[str]:
    """A profit is already net of costs."""
    roles = set(goal.kind.roles)
    known = {*plan.pairs.columns, *plan.sales, *(each.role for each in plan.source.waiting)}
    return roles - ({"price", *_COSTS} if "profit" in roles & known else {"profit"})


def _missing(plan: Plan, given: set[str], wanted: Flags) -> Iterator[str]:
    for role in sorted(given & plan.pairs.columns.keys()):
        pair = np.flatnonzero(np.isnan(plan.pairs.columns[role]))
        machine = np.searchsorted(plan.start, pair, side="right") - 1
        usable = wanted[plan.product[pair]] & (plan.time[machine] > 0)
        if count := int(usable.sum()):
            first = zip(machine[usable][:_MOST_NAMES], plan.need[pair[usable]], strict=False)
            names = ", ".join(f"{plan.need_name(j)!r} on {plan.machines[i]!r}" for i, j in first)
            names += f" and {count - _MOST_NAMES:,} more" * (count > _MOST_NAMES)
            yield _MISSING.format(_COSTS.get(role, role), names)
    for role in sorted(given & plan.sales.keys() & {"price", "profit"}):
        lacking = np.isnan(plan.sales[role]) & wanted
        if lacking.any():
            yield _MISSING.format(role, _products(plan, lacking))


def _of_sales(plan: Plan, goal: Goal) -> Iterator[str]:
    blank = np.full(len(plan.assortment), np.nan)
    least, most = plan.sales.get("min", blank), plan.sales.get("max", blank)
    for j in np.flatnonzero(least > most)[:_MOST_NAMES]:
        yield f"the min of {plan.products[j]!r} is {least[j]:g}, above its max of {most[j]:g}"
    asked = plan.assortment * (goal.sets if goal.sets < np.inf else 0.0)
    for j in np.flatnonzero(asked > most * (1 + SUMMED))[:_MOST_NAMES]:
        yield (
            f"--sets {goal.sets:g} needs {asked[j]:g} of {plan.products[j]!r}, above its max of "
            f"{most[j]:g}; ask for fewer sets, or raise the max"
        )
    if plan.needs.operation is not None:
        earns = plan.sales.get("profit", plan.sales.get("price", blank)) > 0
        unbounded = np.isinf(goal._replace(sets=0.0).sales_range(plan)[1])[plan.needs.product]
        free = _unlisted(plan) & unbounded & (np.array(plan.needs.operation) == "")
        if (endless := earns & free[plan.needs.first]).any():
            yield (
                f"the profit has no limit: no machine's time goes into {_products(plan, endless)}, "
                "and no max is given; give a rate or a max"
            )


def _unlisted(plan: Plan) -> Flags:
    return np.equal(np.bincount(plan.need, minlength=len(plan.demand)), 0)


def _products(plan: Plan, marked: Flags) -> str:
    places = np.flatnonzero(marked)
    names = ", ".join(repr(plan.products[j]) for j in places[:_MOST_NAMES])
    return names + f" and {len(places) - _MOST_NAMES:,} more" * (len(places) > _MOST_NAMES)
