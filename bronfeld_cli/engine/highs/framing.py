"""What must be known of a plan before its model can stand alone in a file."""

import math

import numpy as np

from bronfeld_cli.engine.exchange.search import search
from bronfeld_cli.engine.highs.blocks import Model, row_scales
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.solve import solve_one_period
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import OPTIMAL_GAP, SUMMED

# A time beyond this, or below its inverse, gets a unit of its own.
_EXTREME = 1e9


def framed(plan: Plan, goal: Goal) -> tuple[Goal, float]:
    """The goal with a number for `--sets max`, and a ceiling on μ that keeps the big Ms small."""
    if math.isinf(goal.sets):
        # Where products sell, their min and max have a say in the most sets.
        context = SolveContext.for_plan(plan, None, None)
        most = solve_one_period(plan, goal if goal.kind.sells else Goal(), context)
        sets = most.aim.sets if goal.kind.sells else most.objective
        return goal._replace(sets=sets * (1 - SUMMED)), math.inf
    if not goal.kind.counts_sets or plan.discrete_rules in ((), ("time_step",)):
        return goal, math.inf
    return goal, search(plan, SolveContext()).bound.mu * (1 + OPTIMAL_GAP)


def tamed(plan: Plan, model: Model) -> tuple[Model, Floats]:
    """The model with each extreme time counted in a unit near it, and those units by machine.

    Solvers take a side of 1e20 for infinite, and drop a coefficient below 1e-9.
    """
    time = np.where(plan.rules.stepped | (plan.time == 0), 1.0, plan.time)
    powers = np.round(np.log10(time))
    unit = np.where(np.abs(powers) > np.log10(_EXTREME), 10.0**powers, 1.0)
    if (unit == 1).all():
        return model, unit
    of_columns = np.ones(len(model.cost))
    of_columns[model.columns["x"].span] = unit[plan.machine]
    value = model.value * np.repeat(of_columns, np.diff(model.start))
    side = np.where(np.isfinite(model.row_lower), model.row_lower, model.row_upper)
    scale = row_scales(np.abs(side), model.row, np.abs(value))
    return model._replace(
        cost=model.cost * of_columns,
        upper=model.upper / of_columns,
        row_lower=model.row_lower * scale,
        row_upper=model.row_upper * scale,
        row_scale=model.row_scale * scale,
        value=value * scale[model.row],
    ), unit
