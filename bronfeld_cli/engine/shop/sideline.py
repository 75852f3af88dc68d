"""Looking for better plans while HiGHS works on the proof. Our search and the scout take turns."""

from collections.abc import Generator

from bronfeld_cli.arrays import Floats
from bronfeld_cli.engine.goals.continuous import Relaxed
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.ejection.search import EjectionSearch
from bronfeld_cli.engine.shop.scout import Scout
from bronfeld_cli.trace import Phase

# Our search hands over once it has found nothing better in the work of so many iterations, and in
# as much work as it had done before.
_PATIENCE = 100


class Sideline:
    """It goes on with `search`. With `regret` in its place, the scout has the first turns."""

    def __init__(self, relaxed: Relaxed, search: EjectionSearch | Floats) -> None:
        self._relaxed, self._search = relaxed, search
        self.finder: Phase = "rules"  # of the latest better plan

    def steps(self, best: Best) -> Generator[bool, None, None]:
        """Each step takes a moment, and says whether there is more to do at once."""
        search = self._search
        regret = search.layout.regret if isinstance(search, EjectionSearch) else search
        with Scout(best, regret) as scout:
            if not isinstance(search, EjectionSearch):
                while (yield from self._scouting(scout)):
                    pass
                search = EjectionSearch(best, self._relaxed)
            while not best.is_settled:
                yield from self._searching(search, best)
                yield from self._scouting(scout)
        while True:
            yield False

    def _searching(self, search: EjectionSearch, best: Best) -> Generator[bool, None, None]:
        last = search.work
        while search.work - last < max(_PATIENCE * search.iteration_work, last):
            loss = best.loss
            for _ in search.iterate(best):
                yield True
            if best.loss < loss:
                last, self.finder = search.work, "rules"
            if best.is_settled:
                return

    def _scouting(self, scout: Scout) -> Generator[bool, None, bool]:
        """Returns whether the scout went out."""
        scout.send()
        went = scout.is_out
        while scout.is_out:
            loss = scout.best.loss
            scout.poll()
            if scout.best.loss < loss:
                self.finder = "highs"
            yield False
        return went
