"""The continuous optimum, with as much of the rules as a continuous plan can carry."""

import numpy as np

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.relaxed import Relax, Relaxed
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.ranking import ranks
from bronfeld_cli.engine.subplans import replaced, with_pairs
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import OFF_RULE

# Under `sets` a lower bound makes set-ups weigh more, which lowers the bound again. That is
# repeated so many times at most, and while it gains this share.
_MOST_ROUNDS, _LEAST_GAIN = 10, 2e-4

# No pair is slowed to less than this share, which keeps the rates within range.
_LEAST_SHARE = 1e-4


def tightened(best: Best, relaxed: Relaxed, relax: Relax) -> Relaxed:
    """Raise the lower bound of `best`. The result's runs and prices guide the search."""
    plan, goal = best.plan, best.goal
    if goal.kind.counts_sets:
        best.bounded(-_most_on_few_machines(plan))
    for _ in range(_MOST_ROUNDS if goal.kind.counts_sets else 1):
        before = best.lower_bound
        if best.is_settled or (burdened := _burdened(plan, goal, -before)) is None:
            break
        with best.context.aside() as side:
            found = relax(burdened, goal, side)
        if found is None:
            best.bounded(np.inf if best.context.time_left > 0 else -np.inf)
            break
        best.bounded(goal.sign * found.bound)
        share = found.runs.rates(burdened) / found.runs.rates(plan)
        relaxed = found._replace(runs=found.runs._replace(time=found.runs.time * share))
        best.offer(relaxed.runs)
        if best.lower_bound - before <= _LEAST_GAIN * abs(before):
            break
    return relaxed


def _burdened(plan: Plan, goal: Goal, ceiling: float) -> Plan | None:
    """A continuous plan that does at least as well as any under the rules; None if it is the same.

    It has no pairs that cannot run, and no time that runs cannot fill. The longest run that is of
    any use takes a set-up, and may have to go on to its minimum. That slows its pair by a share.
    """
    grain, machine, setup = Grain.of(plan), plan.machine, plan.pairs.column("setup")
    kind, (least, most) = goal.kind, (each[plan.needs.product] for each in goal.sales_range(plan))
    useful = most if kind.chooses_output else least
    if kind.counts_sets:
        useful = (ceiling * plan.demand - plan.stock).clip(0)
    time = np.where(kind.buys_time, np.inf, grain.usable_time)
    max_time = np.where(plan.rules.max_time > 0, plan.rules.max_time, np.inf)
    available = np.minimum(time[machine], max_time[plan.need]) - setup
    unsplit = np.where(plan.rules.max_machines == 1, least - OFF_RULE * (least + plan.stock), 0.0)
    shortest = np.maximum((grain.least * grain.size)[machine], unsplit[plan.need] / plan.rate)
    can_run = (available > 0) & (available + OFF_RULE * (available + setup) >= shortest)
    longest = np.minimum(available, useful[plan.need] / plan.rate)
    taken = np.maximum(longest, (grain.least * grain.size)[machine])
    if not (kind.counts_sets or kind.chooses_output):
        steps = np.ceil(longest / grain.size[machine] * (1 - OFF_RULE)) * grain.size[machine]
        is_whole_job = grain.whole[machine] & (plan.rules.max_machines == 1)[plan.need]
        taken = np.where(is_whole_job, np.maximum(taken, steps), taken)
    share = np.divide(longest, taken + setup, out=np.ones(len(available)), where=longest > 0)
    share = share.clip(_LEAST_SHARE)
    time = plan.time if kind.lowers_peak or kind.buys_time else time
    is_same = (can_run | (plan.time[machine] == 0)).all() and (share == 1).all()
    if is_same and (time >= plan.time * (1 - OFF_RULE)).all():
        return None
    pairs = plan.pairs.with_columns(rate=plan.rate * share, setup=0.0 * setup)
    rules = plan.rules.none(len(time), len(least))._replace(max_time=plan.rules.max_time)
    return with_pairs(replaced(plan, pairs=pairs, time=time, rules=rules), can_run)


def _most_on_few_machines(plan: Plan) -> float:
    """The sets that are possible if each need has its best `max_machines` machines to itself."""
    cap = plan.rules.max_machines
    if not (capped := (cap > 0) & (plan.demand > 0)).any():
        return np.inf
    made = (plan.time[plan.machine] - plan.pairs.column("setup")).clip(0) * plan.rate
    top = ranks(plan.need, -made) < cap[plan.need]
    supply = plan.stock + np.bincount(plan.need[top], made[top], len(cap))
    return float((supply[capped] / plan.demand[capped]).min())
