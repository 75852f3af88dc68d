"""A plan under rules as a running HiGHS solve, whose plans are mended and offered to a `Best`."""

import math

from bronfeld_cli.engine.highs.model import build_model, columns_of
from bronfeld_cli.engine.highs.process import Highs
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.mending import mended
from bronfeld_cli.plan import Plan
from bronfeld_cli.tolerances import OPTIMAL_GAP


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
        self._model = build_model(plan, goal, -best.floor if goal.name == "sets" else math.inf)
        first = None if best.runs is None else columns_of(plan, goal, self._model, best.runs)
        self._highs = Highs(self._model, first, best.floor, options)

    def __enter__(self) -> "Mip":
        return self

    def __exit__(self, *_: object) -> None:
        self._highs.stop()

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
        said = [f"HiGHS stopped before it closed the gap: {self._failure}"] * bool(self._failure)
        if self._claimed + OPTIMAL_GAP * abs(self._claimed) < self.best.loss:
            claim = self.best.goal.sign * self._claimed
            said.append(
                f"HiGHS offered a plan with the objective {claim:.10g}, which did not hold when "
                "checked against the plan's own numbers"
            )
        return said
