"""Refusing options that cannot work, before any work is done."""

import numpy as np

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan

# Beyond this many steps, a run can no longer be told from its neighbours in binary arithmetic.
_MOST_STEPS = 1e8


def check_options(
    plan: Plan,
    goal: Goal,
    method: str,
    spare: str,
    sensitivity: bool,
    epsilon: float | None,
    time_limit: float | None,
) -> None:
    """Raise InputError with every fault. The plan already holds its rules."""
    faults = _goal_faults(plan, goal)
    if method not in ("exchange", "paper"):
        faults.append(f"--method is {method!r}; use exchange or paper")
    if spare not in ("idle", "fill", "balance"):
        faults.append(f"--spare is {spare!r}; use idle, fill or balance")
    for name, value in (("epsilon", epsilon), ("time_limit", time_limit)):
        if value is not None and not value >= 0:
            faults.append(f"{flag(name)} is {value}; use a number that is not negative")
    if not goal.kind.counts_sets and spare in ("fill", "balance"):
        faults.append(
            f"--spare {spare} makes more than the sets, and --goal {goal.name} decides what is "
            "made; drop one of them"
        )
    rules = plan.discrete_rules
    if method == "paper":
        asked = [flag(rule) for rule in rules if rule != "time_step"]
        asked += ["--sensitivity"] * sensitivity + ["--spare balance"] * (spare == "balance")
        asked += [f"--goal {goal.name}"] * (not goal.kind.counts_sets)
        asked += ["--max-time"] * bool(plan.rules.max_time.any())
        asked += ["shared limits"] * bool(plan.limits.names)
        faults += [f"--method paper cannot take {what}; use --method exchange" for what in asked]
    elif sensitivity and rules:
        faults.append(
            f"--sensitivity needs prices, and a plan under {' and '.join(map(flag, rules))} "
            "has none; drop the rules, or try a change with --set-time or --set-assortment"
        )
    grain = Grain.of(plan)
    for i in np.flatnonzero(grain.whole & (grain.supply > _MOST_STEPS))[:1]:
        faults.append(
            f"--time-step {grain.size[i]:g} cuts the time of {plan.machines[i]!r} into more than "
            f"{_MOST_STEPS:,.0f} steps; use a larger step, or none"
        )
    if faults:
        raise InputError(*faults)


def _goal_faults(plan: Plan, goal: Goal) -> list[str]:
    if not plan.has_assortment and (not goal.kind.sells or goal.sets > 0):
        return [plan.source.no_assortment]
    if not goal.kind.roles:
        return []
    from bronfeld_cli.engine.goals.checks import money_faults

    return money_faults(plan, goal)


def flag(name: str) -> str:
    """The command-line spelling of an argument."""
    return "--" + name.replace("_", "-")
