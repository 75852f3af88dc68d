"""Looking for better plans while HiGHS works on the proof: by our search, and by the scout."""

from collections.abc import Iterator
from contextlib import ExitStack
from time import monotonic

from bronfeld_cli.engine.goals.continuous import Relaxed
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.ejection.search import EjectionSearch
from bronfeld_cli.engine.shop.pace import is_small
from bronfeld_cli.engine.shop.scout import Scout
from bronfeld_cli.trace import Phase

# A gap that closes within these seconds needs no scout, and on a small plan no compiling for our
# search either.
_SCOUT_AFTER, _SMALL_SEARCH_AFTER = 0.5, 3.0


class Sideline(ExitStack):
    """It improves `best`, and goes on with `search` if there is one. Leaving stops the scout."""

    def __init__(self, best: Best, relaxed: Relaxed, search: EjectionSearch | None) -> None:
        super().__init__()
        self.best, self._relaxed, self._search = best, relaxed, search
        self.finder: Phase = "rules"  # of the latest better plan
        self._scout: Scout | None = None
        self._slices: Iterator[None] = iter(())
        self._started = monotonic()

    def step(self) -> bool:
        """Work for a moment. True if there is more to do at once."""
        best, waited = self.best, monotonic() - self._started
        is_small_plan = is_small(best.plan)
        if best.is_settled or (is_small_plan and waited < _SCOUT_AFTER):
            return False
        self._search = search = self._search or EjectionSearch(best, self._relaxed)
        if waited >= _SCOUT_AFTER:
            self._scout = self._scout or self.enter_context(Scout(best, search.layout.regret))
            if self._scout.poll():
                self.finder = "highs"
        if is_small_plan and waited < _SMALL_SEARCH_AFTER:
            return False
        loss = best.loss
        if next(self._slices, True):
            self._slices = search.iterate(best, search.full_work)
        if best.loss < loss:
            self.finder = "rules"
        return True

    def warnings(self) -> list[str]:
        return self._scout.warnings() if self._scout else []
