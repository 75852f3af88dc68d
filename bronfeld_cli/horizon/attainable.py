"""How many of the sets that a goal asks for can be made, beside each product's `min` and `max`."""

import numpy as np

from bronfeld_cli.engine.goals.minimums import NO_PLAN_IN_TIME
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.continuous import most_sets
from bronfeld_cli.horizon.found import Found
from bronfeld_cli.horizon.question import Question
from bronfeld_cli.horizon.words import priced_orders
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.errors import BronfeldError, InputError
from bronfeld_cli.model.tolerances import COVERED


def attainable(
    question: Question, most: Found | None, context: SolveContext
) -> tuple[Question, Allocation]:
    """The question with no more sets than can be made, and runs that deliver all it requires.

    Where the minimums leave no room for the sets, the prices that say so rule out all sets beyond
    some number, which is the next to try.
    """
    if question.goal.kind.may_fall_short:
        return question, Allocation.empty()
    sets = min(question.goal.sets, _sellable(question), most.balances.objective if most else 0.0)
    while (fewer := _with_sets(question, sets)).least.any():
        if most is not None and np.array_equal(fewer.least, sets * question.assortment):
            return fewer, _share_of(most, sets)
        with context.aside() as side:
            found = most_sets(fewer.with_orders(fewer.least), side)
        if found.balances.objective >= 1 - 4 * COVERED:
            return fewer, _share_of(found, 1.0)
        if not found.is_optimal or found.proof is None:
            raise BronfeldError(NO_PLAN_IN_TIME)
        if sets == 0:
            raise InputError(
                f"the min of {priced_orders(found)} cannot be met: "
                f"at most {100 * found.bound:.7g}% of it can be made in time"
            )
        sets = _most_within(question, found.proof.order, min(found.bound, 1 - COVERED), sets)
    return fewer, Allocation.empty()


def _with_sets(question: Question, sets: float) -> Question:
    return question.aimed(question.goal._replace(sets=sets))


def _share_of(most: Found, sets: float) -> Allocation:
    runs, share = most.balances.runs, min(sets / most.balances.objective, 1.0)
    return runs._replace(time=runs.time * share)


def _sellable(question: Question) -> float:
    """The most sets that no `max` stands against."""
    greatest = question.assortment.max(axis=0)
    most = question.plan.sales.get("max", greatest * np.nan)
    stated = ~np.isnan(most) & (greatest > 0) & question.goal.kind.sells
    return float((most[stated] / greatest[stated]).min(initial=np.inf))


def _most_within(question: Question, prices: Floats, worth: float, high: float) -> float:
    """The most sets, below `high`, at which what must be delivered is worth no more than this."""
    low, prices = 0.0, prices * (_with_sets(question, high).least > 0)
    for _ in range(60):
        middle = (low + high) / 2
        fits = (prices * _with_sets(question, middle).least).sum() <= worth
        low, high = (middle, high) if fits else (low, middle)
    return low
