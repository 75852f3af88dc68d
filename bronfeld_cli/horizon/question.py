"""What is asked over the periods, with every goal in the same terms.

Arrays by period have a row for each period, and a column for each product or machine.
"""

import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.goals.continuous import without_discrete_rules
from bronfeld_cli.horizon.unrolling import unrolled
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan


class Charges(NamedTuple):
    """A summed objective as something to make small. None of them is below 0."""

    running: Floats  # per pair of one period, for a unit of running time
    setting_up: Floats  # the same for a unit of set-up time
    overtime: Floats  # per machine, on top of those
    holding: Floats  # per product, for a unit in stock at the end of a period
    backlog: Floats  # per product, for a unit that is owed then
    price: Floats  # per product, earned by a unit that is delivered


class Prices(NamedTuple):
    """What a proof starts from. The machines' prices follow from these."""

    order: Floats  # by period: what one more unit of that order costs, before what it earns
    need: Floats | None = None  # with operations: how a product's price is shared between them
    limit: Floats | None = None
    max_time: Floats | None = None  # per need


class Answer(NamedTuple):
    """A plan as a solver found it, before it is checked."""

    runs: Allocation  # on the unrolled plan
    delivered: Floats  # by period: what is handed over then, for its own order or a late one
    prices: Prices | None = None


@dataclass(frozen=True, eq=False)
class Question:
    """`build_ahead` is less than the number of periods."""

    plan: Plan
    unrolled: Plan
    build_ahead: int
    goal: Goal

    @classmethod
    def of(cls, plan: Plan, goal: Goal, build_ahead: int | None = None) -> "Question":
        last = len(plan.by_period.labels) - 1
        ahead = last if build_ahead is None else min(int(build_ahead), last)
        return cls(plan, unrolled(plan), ahead, goal)

    def aimed(self, goal: Goal) -> "Question":
        return replace(self, goal=goal)

    def with_orders(self, amounts: Floats) -> "Question":
        """The most sets, where one set is these amounts by period."""
        plan = copy.copy(self.plan)
        plan.set_by_period(plan.by_period._replace(assortment=amounts))
        return Question.of(plan, Goal(), self.build_ahead)

    def without_rules(self) -> "Question":
        """The question itself if it has no discrete rules."""
        if not self.plan.discrete_rules:
            return self
        return Question.of(without_discrete_rules(self.plan), self.goal, self.build_ahead)

    @property
    def periods(self) -> int:
        return len(self.plan.by_period.labels)

    @property
    def assortment(self) -> Floats:
        return self.plan.by_period.assortment

    @cached_property
    def stock(self) -> Floats:
        """The opening stock of each product."""
        return self.plan.stock[self.plan.needs.first]

    @cached_property
    def least(self) -> Floats:
        """By period: what must be delivered in time. Where μ is the objective, μ says that."""
        least = self.goal.required_sets * self.assortment
        return np.fmax(least, self.plan.sales.get("min", 0.0)) if self.goal.kind.sells else least

    @cached_property
    def most(self) -> Floats:
        """By period: the whole order, which is infinite where any amount sells."""
        if not self.goal.kind.sells:
            return self.goal.sets * self.assortment
        ordered = self.assortment if self.plan.has_assortment else np.inf
        stated = self.plan.sales.get("max", np.nan)
        return np.maximum(np.where(np.isnan(stated), ordered, stated), self.least)

    @cached_property
    def charges(self) -> Charges:
        """All 0 unless the goal is summed. A plan's holding and overtime count only in money."""
        plan, kind = self.plan, self.goal.kind
        running, setting_up, price = _split_earnings(plan, self.goal)
        holding = np.nan_to_num(plan.sales.get("holding_cost", np.zeros(len(price))))
        return Charges(
            running=running,
            setting_up=setting_up,
            overtime=np.nan_to_num(plan.overtime_cost) * kind.is_money,
            holding=holding * kind.is_money,
            backlog=price * kind.may_fall_short,
            price=price * kind.sells,
        )

    @cached_property
    def earned(self) -> Floats:
        """By period: what a unit delivered then takes off the loss, by its price or its backlog."""
        periods_left = np.arange(self.periods, 0, -1)[:, None]
        earned: Floats = self.charges.price + periods_left * self.charges.backlog
        return earned

    @cached_property
    def stock_sold(self) -> Floats:
        """Per product: the opening stock that sells. That is no earning of this plan."""
        sold: Floats = np.minimum(self.stock, self.most.sum(axis=0))
        return sold

    @property
    def offset(self) -> float:
        """The loss, but for holding the opening stock, if nothing is made or delivered."""
        if self.goal.kind.may_fall_short:
            return float((self.earned * self.most).sum())
        return float((self.charges.price * self.stock_sold).sum())


def _split_earnings(plan: Plan, goal: Goal) -> tuple[Floats, Floats, Floats]:
    """The charges for running and setting up, and what a product earns once it is delivered.

    A profit given by machine becomes that of the best machine, and a charge on the others.
    """
    running, setting_up, when_finished = map(np.nan_to_num, goal.charges(plan))
    earned = np.nan_to_num(goal.earnings(plan)).clip(0)
    in_running = ((earned + when_finished)[plan.needs.product] * plan.needs.is_first)[plan.need]
    running = running + in_running * plan.rate
    best = np.zeros(len(plan.demand))
    np.maximum.at(best, plan.need, -running / plan.rate)
    running = np.maximum(running + best[plan.need] * plan.rate, 0.0)
    return running, setting_up, earned + plan.needs.total(best)
