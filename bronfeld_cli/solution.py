"""An answer that has been checked against its plan."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.arrays import Columns, Floats
from bronfeld_cli.plan import Plan

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "within_epsilon", "limit"]

# The relative gap between μ and its proved bound at which a plan counts as optimal.
OPTIMAL_GAP = 1e-9

# An idle time, a surplus or a missing part of a set below this share is rounding.
_DUST = 1e-10


class Bounds(NamedTuple):
    """The bracket on the optimum after an iteration."""

    t: int
    lower: float
    upper: float


class Sensitivity(NamedTuple):
    """How μ answers to a change in one number of the plan. NaN is unknown; inf is no limit.

    machines: name, available, gain, up_to, loss, down_to, one_sided. Each extra unit of time
        adds `gain` sets until the time is `up_to`; each unit less costs `loss` until `down_to`.
    products: name, assortment, loss, up_to, gain, down_to, one_sided. At the margin, an extra unit
        in the assortment costs `loss` sets and a unit less gains `gain`. Within the range, a
        change d gives exactly μ / (1 + d · slope / μ), the slope being `loss` or `gain`.
    pairs: machine, product, rate, break_even, for each pair that has a rate but no time.
        Above the rate `break_even` the pair raises μ.

    `one_sided` marks a tie, where gain and loss differ. Unless `exact`, the figures come from the
    final allocation alone: a range may reach further, and a break-even rate may lie higher.
    """

    machines: Columns
    products: Columns
    pairs: Columns
    exact: bool


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """`mu` is what the allocation really makes, and `upper_bound` is proved.

    `allocation`, `machines` and `products` are data frames with the fields of the JSON output.
    """

    plan: Plan
    status: Status
    method: str
    mu: float
    upper_bound: float
    runs: Allocation
    bounds: tuple[Bounds, ...]
    product_prices: Floats | None = None
    machine_prices: Floats | None = None
    no_prices_reason: str | None = None  # a sentence, present just when the prices are None
    continuous_mu: float | None = None  # under shop-floor rules: the optimum without them
    sensitivity: Sensitivity | None = None
    warnings: tuple[str, ...] = ()

    @property
    def iterations(self) -> int:
        """The number of iterations run."""
        return len(self.bounds)

    @property
    def gap(self) -> float:
        """The most that μ can be short of the optimum, as a share of the upper bound."""
        return 1 - self.mu / self.upper_bound if self.upper_bound > 0 else 0.0

    @property
    def whole_sets(self) -> int:
        """μ rounded down, forgiving the last digits: 2.9999999999999996 is 3 sets."""
        return whole_sets(self.mu)

    @property
    def allocation(self) -> "pd.DataFrame":
        """A row per run: machine, product, time, output."""
        return _frame(self.allocation_columns)

    @property
    def machines(self) -> "pd.DataFrame":
        """A row per machine: name, available, used, idle, price."""
        return _frame(self.machine_columns)

    @property
    def products(self) -> "pd.DataFrame":
        """A row per product: name, assortment, output, surplus, price."""
        return _frame(self.product_columns)

    @cached_property
    def allocation_columns(self) -> Columns:
        plan, runs = self.plan, self.runs
        return {
            "machine": [plan.machines[i] for i in runs.machine.tolist()],
            "product": [plan.products[j] for j in runs.product.tolist()],
            "time": runs.time,
            "output": runs.time * runs.rates(plan),
        }

    @cached_property
    def machine_columns(self) -> Columns:
        time, used = self.plan.time, self.runs.used(self.plan)
        return {
            "name": list(self.plan.machines),
            "available": time,
            "used": used,
            "idle": _excess(time, used),
            "price": _or_nan(self.machine_prices, len(time)),
        }

    @cached_property
    def product_columns(self) -> Columns:
        assortment, output = self.plan.assortment, self.runs.output(self.plan)
        return {
            "name": list(self.plan.products),
            "assortment": assortment,
            "output": output,
            "surplus": _excess(output, assortment * self.mu),
            "price": _or_nan(self.product_prices, len(assortment)),
        }

    def __repr__(self) -> str:
        return f"<Solution: {self.status}, mu={self.mu!r}, upper_bound={self.upper_bound!r}>"


def whole_sets(mu: float) -> int:
    """μ rounded down, forgiving its last digits."""
    return math.floor(forgiven(mu))


def forgiven(mu: float) -> float:
    """μ, with what rounding may have taken from it."""
    return mu + min(mu * _DUST, 1e-3)


def _excess(whole: Floats, part: Floats) -> Floats:
    return np.where(whole - part > _DUST * whole, whole - part, 0.0)


def _or_nan(values: Floats | None, count: int) -> Floats:
    return np.full(count, np.nan) if values is None else values


def _frame(columns: Columns) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(columns)
