"""Any model under HiGHS's MIP solver, whose word counts only as far as its plans pass a check.

A *loss* is a value of the model's objective, which is made small.
"""

import math
from collections.abc import Callable, Iterator
from typing import Self

from bronfeld_cli.engine.highs.blocks import Model
from bronfeld_cli.engine.highs.process import Highs
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import DISTINCT, OPTIMAL_GAP

# The longest wait for HiGHS between looks at the clock.
_POLL_SECONDS = 0.1

_REFUTED = "a checked plan beats the bound that HiGHS gave, so that bound is not used"


class Mip:
    """HiGHS at work in a process of its own, from `start` if given. Leaving the context stops it.

    No loss is below `known_bound`. `bound` is HiGHS's own, and infinite if there is no solution.
    """

    def __init__(
        self,
        model: Model,
        start: Floats | None = None,
        known_bound: float = -math.inf,
        **options: float,
    ) -> None:
        self.model, self.bound, self.is_over = model, -math.inf, False
        self._known_bound = known_bound
        self._failure: str | None = None
        self._claimed = math.inf  # the least loss of any solution from HiGHS
        self._highs = Highs(model, start, known_bound, options)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._highs.stop()

    def solutions(
        self,
        context: SolveContext,
        checked_loss: Callable[[], float],
        epsilon: float = 0.0,
        meanwhile: Callable[[], bool] = lambda: False,
    ) -> Iterator[Floats | None]:
        """The columns' values in each better solution, and None in between, to show progress by.

        It ends with HiGHS's proof, with the context's time, or once `checked_loss`, that of the
        caller's best plan, is within the allowed gap. `meanwhile` does a moment of other work
        while there is no news, and returns whether it has more.
        """
        context.highs_ran, is_busy = True, False
        while not self.is_over and context.time_left > 0:
            yield self.poll(0.0 if is_busy else min(context.time_left, _POLL_SECONDS))
            if (loss := checked_loss()) < math.inf:
                allowed = context.allowed_gap(loss, epsilon)
                if allowed > 0 and loss - max(self.bound, self._known_bound) <= allowed:
                    return
            if not (self._highs.has_news or self.is_over):
                is_busy = meanwhile()

    def poll(self, seconds: float) -> Floats | None:
        """Wait so long for the next report, and return its solution if it has one."""
        news = self._highs.news(seconds)
        self.bound = -math.inf if news.failure else max(self.bound, news.bound)
        self.is_over, self._failure = news.finished or bool(news.failure), news.failure
        if news.values is not None:
            self._claimed = min(self._claimed, float(self.model.cost @ news.values))
        return news.values

    def verdict(self, checked_loss: float, sign: float) -> tuple[float, list[str]]:
        """The bound that stands, and what went wrong. `sign` turns a loss into the objective."""
        warnings = self.rejections(checked_loss, sign)
        if self._failure:
            warnings.insert(0, f"HiGHS stopped before it closed the gap: {self._failure}")
        if self.bound > checked_loss + DISTINCT * abs(checked_loss):
            return self._known_bound, [*warnings, _REFUTED]
        return min(max(self.bound, self._known_bound), checked_loss), warnings

    def rejections(self, checked_loss: float, sign: float) -> list[str]:
        """A sentence, if HiGHS claimed a better plan than any that passed the check."""
        if not self._claimed + OPTIMAL_GAP * abs(self._claimed) < checked_loss:
            return []
        return [
            f"HiGHS offered a plan with the objective {sign * self._claimed:.10g}, "
            "which did not hold when checked against the plan's own numbers"
        ]
