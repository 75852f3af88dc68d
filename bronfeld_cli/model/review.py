"""How good somebody's own allocation is: what it breaks, what it makes, and what is on offer."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags, Floats
from bronfeld_cli.model.breaches import Breach, breaches
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Solution, meets
from bronfeld_cli.model.tolerances import OFF_RULE, OPTIMAL_GAP


@dataclass(frozen=True, eq=False)
class Review:
    """`runs` set against `best`, the solution of the same plan under the same rules."""

    runs: Allocation
    best: Solution

    def __post_init__(self) -> None:
        """A solve needs no cost for what it would never make, but this allocation may make it."""
        goal, plan, runs = self.best.aim, self.plan, self.runs
        if goal.kind.is_money:
            for k in np.flatnonzero(np.isnan(goal.run_values(plan, runs)))[:1]:
                raise InputError(
                    f"the allocation makes {plan.need_name(runs.need[k])!r} on "
                    f"{plan.machines[runs.machine[k]]!r}, and the plan lacks a number for the "
                    f"{goal.name} of that; give it, as 0 if there is none"
                )

    @property
    def plan(self) -> Plan:
        return self.best.plan

    @property
    def highs_ran(self) -> bool:
        return self.best.highs_ran

    @cached_property
    def faults(self) -> list[Breach]:
        return breaches(self.plan, self.runs, self.best.aim)

    @cached_property
    def need_sets(self) -> Floats:
        """The sets that each need's output and stock are enough for; NaN if no set needs it."""
        plan = self.plan
        return (self.runs.output(plan) + plan.stock) / np.where(
            plan.demand > 0, plan.demand, np.nan
        )

    @property
    def sets(self) -> Floats:
        """The same for each product."""
        return self.plan.needs.least(self.need_sets)

    @property
    def mu(self) -> float | None:
        """The sets made by the allocation as written. An impossible pair makes nothing."""
        return float(np.nanmin(self.sets)) if self.plan.has_assortment else None

    @property
    def limiting(self) -> Flags:
        """The products that set μ."""
        return self.sets <= (self.mu or 0.0) * (1 + OPTIMAL_GAP)

    @property
    def best_mu(self) -> float | None:
        """The best μ known. A sound allocation may beat a solve that stopped at its limit."""
        known = (self.best.mu, self.best.most_sets, None if self.faults else self.mu)
        return max((mu for mu in known if mu is not None), default=None)

    @property
    def gain(self) -> float | None:
        """The sets on offer. It is negative if the allocation makes more only by its faults."""
        best, own = self.best_mu, self.mu
        return None if best is None or own is None else _difference(best, own)

    @property
    def falls_short(self) -> bool:
        """Whether the allocation makes fewer sets than the goal requires."""
        required = self.best.aim.required_sets
        return self.mu is not None and not meets(self.mu * (1 + OFF_RULE), required)

    @cached_property
    def objective(self) -> float:
        """The allocation's own figure under the goal."""
        return self.best.aim.value(self.plan, self.runs)

    @property
    def best_objective(self) -> float:
        """The best figure known."""
        if self.faults or self.falls_short:
            return self.best.objective
        return min(self.best.objective, self.objective, key=lambda x: self.best.aim.sign * x)

    @property
    def saving(self) -> float:
        """What the best allocation would save or earn. Only faults or a shortfall make it < 0."""
        return self.best.aim.sign * _difference(self.objective, self.best_objective) + 0.0


def _difference(one: float, other: float) -> float:
    return one - other if abs(one - other) > OPTIMAL_GAP * max(abs(one), abs(other)) else 0.0
