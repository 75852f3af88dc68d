"""Looking for better plans while HiGHS works on the proof: by our search, and by the scout."""

from collections.abc import Iterator
from contextlib import ExitStack
from time import monotonic

from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.ejection.search import EjectionSearch, is_small
from bronfeld_cli.engine.shop.scout import Scout
from bronfeld_cli.model.trace import Phase

# A gap that closes within these seconds needs no scout, and on a small plan no compiling for our
# search either.
_SCOUT_AFTER, _SMALL_SEARCH_AFTER = 0.5, 3.0


class Sideline(ExitStack):
    """It offers its plans to `best`. Leaving stops the scout."""

    def __init__(self, best: Best, search: EjectionSearch) -> None:
        super().__init__()
        self.best, self._search = best, search
        self.finder: Phase = "rules"  # of the latest better plan
        self._scout: Scout | None = None
        self._slices: Iterator[None] = iter(())
        self._started = monotonic()

    def step(self) -> bool:
        """Work for a moment. True if there is more to do at once."""
        best, waited = self.best, monotonic() - self._started
        if best.is_settled:
            return False
        if waited >= _SCOUT_AFTER:
            regret = self._search.layout.regret
            self._scout = self._scout or self.enter_context(Scout(best, regret))
            if self._scout.poll():
                self.finder = "highs"
        if is_small(best.plan) and waited < _SMALL_SEARCH_AFTER:
            return False
        loss = best.loss
        if next(self._slices, True):
            self._slices = self._search.iterate(best)
        if best.loss < loss:
            self.finder = "rules"
        return True

    def warnings(self) -> list[str]:
        return self._scout.warnings() if self._scout else []
