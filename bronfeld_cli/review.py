"""How good somebody's own allocation is: what it breaks, what it makes, and what is on offer."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from bronfeld_cli.allocation import OVERLOAD, Allocation
from bronfeld_cli.arrays import Flags, Floats
from bronfeld_cli.plan import Plan
from bronfeld_cli.rules import RuleName
from bronfeld_cli.solution import OPTIMAL_GAP, Solution, forgiven


class Fault(NamedTuple):
    """One reason why an allocation cannot be run. `product` is -1 for a whole machine's fault."""

    kind: Literal["overload", "impossible_pair"] | RuleName
    machine: int
    product: int
    value: float
    limit: float


@dataclass(frozen=True, eq=False)
class Review:
    """`runs` set against `best`, the solution of the same plan under the same rules."""

    runs: Allocation
    best: Solution

    @property
    def plan(self) -> Plan:
        return self.best.plan

    @cached_property
    def faults(self) -> list[Fault]:
        """Overloads, then impossible pairs, then broken rules."""
        plan, (machine, product, time) = self.plan, self.runs
        used = self.runs.used(plan)
        overloads = [
            Fault("overload", i, -1, float(used[i]), float(plan.time[i]))
            for i in np.flatnonzero(used > plan.time * (1 + OVERLOAD)).tolist()
        ]
        impossible = [
            Fault("impossible_pair", int(machine[k]), int(product[k]), float(time[k]), 0.0)
            for k in np.flatnonzero((self.runs.rates(plan) == 0) & (time > 0))
        ]
        broken = [Fault(*breach) for breach in plan.rules.breaches(machine, product, time)]
        return overloads + impossible + broken

    @cached_property
    def sets(self) -> Floats:
        """The sets that each product's output is enough for; NaN if a set does not need it."""
        need = self.plan.assortment
        return self.runs.output(self.plan) / np.where(need > 0, need, np.nan)

    @property
    def mu(self) -> float:
        """The sets made by the allocation as written. An impossible pair makes nothing."""
        return float(np.nanmin(self.sets))

    @property
    def limiting(self) -> Flags:
        """The products that set μ."""
        return self.sets <= self.mu * (1 + OPTIMAL_GAP)

    @property
    def best_mu(self) -> float:
        """The best μ known. A sound allocation may beat a solve that stopped at its limit."""
        return self.best.mu if self.faults else max(self.best.mu, self.mu)

    @property
    def gain(self) -> float:
        """The sets on offer. It is negative if the allocation makes more only by its faults."""
        gain = self.best_mu - self.mu
        return gain if abs(gain) > OPTIMAL_GAP * self.best_mu else 0.0


def meets(mu: float, required: float) -> bool:
    """Whether μ ≥ `required`, forgiving its last digits."""
    return forgiven(mu) >= required
