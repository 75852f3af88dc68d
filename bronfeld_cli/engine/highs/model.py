"""A plan and a goal as one general model: for the shortlist, for HiGHS's MIP solver and for export.

`plant.py` has the plant's blocks. The goal adds a row `product` for each need, and these columns:

    mu        if the goal counts sets: μ
    short     if it may fall short, per product: the amount that is lacking
    finished  if it sells, per product: the amount that passed all its operations, and sells
    unpaid    if whole steps or minimum runs may pass that, per pair with a profit of its own:
              the part of its output that does not sell
"""

import numpy as np
from numpy.typing import ArrayLike

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.highs.blocks import ONE, Model, Subset, Terms, row_scales
from bronfeld_cli.engine.highs.plant import ExtraTime, PlantDraft
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags, Floats
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan


def build_model(
    plan: Plan,
    goal: Goal | None = None,
    ceiling: float = np.inf,
    *,
    least: Floats | None = None,
    peaked: Flags | None = None,
) -> Model:
    """The model minimises `goal.sign` times the objective. `goal.sets` must be finite.

    A known `ceiling` on μ makes it tighter. `least` stands in for the least output of each need,
    and `peaked` marks the machines whose peak is to be lowered, if those are not all.
    """
    goal = goal or Goal()
    kind, (own_least, allowed) = goal.kind, goal.output_range(plan)
    wanted = least = own_least if least is None else least
    if kind.counts_sets:
        wanted = (np.where(plan.demand > 0, ceiling, 0) * plan.demand - plan.stock).clip(0)
    elif kind.chooses_output:
        wanted = goal.sales_range(plan)[1][plan.needs.product]
    running, setting_up, finished = map(np.nan_to_num, goal.charges(plan))
    if peaked is None:
        peaked = np.ones(len(plan.time), dtype=bool)
    draft = PlantDraft(
        plan,
        running=running,
        setting_up=setting_up,
        wanted=wanted,
        allowed=allowed,
        peaked=peaked if kind.lowers_peak else None,
        extra=ExtraTime(cost=1.0) if kind.buys_time else None,
    )
    if kind.counts_sets:
        _add_sets(draft, ceiling)
    elif kind.may_fall_short:
        products = np.arange(len(plan.assortment))
        short = draft.add_columns("short", "product", products, -finished, wanted[plan.needs.first])
        _add_products(draft, wanted, wanted, (short[plan.needs.product], 1.0))
    elif kind.sells:
        _add_sales(draft, finished, least)
        if plan.rules.shortest.any():  # only then may output pass what is finished
            _add_max(draft, allowed)
            _add_unpaid(draft, goal.forfeits(plan))
    else:
        _add_products(draft, least, least)
    return draft.model()


def most_sets_within(plan: Plan, least: Floats, allowed: Floats, ceiling: float) -> Model:
    """The most sets up to `ceiling`, with each need's output from `least` to `allowed`."""
    wanted = np.maximum(ceiling * plan.demand - plan.stock, least)
    draft = PlantDraft(plan, wanted=wanted, allowed=allowed)
    _add_sets(draft, ceiling)
    rows = Subset(least > 0)
    terms = rows.terms(plan.need, draft.x, draft.useful_output())
    draft.add_rows("min", "need", rows.keys, terms, lower=least[rows.keys])
    _add_max(draft, allowed)
    return draft.model()


def columns_of(plan: Plan, goal: Goal, model: Model, runs: Allocation) -> Floats:
    """An allocation as the values of the model's columns."""
    count, unpaid = Grain.of(plan).pair_counts(plan, runs), np.zeros(len(plan.rate))
    unpaid[plan.find_pairs(runs.machine, runs.need)] = goal.unpaid(plan, runs)
    values = model.gather(
        mu=runs.sets(plan),
        peak=Goal("level").value(plan, runs),
        x=count,
        on=count > 0,
        extra=np.maximum(runs.used(plan) - plan.time, 0.0),
        short=goal.short(plan, runs),
        finished=plan.needs.least(runs.output(plan)),
        unpaid=unpaid,
    )
    return np.minimum(values, model.upper)


def _add_products(
    draft: PlantDraft,
    size: Floats,
    lower: Floats | float,
    *beside: tuple[ArrayLike, ArrayLike],
    upper: float = np.inf,
) -> None:
    """A row of about `size` for each need: its output, and `beside` it a column and its factor."""
    plan, made = draft.plan, draft.useful_output()
    needs, scale = np.arange(len(plan.demand)), row_scales(size, plan.need, made)
    terms: list[Terms] = [(plan.need, draft.x, made), *((needs, *term) for term in beside)]
    draft.add_rows("product", "need", needs, *terms, lower=lower, upper=upper, scale=scale)


def _add_sets(draft: PlantDraft, ceiling: float) -> None:
    plan, mu = draft.plan, draft.add_columns("mu", "", ONE, -1.0, ceiling)
    _add_products(draft, plan.demand, 0.0 - plan.stock, (mu, -plan.demand))


def _add_sales(draft: PlantDraft, charge: Floats, least: Floats) -> None:
    """Every operation makes what is finished, which lies between the least and what sells."""
    plan, products = draft.plan, np.arange(len(charge))
    least, sells = least[plan.needs.first], draft.wanted[plan.needs.first]
    if plan.discrete_rules:
        supply = np.bincount(plan.need, draft.longest * draft.made, len(plan.demand))
        sells = np.minimum(sells, plan.needs.least(supply.astype(float)))
    finished = draft.add_columns("finished", "product", products, charge, sells)
    upper = np.inf if plan.rules.shortest.any() else 0.0
    _add_products(draft, plan.demand, 0.0, (finished[plan.needs.product], -1.0), upper=upper)
    rows = Subset(least > 0)
    terms = rows.terms(products, finished, 1.0)
    draft.add_rows("min", "product", rows.keys, terms, lower=least[rows.keys])


def _add_max(draft: PlantDraft, allowed: Floats) -> None:
    plan, x, made = draft.plan, draft.x, draft.made
    rows, scale = Subset(np.isfinite(allowed)), row_scales(plan.demand, plan.need, made)
    terms = rows.terms(plan.need, x, made)
    draft.add_rows(
        "max", "need", rows.keys, terms, upper=allowed[rows.keys], scale=scale[rows.keys]
    )


def _add_unpaid(draft: PlantDraft, forfeits: Floats) -> None:
    """A pair's own profit is paid only for as much as is finished."""
    plan, pairs = draft.plan, np.flatnonzero(forfeits)
    x, made, need, own = draft.x[pairs], draft.made[pairs], plan.need[pairs], np.arange(len(pairs))
    needs, scale = np.arange(len(plan.demand)), row_scales(plan.demand, need, made)
    unpaid = draft.add_columns(
        "unpaid", "pair", pairs, forfeits[pairs], draft.longest[pairs] * made
    )
    draft.add_rows("made", "pair", pairs, (own, x, made), (own, unpaid, -1.0), lower=0.0)
    rows = Subset(np.bincount(need, minlength=len(needs)) > 0)
    finished = draft.columns["finished"].places[plan.needs.product]
    paid = rows.terms(need, x, made), rows.terms(need, unpaid, -1.0)
    sold = rows.terms(needs, finished, -1.0)
    draft.add_rows("paid", "need", rows.keys, *paid, sold, upper=0.0, scale=scale[rows.keys])
