"""The best plan under the rules so far, and the bound that it is measured against."""

import math

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.breaches import breaches
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import COVERED, OFF_RULE, OPTIMAL_GAP
from bronfeld_cli.model.trace import Phase


class Best:
    """`loss` is the objective as something to make small, and no plan's is below `lower_bound`.

    Every plan is checked on its way in, and the context's bracket is kept in step.
    """

    def __init__(self, plan: Plan, goal: Goal, context: SolveContext, epsilon: float = 0.0) -> None:
        self.plan, self.goal, self.context, self.epsilon = plan, goal, context, epsilon
        self.runs: Allocation | None = None
        self.loss, self.lower_bound = math.inf, -math.inf

    def loss_of(self, runs: Allocation) -> float:
        """Infinite if the runs break a rule or a limit, or do not make what the goal requires."""
        plan, goal = self.plan, self.goal
        forgiven = "overload" if goal.kind.buys_time else ""
        if any(breach.kind != forgiven for breach in breaches(plan, runs, goal)):
            return math.inf
        least = goal.output_range(plan)[0]
        if (runs.output(plan) < least - OFF_RULE * (least + plan.stock)).any():
            return math.inf
        return goal.sign * goal.value(plan, runs)

    def offer(self, runs: Allocation) -> bool:
        """Keep the runs if they are allowed and better."""
        loss = self.loss_of(runs)
        if not (loss < math.inf and loss + COVERED * abs(loss) < self.loss):
            return False
        self.runs, self.loss = runs, loss
        self._tell()
        return True

    def bounded(self, bound: float) -> None:
        """No plan has a smaller loss. An infinite bound means that there is no plan."""
        self.lower_bound = max(self.lower_bound, min(bound, self.loss))
        self._tell()

    def is_proved_by(self, bound: float) -> bool:
        """Whether this bound would prove that the best plan is optimal, or that there is none."""
        if self.runs is None:
            return bound == math.inf
        return self.loss - bound <= OPTIMAL_GAP / 2 * abs(self.loss)

    @property
    def is_good_enough(self) -> bool:
        """Whether the gap leaves nothing to search for."""
        allowed = 0.0 if self.runs is None else self.context.allowed_gap(self.loss, self.epsilon)
        return self.is_proved_by(self.lower_bound + allowed)

    @property
    def has_plan(self) -> bool:
        """Where the goal lets the plant stand idle, one that is better than that."""
        kind = self.goal.kind
        may_idle = kind.counts_sets or kind.may_fall_short
        return self.loss < (self.goal.offset(self.plan) if may_idle else math.inf)

    @property
    def is_settled(self) -> bool:
        return self.is_good_enough or self.context.time_left <= 0

    def twin(self, context: SolveContext) -> "Best":
        """A copy for a search on the side."""
        twin = Best(self.plan, self.goal, context, self.epsilon)
        twin.runs, twin.loss = self.runs, self.loss
        twin.bounded(self.lower_bound)
        return twin

    def record(self, phase: Phase, origin: str) -> None:
        """Enter the best plan in the trace, as an iteration of one step."""
        if self.runs is not None:
            self._tell()
            sets = self.runs.sets(self.plan) if self.plan.has_assortment else 0.0
            self.context.record(phase, sets, self.runs, origin)

    def show(self, phase: Phase, loss: float, bound: float) -> None:
        """Show as progress figures that do not count yet."""
        loss, bound = min(loss, self.loss), max(bound, self.lower_bound)
        if self.goal.kind.counts_sets:
            self.context.report(phase, -loss, -bound)
        else:
            self._pursue(loss, bound)
            self.context.report(phase)

    def _tell(self) -> None:
        if self.goal.kind.counts_sets:
            self.context.bracket.made(max(0.0, -self.loss))
            self.context.bracket.bounded(0.0 - self.lower_bound)
        else:
            self._pursue(self.loss, self.lower_bound)

    def _pursue(self, *figures: float) -> None:
        shown = (self.goal.sign * x + 0.0 if math.isfinite(x) else None for x in figures)
        self.context.bracket.pursued(*shown)
