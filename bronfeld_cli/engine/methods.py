"""The two methods, each with and without shop-floor rules, behind one form of answer."""

from dataclasses import dataclass, field

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.engine.bounds import Bound
from bronfeld_cli.engine.guess import guess_prices
from bronfeld_cli.engine.obstacles import ruled_out_products
from bronfeld_cli.engine.run import Run
from bronfeld_cli.engine.search import search
from bronfeld_cli.engine.subplans import useful_part
from bronfeld_cli.plan import Plan
from bronfeld_cli.solution import OPTIMAL_GAP

_RULES_HAVE_NONE = "Under shop-floor rules μ moves in jumps, so a unit of time has no one price."
_PAPER_HAS_NONE = "The paper's method gives no prices; --method exchange does."


@dataclass
class Answer:
    """What a method found, before it is checked. Without `bound`, the bound is the run's."""

    runs: Allocation
    epsilon: float  # the gap that was asked for, in sets
    bound: Bound | None = None
    no_prices_reason: str | None = None
    continuous_mu: float | None = None
    warnings: list[str] = field(default_factory=list)


def by_exchanges(plan: Plan, run: Run, epsilon: float | None) -> Answer:
    """`--method exchange`."""
    epsilon = epsilon or 0.0
    if not plan.rules.in_force:
        runs, bound = search(plan, run, epsilon)
        return Answer(runs, epsilon, bound)

    from bronfeld_cli.engine.shop import solve_under_rules

    run.relaxed = True
    runs, bound = search(plan, run)
    run.relaxed, free = False, _optimum(run)
    runs, warnings = solve_under_rules(plan, run, runs, epsilon) if bound.mu > 0 else (runs, [])
    return Answer(runs, epsilon, None, _RULES_HAVE_NONE, free, warnings)


def by_paper(plan: Plan, run: Run, epsilon: float | None) -> Answer:
    """`--method paper`."""
    from bronfeld_cli.engine.paper import RELATIVE_EPSILON, paper_search

    answer = Answer(Allocation.empty(), 0.0, no_prices_reason=_PAPER_HAS_NONE)
    if plan.rules.in_force:
        with run.aside() as side:
            run.upper = search(plan, side).bound.mu
        answer.continuous_mu = _optimum(side)
        if run.upper > 0 and (warnings := ruled_out_products(plan, run)):
            run.upper, answer.warnings = 0.0, warnings
    answer.runs = paper_search(plan, run, epsilon)
    if run.lower == 0 < run.upper and not plan.rules.in_force:
        useful = useful_part(plan)
        answer.runs = guess_prices(useful, run).rough_plan(useful)[0].trimmed(plan)
        run.lower = answer.runs.sets(plan)
        run.record("search", run.lower, answer.runs)
        answer.warnings.append(
            "the paper's method made no set within its budget, so this plan only shares out "
            "time by estimated prices; --method exchange suits a plan of this size"
        )
    answer.epsilon = RELATIVE_EPSILON * run.lower if epsilon is None else epsilon
    return answer


def _optimum(run: Run) -> float | None:
    """The μ of a search that has ended, if it was not cut short."""
    return run.lower if run.upper <= run.lower * (1 + OPTIMAL_GAP) else None
