"""A plan under rules as a running HiGHS solve, whose plans are mended and offered to a `Best`."""

import math

import numpy as np

from bronfeld_cli.engine.highs.blocks import Model
from bronfeld_cli.engine.highs.model import build_model, columns_of
from bronfeld_cli.engine.highs.process import Highs
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.mending import mended
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import OPTIMAL_GAP


class Mip:
    """HiGHS at work from the best plan on. Leaving the context stops it.

    With `part`, it has only the pairs of that plan, and its `floor` holds only for those.
    """

    def __init__(self, best: Best, part: Plan | None = None, **options: float) -> None:
        self.best, self.plan = best, part or best.plan
        self.floor, self.is_over = -math.inf, False
        self._failure: str | None = None
        self._claimed = math.inf  # the least loss that HiGHS has claimed for a plan
        plan, goal = self.plan, best.goal
        model = build_model(plan, goal, -best.floor if goal.name == "sets" else math.inf)
        self._model = model if goal.name in ("sets", "profit") else _with_whole_jobs(plan, model)
        first = None if best.runs is None else columns_of(plan, goal, self._model, best.runs)
        self._highs = Highs(self._model, first, best.floor, options)

    def __enter__(self) -> "Mip":
        return self

    def __exit__(self, *_: object) -> None:
        self._highs.stop()

    @property
    def has_news(self) -> bool:
        return self._highs.has_news

    def poll(self, seconds: float) -> bool:
        """Wait so long for the next report. True if it brought a better plan."""
        news = self._highs.news(seconds)
        self.floor = -math.inf if news.failure else max(self.floor, news.bound)
        self.is_over, self._failure = news.finished or bool(news.failure), news.failure
        if news.values is None:
            return False
        self._claimed = min(self._claimed, float(self._model.cost @ news.values))
        return self.best.offer(mended(self.plan, self.best.goal, self._model, news.values))

    def warnings(self) -> list[str]:
        """What went wrong, in sentences."""
        failed = [f"HiGHS stopped before it closed the gap: {self._failure}"] * bool(self._failure)
        return failed + self.rejections()

    def rejections(self) -> list[str]:
        """A sentence, if HiGHS claimed a better plan than any that passed the check."""
        if not self._claimed + OPTIMAL_GAP * abs(self._claimed) < self.best.loss:
            return []
        return [
            f"HiGHS offered a plan with the objective {self.best.goal.sign * self._claimed:.10g}, "
            "which did not hold when checked against the plan's own numbers"
        ]


def _with_whole_jobs(plan: Plan, model: Model) -> Model:
    """Where the amount is fixed and one machine makes it, a pair that is on makes it all.

    HiGHS then sees an assignment problem, and whether its costs are whole numbers.
    """
    lower, runs, caps = model.row_lower.copy(), model.rows["runs"], model.rows["max_machines"]
    is_unsplit = np.zeros(len(plan.demand), dtype=bool)
    is_unsplit[caps.keys] = plan.rules.max_machines[caps.keys] == 1
    lower[runs.places[is_unsplit[plan.need[runs.keys]]]] = 0.0
    return model._replace(row_lower=lower)
