"""The stock balances of an allocation, from the plan's own numbers. They judge every solver."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bronfeld_cli.horizon.question import Question
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.tolerances import DUST, OFF_RULE, OVERLOAD, SPENT


@dataclass(frozen=True, eq=False)
class Balances:
    """What is made, delivered, carried and owed, by period and product."""

    question: Question
    runs: Allocation
    made: Floats  # what passed all its operations
    delivered: Floats

    @classmethod
    def of(cls, question: Question, runs: Allocation, wanted: Floats | None = None) -> "Balances":
        """Deliver as much of `wanted` as is at hand and on order. By default that is every order.

        Where μ is the objective, the complete sets are delivered.
        """
        made, kind = finished(question, runs), question.goal.kind
        if kind.counts_sets:
            wanted = float(np.nanmin(sets_of_each(question, made))) * question.assortment
        elif wanted is None or not kind.chooses_output:
            wanted = np.full(made.shape, np.inf)
        return cls(question, runs, made, _delivered(question, made, wanted.clip(0)))

    @cached_property
    def sets(self) -> float | None:
        """The most sets whose orders the output and the stock would meet, each in its period."""
        if not self.question.plan.has_assortment:
            return None
        return float(np.nanmin(sets_of_each(self.question, self.made)))

    @cached_property
    def carried(self) -> Floats:
        """The stock at the end of each period."""
        supplied = self.question.stock + self.made.cumsum(axis=0)
        return _left(supplied, self.delivered.cumsum(axis=0))

    @cached_property
    def backlog(self) -> Floats:
        """What is owed at the end of each period, under a goal that lets an order wait."""
        if not self.question.goal.kind.may_fall_short:
            return np.zeros(self.made.shape)
        return _left(self.question.most.cumsum(axis=0), self.delivered.cumsum(axis=0))

    @property
    def lacking(self) -> Floats:
        """What each order gets less than it must, rounding forgiven."""
        least = self.question.least
        forgiven = OFF_RULE * least + OVERLOAD * least.sum(axis=0)
        return np.where(self.delivered < least - forgiven, least - self.delivered, 0.0)

    @cached_property
    def overtime(self) -> Floats:
        """The overtime that each machine works, by period."""
        plan = self.question.unrolled
        beyond = _left(self.runs.used(plan), plan.time - plan.overtime)
        return np.minimum(beyond, plan.overtime).reshape(self.question.periods, -1)

    @cached_property
    def run_charges(self) -> Floats:
        """What each run is charged for its time."""
        question, runs = self.question, self.runs
        pair = question.unrolled.find_pairs(runs.machine, runs.need)
        pair = np.where(pair < 0, -1, pair % max(len(question.plan.rate), 1))
        running, setting_up = (np.append(charge, 0.0)[pair] for charge in question.charges[:2])
        charged: Floats = running * runs.time + setting_up * runs.setups(question.unrolled)
        return charged

    @property
    def earnings(self) -> Floats:
        """Per product: what its output sells for. The opening stock sells first."""
        sold = _left(self.delivered.sum(axis=0), self.question.stock_sold)
        return self.question.charges.price * sold

    @property
    def run_values(self) -> Floats:
        """Each run's cost or profit. A product's earnings go to the runs of its last operation."""
        plan, runs, count = self.question.unrolled, self.runs, len(self.question.stock)
        product = plan.needs.product[runs.need] % count
        output = runs.time * runs.rates(plan) * np.roll(plan.needs.is_first, -1)[runs.need]
        share = output / np.bincount(product, output, count)[product].clip(1e-300)
        losses: Floats = self.run_charges - share * self.earnings[product]
        return self.question.goal.sign * losses + 0.0

    @property
    def loss(self) -> float:
        """The objective as something to make small."""
        return self.question.goal.sign * self.objective

    @cached_property
    def objective(self) -> float:
        question, goal = self.question, self.question.goal
        if goal.kind.counts_sets:
            return self.sets or 0.0
        if not (goal.kind.is_money or goal.kind.may_fall_short):
            return Goal(goal.name).value(question.unrolled, self.runs)
        charges = question.charges
        by_product = charges.holding * self.carried + charges.backlog * self.backlog
        paid = self.run_charges.sum() + (charges.overtime * self.overtime).sum() + by_product.sum()
        return goal.sign * float(paid - self.earnings.sum()) + 0.0


def finished(question: Question, runs: Allocation) -> Floats:
    """By period: the amount of each product that passes all its operations then."""
    plan = question.unrolled
    return plan.needs.least(runs.output(plan)).reshape(question.periods, -1)


def sets_of_each(question: Question, made: Floats) -> Floats:
    """Per product: the most sets that its output and stock are enough for; NaN if none needs it.

    What the output lacks of μ sets is a convex, piecewise linear function of μ, and the opening
    stock must cover it. Newton's method comes down on that μ in a few steps.
    """
    ordered, stock = question.assortment.sum(axis=0), question.stock
    sets = (stock + made.sum(axis=0)) / np.where(ordered > 0, ordered, np.inf)
    while True:
        supply, demand = _uncovered(question, made, sets)
        fewer = np.divide(stock + supply, demand, out=sets.copy(), where=demand > 0)
        if not (fewer < sets).any():
            return np.where(ordered > 0, sets, np.nan)
        sets = np.minimum(sets, fewer)


def _uncovered(question: Question, made: Floats, sets: Floats) -> tuple[Floats, Floats]:
    """The orders that the output falls short of at these sets: what they get, and their size.

    Output is used oldest first. A stretch of orders starts afresh once some output has grown too
    old to use, and counts when the output runs out.
    """
    so_far, count = made.cumsum(axis=0), made.shape[1]
    supply, demand, start, stretch = np.zeros((4, count))
    for t, orders in enumerate(question.assortment):
        if t > question.build_ahead:
            too_old = so_far[t - question.build_ahead - 1]
            is_fresh = too_old > start + sets * stretch
            start, stretch = np.where(is_fresh, too_old, start), stretch * ~is_fresh
        stretch = stretch + orders
        runs_out = (start + sets * stretch >= so_far[t]) & (stretch > 0)
        supply, demand = supply + (so_far[t] - start) * runs_out, demand + stretch * runs_out
        start, stretch = np.where(runs_out, so_far[t], start), stretch * ~runs_out
    return supply, demand


def _delivered(question: Question, made: Floats, wanted: Floats) -> Floats:
    """The oldest output that may still be used goes first, and the opening stock last."""
    kind, delivered = question.goal.kind, np.zeros(made.shape)
    stock, at_hand, owed = question.stock, np.zeros(made.shape[1]), np.zeros(made.shape[1])
    so_far = made.cumsum(axis=0)
    for t in range(question.periods):
        at_hand = at_hand + made[t]
        if t > question.build_ahead:
            recent = so_far[t] - so_far[t - question.build_ahead - 1]
            at_hand = np.minimum(at_hand, recent + SPENT * so_far[t] * (recent > 0))
        owed = wanted[t] if kind.counts_sets else question.most[t] + owed * kind.may_fall_short
        asked = np.minimum(wanted[t], owed)
        of_output = np.minimum(asked, at_hand)
        of_stock = np.minimum(asked - of_output, stock)
        at_hand, stock, delivered[t] = at_hand - of_output, stock - of_stock, of_output + of_stock
        owed = np.where(np.isfinite(owed), owed - delivered[t], 0.0).clip(0)
    return delivered


def _left(whole: Floats, part: Floats) -> Floats:
    return np.where(whole - part > DUST * whole, whole - part, 0.0)
