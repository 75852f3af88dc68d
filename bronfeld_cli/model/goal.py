"""What is asked of a plan, and what an allocation is worth by that measure.

The goals themselves are defined in `goal_kinds.py`. Here their definitions meet a plan's numbers.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model import goal_kinds
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags, Floats
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.goal_kinds import KINDS, GoalKind, GoalName
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import DUST
from bronfeld_cli.model.values import LARGEST


class Charges(NamedTuple):
    """A summed objective as something to make small. NaN marks a number that is missing."""

    running: Floats  # per pair, for a unit of running time
    setting_up: Floats  # per pair, for a unit of set-up time
    finished: Floats  # per product, for a unit that passed all its operations; never above 0


class Goal(NamedTuple):
    """A goal and its `--sets`, which is 0 where there is none, and inf for "the most"."""

    name: GoalName = "sets"
    sets: float = 0.0

    @classmethod
    def of(cls, name: str | None, sets: float | str | None) -> "Goal":
        """The goal that `--goal` and `--sets` ask for."""
        name = name or ("sets" if sets is None else "time")
        if name not in goal_kinds.GOALS:
            *others, last = goal_kinds.GOALS
            raise InputError(f"--goal is {name!r}; use {', '.join(others)} or {last}")
        kind = KINDS[name]
        if sets is None:
            return cls(name, kind.default_sets)
        if sets != "max" and (isinstance(sets, str) or not 0 <= sets <= LARGEST):
            raise InputError(f"--sets is {sets!r}; use max, or a number that is not negative")
        if kind.counts_sets and sets != "max":
            raise InputError("--goal sets makes the most sets; drop --sets, or give --goal time")
        if kind.may_fall_short and sets == "max":
            raise InputError(
                f"--goal {name} counts what is short of a number of sets, and nothing is short of "
                "the most; give --sets a number, or give --goal time"
            )
        return cls() if kind.counts_sets else cls(name, np.inf if sets == "max" else float(sets))

    @property
    def kind(self) -> GoalKind:
        return KINDS[self.name]

    @property
    def sign(self) -> float:
        """The factor that turns the objective into something to make small."""
        return self.kind.sign

    @property
    def required_sets(self) -> float:
        """The sets that every answer must make."""
        return 0.0 if self.kind.may_fall_short else self.sets

    def charges(self, plan: Plan) -> Charges:
        """With `offset`, they add up to `sign` times a summed objective. Other goals have none."""
        columns, none = self._counted(plan, plan.pairs.columns), np.zeros(len(plan.rate))
        hourly = columns.get("time_cost", none) + self.kind.time_charge
        by_unit = columns.get("cost", none) - columns.get("profit", 0.0)
        earned = self.earnings(plan)
        waits = self._is_paid_when_finished(plan) & (earned > 0)
        at_once = np.where(plan.needs.is_first, np.where(waits, 0.0, earned)[plan.needs.product], 0)
        running = hourly + (by_unit - at_once[plan.need]) * plan.rate
        return Charges(running, hourly, np.where(waits, -earned, 0.0))

    def earnings(self, plan: Plan) -> Floats:
        """What a finished unit of each product brings: its price, its profit or its penalty."""
        sales, none = self._counted(plan, plan.sales), np.zeros(len(plan.assortment))
        if self.kind.may_fall_short:
            return np.nan_to_num(sales.get("penalty", none + 1), nan=1.0)
        if self.kind.sells and not self._is_net(plan):
            return sales.get("price", none + np.nan)
        return sales.get("profit", none)

    def forfeits(self, plan: Plan) -> Floats:
        """Per pair: its own profit, which `charges` counts for a unit that may then not sell."""
        profit = self._counted(plan, plan.pairs.columns).get("profit", 0.0)
        return np.where(self._is_paid_when_finished(plan)[plan.product], np.fmax(profit, 0.0), 0.0)

    def unpaid(self, plan: Plan, runs: Allocation) -> Floats:
        """The part of each run's output that loses its `forfeits`. The best paid sells first."""
        profit = runs.of_column(plan, self.forfeits(plan))
        order = np.lexsort((-profit, runs.need))
        made, need = (runs.time * runs.rates(plan) * (profit > 0))[order], runs.need[order]
        sold = self.sold(plan, runs)[plan.needs.product]
        unpaid = np.zeros(len(made))
        for k in np.flatnonzero(made).tolist():
            paid = min(made[k], sold[need[k]])
            unpaid[order[k]], sold[need[k]] = made[k] - paid, sold[need[k]] - paid
        return unpaid

    def offset(self, plan: Plan) -> float:
        """`sign` times a summed objective if nothing is made: the penalties of all the orders."""
        if not self.kind.may_fall_short:
            return 0.0
        return float((self.earnings(plan) * self.sales_range(plan)[1]).sum())

    def output_range(self, plan: Plan) -> tuple[Floats, Floats]:
        """The least and the most to make of each need. Stock counts towards both."""
        least, most = self.sales_range(plan)
        most = np.where(self._may_overshoot(plan), np.inf, most)
        return least[plan.needs.product], most[plan.needs.product]

    def sales_range(self, plan: Plan) -> tuple[Floats, Floats]:
        """The least and the most of each product that counts, beyond its stock."""
        least, most = self.required_sets * plan.assortment, np.full(len(plan.assortment), np.inf)
        if self.kind.may_fall_short:
            most = self.sets * plan.assortment
        if self.kind.sells:
            least = np.fmax(least, plan.sales.get("min", 0.0))
            if plan.has_assortment:
                most = np.maximum(plan.assortment, least)
            stated = plan.sales.get("max", most)
            most = np.where(np.isnan(stated), most, stated)
            least = np.minimum(least, most)  # rounding may take the most sets past a max
        stock = plan.stock[plan.needs.first]
        return np.maximum(least - stock, 0.0), np.maximum(most - stock, 0.0)

    def stated_range(self, plan: Plan) -> tuple[Floats, Floats]:
        """The least and the most to make of each need by its product's own `min` and `max`."""
        blank = np.full(len(plan.assortment), np.nan)
        least = np.fmax(plan.sales.get("min", blank), 0.0)[plan.needs.product]
        most = np.fmin(plan.sales.get("max", blank), np.inf)[plan.needs.product]
        return np.maximum(least - plan.stock, 0.0), np.maximum(most - plan.stock, 0.0)

    def sold(self, plan: Plan, runs: Allocation) -> Floats:
        """The amount of each product that passes all its operations, and counts."""
        return np.minimum(plan.needs.least(runs.output(plan)), self.sales_range(plan)[1])

    def short(self, plan: Plan, runs: Allocation) -> Floats:
        """What each product lacks of `sets`, with its stock counted and rounding forgiven."""
        wanted = self.sets * plan.assortment
        lacking = wanted - plan.needs.least(runs.output(plan) + plan.stock)
        return np.where(lacking > DUST * wanted, lacking, 0.0)

    def value(self, plan: Plan, runs: Allocation) -> float:
        """The objective of an allocation. An impossible pair only takes time."""
        kind = self.kind
        if kind.counts_sets:
            return runs.sets(plan)
        if kind.may_fall_short:
            return float((self.earnings(plan) * self.short(plan, runs)).sum())
        if kind.is_money:
            return float(self.run_values(plan, runs).sum())
        used = runs.used(plan)
        if kind.lowers_peak:
            return float((used[plan.time > 0] / plan.time[plan.time > 0]).max(initial=0.0))
        if kind.buys_time:
            return float(np.maximum(used - plan.time, 0.0).sum())
        return kind.time_charge * float(used.sum())

    def run_values(self, plan: Plan, runs: Allocation) -> Floats:
        """Each run's cost or profit. A product's earnings go to the runs of its last operation."""
        charges = self.charges(plan)
        running, setting_up = (runs.of_column(plan, charge) for charge in charges[:2])
        values: Floats = running * runs.time + setting_up * runs.setups(plan)
        if charges.finished.any():
            output, last = runs.output(plan), np.append(plan.needs.first, 0)[1:] - 1
            by_unit = np.zeros(len(output))
            earned = charges.finished * self.sold(plan, runs)
            by_unit[last] = earned / np.where(output[last] > 0, output[last], 1.0)
            values += by_unit[runs.need] * runs.time * runs.rates(plan)
        if "profit" in self._counted(plan, plan.pairs.columns):
            values += runs.of_column(plan, self.forfeits(plan)) * self.unpaid(plan, runs)
        return self.sign * values + 0.0

    def _is_net(self, plan: Plan) -> bool:
        """Whether the goal takes a profit from the plan, which is then already net of costs."""
        return "profit" in self.kind.roles and "profit" in {*plan.pairs.columns, *plan.sales}

    def _counted(self, plan: Plan, columns: Mapping[str, Floats]) -> dict[str, Floats]:
        """Those of the plan's columns that go into the objective."""
        roles = ("profit",) if self._is_net(plan) else self.kind.roles
        return {role: columns[role] for role in roles if role in columns}

    def _is_paid_when_finished(self, plan: Plan) -> Flags:
        """The products whose earnings cannot go with each unit that a pair makes."""
        has_operations = np.bincount(plan.needs.product) > 1
        return has_operations | self._may_overshoot(plan) | self.kind.may_fall_short

    def _may_overshoot(self, plan: Plan) -> Flags:
        """The products of which more may be made than counts.

        Whole steps and minimum runs seldom hit an amount exactly. The surplus earns nothing, and
        only a product's own `max` forbids it.
        """
        if not (self.kind.chooses_output and plan.rules.shortest.any()):
            return np.zeros(len(plan.assortment), dtype=bool)
        stated = plan.sales.get("max", np.nan) if self.kind.sells else np.nan
        return np.isnan(stated) & np.isfinite(self.sales_range(plan)[1])
