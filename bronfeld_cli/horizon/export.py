"""Any plan and goal as a general model that can stand alone in a file."""

import math
from typing import NamedTuple

from bronfeld_cli.engine.highs.blocks import Model
from bronfeld_cli.engine.highs.framing import framed
from bronfeld_cli.engine.highs.model import build_model
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.general.model import horizon_model
from bronfeld_cli.horizon.options import needs_balances
from bronfeld_cli.horizon.pursuit import pursue
from bronfeld_cli.horizon.question import Question
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import OPTIMAL_GAP, SUMMED


class Exported(NamedTuple):
    model: Model
    unrolled: Plan  # what the keys of the model's blocks count
    ceiling: float  # on μ, where that keeps the big Ms small


def exported(plan: Plan, goal: Goal, build_ahead: int | None) -> Exported:
    """`--sets max` becomes a number, which takes a solve."""
    question, ceiling = Question.of(plan, goal, build_ahead), math.inf
    if not needs_balances(plan, goal):
        goal, ceiling = framed(question.unrolled, goal)
        return Exported(build_model(question.unrolled, goal, ceiling), question.unrolled, ceiling)
    context = SolveContext.for_plan(plan, None, None)
    if math.isinf(goal.sets):
        sets = pursue(question, context, 0.0).found.balances.question.goal.sets
        question = question.aimed(goal._replace(sets=sets * (1 - SUMMED)))
    elif goal.kind.counts_sets and plan.discrete_rules:
        ceiling = pursue(question.without_rules(), context, 0.0).found.bound * (1 + OPTIMAL_GAP)
    return Exported(horizon_model(question, ceiling), question.unrolled, ceiling)
