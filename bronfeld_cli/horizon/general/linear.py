"""The general model under HiGHS's simplex method, where no discrete rule is in force."""

from collections.abc import Iterator

import numpy as np

from bronfeld_cli.engine.highs.blocks import Model
from bronfeld_cli.engine.highs.linear import Linear
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.balances import Balances, finished
from bronfeld_cli.horizon.found import Found, better, judged
from bronfeld_cli.horizon.general.model import delivery_model, horizon_model
from bronfeld_cli.horizon.general.stocks import deliveries
from bronfeld_cli.horizon.proof import Proof, proof_of
from bronfeld_cli.horizon.question import Prices, Question
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats, sums
from bronfeld_cli.model.tolerances import COVERED, LEVEL_PRICES

# The weight of time and stock beside the objective, when choosing among optimal plans.
_FOR_WASTE = 1e-4


def by_highs(known: Found, context: SolveContext, tidy: bool) -> Found:
    """The optimum of a plan's question. If time runs out, the known plan and its proof stand.

    With `tidy`, a second solve takes the optimal plan of little time and stock.
    """
    question, best = known.balances.question, known
    model, amount = horizon_model(question), _amounts(known)
    sizes, worth = _sizes(question, model, amount), _worth(known, amount)
    linear = Linear(model, context, sizes, worth)
    for balances in _refined(question, model, linear, context):
        proof = _tighter(best, question, _prices(question, model, linear.duals))
        best = Found(better(best.balances, balances) or best.balances, proof.bound, proof)
        if best.is_optimal:
            break
    if not (tidy and best.is_optimal):
        return best
    waste = _FOR_WASTE * worth * _waste(question, model, amount)
    face = _optimal_face(model, linear.values, linear.duals)._replace(cost=model.cost + waste)
    second = Linear(face, context, sizes, worth)
    lean = next(_refined(question, face, second, context), None)
    leaner = best._replace(balances=lean or best.balances)
    return leaner if leaner.is_optimal else best


def best_deliveries(question: Question, runs: Allocation, context: SolveContext) -> Floats | None:
    """The deliveries that make the most of these runs; None if they cannot meet every minimum."""
    made = finished(question, runs)
    model = delivery_model(question, made)
    size = np.tile(made.sum(axis=0) + question.stock, question.periods)
    worth = float(np.abs(model.cost).max() * size.max())
    linear = Linear(model, context, {"balance": size}, worth)
    return deliveries(question, model, linear.values) if linear.solve() else None


def _refined(
    question: Question, model: Model, linear: Linear, context: SolveContext
) -> Iterator[Balances | None]:
    """Ever more exact solutions, each as balances if it passes the check."""
    plan = question.unrolled
    while context.time_left > 0:
        linear.solve()
        time = linear.values[model.columns["x"].span].clip(0)
        output = time * plan.rate
        of_product = np.bincount(plan.product % len(question.stock), output, len(question.stock))
        is_dust = output < COVERED / 100 * of_product[plan.product % len(question.stock)]
        pair = np.flatnonzero(~is_dust)
        runs = Allocation.of_pairs(plan, pair, time[pair])
        yield judged(question, runs, deliveries(question, model, linear.values))
        if not linear.refine():
            return


def _prices(question: Question, model: Model, duals: Floats) -> Prices:
    rows, needs = model.rows, len(question.unrolled.demand)
    return Prices(
        order=duals[rows["balance"].span].reshape(question.assortment.shape),
        need=duals[rows["product"].span],
        limit=-duals[rows["limit"].span],
        max_time=-rows["max_time"].spread(duals, needs),
    )


def _tighter(known: Found, question: Question, prices: Prices) -> Proof:
    assert known.proof is not None
    proofs = proof_of(question, prices), known.proof
    return max(proofs, key=lambda proof: question.goal.sign * proof.bound)


def _amounts(known: Found) -> Floats:
    """Per product of the unrolled plan: about how much it comes to, by its greatest order."""
    question = known.balances.question
    plan, orders = question.plan, question.most.max(axis=0)
    if question.goal.kind.counts_sets:
        orders = known.bound * question.assortment.max(axis=0)
    supply = sums(plan.need, plan.time[plan.machine] * plan.rate, len(plan.demand))
    amount = np.where(np.isfinite(orders), orders, plan.needs.least(supply) / question.periods)
    return np.tile(np.where(amount > 0, amount, 1.0), question.periods)


def _sizes(question: Question, model: Model, amount: Floats) -> dict[str, Floats]:
    """About how great the sums are in each block of rows whose sides do not say."""
    plan, stock = question.unrolled, np.tile(question.stock, question.periods)
    return {
        "machine": plan.time,
        "product": amount[plan.needs.product],
        "balance": amount,
        "build_ahead": amount[model.rows["build_ahead"].keys],
        "opening": stock[model.rows["opening"].keys],
    }


def _worth(known: Found, amount: Floats) -> float:
    """About how great the objective is, or the earnings that go into it."""
    question = known.balances.question
    by_unit = np.tile(question.charges.price + question.charges.backlog, question.periods)
    earnings = float(by_unit @ amount)
    return earnings or max(abs(known.bound), abs(known.balances.objective)) or 1.0


def _optimal_face(model: Model, values: Floats, duals: Floats) -> Model:
    """The model without the columns that lose at these duals, and with its priced rows tight."""
    column = np.repeat(np.arange(len(values)), np.diff(model.start))
    priced = model.value * (duals / model.row_scale)[model.row]
    loss = model.cost - sums(column, priced, len(values))
    loses = (loss > LEVEL_PRICES * sums(column, np.abs(priced), len(values))) & (values == 0)
    is_tight = (duals != 0) & np.isfinite(model.row_upper)
    row_lower = np.where(is_tight, model.row_upper, model.row_lower)
    return model._replace(upper=np.where(loses, 0.0, model.upper), row_lower=row_lower)


def _waste(question: Question, model: Model, amount: Floats) -> Floats:
    """Costs that add up to about 1: each run's share of all the time, and stock that is carried."""
    waste, carried = np.zeros(len(model.cost)), model.columns["carried"]
    waste[model.columns["x"].span] = 1 / (question.unrolled.time.sum() or 1.0)
    waste[carried.span] = 1 / len(amount) / amount[carried.keys]
    return waste
