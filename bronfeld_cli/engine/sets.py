"""The goal `sets`: a method's answer, its spare time, its check and its sensitivity."""

from dataclasses import replace

from bronfeld_cli.engine.bounds import Bound
from bronfeld_cli.engine.certificate import checked_prices, checked_sets, status_of
from bronfeld_cli.engine.methods import Answer, by_exchanges, by_paper
from bronfeld_cli.engine.obstacles import unmade_products
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.spare.filling import filled, finishable, topped_up, trimmed
from bronfeld_cli.engine.spare.merging import with_few_runs
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Solution

_SPARE_ORIGINS = {
    "idle": "No run is longer than the sets require, once the stock is counted.",
    "fill": "The same sets, with the spare time filled.",
    "balance": "The same sets, with the spare time shared out evenly.",
}


def most_sets(
    plan: Plan,
    context: SolveContext,
    method: str,
    epsilon: float | None,
    spare: str,
    sensitivity: bool,
) -> Solution:
    """The arguments are those of `solve`, already checked."""
    answer = (by_paper if method == "paper" else by_exchanges)(plan, context, epsilon)
    lean = answer.runs
    finished = _share_spare_time(plan, answer, method, spare, context)
    solution = _checked(plan, method, answer, context)
    if not finished:
        warning = "time ran out before the spare time was balanced, so it is only filled"
        solution = replace(solution, status="limit", warnings=(*solution.warnings, warning))
    if not sensitivity or solution.need_prices is None:
        return solution
    if solution.status != "optimal" or solution.mu == 0:
        warning = "there is no sensitivity without a proved μ above 0"
        return replace(solution, warnings=(*solution.warnings, warning))
    if plan.has_shared_limits:
        from bronfeld_cli.engine.goals.sensitivity import with_priced_sensitivity

        return with_priced_sensitivity(solution)

    from bronfeld_cli.engine.sensitivity import sensitivity_of

    return replace(solution, sensitivity=sensitivity_of(plan, lean, solution.need_prices, context))


def _share_spare_time(
    plan: Plan, answer: Answer, method: str, spare: str, context: SolveContext
) -> bool:
    """Change the answer's runs as `spare` asks. False if time ran out first."""
    runs, finished = answer.runs, True
    if plan.discrete_rules:
        runs = trimmed(plan, runs)
    if spare == "balance" and (plan.discrete_rules or plan.has_shared_limits):
        runs = topped_up(plan, runs)
        answer.warnings.append(
            f"under {'shop-floor rules' if plan.discrete_rules else 'shared limits'} the spare "
            "time goes to the least covered products in turn; a more even plan may exist"
        )
    elif spare == "balance" and answer.bound is not None:
        even = _balanced(plan, runs, answer.bound, context)
        runs, finished = even or finishable(plan, filled(plan, runs)), even is not None
    elif spare == "fill":
        runs = filled(plan, runs)
    if not context.ended_with(runs):
        context.bracket.made(runs.sets(plan))
        context.record("spare", context.lower, runs, _SPARE_ORIGINS[spare])
    is_lean = spare == "idle" and method != "paper"
    answer.runs = with_few_runs(plan, Goal(), runs, context) if is_lean else runs
    return finished


def _balanced(
    plan: Plan, runs: Allocation, bound: Bound, context: SolveContext
) -> Allocation | None:
    from bronfeld_cli.engine.spare.balance import balanced
    from bronfeld_cli.engine.spare.operations import balanced_products

    if plan.needs.is_first.all():
        return balanced(plan, runs, bound, context)
    return balanced_products(plan, context)


def _checked(plan: Plan, method: str, answer: Answer, context: SolveContext) -> Solution:
    """The answer as a solution, with μ and any priced bound worked out afresh from the plan."""
    mu, upper = checked_sets(plan, answer.runs), context.upper
    of_needs = of_machines = of_limits = of_max_time = None
    if answer.bound is not None and answer.shared_prices is not None:
        from bronfeld_cli.engine.stages.result import checked_relaxed

        priced = checked_relaxed(
            plan, Goal(), answer.runs, answer.bound.prices, answer.shared_prices
        )
        _, upper, of_needs, of_machines, _, of_limits, of_max_time = priced
    elif answer.bound is not None:
        of_needs, of_machines, upper = checked_prices(plan, answer.bound.prices)
    return Solution(
        plan=plan,
        status=status_of(mu, upper, max(answer.epsilon, context.allowed_gap(mu))),
        method=method,
        mu=mu,
        upper_bound=max(mu, upper),
        runs=answer.runs,
        bounds=tuple(context.bounds),
        need_prices=of_needs,
        machine_prices=of_machines,
        no_prices_reason=answer.no_prices_reason,
        continuous_mu=answer.continuous_mu,
        warnings=(*(unmade_products(plan) if mu == 0 else ()), *answer.warnings),
        limit_prices=of_limits,
        max_time_prices=of_max_time,
        highs_ran=context.highs_ran,
        interrupted=context.was_stopped,
    )
