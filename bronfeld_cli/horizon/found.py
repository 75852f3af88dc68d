"""A solver's answer once it has been judged, and its entry in the trace."""

import math
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.spare.merging import fewer_runs
from bronfeld_cli.horizon.balances import Balances
from bronfeld_cli.horizon.proof import Proof
from bronfeld_cli.horizon.question import Question
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.breaches import breaches
from bronfeld_cli.model.tolerances import COVERED, OPTIMAL_GAP
from bronfeld_cli.model.trace import Phase


class Found(NamedTuple):
    """A plan that passed the check, and a bound on the objective. Rules leave it no `proof`."""

    balances: Balances
    bound: float
    proof: Proof | None = None
    warnings: tuple[str, ...] = ()

    @property
    def gap(self) -> float:
        """How far the objective is from the bound, or 0 if that is the rounding of their sums."""
        gap = self.balances.loss - self.balances.question.goal.sign * self.bound
        return gap if gap > COVERED * (self.proof.turnover if self.proof else 0.0) else 0.0

    @property
    def is_optimal(self) -> bool:
        return self.gap <= OPTIMAL_GAP * abs(self.balances.objective)

    def with_few_runs(self, context: SolveContext) -> "Found":
        """An equally good plan in which fewer of a period's needs are split, if there is one."""
        balances, question = self.balances, self.balances.question
        plan, paid = question.unrolled, np.tile(question.charges.overtime > 0, question.periods)
        time = plan.time - plan.overtime * paid if paid.any() else None
        runs = fewer_runs(plan, question.goal, balances.runs, time)
        if len(runs.time) == len(balances.runs.time):
            return self
        fewer = judged(question, runs, balances.delivered)
        if fewer is None or better(fewer, balances) is not fewer:
            return self
        found = self._replace(balances=fewer)
        found.record(context, "spare", "An equally good plan with fewer runs.", by_highs=False)
        return found

    def record(self, context: SolveContext, phase: Phase, origin: str, by_highs: bool) -> None:
        """Enter the plan in the trace, as an iteration of one step."""
        balances, bracket = self.balances, context.bracket
        if balances.question.goal.kind.counts_sets:
            bracket.made(balances.objective)
            bracket.bounded(max(self.bound, balances.objective))
        else:
            bracket.pursued(None if bracket.is_relaxed else balances.objective, self.bound)
        context.begin(phase, balances.sets or 0.0, origin, by_highs)
        context.assigned(balances.runs)
        context.end("feasible", balances.runs)


def judged(question: Question, runs: Allocation, wanted: Floats | None = None) -> Balances | None:
    """The balances of runs that can be run, and deliver all that they must."""
    plan = question.unrolled
    if not (np.isfinite(runs.time) & (runs.time > 0)).all() or breaches(plan, runs):
        return None
    balances = Balances.of(question, runs, wanted)
    if wanted is None and balances.lacking.any():  # early sales may have left a later `min` short
        balances = Balances.of(question, runs, question.least)
    return None if balances.lacking.any() else balances


def loss_of(balances: Balances | None) -> float:
    return math.inf if balances is None else balances.loss


def better(known: Balances | None, other: Balances | None) -> Balances | None:
    """The other only if it gains more than rounding."""
    return other if loss_of(other) + COVERED * abs(loss_of(other)) < loss_of(known) else known
