"""The two methods, each with and without shop-floor rules, behind one form of answer."""

from dataclasses import dataclass, field

from bronfeld_cli.engine.bounds import Bound
from bronfeld_cli.engine.exchange.guess import guess_prices
from bronfeld_cli.engine.exchange.search import search
from bronfeld_cli.engine.obstacles import ruled_out_products
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.subplans import useful_part
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import OPTIMAL_GAP

RULES_HAVE_NO_PRICES = (
    "Under shop-floor rules {} moves in jumps, so a unit of time has no one price."
)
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
    shared_prices: Floats | None = None  # with `bound`, of each `max_time` and then each limit


def by_exchanges(plan: Plan, context: SolveContext, epsilon: float | None) -> Answer:
    """`--method exchange`."""
    epsilon = epsilon or 0.0
    if plan.discrete_rules:
        return _under_rules(plan, context, epsilon)
    if not plan.has_shared_limits:
        runs, bound = search(plan, context, epsilon)
        return Answer(runs, epsilon, bound)

    from bronfeld_cli.engine.goals.reach import reach_of

    reach = reach_of(plan, context, epsilon)
    bound = Bound(reach.upper, reach.prices.need)
    return Answer(reach.runs, epsilon, bound, shared_prices=reach.prices.shared)


def _under_rules(plan: Plan, context: SolveContext, epsilon: float) -> Answer:
    from bronfeld_cli.engine import shop
    from bronfeld_cli.engine.goals.continuous import relaxation

    context.bracket.relax()
    relaxed = relaxation(plan, Goal(), context)
    assert relaxed is not None
    free = _optimum(context)
    context.bracket.enforce()
    ruled = shop.solve_under_rules(plan, Goal(), context, relaxed, epsilon, relaxation)
    assert ruled.runs is not None
    return Answer(ruled.runs, epsilon, None, RULES_HAVE_NO_PRICES.format("μ"), free, ruled.warnings)


def by_paper(plan: Plan, context: SolveContext, epsilon: float | None) -> Answer:
    """`--method paper`."""
    from bronfeld_cli.engine.paper.search import RELATIVE_EPSILON, paper_search

    answer = Answer(Allocation.empty(), 0.0, no_prices_reason=_PAPER_HAS_NONE)
    if plan.discrete_rules:
        with context.aside() as side:
            context.bracket.bounded(search(plan, side).bound.mu)
        answer.continuous_mu = _optimum(side)
        if context.upper > 0 and (warnings := ruled_out_products(plan, context)):
            answer.warnings = warnings
            context.bracket.bounded(0.0)
    answer.runs = paper_search(plan, context, epsilon)
    if context.lower == 0 < context.upper and not plan.discrete_rules:
        useful = useful_part(plan)
        answer.runs = guess_prices(useful, context).rough_plan(useful)[0].trimmed(plan)
        context.bracket.made(answer.runs.sets(plan))
        context.record("search", context.lower, answer.runs)
        answer.warnings.append(
            "the paper's method made no set within its budget, so this plan only shares out "
            "time by estimated prices; --method exchange suits a plan of this size"
        )
    answer.epsilon = RELATIVE_EPSILON * context.lower if epsilon is None else epsilon
    return answer


def _optimum(context: SolveContext) -> float | None:
    """The μ of a search that has ended, if it was not cut short."""
    return context.lower if context.upper <= context.lower * (1 + OPTIMAL_GAP) else None
