"""Putting pairs in order, for fixings and exchanges to take them."""

import numpy as np

from bronfeld_cli.engine.exchange import guide
from bronfeld_cli.engine.exchange.fixing import Guide
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import Indices, Rates, indices
from bronfeld_cli.model.arrays import Floats


def greatest_first(values: Floats) -> Indices:
    """The places of values that are not negative, ordered by their first six digits or so."""
    # Sorting the leading bits of each value, packed with its place, beats a stable argsort.
    packed = (~values.view(np.uint64) >> 32 << 32) | np.arange(len(values), dtype=np.uint64)
    packed.sort()
    return packed.astype(np.uint32)


def leaves_first(
    context: SolveContext, rates: Rates, pairs: Guide, worth: Floats
) -> tuple[Guide, Guide]:
    """The forest of the pairs with most worth, leaves first; and all the pairs by falling worth."""
    order, nodes = greatest_first(worth), len(rates.time) + len(rates.assortment)
    ranked = Guide(pairs.pair.take(order), pairs.machine.take(order))
    forest = Guide(indices(nodes), indices(nodes))
    scratch = indices(nodes), indices(nodes), indices(nodes)
    count = context.call(guide.span, rates, ranked, forest, *scratch)
    return Guide(forest.pair[:count], forest.machine[:count]), ranked
