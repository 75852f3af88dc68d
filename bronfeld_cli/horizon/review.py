"""Somebody's own allocation over periods, judged by the stock balances."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.balances import Balances, sets_of_each
from bronfeld_cli.horizon.solution import HorizonSolution
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.breaches import Breach, breaches
from bronfeld_cli.model.review import Review
from bronfeld_cli.model.solution import Solution


@dataclass(frozen=True, eq=False)
class HorizonReview(Review):
    """`runs` and the faults count machines, needs and limits as the unrolled plan does."""

    best: HorizonSolution

    def __post_init__(self) -> None:
        Review(self.runs, self.best.unrolled)  # it refuses a run whose cost is missing

    @property
    def highs_ran(self) -> bool:
        return self.best.highs_ran or self._chooses_deliveries

    @cached_property
    def balances(self) -> Balances:
        """With the deliveries that make the most of the runs."""
        question, wanted = self.best.balances.question, None
        if self._chooses_deliveries:
            from bronfeld_cli.horizon.general.linear import best_deliveries

            wanted = best_deliveries(question, self.runs, SolveContext())
        return Balances.of(question, self.runs, wanted)

    @cached_property
    def faults(self) -> list[Breach]:
        balances, plan = self.balances, self.balances.question.unrolled
        least = np.fmax(plan.sales.get("min", 0.0), 0.0) * self.best.aim.kind.sells
        delivered, floor = balances.delivered.ravel(), np.broadcast_to(least, len(plan.assortment))
        short = np.flatnonzero((balances.lacking.ravel() > 0) & (delivered < floor))
        return breaches(plan, self.runs) + [
            Breach("min", -1, int(plan.needs.first[j]), float(delivered[j]), float(floor[j]))
            for j in short
        ]

    @cached_property
    def need_sets(self) -> Floats:
        """Per need of the plan itself: the sets of its product, over all periods."""
        return sets_of_each(self.balances.question, self.balances.made)[self.plan.needs.product]

    @cached_property
    def objective(self) -> float:
        return self.balances.objective

    @property
    def _chooses_deliveries(self) -> bool:
        """Whether it may pay to hold something back, so that to deliver at once is not best."""
        question = self.best.balances.question
        kind, expires = question.goal.kind, question.build_ahead < question.periods - 1
        if kind.may_fall_short:
            return bool(expires and question.stock.any())
        return bool(kind.sells and question.least.any() and question.periods > 1)


def review_of(runs: Allocation, best: Solution) -> Review:
    """The review that suits the solution."""
    return HorizonReview(runs, best) if isinstance(best, HorizonSolution) else Review(runs, best)
