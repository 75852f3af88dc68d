"""A goal's answer as a solution, with its figure and its bound worked out afresh from the plan."""

from dataclasses import replace
from typing import get_args

import numpy as np

from bronfeld_cli.engine.certificate import check_runs, checked_prices, status_of_gap
from bronfeld_cli.engine.goals.checks import money_warnings
from bronfeld_cli.engine.goals.continuous import Continuous
from bronfeld_cli.engine.goals.program import Program
from bronfeld_cli.engine.goals.sensitivity import with_priced_sensitivity
from bronfeld_cli.engine.methods import RULES_HAVE_NO_PRICES
from bronfeld_cli.engine.relaxed import Relaxed
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.spare.merging import with_few_runs
from bronfeld_cli.engine.stages.pursuit import Pursued, pursue
from bronfeld_cli.engine.stages.quickest import quicken
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.errors import CheckError
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Solution, Status, meets
from bronfeld_cli.model.tolerances import OPTIMAL_GAP, SPENT

_UNPROVED = "the plan's numbers are too widely spread for a closer bound to be proved"


def solve_goal(
    plan: Plan, goal: Goal, context: SolveContext, epsilon: float, sensitivity: bool
) -> Solution:
    """Any goal but `sets`, with or without shop-floor rules. `epsilon` is in the goal's unit."""
    if plan.discrete_rules:
        from bronfeld_cli.engine.stages.ruled import pursue_under_rules

        context.bracket.relax()
        continuous = Continuous(plan, goal, context)
        pursued = pursue_under_rules(plan, continuous, goal, context, epsilon)
    else:
        continuous = Continuous(plan, goal, context)
        pursued = pursue(continuous, goal, context, epsilon)
    if goal.kind.may_fall_short:
        quicken(plan, pursued, context)
    pursued.runs = with_few_runs(plan, pursued.goal, pursued.runs, context)
    is_short = goal.sets < np.inf and not meets(pursued.goal.sets, goal.sets)
    if is_short:
        from bronfeld_cli.engine.stages.shortfall import explain_shortfall

        explain_shortfall(plan, continuous, goal, pursued, context)
    solution = _checked(plan, continuous, pursued, context, epsilon)
    if is_short:
        solution = replace(solution, sets_asked=goal.sets)
    elif goal.sets < np.inf:
        solution = replace(solution, aim=goal)  # the sets that were required differ by rounding
    return with_priced_sensitivity(solution) if sensitivity else solution


def checked_relaxed(
    plan: Plan, goal: Goal, runs: Allocation, need: Floats, shared: Floats
) -> Relaxed:
    """What the prices of the needs and the shared capacities prove, by the plan as it was given."""
    if not (np.isfinite(need).all() and np.isfinite(shared).all()):
        raise CheckError("the prices prove no bound")
    program = Program(plan, goal)
    proof = program.proof(need, shared)
    relaxed = Relaxed.of(plan, goal, runs, proof)
    return relaxed._replace(need_prices=program.shown_prices(proof.prices.need))


def _checked(
    plan: Plan, continuous: Continuous, pursued: Pursued, context: SolveContext, epsilon: float
) -> Solution:
    goal, runs, reach = pursued.goal, pursued.runs, continuous.reach
    check_runs(plan, runs, goal)
    objective, priced = goal.value(plan, runs), Relaxed(runs, pursued.bound)
    if pursued.prices is not None:
        priced = checked_relaxed(plan, goal, runs, pursued.prices.need, pursued.prices.shared)
    bound = _settled_bound(plan, goal, priced, objective)
    own_stage = status_of_gap(objective, bound, context.allowed_gap(objective, epsilon))
    status = max(own_stage, pursued.other_stages, key=get_args(Status).index)
    warnings = [*pursued.warnings, *money_warnings(plan, goal)]
    if own_stage == "limit" and pursued.prices and context.time_left > 0:
        warnings.append(_UNPROVED)

    mu = upper = None
    if reach is not None:
        mu, (need, _, shared) = runs.sets(plan), reach.prices
        if shared.any():
            upper = checked_relaxed(plan, Goal(), reach.runs, need, shared).bound
        else:
            upper = checked_prices(plan, need)[2]
        upper = max(mu, min(upper, context.upper) if plan.discrete_rules else upper)
    return Solution(
        plan=plan,
        status=status,
        method="exchange",
        mu=mu,
        upper_bound=upper,
        runs=runs,
        bounds=tuple(context.bounds),
        need_prices=priced.need_prices,
        machine_prices=priced.machine_prices,
        no_prices_reason=None if pursued.prices else RULES_HAVE_NO_PRICES.format("the optimum"),
        continuous_mu=reach.sets if plan.discrete_rules and reach and reach.is_proved else None,
        warnings=tuple(dict.fromkeys(warnings)),
        aim=goal,
        goal_figures=(objective, bound),
        continuous_objective=pursued.continuous_objective,
        most_sets=pursued.most_sets,
        extra_time=pursued.extra_time,
        limit_prices=priced.limit_prices,
        max_time_prices=priced.max_time_prices,
        highs_ran=context.highs_ran,
        interrupted=context.was_stopped,
    )


def _settled_bound(plan: Plan, goal: Goal, priced: Relaxed, objective: float) -> float:
    """The bound, or the objective if the two differ only by the rounding of their sums."""
    runs, turnover = priced.runs, abs(objective)
    if goal.kind.chooses_output:
        turnover = _turnover(plan, goal, runs) if goal.kind.sells else goal.offset(plan)
    gap = goal.sign * (objective - priced.bound)
    if gap > SPENT * turnover:
        return priced.bound
    if priced.need_prices is not None and priced.machine_prices is not None:
        turnover += float((np.abs(priced.need_prices) * (runs.output(plan) + plan.stock)).sum())
        turnover += float((priced.machine_prices * plan.time).sum())
    if not gap >= -OPTIMAL_GAP * turnover:
        raise CheckError(f"the {goal.name} is {objective!r}, beyond its bound {priced.bound!r}")
    return objective


def _turnover(plan: Plan, goal: Goal, runs: Allocation) -> float:
    """What the runs earn and cost, added up. With no runs, the same for the machines' time."""
    if not len(runs.time):
        runs = Allocation(plan.machine, plan.need, plan.time[plan.machine])
    values = goal.run_values(plan, runs), Goal("cost").run_values(plan, runs)
    return float(np.nansum(np.abs(values)))
