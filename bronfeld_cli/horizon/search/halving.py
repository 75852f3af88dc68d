"""Nearly right prices for a summed goal, from the same plan with its periods joined in twos.

That plan is half as large, and gets its own first prices in the same way. Nothing here affects the
answer, only how soon it comes.
"""

import numpy as np

from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.model.arrays import Floats, sums


def halved(layout: Layout) -> Layout:
    """A layout with half the periods, which can serve whatever this one can."""
    periods, rows, n = (layout.periods + 1) // 2, len(layout.machine), len(layout.holding)
    time = layout.time[:-n].reshape(rows, layout.periods)
    time = np.add.reduceat(time, np.arange(0, layout.periods, 2), axis=1)
    source = np.append(
        layout.source[:-n] // layout.periods * periods, rows * periods + np.arange(n)
    )
    keys = 2 * (layout.product.astype(int) * periods + layout.due // 2) + (layout.lack < np.inf)
    keys, first, order = np.unique(keys, return_index=True, return_inverse=True)
    product, due = np.divmod(keys // 2, periods)
    coarse = layout._replace(
        periods=periods,
        ahead=(layout.ahead + 1) // 2,
        time=np.append(time, layout.time[-n:]),
        holding=2 * layout.holding,
        penalty=2 * layout.penalty,
        source=source.astype(np.uint32),
    )
    amount = sums(order, layout.amount, len(keys))
    return coarse.with_orders(product, due, amount, layout.lack[first])


def spread_out(prices: Floats, layout: Layout) -> Floats:
    """Prices for the layout's sources, from those of the halved layout."""
    n, period = len(layout.holding), np.arange(layout.periods)
    by_row = prices[:-n].reshape(len(layout.machine), -1)
    neighbour = (period // 2 + np.where(period % 2, 1, -1)).clip(0, by_row.shape[1] - 1)
    return np.append(0.75 * by_row[:, period // 2] + 0.25 * by_row[:, neighbour], prices[-n:])
