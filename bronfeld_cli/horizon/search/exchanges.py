"""The exchanges of the search on μ, over links that are priced as they are needed."""

from bronfeld_cli.engine.exchange.forest import Forest, price_of
from bronfeld_cli.engine.exchange.pivot import enter_pair, enter_shortfall
from bronfeld_cli.engine.exchange.pricing import (
    BETTER,
    BLOCK,
    CURSOR,
    EXCHANGES,
    FAINT,
    FRUITLESS,
    Scan,
    dearest_product,
)
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Log, Shortlist
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.horizon.search.offers import Offers, offer


@kernel
def exchange_links(
    forest: Forest,
    layout: Layout,
    offers: Offers,
    scan: Scan,
    entering: Shortlist,
    log: Log,
    allowance: int,
) -> bool:
    """Make exchanges until none helps (true), or until `allowance` work is done (false).

    `entering` has room for one link. The scan's cursor and its fruitless count are in products.
    """
    m, state = len(layout.time), scan.state
    while allowance > 0:
        order = _best_order(forest, layout, offers, scan)
        if order >= 0:
            k = offers.maker[order]
            entering.size[0], entering.pair[0], entering.rate[0] = 1, k, layout.rate[k]
            entering.machine[0], entering.product[0] = offers.source[order], m + order
            work = enter_pair(forest, log, m, entering, 0)
        else:
            dear = dearest_product(forest, m, scan)
            if dear < 0:
                return True
            work = enter_shortfall(forest, log, m, dear, scan.guess[dear])
        allowance -= work + state[BLOCK] + state[FRUITLESS] * layout.periods
        state[FRUITLESS] = 0
        state[EXCHANGES] += 1
        # The dearer an exchange is, the longer it pays to look for a good one.
        state[BLOCK] = (7 * state[BLOCK] + work) // 8 + 6
    return False


@kernel
def _best_order(forest: Forest, layout: Layout, offers: Offers, scan: Scan) -> int:
    """The order whose offer gains most for the length of its paths, in the next block with any."""
    m, n, state, depth = len(layout.time), len(layout.holding), scan.state, forest.pieces.depth
    best, chosen, work = 0.0, -1, 0
    while (chosen < 0 or work < state[BLOCK]) and state[FRUITLESS] < n:
        state[CURSOR] = j = state[CURSOR] + 1 if state[CURSOR] + 1 < n else 0
        state[FRUITLESS] += 1
        for k in range(layout.first_maker[j], layout.first_maker[j + 1]):
            for v in range(layout.source[k], layout.source[k] + layout.periods):
                scan.price[v] = price_of(forest, v)
        scan.price[m - n + j] = price_of(forest, m - n + j)
        work += offer(layout, offers, scan.price, j)
        for order in range(layout.first_order[j], layout.first_order[j + 1]):
            price, cost = price_of(forest, m + order), offers.cost[order]
            if price > cost * BETTER + FAINT:
                length = depth[forest.piece[offers.source[order]]] + depth[forest.piece[m + order]]
                gain = (price - cost) * layout.amount[order] / (length + 1)
                if gain >= best:
                    best, chosen = gain, order
    return chosen
