"""The iterations of the search by ejection chains. Each ends with runs that fit, or out of work.

The settings were tuned on the plans of benchmarks/shops.py. They do not depend on the clock.
"""

import math
from collections.abc import Iterator

import numpy as np

from bronfeld_cli.engine.relaxed import Relaxed
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.ejection import chains, descent
from bronfeld_cli.engine.shop.ejection.aims import Aims
from bronfeld_cli.engine.shop.ejection.layout import Layout
from bronfeld_cli.engine.shop.ejection.loads import Loads, cover
from bronfeld_cli.engine.shop.ranking import ranks
from bronfeld_cli.engine.structures import NO_PAIR, Log
from bronfeld_cli.engine.subplans import with_pairs
from bronfeld_cli.model.arrays import Floats, Ints, least_of_each
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import DISTINCT
from bronfeld_cli.model.trace import Change

# A resource's usual weight is this many times its price. On top of that, overfilling it by a
# typical run costs this share of what a run is worth.
_PRICE_WEIGHT, _RUN_WEIGHT = 1.3, 0.05

# A cap on products has no price, and no shortening of runs can meet it. So its share is greater.
_CAP_WEIGHT = 0.4

# Any overfill counts as such a share of a run more. No one share suits all plans, so each failure
# brings on the next.
_TOLLS = (0.02, 0.06, 0.01, 0.04)

# A chain is followed while it promises to lose less than this share of what a run is worth.
_LEEWAY = 0.002

# How weights change until runs have fitted once, and from then on.
_FIRST_PACE = descent.Pace(rise=0.2, fade=0.005, fall=0.1)
_PACE = descent.Pace(rise=0.15, fade=0.03, fall=0.2)

# After so many failures in a row, the search goes back to the best plan.
_PATIENCE = 3

# A cheaper plan ends an iteration only if it closes this share of the gap.
_LEAST_PROGRESS = 0.01

# Work is counted in links tried. An iteration gets so much for each machine and need. Before HiGHS
# starts, those of a small plan get only a share of that.
_WORK, _SMALL_SHARE = 3000, 1 / 30

# A later iteration gets at least this share of all the work before it.
_GROWTH = 0.05

# Before HiGHS starts there are at most so many iterations, and the work of so many whole ones:
# with a plan in hand, and while there is none.
_MOST_ITERATIONS, _WITH_A_PLAN, _WITHOUT_A_PLAN = 60, 6, 14

# A plan with no more machines and needs than this, or no more pairs, gets too little work to be
# worth compiling: HiGHS soon solves it.
_SMALL_NODES, _SMALL_PAIRS = 50, 400

# The links tried between looks at the clock: under a tenth of a second either way.
_SLICE_COMPILED, _SLICE_INTERPRETED = 1_000_000, 10_000

# A search that has no plan yet goes on for these seconds beyond the time limit.
_GRACE = 0.3

# More pairs than this take too long to lay out once time is up.
_MOST_LATE_PAIRS = 200_000

_FROM_CONTINUOUS = "The continuous plan, rounded. Runs may overfill until the iteration ends."
_FROM_BEST = "The best plan so far. Runs may overfill until the iteration ends."
_FROM_LAST = "The runs of the last iteration. They may overfill until this one ends."
_UNDECIDED = "No chain of exchanges was found that would do it."


class EjectionSearch:
    """Runs that cover the needs, and all that the search has learnt so far."""

    def __init__(self, best: Best, relaxed: Relaxed) -> None:
        self.plan, self.goal = plan, goal = best.plan, best.goal
        self.layout = layout = Layout(_within_reach(best, relaxed), goal, relaxed)
        choices, longest, n = layout.choices, layout.longest, len(plan.demand)
        rent = layout.uncharged[choices.machine] * (longest + choices.setup) + choices.run_cost
        by_unit = (rent / longest + choices.cost) / choices.rate
        worth = (rent + longest * np.abs(choices.cost))[layout.units > 0]
        run_worth = float(worth.sum() / max(len(worth), 1)) or 1.0
        need_price = least_of_each(choices.need, by_unit, n)
        self.guide = chains.Guide(
            layout.uncharged, need_price, _LEEWAY * run_worth, DISTINCT * run_worth
        )
        users = np.bincount(
            np.append(choices.machine, choices.resource), minlength=len(layout.capacity)
        )
        running, once = layout.used(longest)
        typical = (running + once) / users.clip(1)
        typical[typical <= 0] = 1.0
        share = np.where(running > 0, _RUN_WEIGHT, _CAP_WEIGHT)
        weight = _PRICE_WEIGHT * layout.price + share * run_worth / typical
        made = layout.units * choices.rate * choices.is_counted
        is_kept = (ranks(choices.need, -made) < choices.max_machines[choices.need]) | (made == 0)
        first = layout.units * is_kept
        self.loads = Loads.of(
            choices, first, layout.wanted, layout.capacity, weight, typical.copy()
        )
        self.tree, self.sweep = (
            chains.Tree.with_capacity(len(first), n),
            descent.Sweep.of(n, weight, layout.price),
        )
        self.aims, self._cost = Aims(plan, relaxed.runs), math.inf
        self._failures, self._known = 0, math.inf  # the least loss that this search has seen
        self._turn, self._typical = 0, typical
        self._least_work = _WORK * (len(plan.time) + n)

    @property
    def work(self) -> int:
        """The links tried so far."""
        return int(self.tree.state[chains.WORK])

    def open(self, best: Best) -> None:
        """The first iterations, which give HiGHS a plan to start from."""
        work = int(self._least_work * (_SMALL_SHARE if is_small(self.plan) else 1))
        for _ in range(_MOST_ITERATIONS):
            for _slice in self._iterate(best, work):
                pass
            is_spent = self.work >= (_WITH_A_PLAN if best.has_plan else _WITHOUT_A_PLAN) * work
            if is_spent or best.is_good_enough or not _has_time(best):
                return

    def iterate(self, best: Best) -> Iterator[None]:
        """One more iteration, which pauses after each slice of its work."""
        return self._iterate(best, max(self._least_work, int(_GROWTH * self.work)))

    def _iterate(self, best: Best, work: int) -> Iterator[None]:
        context, loads, layout = best.context, self.loads, self.layout
        origin = self._start(best)
        loads.toll[:] = _TOLLS[self._turn % len(_TOLLS)] * self._typical
        sets, bar = self._ask(best)
        context.begin("rules", sets, origin)
        context.call(cover, layout.choices, loads)
        context.assigned(layout.allocation(loads.units))
        log = Log.with_room(2 * (len(loads.wanted) + 1) * context.verbose)
        pace = _PACE if self.aims.has_hit else _FIRST_PACE
        arguments = layout.choices, loads, self.tree, self.guide, self.sweep, pace, log, bar
        end, fits = self.work + work, False
        while not fits and self.work < end and _has_time(best):
            self.sweep.state[descent.CHAINS] = log.size[0] = 0
            is_compiled = context.is_compiled(descent.descend)
            until = min(end, self.work + (_SLICE_COMPILED if is_compiled else _SLICE_INTERPRETED))
            fits = context.call(descent.descend, *arguments, until)
            if log.size[0]:
                self._trace(context, log.pair[: log.size[0]], log.time[: log.size[0]])
            else:
                context.counts["exchange"] += int(self.sweep.state[descent.CHAINS])
            context.report()
            yield
        self._finish(best, fits)

    def _ask(self, best: Best) -> tuple[float, float]:
        """Set the next aim. Returns the sets asked for, and the cost to stay below."""
        plan, goal, loads = self.plan, self.goal, self.loads
        if goal.kind.is_summed:
            gain = 0.0 if best.runs is None else _LEAST_PROGRESS * (best.loss - best.lower_bound)
            return goal.required_sets, self._cost - max(gain, self.guide.least_gain)
        aim = self.aims.next(best)
        self.sweep.wake()
        if goal.kind.counts_sets:
            loads.wanted[:] = (-aim * plan.demand - plan.stock).clip(0)
            return -aim, math.inf
        loads.capacity[: len(plan.time)] = self.aims.time(goal, aim) / self.layout.grain.size
        return goal.sets, math.inf

    def _start(self, best: Best) -> str:
        """Choose the runs to start from, and say which they are."""
        self.aims.has_hit |= best.has_plan and best.loss < self._known  # found by another
        if best.runs is None or not self.aims.has_hit or self._failures < _PATIENCE:
            return _FROM_LAST if self.work else _FROM_CONTINUOUS
        self.loads.units[:] = self.layout.units_of(best.runs)
        self.loads.weight[:], self._failures = self.sweep.usual_weight, 0
        self.sweep.wake()
        return _FROM_BEST

    def _finish(self, best: Best, fits: bool) -> None:
        context, choices, units = best.context, self.layout.choices, self.loads.units
        self._failures = 0 if fits else self._failures + 1
        if fits:
            self._cost = float((choices.cost * units + choices.run_cost * (units > 0)).sum())
        elif self.aims.has_hit and not self.goal.kind.is_summed:
            # With nothing fitting, the weights have only grown, and now drown the prices.
            self.loads.weight[:] = self.sweep.usual_weight
        if self.goal.kind.counts_sets:
            units = self.layout.stretched(units)
            changed = np.flatnonzero(units != self.loads.units)
            self._trace(context, changed, units[changed])
        runs = self.layout.allocation(units)
        is_allowed = best.offer(runs) or (fits and best.loss_of(runs) < math.inf)
        self._turn += not fits
        self.aims.note(fits and is_allowed)
        self._known = best.loss
        if fits and is_allowed:
            context.end("feasible", runs)
        else:
            context.end("undecided", runs, _UNDECIDED)

    def _trace(self, context: SolveContext, choice: Ints, units: Floats) -> None:
        choices, real = self.layout.choices, self.layout.pair[choice] != NO_PAIR
        if real.any():
            machine, need = choices.machine[choice[real]], choices.need[choice[real]]
            time = self.layout.grain.times(machine, units[real])
            context.changed("exchange", map(Change, machine.data, need.data, time.data))


def is_small(plan: Plan) -> bool:
    return len(plan.time) + len(plan.demand) <= _SMALL_NODES or len(plan.rate) <= _SMALL_PAIRS


def _has_time(best: Best) -> bool:
    return best.context.time_left > (0.0 if best.has_plan else -_GRACE)


def _within_reach(best: Best, relaxed: Relaxed) -> Plan:
    """The plan. With time up, a large one keeps only the pairs of the continuous plan."""
    plan, runs = best.plan, relaxed.runs
    if best.context.time_left > 0 or len(plan.rate) < _MOST_LATE_PAIRS:
        return plan
    keep = np.zeros(len(plan.rate), dtype=bool)
    keep[plan.find_pairs(runs.machine, runs.need)] = True
    return with_pairs(plan, keep)
