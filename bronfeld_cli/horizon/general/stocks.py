"""The stock balances as blocks of the general model. Their keys are those of the unrolled plan.

Each product has in each period the row `balance`, and these columns:

    carried   output in stock at the end
    kept      opening stock that is left at the end
    backlog   if orders may wait: what is owed at the end
    sold      if the goal chooses its sales
"""

import numpy as np

from bronfeld_cli.engine.highs.blocks import ONE, Builder, Model, Subset, Terms
from bronfeld_cli.horizon.question import Question
from bronfeld_cli.model.arrays import Floats, Ints


def add_stocks(draft: Builder, question: Question, finished: Ints, ceiling: float = np.inf) -> None:
    """`finished` are the columns of what is made, and `ceiling` is known to bound μ."""
    kind, count = question.goal.kind, len(question.stock)
    rows, opening = np.arange(len(finished)), np.zeros(len(finished))
    opening[:count] = question.stock
    terms = [(rows, finished, 1.0), *_carried(draft, question, finished), *_kept(draft, question)]
    ordered = np.zeros(len(rows))
    if kind.counts_sets:
        mu = draft.add_columns("mu", "", ONE, -1.0, ceiling)
        terms.append((rows, mu, -question.assortment.ravel()))
    elif kind.sells:
        terms.append((rows, _sold(draft, question), -1.0))
    else:
        ordered = question.most.ravel()
    if kind.may_fall_short:
        penalty = np.tile(question.charges.backlog, question.periods)
        backlog = draft.add_columns("backlog", "product", rows, penalty)
        terms += _passed_on(rows, backlog, count, len(rows), -1.0)
    side = ordered - opening
    draft.add_rows("balance", "product", rows, *terms, lower=side, upper=side)


def deliveries(question: Question, model: Model, values: Floats) -> Floats | None:
    """What these values of the columns deliver, if that is the goal's to choose."""
    shape = question.assortment.shape
    if "sold" in model.columns:
        return values[model.columns["sold"].span].reshape(shape)
    if "backlog" in model.columns:
        backlog = values[model.columns["backlog"].span].reshape(shape)
        return question.most - np.diff(backlog, axis=0, prepend=0.0)
    return None


def _passed_on(rows: Ints, columns: Ints, step: int, end: int, sign: float = 1.0) -> list[Terms]:
    """Amounts that leave their rows, and enter those of the next period."""
    has_next = rows + step < end
    return [(rows, columns, -sign), (rows[has_next] + step, columns[has_next], sign)]


def _carried(draft: Builder, question: Question, finished: Ints) -> list[Terms]:
    """Output is used oldest first, so no more is in stock than the last few periods made."""
    count, ahead, end = len(question.stock), question.build_ahead, len(finished)
    rows = np.arange((end - count) * (ahead > 0))
    carried = draft.add_columns("carried", "product", rows, question.charges.holding[rows % count])
    old = rows[ahead * count :]
    own = np.arange(len(old))
    recent = ((own, finished[old - back * count], -1.0) for back in range(ahead))
    draft.add_rows("build_ahead", "product", old, (own, carried[old], 1.0), *recent, upper=0.0)
    return _passed_on(rows, carried, count, end)


def _kept(draft: Builder, question: Question) -> list[Terms]:
    """The opening stock may wait for any period, and can only shrink."""
    stock, stocked = question.stock, int(np.count_nonzero(question.stock))
    rows = np.flatnonzero(np.tile(stock, question.periods))
    product, own = rows % len(stock), np.arange(len(rows))
    kept = draft.add_columns("kept", "product", rows, question.charges.holding[product])
    shrinking = _passed_on(own, kept, stocked, len(own), -1.0)
    draft.add_rows("opening", "product", rows, *shrinking, upper=stock[product] * (own < stocked))
    return _passed_on(rows, kept, len(stock), question.assortment.size)


def _sold(draft: Builder, question: Question) -> Ints:
    """Sales earn their price, but for those of the opening stock."""
    least, price = question.least.ravel(), question.charges.price
    rows = np.arange(len(least))
    sold = draft.add_columns(
        "sold", "product", rows, -question.earned.ravel(), question.most.ravel()
    )
    floored = Subset(least > 0)
    terms = floored.terms(rows, sold, 1.0)
    draft.add_rows("min", "product", floored.keys, terms, lower=least[floored.keys])
    stocked = np.flatnonzero(question.stock_sold)
    unearned = draft.add_columns("unearned", "product", stocked, price[stocked])
    terms = np.arange(len(stocked)), unearned, 1.0
    draft.add_rows("stock_sold", "product", stocked, terms, lower=question.stock_sold[stocked])
    return sold
