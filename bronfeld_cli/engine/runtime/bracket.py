"""What is known of the optimum so far."""

import math


class Bracket:
    """The most sets lie between `lower` and `upper`. Every search reports here."""

    def __init__(self) -> None:
        self._lower, self._upper = 0.0, math.inf
        self.is_relaxed = False  # while true, plans ignore some rule or limit
        self.objective: float | None = None
        self.objective_bound: float | None = None

    @property
    def lower(self) -> float:
        return self._lower

    @property
    def upper(self) -> float:
        return self._upper

    @property
    def shown_lower(self) -> float:
        """The lower bound that holds for the whole plan."""
        return 0.0 if self.is_relaxed else self._lower

    def made(self, sets: float) -> None:
        """The best plan in hand makes this many sets."""
        self._lower = sets

    def bounded(self, sets: float) -> None:
        """No plan makes more sets than this."""
        self._upper = min(self._upper, sets)

    def relax(self) -> None:
        """The plans that follow ignore some rule or limit, so only their bounds count."""
        self.is_relaxed = True

    def enforce(self) -> None:
        """All rules and limits count again, and no plan that keeps them is known yet."""
        self.is_relaxed, self._lower = False, 0.0

    def pursued(self, objective: float | None, bound: float | None) -> None:
        """The best figure of another goal, and its bound."""
        self.objective, self.objective_bound = objective, bound
