"""A plan and a goal as a general model, for HiGHS and for export. A new rule is one more block.

The blocks of columns:

    mu        under the goal `sets`: μ
    peak      under `level`: the highest load
    x         per pair: its running time, in steps if the machine has them
    on        per pair that a rule must know of: 1 if it runs
    extra     under `extra_time`, per machine: the time beyond what it has
    finished  under `profit`, per product with operations: the amount that passed them all
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.highs.blocks import Builder, Model, Terms
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import SUMMED

# Solvers drop tiny coefficients and take huge sides for infinite, so a row that leaves this range
# is rescaled.
_COMFORTABLE = 1e6

_ONE = np.zeros(1, dtype=int)


def build_model(plan: Plan, goal: Goal | None = None, ceiling: float = np.inf) -> Model:
    """The model minimises `goal.sign` times the objective. `goal.sets` must be finite.

    Under the goal `sets`, a known `ceiling` on μ makes it tighter.
    """
    goal = goal or Goal()
    draft = _Draft(plan, goal, ceiling)
    for add in (_needs, _machines, _switches, _caps, _max_time, _limits, _sales):
        add(draft)
    return draft.model()


def columns_of(plan: Plan, goal: Goal, model: Model, runs: Allocation) -> Floats:
    """An allocation as the values of the model's columns."""
    count = Grain.of(plan).pair_counts(plan, runs)
    values = model.gather(
        mu=runs.sets(plan),
        peak=Goal("level").value(plan, runs),
        x=count,
        on=count > 0,
        extra=np.maximum(runs.used(plan) - plan.time, 0.0),
        finished=plan.needs.least(runs.output(plan)),
    )
    return np.minimum(values, model.upper)


class _Subset(NamedTuple):
    """The marked needs or machines, as the keys of a block of rows."""

    marked: Flags

    @property
    def keys(self) -> Ints:
        return np.flatnonzero(self.marked)

    def terms(self, owner: Ints, column: Ints, value: Floats | float) -> Terms:
        """Entries in the rows of their owners. Those of unmarked owners are left out."""
        kept, row = self.marked[owner], self.marked.cumsum() - 1
        return row[owner[kept]], column[kept], np.broadcast_to(value, len(kept))[kept]


class _Draft(Builder):
    """The columns of a plan's pairs, and what the blocks of rows share. Arrays are per pair."""

    def __init__(self, plan: Plan, goal: Goal, ceiling: float) -> None:
        super().__init__()
        self.plan, self.goal, self.grain = plan, goal, Grain.of(plan)
        grain, self.machine = self.grain, plan.machine
        self.unit, self.least = grain.size[self.machine], grain.least[self.machine]
        self.setup, stepped = plan.pairs.column("setup"), grain.whole[self.machine]
        self.made = plan.rate * self.unit
        self.crowded = _Subset(grain.slots < np.diff(plan.start))
        cap, makers = plan.rules.max_machines, np.bincount(plan.need, minlength=len(plan.demand))
        self.split = _Subset((cap > 0) & (cap < makers))
        self.floored = self.least > stepped  # a minimum of one whole step needs no row
        counted = self.crowded.marked[self.machine] | self.split.marked[plan.need]
        self.switched = np.flatnonzero(self.floored | counted | (self.setup > 0))

        running, setting_up = np.zeros((2, len(plan.rate)))
        if goal.name in ("time", "cost", "profit"):
            running, setting_up = map(np.nan_to_num, goal.charges(plan)[:2])
        self.wanted = goal.output_range(plan)[0]
        if goal.name == "sets":
            self.wanted = (np.where(plan.demand > 0, ceiling, 0) * plan.demand - plan.stock).clip(0)
        self.most = self._most(running < 0) if plan.discrete_rules else np.inf
        if goal.name == "sets":
            self.add_columns("mu", "", _ONE, -1.0, ceiling)
        if goal.name == "level":
            self.add_columns("peak", "", _ONE, 1.0, 1.0)
        pairs, fixed = np.arange(len(plan.rate)), (setting_up * self.setup)[self.switched]
        self.x = self.add_columns("x", "pair", pairs, running * self.unit, self.most, stepped)
        self.on = self.add_columns("on", "pair", self.switched, fixed, 1.0, True)

    def _most(self, pays: Flags) -> Floats:
        """The longest run worth having. It is also the big M of the pair's switch."""
        plan, goal, stepped = self.plan, self.goal, self.grain.whole[self.machine]
        time = np.where(goal.name == "extra_time", np.inf, self.grain.supply[self.machine])
        max_time = np.where(plan.rules.max_time > 0, plan.rules.max_time, np.inf)[plan.need]
        room = np.minimum(time, max_time / self.unit) - self.setup / self.unit
        if goal.name == "profit":
            pays = pays | (goal.charges(plan).finished < 0)[plan.product]
        room = np.minimum(room, goal.output_range(plan)[1][plan.need] / self.made)
        room = np.where(stepped, np.floor(room * (1 + SUMMED)), room)
        enough = np.where(pays, np.inf, self.wanted[plan.need] / self.made)
        enough = np.where(stepped, np.ceil(enough * (1 - SUMMED)), enough)
        enough = np.maximum(enough, self.least * (enough > 0))
        most = np.minimum(np.maximum(room, self.least), enough)
        return np.where(room < self.least * (1 - SUMMED), 0.0, most)

    def time_terms(self, rows: _Subset, owner: Ints, per: Floats | float = 1.0) -> list[Terms]:
        """Running and set-up time, in units of `per`."""
        setup = (self.setup / per)[self.switched]
        running = rows.terms(owner, self.x, self.unit / per)
        return [running, rows.terms(owner[self.switched], self.on, setup)]


def _needs(draft: _Draft) -> None:
    """Each need gets its part of the sets."""
    plan, needs = draft.plan, np.arange(len(draft.plan.demand))
    # No rate counts for more than makes all that is wanted in the shortest run. That keeps the
    # numbers tame, and a switch that is all but off from making anything.
    enough = np.divide(
        draft.wanted[plan.need], draft.least, out=draft.made.copy(), where=draft.least > 0
    )
    made = np.where(enough > 0, np.minimum(draft.made, enough), draft.made)
    terms: list[Terms] = [(plan.need, draft.x, made)]
    size = least = draft.goal.output_range(plan)[0]
    if draft.goal.name == "sets":
        terms.append((needs, draft.columns["mu"].places, -plan.demand))
        size, least = plan.demand, 0.0 - plan.stock
    scale = row_scales(size, plan.need, made)
    draft.add_rows("product", "need", needs, *terms, lower=least, scale=scale)


def _machines(draft: _Draft) -> None:
    """Each machine keeps to its time, counted in its steps."""
    grain, goal, time = draft.grain, draft.goal, draft.plan.time / draft.grain.size
    rows, most = _Subset(np.ones(len(time), dtype=bool)), grain.supply
    terms = draft.time_terms(rows, draft.machine, draft.unit)
    if goal.name == "level":
        terms.append((rows.keys, draft.columns["peak"].places, -time))
        most = np.zeros(len(time))
    if goal.name == "extra_time":
        busiest = np.bincount(draft.machine, draft.most * draft.unit + draft.setup, len(time))
        extra = draft.add_columns("extra", "machine", rows.keys, 1.0, busiest)
        terms.append((rows.keys, extra, -1 / grain.size))
        most = time
    draft.add_rows("machine", "machine", rows.keys, *terms, upper=most)


def _switches(draft: _Draft) -> None:
    """A pair has no time unless it is on, and then at least the minimum run."""
    pairs, row = draft.switched, np.arange(len(draft.switched))
    most = np.broadcast_to(draft.most, len(draft.x))[pairs]
    draft.add_rows("runs", "pair", pairs, (row, draft.x[pairs], 1), (row, draft.on, -most), upper=0)
    floored = _Subset(draft.floored)
    terms = (pairs, draft.x[pairs], 1.0), (pairs, draft.on, -draft.least[pairs])
    draft.add_rows("min_run", "pair", floored.keys, *(floored.terms(*t) for t in terms), lower=0)


def _caps(draft: _Draft) -> None:
    """So many products on a machine, and so many machines on a need."""
    rules, crowded, split = draft.plan.rules, draft.crowded, draft.split
    terms = crowded.terms(draft.machine[draft.switched], draft.on, 1.0)
    cap = rules.max_products[crowded.keys]
    draft.add_rows("max_products", "machine", crowded.keys, terms, upper=cap)
    terms = split.terms(draft.plan.need[draft.switched], draft.on, 1.0)
    draft.add_rows("max_machines", "need", split.keys, terms, upper=rules.max_machines[split.keys])


def _max_time(draft: _Draft) -> None:
    most = draft.plan.rules.max_time
    rows = _Subset(most > 0)
    terms = draft.time_terms(rows, draft.plan.need)
    draft.add_rows("max_time", "need", rows.keys, *terms, upper=most[rows.keys])


def _limits(draft: _Draft) -> None:
    limits = draft.plan.limits
    limit, pair, running, setting_up = limits.draw(draft.plan)
    running, sets_up = running * draft.unit[pair], draft.setup[pair] > 0
    on = draft.on[np.searchsorted(draft.switched, pair[sets_up])]
    terms = (
        (limit, draft.x[pair], running),
        (limit[sets_up], on, (setting_up * draft.setup[pair])[sets_up]),
    )
    keys, scale = np.arange(len(limits.names)), row_scales(limits.available, limit, running)
    draft.add_rows("limit", "limit", keys, *terms, upper=limits.available, scale=scale)


def _sales(draft: _Draft) -> None:
    """No more is made than sells, and a product earns only for what passed all its operations."""
    plan, goal = draft.plan, draft.goal
    if goal.name != "profit":
        return
    most, charge = goal.output_range(plan)[1], goal.charges(plan).finished
    rows, scale = _Subset(np.isfinite(most)), row_scales(plan.demand, plan.need, draft.made)
    terms = rows.terms(plan.need, draft.x, draft.made)
    draft.add_rows("max", "need", rows.keys, terms, upper=most[rows.keys], scale=scale[rows.keys])

    # Where a rate has a profit of its own, one operation alone could pay. So they are tied, too.
    earns = (charge < 0) | (
        ("profit" in plan.pairs.columns) & (np.bincount(plan.needs.product) > 1)
    )
    rows, products = _Subset(earns[plan.needs.product]), np.flatnonzero(earns)
    supply = np.bincount(plan.need, draft.most * draft.made, len(most)).astype(float)
    upper = np.minimum(goal.sales_range(plan)[1], plan.needs.least(supply))[products]
    finished = draft.add_columns("finished", "product", products, charge[products], upper)
    own = finished[np.searchsorted(products, plan.needs.product[rows.keys])]
    passed = rows.terms(plan.need, draft.x, draft.made), (np.arange(len(own)), own, -1.0)
    may_overshoot = draft.least.any()  # whole steps and minimum runs cannot stop at an exact amount
    sides = {"lower": 0.0, "upper": np.inf if may_overshoot else 0.0}
    draft.add_rows("passed", "need", rows.keys, *passed, **sides, scale=scale[rows.keys])


def row_scales(side: Floats, row: Ints, coefficient: Floats) -> Floats:
    """For each row, a power of two that centres it on 1, or 1 if the row is fine."""
    low, high = np.where(side > 0, side, np.inf), side.copy()
    np.minimum.at(low, row, coefficient)
    np.maximum.at(high, row, coefficient)
    low, high = np.where(high > 0, low, 1.0), np.where(high > 0, high, 1.0)
    fine = (low >= 1 / _COMFORTABLE) & (high <= _COMFORTABLE)
    return np.where(fine, 1.0, np.exp2(-np.round(np.log2(low * high) / 2)))
