"""What is asked of a plan, and what an allocation is worth by that measure."""

from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.values import LARGEST

if TYPE_CHECKING:
    from bronfeld_cli.model.allocation import Allocation
    from bronfeld_cli.model.plan import Plan

# `extra_time` is the engine's own: the least time beyond the machines' that makes the sets.
GoalName = Literal["sets", "time", "cost", "level", "profit", "extra_time"]

GOALS: tuple[GoalName, ...] = ("sets", "time", "cost", "level", "profit")

# The columns that count only under a goal.
ROLES_OF_GOAL: dict[GoalName, tuple[str, ...]] = {
    "cost": ("cost", "time_cost"),
    "profit": ("cost", "time_cost", "price", "profit", "min", "max"),
}


class Charges(NamedTuple):
    """Time, cost or lost profit as a sum to make small. NaN marks a number that is missing."""

    running: Floats  # per pair, for a unit of running time
    setting_up: Floats  # per pair, for a unit of set-up time
    finished: Floats  # per product, for a unit that passed all its operations; never above 0


class Goal(NamedTuple):
    """`sets` must be made. It is 0 where there is no such floor, and inf for "the most"."""

    name: GoalName = "sets"
    sets: float = 0.0

    @classmethod
    def of(cls, name: str | None, sets: float | str | None) -> "Goal":
        """The goal that `--goal` and `--sets` ask for."""
        name = name or ("sets" if sets is None else "time")
        if name not in GOALS:
            raise InputError(f"--goal is {name!r}; use {', '.join(GOALS[:-1])} or {GOALS[-1]}")
        if sets is None:
            return cls(name, 0.0 if name in ("sets", "profit") else 1.0)
        if sets != "max" and (isinstance(sets, str) or not 0 <= sets <= LARGEST):
            raise InputError(f"--sets is {sets!r}; use max, or a number that is not negative")
        if name == "sets" and sets != "max":
            raise InputError("--goal sets makes the most sets; drop --sets, or give --goal time")
        return cls() if name == "sets" else cls(name, np.inf if sets == "max" else float(sets))

    @property
    def sign(self) -> float:
        """The factor that turns the objective into something to make small."""
        return -1.0 if self.name in ("sets", "profit") else 1.0

    def charges(self, plan: "Plan") -> Charges:
        """For the goals `time`, `cost` and `profit`."""
        columns, none = plan.pairs.columns, np.zeros(len(plan.rate))
        if self.name == "time":
            return Charges(none + 1, none + 1, np.zeros(len(plan.assortment)))
        earned = np.zeros(len(plan.assortment))
        by_unit, hourly = columns.get("cost", none), columns.get("time_cost", none)
        if self.name == "profit" and ("profit" in columns or "profit" in plan.sales):
            by_unit, hourly = -columns.get("profit", none), none
            earned = plan.sales.get("profit", earned)
        elif self.name == "profit":
            earned = plan.sales.get("price", earned + np.nan)
        # What is earned waits for the last operation. With just one, it goes with the pairs.
        waits = ((np.bincount(plan.needs.product) > 1) | self._may_overshoot(plan)) & (earned > 0)
        at_once = np.where(plan.needs.is_first, np.where(waits, 0.0, earned)[plan.needs.product], 0)
        running = hourly + (by_unit - at_once[plan.need]) * plan.rate
        return Charges(running, hourly, np.where(waits, -earned, 0.0))

    def output_range(self, plan: "Plan") -> tuple[Floats, Floats]:
        """The least and the most to make of each need. Stock counts towards both."""
        least, most = self.sales_range(plan)
        most = np.where(self._may_overshoot(plan), np.inf, most)
        return least[plan.needs.product], most[plan.needs.product]

    def sales_range(self, plan: "Plan") -> tuple[Floats, Floats]:
        """The least and the most of each product that counts, beyond its stock."""
        least, most = self.sets * plan.assortment, np.full(len(plan.assortment), np.inf)
        if self.name == "profit":
            least = np.fmax(least, plan.sales.get("min", 0.0))
            if plan.has_assortment:
                most = np.maximum(plan.assortment, least)
            stated = plan.sales.get("max", most)
            most = np.where(np.isnan(stated), most, stated)
        stock = plan.stock[plan.needs.first]
        return np.maximum(least - stock, 0.0), np.maximum(most - stock, 0.0)

    def _may_overshoot(self, plan: "Plan") -> Flags:
        """The products of which more may be made than sells.

        Where `--sets` asks for the whole assortment and no `max` is stated, just one amount sells.
        Whole steps and minimum runs seldom hit it, so the rest is made and earns nothing.
        """
        is_coarse = plan.rules.shortest.any()
        if (
            self.name != "profit"
            or self.sets < 1
            or not is_coarse
            or "profit" in plan.pairs.columns
        ):
            return np.zeros(len(plan.assortment), dtype=bool)
        return np.isnan(plan.sales.get("max", np.nan)) & (plan.assortment > 0)

    def value(self, plan: "Plan", runs: "Allocation") -> float:
        """The objective of an allocation. An impossible pair only takes time."""
        if self.name == "sets":
            return runs.sets(plan)
        used = runs.used(plan)
        if self.name == "time":
            return float(used.sum())
        if self.name == "level":
            return float((used[plan.time > 0] / plan.time[plan.time > 0]).max(initial=0.0))
        if self.name == "extra_time":
            return float(np.maximum(used - plan.time, 0.0).sum())
        return float(self.run_values(plan, runs).sum())

    def run_values(self, plan: "Plan", runs: "Allocation") -> Floats:
        """Each run's cost or profit. A product's earnings go to the runs of its last operation."""
        charges, pair = self.charges(plan), plan.find_pairs(runs.machine, runs.need)
        running, setting_up = (np.append(charge, 0.0)[pair] for charge in charges[:2])
        values: Floats = running * runs.time + setting_up * runs.setups(plan)
        if charges.finished.any():
            output, last = runs.output(plan), np.append(plan.needs.first, 0)[1:] - 1
            by_unit = np.zeros(len(output))
            sold = np.minimum(plan.needs.least(output), self.sales_range(plan)[1])
            earned = charges.finished * sold
            by_unit[last] = earned / np.where(output[last] > 0, output[last], 1.0)
            values += by_unit[runs.need] * runs.time * runs.rates(plan)
        return self.sign * values + 0.0
