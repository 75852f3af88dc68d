"""The plant's part of the general model: machines, rules and limits. A new rule is one more block.

The blocks of columns:

    x      per pair: its running time, in steps if the machine has them
    on     per pair that a rule must know of: 1 if it runs
    peak   if asked for: the highest load
    extra  if asked for, per machine: the time beyond what it has

What is to be made is left open. `model.py` adds that for a goal.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.highs.blocks import ONE, Builder, Subset, Terms, row_scales
from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import SUMMED


class ExtraTime(NamedTuple):
    """Time beyond `plan.time`, per machine or for each: what a unit costs, and the most."""

    cost: Floats | float
    upper: Floats | float = np.inf


class PlantDraft(Builder):
    """A model with all the plant's blocks, to which the caller adds those of the demand.

    `running` and `setting_up` are the pairs' charges for a unit of time. More than `wanted` of a
    need is of no use, and more than `allowed` is forbidden; both only keep the big Ms small.
    With `peaked`, those machines keep to the share `peak` of their time, which costs 1.

    Per pair, `x` is its column, `made` the output of a unit of that, and `longest` its upper bound.
    """

    def __init__(
        self,
        plan: Plan,
        *,
        running: Floats | float = 0.0,
        setting_up: Floats | float = 0.0,
        wanted: Floats,
        allowed: Floats | float = np.inf,
        peaked: Flags | None = None,
        extra: ExtraTime | None = None,
    ) -> None:
        super().__init__()
        self.plan, self.wanted, self._grain = plan, wanted, Grain.of(plan)
        grain, self._machine = self._grain, plan.machine
        self._unit, self._shortest = grain.size[self._machine], grain.least[self._machine]
        self._setup, self._stepped = plan.pairs.column("setup"), grain.whole[self._machine]
        self.made = plan.rate * self._unit
        self._crowded = Subset(grain.slots < np.diff(plan.start))
        cap, makers = plan.rules.max_machines, np.bincount(plan.need, minlength=len(plan.demand))
        self._split = Subset((cap > 0) & (cap < makers))
        self._floored = self._shortest > self._stepped  # a minimum of one whole step needs no row
        counted = self._crowded.marked[self._machine] | self._split.marked[plan.need]
        self._switched = np.flatnonzero(self._floored | counted | (self._setup > 0))

        self.longest = np.full(len(plan.rate), np.inf)
        if plan.discrete_rules:
            time = grain.supply if extra is None else (plan.time + extra.upper) / grain.size
            self.longest = self._longest(time, np.broadcast_to(allowed, len(wanted)))
        pairs, fixed = np.arange(len(plan.rate)), (setting_up * self._setup)[self._switched]
        cost = running * self._unit
        self.x = self.add_columns("x", "pair", pairs, cost, self.longest, self._stepped)
        self._on = self.add_columns("on", "pair", self._switched, fixed, 1.0, True)
        self._add_machines(peaked, extra)
        self._add_switches()
        self._add_caps()
        self._add_max_time()
        self._add_limits()

    def useful_output(self) -> Floats:
        """`made`, but no more than gives all that is wanted in the shortest run.

        In a row that asks for at least so much, that keeps the numbers tame, and a switch that is
        all but off from making anything.
        """
        wanted, shortest = self.wanted[self.plan.need], self._shortest
        enough = np.divide(wanted, shortest, out=self.made.copy(), where=shortest > 0)
        return np.where(enough > 0, np.minimum(self.made, enough), self.made)

    def _longest(self, time: Floats, allowed: Floats) -> Floats:
        """The longest run worth having. It is also the big M of the pair's switch."""
        plan, stepped, shortest = self.plan, self._stepped, self._shortest
        max_time = np.where(plan.rules.max_time > 0, plan.rules.max_time, np.inf)[plan.need]
        fits = np.minimum(time[self._machine], max_time / self._unit) - self._setup / self._unit
        fits = np.minimum(fits, allowed[plan.need] / self.made)
        fits = np.where(stepped, np.floor(fits * (1 + SUMMED)), fits)
        enough = self.wanted[plan.need] / self.made
        enough = np.where(stepped, np.ceil(enough * (1 - SUMMED)), enough)
        enough = np.maximum(enough, shortest * (enough > 0))
        longest = np.minimum(np.maximum(fits, shortest), enough)
        return np.where(fits < shortest * (1 - SUMMED), 0.0, longest)

    def _time_terms(self, rows: Subset, owner: Ints, per: Floats | float = 1.0) -> list[Terms]:
        """Running and set-up time, in units of `per`."""
        setup = (self._setup / per)[self._switched]
        running = rows.terms(owner, self.x, self._unit / per)
        return [running, rows.terms(owner[self._switched], self._on, setup)]

    def _add_machines(self, peaked: Flags | None, extra: ExtraTime | None) -> None:
        """Each machine keeps to its time, counted in its steps."""
        grain, time = self._grain, self.plan.time / self._grain.size
        rows, most = Subset(np.ones(len(time), dtype=bool)), grain.supply
        terms = self._time_terms(rows, self._machine, self._unit)
        if extra is not None:
            upper = extra.upper
            if self.plan.discrete_rules:
                taken = self.longest * self._unit + self._setup
                upper = np.minimum(upper, np.bincount(self._machine, taken, len(time)))
            bought = self.add_columns("extra", "machine", rows.keys, extra.cost, upper)
            terms.append((rows.keys, bought, -1 / grain.size))
            most = time
        if peaked is not None:
            terms.append((rows.keys, self.add_columns("peak", "", ONE, 1.0, 1.0), -time * peaked))
            most = np.where(peaked, 0.0, most)
        self.add_rows("machine", "machine", rows.keys, *terms, upper=most)

    def _add_switches(self) -> None:
        """A pair has no time unless it is on, and then at least the minimum run."""
        pairs, row, on = self._switched, np.arange(len(self._switched)), self._on
        terms = (row, self.x[pairs], 1.0), (row, on, -self.longest[pairs])
        self.add_rows("runs", "pair", pairs, *terms, upper=0)
        floored = Subset(self._floored)
        run = floored.terms(pairs, self.x[pairs], 1.0)
        minimum = floored.terms(pairs, on, -self._shortest[pairs])
        self.add_rows("min_run", "pair", floored.keys, run, minimum, lower=0)

    def _add_caps(self) -> None:
        """So many products on a machine, and so many machines on a need."""
        rules, crowded, split = self.plan.rules, self._crowded, self._split
        terms = crowded.terms(self._machine[self._switched], self._on, 1.0)
        cap = rules.max_products[crowded.keys]
        self.add_rows("max_products", "machine", crowded.keys, terms, upper=cap)
        terms = split.terms(self.plan.need[self._switched], self._on, 1.0)
        cap = rules.max_machines[split.keys]
        self.add_rows("max_machines", "need", split.keys, terms, upper=cap)

    def _add_max_time(self) -> None:
        most = self.plan.rules.max_time
        rows = Subset(most > 0)
        terms = self._time_terms(rows, self.plan.need)
        self.add_rows("max_time", "need", rows.keys, *terms, upper=most[rows.keys])

    def _add_limits(self) -> None:
        limits = self.plan.limits
        limit, pair, running, setting_up = limits.draw(self.plan)
        running, sets_up = running * self._unit[pair], self._setup[pair] > 0
        on = self._on[np.searchsorted(self._switched, pair[sets_up])]
        terms = (
            (limit, self.x[pair], running),
            (limit[sets_up], on, (setting_up * self._setup[pair])[sets_up]),
        )
        keys, scale = np.arange(len(limits.names)), row_scales(limits.available, limit, running)
        self.add_rows("limit", "limit", keys, *terms, upper=limits.available, scale=scale)
