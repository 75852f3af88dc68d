"""A question over periods as a solution, with every figure worked out afresh from the plan."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bronfeld_cli.engine.goals.checks import money_warnings
from bronfeld_cli.engine.goals.sensitivity import with_priced_sensitivity
from bronfeld_cli.engine.methods import RULES_HAVE_NO_PRICES
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.found import Found
from bronfeld_cli.horizon.proof import Proof
from bronfeld_cli.horizon.pursuit import Pursued, pursue
from bronfeld_cli.horizon.question import Question
from bronfeld_cli.horizon.shortfall import shortfall
from bronfeld_cli.horizon.solution import HorizonSolution
from bronfeld_cli.horizon.words import priced_orders
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.errors import BronfeldError, CheckError
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Status, meets
from bronfeld_cli.model.tolerances import OPTIMAL_GAP

# Under rules, the share of the time that goes to the plan that builds nothing ahead.
_FOR_COMPARISON = 0.25

_UNPROVED = "the plan's numbers are too widely spread for a closer bound to be proved"


def solve_periods(
    plan: Plan,
    goal: Goal,
    build_ahead: int | None,
    context: SolveContext,
    epsilon: float,
    sensitivity: bool,
) -> HorizonSolution:
    """The arguments are those of `solve`, already checked."""
    question = Question.of(plan, goal, build_ahead)
    compare: Callable[[], HorizonSolution | None] | None = None
    known = None
    if question.build_ahead > 0 and question.plan.discrete_rules:
        with context.sharing(_FOR_COMPARISON), context.aside() as side:
            plain = _building_nothing_ahead(question, epsilon, side)
        compare, known = partial(_given, plain), plain.runs if plain else None
    elif question.build_ahead > 0:
        compare = partial(_building_nothing_ahead, question, epsilon, None, context.time_left)

    pursued = pursue(question, context, epsilon, known)
    pursued = pursued._replace(found=pursued.found.with_few_runs(context))
    solution = replace(_solution(question, pursued, context, epsilon), compare=compare)
    if sensitivity:
        priced = with_priced_sensitivity(solution.unrolled, with_pairs=False)
        solution = replace(solution, warnings=priced.warnings).with_sensitivity(priced.sensitivity)
    if solution.sets_asked is None:
        return solution
    warnings, extra_time = shortfall(question, pursued, context)
    return replace(
        solution,
        warnings=(*warnings, *solution.warnings),
        extra_time=extra_time,
        bounds=tuple(context.bounds),
        highs_ran=context.highs_ran,
        interrupted=context.was_stopped,
    )


def _building_nothing_ahead(
    question: Question, epsilon: float, context: SolveContext | None, seconds: float = math.inf
) -> HorizonSolution | None:
    question, context = replace(question, build_ahead=0), context or SolveContext(seconds)
    try:
        return _solution(question, pursue(question, context, epsilon), context, epsilon)
    except CheckError:
        raise
    except BronfeldError:  # no plan was found that meets every `min`
        return None


def _given(solution: HorizonSolution | None) -> HorizonSolution | None:
    return solution


def _solution(
    asked: Question, pursued: Pursued, context: SolveContext, epsilon: float
) -> HorizonSolution:
    found, most, free_most, free = pursued
    balances, proof, goal = found.balances, found.proof, found.balances.question.goal
    is_short = not meets(goal.sets, asked.goal.sets)
    is_whole = not is_short or (most is not None and most.is_optimal)
    status = (
        _status(found, context.allowed_gap(balances.objective, epsilon)) if is_whole else "limit"
    )
    warnings = list(found.warnings)
    if status == "limit" and is_whole and proof is not None and context.time_left > 0:
        warnings.append(_UNPROVED)
    if free_most is not None and free_most.bound == 0 and goal.kind.counts_sets:
        orders = priced_orders(free_most)
        warnings.append(f"nothing can be made in time for {orders}, so no set can be made")

    mu, has_rules, on_sets = balances.sets, bool(asked.plan.discrete_rules), most or free_most
    figures = balances.objective, found.bound if found.gap else balances.objective
    return HorizonSolution(
        plan=asked.plan,
        status=status,
        method="exchange",
        mu=mu,
        upper_bound=None if on_sets is None else max(mu or 0.0, on_sets.bound),
        runs=balances.runs,
        bounds=tuple(context.bounds),
        need_prices=proof and _need_prices(asked, proof),
        machine_prices=proof and proof.machine,
        limit_prices=proof and proof.limit,
        max_time_prices=proof and proof.max_time,
        no_prices_reason=None if proof else RULES_HAVE_NO_PRICES.format("the optimum"),
        continuous_mu=_proved(free_most) if has_rules else None,
        warnings=(*warnings, *money_warnings(asked.plan, goal)),
        aim=goal if is_short else asked.goal,
        goal_figures=None if goal.kind.counts_sets else figures,
        continuous_objective=_proved(free) if has_rules and not goal.kind.counts_sets else None,
        most_sets=None if most is None or goal.kind.counts_sets else most.balances.objective,
        sets_asked=asked.goal.sets if is_short and asked.goal.sets < math.inf else None,
        highs_ran=context.highs_ran,
        interrupted=context.was_stopped,
        balances=balances,
    )


def _status(found: Found, epsilon: float) -> Status:
    balances = found.balances
    size = max(abs(balances.objective), found.proof.turnover if found.proof else 0.0)
    if not balances.loss >= balances.question.goal.sign * found.bound - OPTIMAL_GAP * size:
        raise CheckError(
            f"the objective is {balances.objective!r}, beyond its bound {found.bound!r}"
        )
    if found.is_optimal:
        return "optimal"
    return "within_epsilon" if found.gap <= epsilon else "limit"


def _proved(found: Found | None) -> float | None:
    return found.balances.objective if found is not None and found.is_optimal else None


def _need_prices(question: Question, proof: Proof) -> Floats:
    """They add up to what one more unit of the period's order would add to the loss."""
    needs, order = question.unrolled.needs, proof.order - question.charges.price
    if question.goal.kind.may_fall_short:
        order = order.clip(max=question.earned)
    rest = order.ravel() - needs.total(proof.need)
    prices: Floats = proof.need + rest[needs.product] * needs.is_first + 0.0
    return prices
