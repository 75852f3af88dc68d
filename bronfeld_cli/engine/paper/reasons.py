"""Why an iteration of the paper's method failed, for the trace."""

from functools import cached_property

from bronfeld_cli.engine.classes.shortage import shortage_in_words, shortage_of
from bronfeld_cli.engine.exchange.search import search
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.trace import Outcome, Shortage


class Reasons:
    """Dead ends do not show what is short, so the prices of a separate solve name it.

    That solve is made only for a trace, and the search never sees it.
    """

    def __init__(self, plan: Plan, context: SolveContext) -> None:
        self.plan, self.context = plan, context

    def of(self, outcome: Outcome, mu: float) -> tuple[str, Shortage | None]:
        if outcome == "feasible" or not self.context.trace:
            return "", None
        if outcome == "undecided":
            return "No choice that was tried made this μ, and that proves nothing.", None
        reason = f"Every choice came to a dead end, so fewer than {mu:.7g} sets can be made."
        if self._shortage.bound >= mu:
            return reason, None
        words = shortage_in_words(self.plan, self._shortage)
        return f"{reason} A separate solve shows where. {words}", self._shortage

    @cached_property
    def _shortage(self) -> Shortage:
        with self.context.aside() as side:
            return shortage_of(self.plan, search(self.plan, side).bound)
