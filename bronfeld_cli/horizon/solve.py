"""`solve`: a plan in, a checked solution out, with periods or without."""

from collections.abc import Callable

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.solve import solve_one_period
from bronfeld_cli.horizon.options import check_all_options, needs_balances
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Solution
from bronfeld_cli.model.trace import ByPeriod, Progress, TraceSink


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
    build_ahead: int | None = None,
) -> Solution:
    """Find the best allocation, by default for the most sets, and check it against the plan.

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
    aim = Goal.of(goal, sets)
    check_all_options(plan, aim, method, spare, sensitivity, epsilon, time_limit, build_ahead)
    if sensitivity or (spare == "balance" and not plan.discrete_rules):
        epsilon = None  # both start from the exact optimum
    if trace is not None and plan.periods is not None:
        trace = ByPeriod(trace, len(plan.time), len(plan.demand), len(plan.periods.labels))
    context = SolveContext.for_plan(plan, time_limit, epsilon, trace, progress, stop)

    if needs_balances(plan, aim):
        from bronfeld_cli.horizon.result import solve_periods

        return solve_periods(plan, aim, build_ahead, context, epsilon or 0.0, sensitivity)
    if plan.periods is None:
        return solve_one_period(plan, aim, context, method, epsilon, spare, sensitivity)

    from bronfeld_cli.horizon.solution import HorizonSolution
    from bronfeld_cli.horizon.unrolling import unrolled

    solution = solve_one_period(unrolled(plan), aim, context, method, epsilon, spare, sensitivity)
    return HorizonSolution.of_one_period(plan, solution)
