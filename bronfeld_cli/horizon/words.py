"""The orders that hold a plan back, in words."""

import numpy as np

from bronfeld_cli.horizon.found import Found
from bronfeld_cli.model.tolerances import DUST

_MOST_NAMES = 3


def priced_orders(most: Found) -> str:
    """The products and periods whose orders set the most sets."""
    assert most.proof is not None
    question = most.balances.question
    plan, priced = question.plan, most.proof.order * question.assortment > DUST
    products = _listed([repr(plan.products[j]) for j in np.flatnonzero(priced.any(axis=0))])
    if plan.periods is None:
        return products
    labels = [repr(plan.periods.labels[t]) for t in np.flatnonzero(priced.any(axis=1))]
    return f"{products} in {'periods' if len(labels) > 1 else 'period'} {_listed(labels)}"


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + f" and {more:,} more" * (more > 0)
