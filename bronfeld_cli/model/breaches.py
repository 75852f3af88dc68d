"""All that can be wrong with an allocation. Each rule and limit has one check here."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import OFF_RULE, OVERLOAD


class Breach(NamedTuple):
    """One reason why an allocation cannot be run. A position that does not apply is -1.

    `kind` is overload, impossible_pair, time_step, min_run, max_products, max_machines, max_time,
    limit, or, under the goal `profit`, min or max.
    """

    kind: str
    machine: int
    need: int
    value: float
    limit: float
    shared: int = -1  # the shared limit

    def place(self, plan: Plan) -> str:
        """The machine, the need or the limit that it is about."""
        if self.shared >= 0:
            return plan.limits.names[self.shared]
        return plan.machines[self.machine] if self.machine >= 0 else plan.need_name(self.need)


def breaches(plan: Plan, runs: Allocation, goal: Goal | None = None) -> list[Breach]:
    """Overloads, then impossible pairs, then broken rules, limits and bounds on output."""
    found = [*_of_machines(plan, runs), *_of_rules(plan, runs), *_of_limits(plan, runs)]
    if goal is not None and goal.kind.sells:
        found += _of_output(plan, runs, goal)
    return found


def _of_machines(plan: Plan, runs: Allocation) -> Iterator[Breach]:
    used = runs.used(plan)
    yield from _each("overload", used > plan.time * (1 + OVERLOAD), used, plan.time, "machine")
    impossible = (runs.rates(plan) == 0) & (runs.time > 0)
    yield from _by_run("impossible_pair", impossible, runs, np.zeros(len(runs.time)))


def _of_rules(plan: Plan, runs: Allocation) -> Iterator[Breach]:
    if not plan.discrete_rules:
        return
    rules, (machine, need, time) = plan.rules, runs
    step, least = rules.time_step[machine], rules.min_run[machine]
    steps = time / np.where(step > 0, step, 1.0)
    off_step = (step > 0) & (np.abs(steps - steps.round()) > OFF_RULE * steps)
    yield from _by_run("time_step", off_step, runs, step)
    yield from _by_run("min_run", (time > 0) & (time < least * (1 - OFF_RULE)), runs, least)
    count, cap = np.bincount(machine[time > 0], minlength=len(plan.time)), rules.max_products
    yield from _each("max_products", (cap > 0) & (count > cap), count, cap, "machine")
    count, cap = np.bincount(need[time > 0], minlength=len(plan.demand)), rules.max_machines
    yield from _each("max_machines", (cap > 0) & (count > cap), count, cap, "need")


def _of_limits(plan: Plan, runs: Allocation) -> Iterator[Breach]:
    if not plan.has_shared_limits:
        return
    held, most = runs.held(plan), plan.rules.max_time
    yield from _each("max_time", (most > 0) & (held > most * (1 + OVERLOAD)), held, most, "need")
    drawn, most = runs.drawn(plan), plan.limits.available
    yield from _each("limit", drawn > most * (1 + OVERLOAD), drawn, most, "shared")


def _of_output(plan: Plan, runs: Allocation, goal: Goal) -> Iterator[Breach]:
    output, least, most = runs.output(plan), goal.stated_range(plan)[0], goal.output_range(plan)[1]
    yield from _each("min", output < least - OFF_RULE * (least + plan.stock), output, least, "need")
    yield from _each("max", output > most * (1 + OFF_RULE), output, most, "need")


def _each(kind: str, broken: Flags, value: Any, limit: Any, owner: str) -> Iterator[Breach]:
    for k in np.flatnonzero(broken).tolist():
        machine, need, shared = (k if owner == x else -1 for x in ("machine", "need", "shared"))
        yield Breach(kind, machine, need, float(value[k]), float(limit[k]), shared)


def _by_run(kind: str, broken: Flags, runs: Allocation, limit: Any) -> Iterator[Breach]:
    for k in np.flatnonzero(broken).tolist():
        run = int(runs.machine[k]), int(runs.need[k]), float(runs.time[k])
        yield Breach(kind, *run, float(limit[k]))
