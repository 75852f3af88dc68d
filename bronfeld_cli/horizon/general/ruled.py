"""Shop-floor rules in each period: the general model under HiGHS's MIP solver."""

import math
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.highs.blocks import Model
from bronfeld_cli.engine.highs.mending import mended
from bronfeld_cli.engine.highs.mip import Mip
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.spare.filling import cut_to
from bronfeld_cli.horizon.balances import Balances
from bronfeld_cli.horizon.found import Found, better, judged, loss_of
from bronfeld_cli.horizon.general.model import horizon_model
from bronfeld_cli.horizon.general.stocks import deliveries
from bronfeld_cli.horizon.question import Question
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import OPTIMAL_GAP

# With more whole numbers than this, HiGHS first gets a share of the time on a shortlist of pairs.
_SMALL, _FOR_SHORTLIST = 200, 0.4

_FROM_HIGHS = "A better plan from HiGHS."
_AT_THE_END = "The best plan, with the bound that HiGHS reached."


class Ruled(NamedTuple):
    found: Found | None
    is_impossible: bool = False  # proved: no plan delivers what the goal requires


def under_rules(
    question: Question, relaxed: Found, known: Allocation, context: SolveContext, epsilon: float
) -> Ruled:
    """`relaxed` is the optimum without the rules. `known` keeps them, and may meet the goal."""
    free, sign = relaxed.balances, question.goal.sign
    best = better(judged(question, known), judged(question, free.runs, free.delivered))
    if best is not None and relaxed._replace(balances=best).gap <= epsilon:
        return Ruled(_recorded(Found(best, _bound_for(relaxed, best)), context))

    def improved(model: Model, start: Allocation) -> Mip:
        nonlocal best
        with Mip(model, _whole_columns(question, model, start), sign * relaxed.bound) as mip:
            for values in mip.solutions(context, checked_loss, epsilon):
                offered = None if values is None else _checked(question, model, values)
                if offered is not None and better(best, offered) is offered:
                    best = offered
                    Found(best, relaxed.bound).record(context, "highs", _FROM_HIGHS, by_highs=False)
                context.report("highs")
        return mip

    def checked_loss() -> float:
        return loss_of(best)

    ceiling = relaxed.bound * (1 + OPTIMAL_GAP) if question.goal.kind.counts_sets else math.inf
    model = horizon_model(question, ceiling)
    if np.count_nonzero(model.integer) > _SMALL:
        with context.sharing(_FOR_SHORTLIST):
            improved(_shortlisted(question, model, free.runs, known), free.runs)
    mip = improved(model, best.runs if best is not None and len(best.runs.time) else free.runs)
    bound, warnings = mip.verdict(loss_of(best), sign)
    if best is None:
        return Ruled(None, bound == math.inf)
    return Ruled(_recorded(Found(best, sign * bound + 0.0, None, tuple(warnings)), context))


def _shortlisted(question: Question, model: Model, *plans: Allocation) -> Model:
    """The model with only the pairs that these plans use. Its bound holds for no other."""
    upper, x = model.upper.copy(), model.columns["x"].places
    upper[x] = 0.0
    for runs in plans:
        used = x[question.unrolled.find_pairs(runs.machine, runs.need)]
        upper[used] = model.upper[used]
    return model._replace(upper=upper)


def _bound_for(relaxed: Found, best: Balances) -> float:
    return relaxed.bound if relaxed._replace(balances=best).gap else best.objective


def _recorded(found: Found, context: SolveContext) -> Found:
    found.record(context, "highs" if context.highs_ran else "rules", _AT_THE_END, by_highs=False)
    return found


def _whole_columns(question: Question, model: Model, runs: Allocation) -> Floats:
    """The runs, rounded down, in the columns of whole numbers. HiGHS works out the others."""
    plan, values = question.unrolled, np.zeros(len(model.cost))
    count = np.zeros(len(plan.rate))
    count[plan.find_pairs(runs.machine, runs.need)] = runs.time
    count /= Grain.of(plan).size[plan.machine]
    count = np.where(plan.rules.stepped[plan.machine], np.floor(count * (1 + OPTIMAL_GAP)), count)
    output = runs.output(plan)
    is_scarcest = output == plan.needs.least(output)[plan.needs.product]
    for name, given in {"x": count, "on": count > 0, "scarcest": is_scarcest}.items():
        if block := model.columns.get(name):
            values[block.span] = given[block.keys]
    return np.minimum(values, model.upper)


def _checked(question: Question, model: Model, values: Floats) -> Balances | None:
    """HiGHS's values moved exactly onto the rules, with no run longer than the orders require."""
    plan, wanted = question.unrolled, deliveries(question, model, values)
    amounts = values[model.columns["finished"].span].clip(0)[plan.needs.product]
    runs = mended(plan, model, values, amounts)
    lean = cut_to(plan, runs, amounts + plan.stock)
    return better(judged(question, lean, wanted), judged(question, runs, wanted))
