"""A question over periods as one model: the plant in each period, tied by the stock balances.

Between the two stand a row `product` for each need, and these columns for each product:

    finished  the amount that passed all its operations, and serves an order
    surplus   where whole steps or minimum runs may make more, and that costs: the rest
    scarcest  then, per need: 1 for the operation that makes least, and so sets the surplus
"""

import numpy as np

from bronfeld_cli.engine.highs.blocks import Builder, Model, Subset, row_scales
from bronfeld_cli.engine.highs.plant import ExtraTime, PlantDraft
from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.horizon.general.stocks import add_stocks
from bronfeld_cli.horizon.question import Question
from bronfeld_cli.model.arrays import Floats, Ints


def horizon_model(question: Question, ceiling: float = np.inf) -> Model:
    """It minimises `goal.sign` times the objective. A known `ceiling` on μ makes it tighter."""
    draft = _plant(question, ceiling)
    plan, products = question.unrolled, np.arange(question.assortment.size)
    finished = draft.add_columns("finished", "product", products)
    needs, is_coarse = np.arange(len(plan.demand)), plan.rules.shortest.any()
    terms = (plan.need, draft.x, draft.made), (needs, finished[plan.needs.product], -1.0)
    scale = row_scales(np.zeros(len(needs)), plan.need, draft.made)
    upper = np.inf if is_coarse else 0.0
    draft.add_rows("product", "need", needs, *terms, lower=0.0, upper=upper, scale=scale)
    if is_coarse:
        _add_surplus(draft, question, finished)
    add_stocks(draft, question, finished, ceiling)
    return draft.model()


def delivery_model(question: Question, made: Floats) -> Model:
    """The best deliveries of a given output. What serves no order is held to the end."""
    draft, products = Builder(), np.arange(made.size)
    finished = draft.add_columns("finished", "product", products, -_held(question), made.ravel())
    add_stocks(draft, question, finished)
    return draft.model()


def _plant(question: Question, ceiling: float) -> PlantDraft:
    plan, charges, extra = question.unrolled, question.charges, None
    running, setting_up, overtime = (np.tile(each, question.periods) for each in charges[:3])
    if (paid := plan.overtime * (overtime > 0)).any():
        plan, extra = replaced(plan, time=plan.time - paid), ExtraTime(overtime, paid)
    return PlantDraft(
        plan,
        running=running,
        setting_up=setting_up,
        wanted=_within_reach(question, ceiling).ravel()[plan.needs.product],
        peaked=np.ones(len(plan.time), dtype=bool) if question.goal.kind.lowers_peak else None,
        extra=extra,
    )


def _within_reach(question: Question, ceiling: float) -> Floats:
    """By period: all the orders that its output can serve."""
    kind, orders = question.goal.kind, question.most
    if kind.counts_sets:
        orders = np.where(question.assortment > 0, ceiling, 0.0) * question.assortment
    return np.array([
        orders[0 if kind.may_fall_short else t : t + question.build_ahead + 1].sum(axis=0)
        for t in range(question.periods)
    ])  # fmt: skip


def _held(question: Question) -> Floats:
    """What it costs to hold a unit from each period to the end."""
    return np.outer(np.arange(question.periods, 0, -1), question.charges.holding).ravel()


def _add_surplus(draft: PlantDraft, question: Question, finished: Ints) -> None:
    plan, cost = question.unrolled, _held(question)
    products, needs = Subset(cost > 0), Subset(cost[plan.needs.product] > 0)
    surplus = draft.add_columns("surplus", "product", products.keys, cost[products.keys])
    scarcest = draft.add_columns("scarcest", "need", needs.keys, 0.0, 1.0, True)
    product, own = plan.needs.product[needs.keys], np.arange(len(needs.keys))
    draft.add_rows(
        "one_scarcest", "product", products.keys, products.terms(product, scarcest, 1.0), lower=1.0
    )
    big = np.bincount(plan.need, draft.longest * draft.made, len(plan.demand))[needs.keys]
    terms = (
        needs.terms(plan.need, draft.x, draft.made),
        (own, finished[product], -1.0),
        (own, surplus[np.searchsorted(products.keys, product)], -1.0),
        (own, scarcest, big),
    )
    draft.add_rows("surplus", "need", needs.keys, *terms, upper=big)
