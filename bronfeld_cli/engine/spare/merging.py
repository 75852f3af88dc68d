"""Few runs: a need is not split where one machine has room for all of it at no loss."""

import numpy as np

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.spare.capacity import SpareCapacity
from bronfeld_cli.engine.subplans import replaced, with_pairs
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags, Floats, Ints, least_of_each, sums
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import DUST, OPTIMAL_GAP, SUMMED


def with_few_runs(plan: Plan, goal: Goal, runs: Allocation, context: SolveContext) -> Allocation:
    """`fewer_runs`, with an entry in the trace if there are any fewer."""
    fewer = fewer_runs(plan, goal, runs)
    if len(fewer.time) == len(runs.time):
        return runs
    before = goal.value(plan, runs)
    if goal.sign * (goal.value(plan, fewer) - before) > DUST * abs(before):
        return runs  # the objective is a small difference of great sums, in which dust counts
    sets = context.lower if goal.kind.counts_sets else goal.sets
    context.record("spare", sets, fewer, "An equally good plan with fewer runs.")
    return fewer


def fewer_runs(plan: Plan, goal: Goal, runs: Allocation, time: Floats | None = None) -> Allocation:
    """Runs that make the same amounts, keep the rules and limits, and are no worse for the goal.

    No machine is given work beyond `time`. By default that is all it has, or its level load.
    """
    pair = plan.find_pairs(runs.machine, runs.need)
    is_real = ~_is_dust(plan, runs, runs.time * plan.rate[pair])
    pair, runs = pair[is_real], Allocation._make(column[is_real] for column in runs)
    used, is_split = runs.used(plan), np.bincount(runs.need, minlength=len(plan.demand)) > 1
    if time is None and goal.kind.lowers_peak:
        time = plan.time * goal.value(plan, runs) if plan.discrete_rules else used
    time = np.maximum(plan.time if time is None else time, used)
    has_room = used < time * (1 - DUST)
    if not (is_split.any() and has_room.any()):
        return runs
    plan = replaced(plan, time=time)
    is_option = _takes_all_at_no_loss(plan, goal, pair, runs.time)
    is_option[pair] &= is_split[runs.need]
    opens = is_option & np.repeat(has_room, np.diff(plan.start))
    if not opens.any():
        return runs
    is_option = opens | (is_option & is_split.take(plan.need))
    keep = is_option.copy()
    keep[pair] = True
    merger = _Merger(with_pairs(plan, keep), runs, is_option[keep])
    for bumps in (False, True, False):
        while merger.merge_all(bumps):  # one merger may make room for another
            pass
    fewer = merger.capacity.allocation()
    return fewer if len(fewer.time) < len(runs.time) else runs


def _is_dust(plan: Plan, runs: Allocation, made: Floats) -> Flags:
    """Rounding can leave a run that matters neither to its need nor to its machine."""
    is_little = made < DUST / 2 * sums(runs.need, made, len(plan.demand))[runs.need]
    return is_little & (runs.time < OPTIMAL_GAP * plan.time[runs.machine])


def _takes_all_at_no_loss(plan: Plan, goal: Goal, pair: Ints, run_time: Floats) -> Flags:
    """The pairs that could make their need's whole output, if their machine had no other work."""
    need, needs = plan.need[pair], len(plan.demand)
    time = sums(need, run_time * plan.rate[pair], needs).take(plan.need) / plan.rate
    charge, now = time, run_time  # where runs have no cost or profit, more time is the loss
    setting_up: Floats | float = 1.0
    if goal.kind.is_money:
        running, setting_up, _ = goal.charges(plan)
        charge, now = running * time, running[pair] * run_time
    if "setup" in plan.pairs.columns:
        setup = setting_up * plan.pairs.column("setup")
        charge, now = charge + setup, now + setup[pair]
    takes = (charge <= sums(need, now + SUMMED * np.abs(now), needs).take(plan.need)) & (time > 0)
    takes &= time <= np.repeat(plan.time * (1 + SUMMED), np.diff(plan.start))
    if plan.discrete_rules:
        grain, machine = Grain.of(plan), plan.machine
        count = grain.counts(machine, time)
        takes &= np.abs(count * grain.size[machine] - time) <= SUMMED * time
        takes &= count >= grain.least[machine]
    return takes


class _Merger:
    """An *option* is a pair that may make its need's whole output, in `whole` units of time."""

    def __init__(self, plan: Plan, runs: Allocation, is_option: Flags) -> None:
        self.plan, self.capacity, self.is_option = plan, SpareCapacity(plan, runs), is_option
        self.machine, time = self.capacity.machine, runs.output(plan)[plan.need] / plan.rate
        self.whole = self.capacity.grain.counts(self.machine, time)
        # Each need's pairs, with the quickest first, and among equals the one that runs longest.
        self._by_need = np.lexsort((-self.capacity.count, time, plan.need))
        self._start = np.searchsorted(plan.need[self._by_need], np.arange(len(plan.demand) + 1))
        self._longest_first = np.argsort(
            -least_of_each(plan.need, time, len(plan.demand)), kind="stable"
        )

    def merge_all(self, bumps: bool) -> bool:
        """Try each split need once, with or without moving others out of its way."""
        plan, count, needs = self.plan, self.capacity.count, len(self.plan.demand)
        lacking = self._lacking(np.arange(len(plan.rate)))
        if bumps:
            elsewhere = least_of_each(plan.need, np.where(count > 0, np.inf, lacking), needs)
            movable = count * (elsewhere <= 0)[plan.need]
            lacking -= sums(self.machine, movable, len(plan.time))[self.machine] - movable
        is_split = np.bincount(plan.need[count > 0], minlength=needs) > 1
        is_hopeful = is_split & (least_of_each(plan.need, lacking, needs) <= 0)
        has_merged = False
        for need in self._longest_first[is_hopeful[self._longest_first]]:
            own = self._pairs_of(need)
            if bumps:
                self._make_room(own[lacking[own].argmin()])
            if np.count_nonzero(count[own]) > 1:
                has_merged |= self._move(own, own)
        return has_merged

    def _pairs_of(self, need: int) -> Ints:
        return self._by_need[self._start[need] : self._start[need + 1]]

    def _lacking(self, pairs: Ints) -> Floats:
        """The time that each pair's machine lacks for the whole run; inf if it is no option."""
        capacity, machine = self.capacity, self.machine[pairs]
        available = capacity.spare[machine] + capacity.rounding[machine] + capacity.count[pairs]
        return np.where(self.is_option[pairs], self.whole[pairs] - available, np.inf)

    def _make_room(self, option: int) -> None:
        """Move other needs from its machine, until the option fits."""
        plan, count, machine = self.plan, self.capacity.count, self.machine[option]
        first = plan.start[machine]
        others = first + np.flatnonzero(count[first : plan.start[machine + 1]])
        for other in others[np.argsort(-count[others], kind="stable")]:
            if other != option and self._lacking(np.array([option]))[0] > 0:
                own = self._pairs_of(plan.need[other])
                self._move(own, own[own != other])

    def _move(self, own: Ints, targets: Ints) -> bool:
        """Replace the runs of a need's `own` pairs by one, on the first target with room."""
        capacity, targets = self.capacity, targets[self._lacking(targets) <= 0]
        if not len(targets):
            return False
        before = {pair: capacity.count[pair] for pair in own[capacity.count[own] > 0]}
        for pair in before:
            capacity.set(pair, 0.0)
        for pair in targets:
            if capacity.most(pair) + capacity.rounding[self.machine[pair]] >= self.whole[pair]:
                capacity.set(pair, self.whole[pair])
                return True
        for pair, count in before.items():
            capacity.set(pair, count)
        return False
