"""An answer that has been checked against its plan."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Columns, Floats, Ints
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.goal_kinds import GoalName
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.read_as import checks, read_as
from bronfeld_cli.model.tolerances import DUST
from bronfeld_cli.model.trace import Phase

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "within_epsilon", "limit"]


class Milestone(NamedTuple):
    """The bracket on the optimum after an iteration."""

    t: int
    lower: float
    upper: float
    phase: Phase = "search"  # the part that ran the iteration
    by_highs: bool = False  # whether that part had HiGHS solve a linear program


class Sensitivity(NamedTuple):
    """How μ answers to a change in one number of the plan. NaN is unknown; inf is no limit.

    machines: name, available, gain, up_to, loss, down_to, one_sided. Each extra unit of time
        adds `gain` sets until the time is `up_to`; each unit less costs `loss` until `down_to`.
    products: name, assortment, loss, up_to, gain, down_to, one_sided. At the margin, an extra unit
        in the assortment costs `loss` sets and a unit less gains `gain`. Within the range, a
        change d gives exactly μ / (1 + d · slope / μ), the slope being `loss` or `gain`.
    pairs: machine, product, operation if any, rate, break_even, for each pair with no time.
        Above the rate `break_even` the pair raises μ.

    `one_sided` marks a tie, where gain and loss differ. Unless `exact`, the figures come from the
    final allocation alone: a range may reach further, and a break-even rate may lie higher.
    Under another goal, gains and losses are in that goal's unit.
    """

    machines: Columns
    products: Columns
    pairs: Columns
    exact: bool


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """`mu` is what the allocation really makes, and `upper_bound` is proved.

    `status`, `gap` and the prices refer to the goal. A price is never a loss: it is what a unit
    more of a machine's time or of a limit gains or saves. A need's is what a unit more of it
    costs; under `profit` that is negative where `max` holds a product back.

    `allocation`, `machines`, `products`, `operations` and `limits` are data frames with the fields
    of the JSON output.
    """

    plan: Plan
    status: Status
    method: str
    mu: float | None  # None, like `upper_bound`, if the plan has no assortment
    upper_bound: float | None
    runs: Allocation
    bounds: tuple[Milestone, ...]
    need_prices: Floats | None = None
    machine_prices: Floats | None = None
    no_prices_reason: str | None = None  # a sentence, present just when the prices are None
    continuous_mu: float | None = None  # under shop-floor rules: the most sets without them
    sensitivity: Sensitivity | None = None
    warnings: tuple[str, ...] = ()
    aim: Goal = field(default_factory=Goal)  # with the sets that were in the end required
    goal_figures: tuple[float, float] | None = None  # the objective and its bound, unless μ is it
    continuous_objective: float | None = None  # under rules and a goal: its optimum without them
    most_sets: float | None = None  # under a goal: the best μ that the search found
    sets_asked: float | None = None  # `--sets`, if that many cannot be made
    extra_time: Floats | None = None  # then, per machine: the least more time that would do
    limit_prices: Floats | None = None
    max_time_prices: Floats | None = None  # per need
    highs_ran: bool = False
    interrupted: bool = False  # `stop` ended the search

    @property
    def goal(self) -> GoalName:
        return self.aim.name

    @property
    def objective(self) -> float:
        """The goal's figure: sets, time, cost, the peak load, profit or shortage."""
        return self._figures[0]

    @property
    def objective_bound(self) -> float:
        """No allocation has a better objective."""
        return self._figures[1]

    @property
    def iterations(self) -> int:
        """The number of iterations run."""
        return len(self.bounds)

    @property
    def gap(self) -> float:
        """The most that the objective can be off the optimum, as a share of the greater."""
        less, more = sorted(map(abs, self._figures))
        if self.objective * self.objective_bound < 0:
            less = -less
        return 1 - less / more if more > 0 else 0.0

    @property
    def whole_sets(self) -> int | None:
        """μ rounded down, forgiving the last digits: 2.9999999999999996 is 3 sets."""
        return None if self.mu is None else whole_sets(self.mu)

    @property
    def read_as(self) -> list[str]:
        """How the plan was understood."""
        return list(read_as(self.plan, self.goal, self.aim.sets))

    @property
    def checks(self) -> list[str]:
        """The reader's guesses that could change the answer."""
        return checks(self.plan, self.goal, self.most_sets or self.mu)

    @property
    def time_unit(self) -> str | None:
        return self.plan.source.time_unit

    @property
    def product_prices(self) -> Floats | None:
        """A product's price is that of all its operations."""
        return None if self.need_prices is None else self.plan.needs.total(self.need_prices)

    @property
    def allocation(self) -> "pd.DataFrame":
        """A row per run: machine, product, time, output; and operation and setup, if any."""
        return _frame(self.allocation_columns)

    @property
    def machines(self) -> "pd.DataFrame":
        """A row per machine: name, available, used, idle, price; setup and extra_time, if any."""
        return _frame(self.machine_columns)

    @property
    def products(self) -> "pd.DataFrame":
        """A row per product: name, assortment, output, surplus, price; stock and short, if any."""
        return _frame(self.product_columns)

    @property
    def operations(self) -> "pd.DataFrame":
        """A row per product and operation: product, operation, output, price."""
        return _frame(self.operation_columns)

    @property
    def limits(self) -> "pd.DataFrame":
        """A row per shared limit: name, available, used, price."""
        return _frame(self.limit_columns)

    @cached_property
    def allocation_columns(self) -> Columns:
        plan, runs = self.plan, self.runs
        columns: Columns = {
            "machine": [plan.machines[i] for i in runs.machine.tolist()],
            **need_columns(plan, runs.need),
            "time": runs.time,
            "output": runs.time * runs.rates(plan),
        }
        if "setup" in plan.discrete_rules:
            columns["setup"] = runs.setups(plan)
        if self.aim.kind.is_money:
            columns[self.goal] = self.aim.run_values(plan, runs)
        return columns

    @cached_property
    def machine_columns(self) -> Columns:
        columns = machine_columns(self.plan, self.runs)
        setup = {"setup": columns.pop("setup")} if "setup" in columns else {}
        extra = {} if self.extra_time is None else {"extra_time": self.extra_time}
        price = _or_nan(self.machine_prices, len(self.plan.time))
        return {**columns, "price": price, **setup, **extra}

    @cached_property
    def product_columns(self) -> Columns:
        plan = self.plan
        output, stock = plan.needs.least(self.runs.output(plan)), plan.stock[plan.needs.first]
        columns: Columns = {
            "name": list(plan.products),
            "assortment": plan.assortment,
            "output": output,
            "surplus": _excess(output + stock, plan.assortment * (self.mu or 0.0)),
            "price": _or_nan(self.product_prices, len(output)),
        }
        if stock.any():
            columns["stock"] = stock
        if self.aim.kind.may_fall_short:
            columns["short"] = self.aim.short(plan, self.runs)
        return columns

    @cached_property
    def operation_columns(self) -> Columns:
        plan = self.plan
        rows = np.arange(len(plan.demand) * plan.has_operations)
        return {
            **need_columns(plan, rows),
            "operation": list(plan.needs.operation or ()),
            "output": self.runs.output(plan)[rows],
            "price": _or_nan(self.need_prices, len(plan.demand))[rows],
        }

    @cached_property
    def limit_columns(self) -> Columns:
        limits = self.plan.limits
        return {
            "name": list(limits.names),
            "available": limits.available,
            "used": self.runs.drawn(self.plan),
            "price": _or_nan(self.limit_prices, len(limits.names)),
        }

    @property
    def _figures(self) -> tuple[float, float]:
        return self.goal_figures or (self.mu or 0.0, self.upper_bound or 0.0)

    def __repr__(self) -> str:
        figures = f"mu={self.mu!r}, upper_bound={self.upper_bound!r}"
        if not self.aim.kind.counts_sets:
            figures = f"{self.goal}={self.objective!r}, mu={self.mu!r}"
        return f"<Solution: {self.status}, {figures}>"


def need_columns(plan: Plan, needs: Ints) -> Columns:
    """The product of each need by name, and its operation in a plan that has them."""
    columns: Columns = {"product": [plan.products[j] for j in plan.needs.product[needs].tolist()]}
    if operations := plan.needs.operation:
        columns["operation"] = [operations[k] for k in needs.tolist()]
    return columns


def machine_columns(plan: Plan, runs: Allocation) -> Columns:
    """How an allocation loads the machines. `used` includes `setup`."""
    used = runs.used(plan)
    columns: Columns = {
        "name": list(plan.machines),
        "available": plan.time,
        "used": used,
        "idle": _excess(plan.time, used),
    }
    if "setup" in plan.discrete_rules:
        columns["setup"] = np.bincount(runs.machine, runs.setups(plan), len(used)).astype(float)
    return columns


def whole_sets(mu: float) -> int:
    """μ rounded down, forgiving its last digits."""
    return math.floor(forgiven(mu))


def meets(mu: float, required: float) -> bool:
    """Whether μ ≥ `required`, forgiving its last digits."""
    return forgiven(mu) >= required


def forgiven(mu: float) -> float:
    """μ, with what rounding may have taken from it."""
    return mu + min(mu * DUST, 1e-3)


def _excess(whole: Floats, part: Floats) -> Floats:
    return np.where(whole - part > DUST * whole, whole - part, 0.0)


def _or_nan(values: Floats | None, count: int) -> Floats:
    return np.full(count, np.nan) if values is None else values


def _frame(columns: Columns) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(columns)
