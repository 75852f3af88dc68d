"""An answer over periods that has been checked against its plan."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from bronfeld_cli.horizon.balances import Balances
from bronfeld_cli.horizon.options import needs_balances
from bronfeld_cli.horizon.question import Question
from bronfeld_cli.model.arrays import Columns, Floats, Ints
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Sensitivity, Solution
from bronfeld_cli.model.tolerances import DUST


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HorizonSolution(Solution):
    """Every table has its rows period by period, and in the plan's order within one.

    `runs`, the prices and `extra_time` count machines, needs and limits in that way too.
    """

    balances: Balances
    compare: Callable[[], "HorizonSolution | None"] | None = None

    @classmethod
    def of_one_period(cls, plan: Plan, solution: Solution) -> "HorizonSolution":
        """The answer to a plan's only period, under that period's label."""
        balances = Balances.of(Question.of(plan, solution.aim), solution.runs)
        return cls(**_fields(solution, plan), balances=balances).with_sensitivity(
            solution.sensitivity
        )

    def with_sensitivity(self, undated: Sensitivity | None) -> "HorizonSolution":
        """A copy with the sensitivity of the unrolled plan."""
        if undated is None:
            return self
        machines, products = self._dated(undated.machines), self._dated(undated.products)
        return replace(self, sensitivity=undated._replace(machines=machines, products=products))

    @property
    def periods(self) -> list[str]:
        """The labels in order. A plan that only pays for overtime or stock has none."""
        return list(self.plan.periods.labels) if self.plan.periods else []

    @property
    def build_ahead(self) -> int:
        """The most periods by which anything could be made early."""
        return self.balances.question.build_ahead

    @cached_property
    def without_building_ahead(self) -> "HorizonSolution | None":
        """The answer under `--build-ahead 0`, if there is one. It is solved on first use."""
        return self if self.compare is None else self.compare()

    @cached_property
    def unrolled(self) -> Solution:
        """The runs and the prices on a plan without periods, which has the plant once for each."""
        return Solution(**_fields(self, self.balances.question.unrolled))

    @property
    def product_prices(self) -> Floats | None:
        return self.unrolled.product_prices

    @cached_property
    def allocation_columns(self) -> Columns:
        columns = dict(self.unrolled.allocation_columns)
        if self.aim.kind.is_money and needs_balances(self.plan, self.aim):
            columns[self.goal] = self.balances.run_values
        return columns | self.period_column(self.runs.machine // len(self.plan.time))

    @cached_property
    def machine_columns(self) -> Columns:
        columns, worked = self._dated(self.unrolled.machine_columns), self.balances.overtime
        if self.plan.overtime.any():
            columns["overtime"] = worked.ravel()
            if self.aim.kind.is_money:
                columns["overtime_cost"] = (
                    worked * self.balances.question.charges.overtime
                ).ravel()
        return columns

    @cached_property
    def product_columns(self) -> Columns:
        balances, surplus = self.balances, np.zeros(self.balances.made.shape)
        supplied = balances.question.stock + balances.made.sum(axis=0)
        left = supplied - (self.mu or 0.0) * self.plan.assortment
        surplus[-1] = np.where(left > DUST * supplied, left, 0.0)
        columns = self._dated(self.unrolled.product_columns) | {"surplus": surplus.ravel()}
        if "short" in columns:
            columns["short"] = balances.backlog.ravel()
        columns["delivered"] = balances.delivered.ravel()
        columns["carried"], columns["backlog"] = balances.carried.ravel(), balances.backlog.ravel()
        if self.balances.question.charges.holding.any():
            columns["holding_cost"] = (
                balances.carried * self.balances.question.charges.holding
            ).ravel()
        return columns

    @cached_property
    def operation_columns(self) -> Columns:
        return self._dated(self.unrolled.operation_columns)

    @cached_property
    def limit_columns(self) -> Columns:
        return self._dated(self.unrolled.limit_columns)

    def period_column(self, places: Ints) -> Columns:
        """The labels of these periods, as a column to add to others."""
        labels = np.array(self.periods, dtype=object)
        return {"period": labels[places].tolist()} if self.periods else {}

    def _dated(self, columns: Columns) -> Columns:
        rows, periods = len(next(iter(columns.values()))), self.balances.question.periods
        return {**columns, **self.period_column(np.repeat(np.arange(periods), rows // periods))}


def _fields(solution: Solution, plan: Plan) -> dict[str, Any]:
    """Those that every solution has, with another plan."""
    own = {field.name: getattr(solution, field.name) for field in fields(Solution)}
    return {**own, "plan": plan}
