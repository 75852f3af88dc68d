"""Building, reshaping and pricing the forest."""

from bronfeld_cli.arrays import Floats
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import NO_PAIR, Forest, Indices, Rates


@kernel
def link(forest: Forest, first: int, second: int) -> None:
    """Make `second` follow `first` in the chain."""
    forest.after[first] = second
    forest.before[second] = first


@kernel
def plant(forest: Forest, rates: Rates, weight: Floats, closed: Indices, count: int) -> None:
    """Chain and price a forest whose `parent`, `pair` and `amount` are set.

    `closed[:count]` are the nodes that hang from a pair, each listed before its parent.
    """
    m, ground = len(rates.time), len(forest.parent) - 1
    link(forest, ground, ground)
    for v in range(ground):
        if forest.pair[v] == NO_PAIR:
            forest.parent[v] = ground
            _sprout(forest, v, 0.0 if v < m else weight[v - m])
    for k in range(count - 1, -1, -1):
        v = closed[k]
        rate = rates.rate[forest.pair[v]]
        _sprout(forest, v, rate if v < m else 1.0 / rate)


@kernel
def _sprout(forest: Forest, v: int, ratio: float) -> None:
    parent = forest.parent[v]
    forest.ratio[v] = ratio
    forest.price[v] = forest.price[parent] * ratio
    forest.depth[v] = forest.depth[parent] + 1
    link(forest, v, forest.after[parent])
    link(forest, parent, v)


@kernel
def rehang(
    forest: Forest, top: int, node: int, parent: int, pair: int, amount: float, ratio: float
) -> int:
    """Cut off the subtree under `top`, and hang it from `parent` by its member `node`.

    The stem from `node` up to `top` turns over. The subtree is chained and priced afresh in one
    walk, whose length is returned.
    """
    after, depth, price = forest.after, forest.depth, forest.price
    parents, ratios = forest.parent, forest.ratio
    gap, anchor, first = forest.before[top], parent, node
    child_before = last = resume = len(after) - 1
    walked = 0
    while True:
        old_parent, old_depth, old_before = parents[node], depth[node], forest.before[node]
        pair, forest.pair[node] = forest.pair[node], pair
        amount, forest.amount[node] = forest.amount[node], amount
        ratio, ratios[node] = ratios[node], ratio
        parents[node] = parent
        if node != first:
            link(forest, last, node)
        # Walk this stem node's old subtree, stepping over the part that is already done.
        v = node
        while True:
            depth[v] = depth[parents[v]] + 1
            price[v] = price[parents[v]] * ratios[v]
            walked += 1
            last = v
            if v == child_before:
                v = resume
                link(forest, last, v)
            else:
                v = after[v]
            if depth[v] <= old_depth:
                break
        resume = v
        if node == top:
            break
        child_before, parent, node, ratio = old_before, node, old_parent, 1.0 / ratio
    link(forest, gap, resume)
    link(forest, last, after[anchor])
    link(forest, anchor, first)
    return walked


@kernel
def find_roots(forest: Forest, root: Indices) -> None:
    """Note the root of every node's tree."""
    ground = len(forest.parent) - 1
    v = forest.after[ground]
    while v != ground:
        root[v] = v if forest.parent[v] == ground else root[forest.parent[v]]
        v = forest.after[v]


@kernel
def list_in_order(forest: Forest, m: int, order: Indices) -> None:
    """List the machines, then the products, each in the order of the chain."""
    ground, machines, products = len(forest.parent) - 1, 0, m
    v = forest.after[ground]
    while v != ground:
        if v < m:
            order[machines] = v
            machines += 1
        else:
            order[products] = v
            products += 1
        v = forest.after[v]
    order[ground] = ground
