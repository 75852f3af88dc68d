"""Our two searches as one: which of them suit a plan, and how they take turns."""

from collections.abc import Iterator
from functools import cached_property

from bronfeld_cli.engine.goals.continuous import Relaxed
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.climbing.search import Climb, can_climb
from bronfeld_cli.engine.shop.ejection.search import EjectionSearch

# The search that found the best plan gets this many times the work of the other.
_LEAD = 3


class Searches:
    """Ejection chains know every rule and goal. The climb does better on some that it knows."""

    def __init__(self, best: Best, relaxed: Relaxed) -> None:
        self._best, self._relaxed = best, relaxed
        self._climb = Climb(best, relaxed.runs) if can_climb(best.plan, best.goal) else None
        self._leader: Climb | EjectionSearch | None = None
        self._climb_ahead = 0.0  # in work, the leader's counting for less

    @cached_property
    def ejection(self) -> EjectionSearch:
        return EjectionSearch(self._best, self._relaxed)

    def open(self) -> None:
        """The first iterations. Their work is fixed, so HiGHS always starts from the same plan."""
        (self._climb or self.ejection).open(self._best)

    def iterate(self, best: Best) -> Iterator[None]:
        """One more iteration, which pauses after each slice of its work."""
        climb = self._climb
        search = climb if climb and not climb.is_stuck and self._climb_ahead < 0 else self.ejection
        work, loss = search.work, best.loss
        yield from search.iterate(best)
        if best.loss < loss:
            self._leader = search
        spent = (search.work - work) / (_LEAD if search is self._leader else 1)
        self._climb_ahead += spent if search is climb else -spent
