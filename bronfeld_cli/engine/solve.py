"""`solve`: a plan in, a checked solution out."""

from collections.abc import Callable
from dataclasses import replace

from bronfeld_cli.engine.certificate import checked_prices, checked_sets, status_of
from bronfeld_cli.engine.methods import Answer, by_exchanges, by_paper
from bronfeld_cli.engine.obstacles import unmade_products
from bronfeld_cli.engine.options import check_options
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.spare.filling import filled, topped_up, trimmed
from bronfeld_cli.plan import Plan
from bronfeld_cli.solution import Solution
from bronfeld_cli.trace import Progress, TraceSink

# Closing the gap under shop-floor rules can take for ever, so they have a time limit by default.
RULES_SECONDS = 60.0


def solve(
    plan: Plan,
    *,
    method: str = "exchange",
    epsilon: float | None = None,
    time_limit: float | None = None,
    spare: str = "idle",
    time_step: float | None = None,
    min_run: float | None = None,
    max_products: int | None = None,
    sensitivity: bool = False,
    trace: TraceSink | None = None,
    progress: Callable[[Progress], None] | None = None,
    goal: str | None = None,
    sets: float | str | None = None,
    setup: float | None = None,
    max_machines: int | None = None,
    max_time: float | None = None,
    stop: Callable[[], bool] | None = None,
) -> Solution:
    """Find the allocation that makes the most complete sets, and check it against the plan.

    The arguments mean what the options of `bronfeld solve` do. `trace` receives the run as it
    happens, and `progress` is called every so often. Once `stop` returns true, the search
    ends as it would at its time limit. Options that cannot work raise InputError.
    """
    plan = plan.with_rules(
        time_step=time_step,
        min_run=min_run,
        max_products=max_products,
        setup=setup,
        max_machines=max_machines,
        max_time=max_time,
    )
    check_options(plan, method, spare, sensitivity, epsilon, time_limit)
    if time_limit is None and plan.discrete_rules:
        time_limit = RULES_SECONDS
    if sensitivity or (spare == "balance" and not plan.discrete_rules):
        epsilon = None  # both start from the exact optimum
    context = SolveContext(time_limit, trace, progress, stop)

    answer = (by_paper if method == "paper" else by_exchanges)(plan, context, epsilon)
    lean = answer.runs
    finished = _share_spare_time(plan, answer, spare, context)
    solution = _checked(plan, method, answer, context)
    if not finished:
        warning = "time ran out before the spare time was balanced, so it is only filled"
        solution = replace(solution, status="limit", warnings=(*solution.warnings, warning))
    if sensitivity and solution.need_prices is not None:
        if solution.status != "optimal" or solution.mu == 0:
            warning = "there is no sensitivity without a proved μ above 0"
            return replace(solution, warnings=(*solution.warnings, warning))
        from bronfeld_cli.engine.sensitivity import sensitivity_of

        return replace(
            solution, sensitivity=sensitivity_of(plan, lean, solution.need_prices, context)
        )
    return solution


def _share_spare_time(plan: Plan, answer: Answer, spare: str, context: SolveContext) -> bool:
    """Change the answer's runs as `spare` asks. False if time ran out first."""
    runs, finished = answer.runs, True
    if plan.discrete_rules:
        runs = trimmed(plan, runs)
    if spare == "balance" and plan.discrete_rules:
        runs = topped_up(plan, runs)
        answer.warnings.append(
            "under shop-floor rules the spare time goes to the least covered products in turn; "
            "a more even plan may exist"
        )
    elif spare == "balance" and answer.bound is not None:
        from bronfeld_cli.engine.spare.balance import balanced

        even = balanced(plan, runs, answer.bound, context)
        runs, finished = even or filled(plan, runs), even is not None
    elif spare == "fill":
        runs = filled(plan, runs)
    if not context.ended_with(runs):
        context.bracket.made(runs.sets(plan))
        context.record("spare", context.lower, runs)
    answer.runs = runs
    return finished


def _checked(plan: Plan, method: str, answer: Answer, context: SolveContext) -> Solution:
    """The answer as a solution, with μ and any priced bound worked out afresh from the plan."""
    mu, upper = checked_sets(plan, answer.runs), context.upper
    need_prices = machine_prices = None
    if answer.bound is not None:
        need_prices, machine_prices, upper = checked_prices(plan, answer.bound.prices)
    return Solution(
        plan=plan,
        status=status_of(mu, upper, answer.epsilon),
        method=method,
        mu=mu,
        upper_bound=max(mu, upper),
        runs=answer.runs,
        bounds=tuple(context.bounds),
        need_prices=need_prices,
        machine_prices=machine_prices,
        no_prices_reason=answer.no_prices_reason,
        continuous_mu=answer.continuous_mu,
        warnings=(*(unmade_products(plan) if mu == 0 else ()), *answer.warnings),
    )
