"""Building, reshaping and pricing the forest."""

import math
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.exchange.pieces import (
    Children,
    Pieces,
    attach,
    clear_pieces,
    close_piece,
    detach,
    move_piece,
    open_piece,
)
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import NO_PAIR, Indices, indices
from bronfeld_cli.model.arrays import Floats

# An exchange walks over the nodes of one piece, and over the pieces of one subtree. The two walks
# are alike in length when pieces have about this many times the square root of the nodes.
_PIECE_SIZE = 0.5

# A part this many times smaller than a piece joins any piece, rather than make one of its own.
_CRUMB = 10

# Within a piece, prices stay this close to its level, so that only the level can leave the range.
_LOCAL_RANGE = 1e30


class Forest(NamedTuple):
    """An allocation with no cycle, and its prices. Arrays are per node.

    A used-up machine or a finished product hangs from the other end of a `pair`, and `amount` is
    that pair's time. A root hangs from the extra node m + n, the ground, by NO_PAIR; its `amount`
    is a machine's idle time or a product's shortfall. A product's amount is positive, and only a
    machine's may be 0: this is what keeps ties from cycling.

    A node's price is its parent's times `ratio`, so that u_i = λ_j a_ij along every pair. The
    ground has price 1, and a root's ratio is 0 for a machine and its weight for a product. The
    price is kept in two factors: `local`, and the level of the node's `piece`.
    """

    parent: Indices
    children: Children
    pair: Indices
    amount: Floats
    ratio: Floats
    local: Floats
    piece: Indices
    pieces: Pieces
    piece_size: int
    queue: Indices  # scratch

    @classmethod
    def with_room(cls, nodes: int) -> "Forest":
        size = nodes + 1
        return cls(
            parent=indices(size),
            children=Children.with_room(size),
            pair=np.full(size, NO_PAIR, dtype=np.int32),
            amount=np.zeros(size),
            ratio=np.zeros(size),
            local=np.ones(size),
            piece=indices(size),
            pieces=Pieces.with_room(nodes),
            piece_size=max(1, int(_PIECE_SIZE * math.sqrt(nodes))),
            queue=indices(size),
        )


@kernel
def price_of(forest: Forest, v: int) -> float:
    return forest.local[v] * forest.pieces.level[forest.piece[v]]


@kernel
def plant(forest: Forest, rate: Floats, weight: Floats, closed: Indices, count: int) -> None:
    """Link and price a forest whose `parent`, `pair` and `amount` are set.

    `closed[:count]` are the nodes that hang from a pair, each listed before its parent.
    """
    ground, gathered = len(forest.parent) - 1, forest.queue
    m = ground - len(weight)
    forest.piece[ground] = clear_pieces(forest.pieces)
    for v in range(ground + 1):
        forest.children.first[v], gathered[v] = ground, 1
    for k in range(count):
        if gathered[closed[k]] < forest.piece_size:
            gathered[forest.parent[closed[k]]] += gathered[closed[k]]
    for v in range(ground):
        if forest.pair[v] == NO_PAIR:
            forest.parent[v] = ground
            _sprout(forest, v, 0.0 if v < m else weight[v - m], True)
    for k in range(count - 1, -1, -1):
        v = closed[k]
        own = rate[forest.pair[v]]
        _sprout(forest, v, own if v < m else 1.0 / own, gathered[v] >= forest.piece_size)


@kernel
def _sprout(forest: Forest, v: int, ratio: float, is_top: bool) -> None:
    parent = forest.parent[v]
    attach(forest.children, v, parent)
    forest.ratio[v], local = ratio, forest.local[parent] * ratio
    if is_top or not 1 / _LOCAL_RANGE < local < _LOCAL_RANGE:
        forest.piece[v], forest.local[v] = open_piece(forest.pieces), 1.0
        _hang_piece(forest, v)
    else:
        forest.piece[v], forest.local[v] = forest.piece[parent], local
    forest.pieces.size[forest.piece[v]] += 1


@kernel
def rehang(
    forest: Forest, top: int, node: int, parent: int, pair: int, amount: float, ratio: float
) -> int:
    """Cut off the subtree under `top`, hang it from `parent` by its member `node`, and reprice it.

    The stem from `node` up to `top` turns over. Returns the work done.
    """
    piece, cut = forest.piece, forest.piece[top]
    first, entry, work = node, node, 0
    while True:
        old_parent = forest.parent[node]
        detach(forest.children, node, old_parent)
        attach(forest.children, node, parent)
        forest.parent[node] = parent
        pair, forest.pair[node] = forest.pair[node], pair
        amount, forest.amount[node] = forest.amount[node], amount
        ratio, forest.ratio[node] = forest.ratio[node], ratio
        if node == first or piece[node] != piece[parent]:
            entry = node
            if piece[node] != cut:
                work += _hang_piece(forest, node)
        work += 1
        if node == top:
            return work + _split_off(forest, entry)
        parent, node, ratio = node, old_parent, 1.0 / ratio


@kernel
def _hang_piece(forest: Forest, top: int) -> int:
    """Make a node the top of its piece, which then hangs where the node does."""
    parent = forest.parent[top]
    forest.pieces.top[forest.piece[top]] = top
    ratio = forest.local[parent] * forest.ratio[top] / forest.local[top]
    return move_piece(forest.pieces, forest.piece[top], forest.piece[parent], ratio)


@kernel
def _split_off(forest: Forest, top: int) -> int:
    """Move what hangs from `top` within its piece into the piece above, or into a new one."""
    pieces, piece, local, queue = forest.pieces, forest.piece, forest.local, forest.queue
    ground, old, above = len(piece) - 1, piece[top], forest.parent[top]
    queue[0], turn, end, size = top, 0, 1, 0
    least = most = local[top]
    while turn < end:
        v = queue[turn]
        turn += 1
        if piece[v] == old:
            size, least, most = size + 1, min(least, local[v]), max(most, local[v])
            child = forest.children.first[v]
            while child != ground:
                queue[end] = child
                child, end = forest.children.after[child], end + 1
    pieces.size[old] -= size
    factor = local[above] * forest.ratio[top] / local[top]
    joins = (
        above != ground
        and min(_CRUMB * size, size + pieces.size[piece[above]]) <= forest.piece_size
        and least * factor > 1 / _LOCAL_RANGE
        and most * factor < _LOCAL_RANGE
    )
    new, work = piece[above] if joins else open_piece(pieces), 2 * end
    pieces.size[new] += size
    for turn in range(end):
        v = queue[turn]
        inside = piece[v] == old
        if inside:
            piece[v] = new
        if inside and joins:
            local[v] = local[forest.parent[v]] * forest.ratio[v]
        elif v == top or not inside:
            work += _hang_piece(forest, v)
    if pieces.size[old] == 0:
        close_piece(pieces, old)
    return work


@kernel
def meeting_point(forest: Forest, u: int, v: int) -> int:
    """The lowest node that is above both, or is one of them. It may be the ground."""
    piece, parent, pieces = forest.piece, forest.parent, forest.pieces
    while piece[u] != piece[v]:
        if pieces.depth[piece[u]] < pieces.depth[piece[v]]:
            u, v = v, u
        u = parent[pieces.top[piece[u]]]
    # Each walker goes to the top of the piece, then starts again from the other's node. They have
    # gone equally far when they first stand where their ways join.
    top, first, second = pieces.top[piece[u]], u, v
    while first != second:
        first = v if first == top else parent[first]
        second = u if second == top else parent[second]
    return first


@kernel
def list_downwards(forest: Forest, order: Indices, root: Indices) -> None:
    """List the nodes depth first, and note the root of each."""
    ground, children = len(forest.parent) - 1, forest.children
    v = ground
    for turn in range(ground):
        following = children.first[v]
        while following == ground:
            following, v = children.after[v], forest.parent[v]
        v = order[turn] = following
        root[v] = v if forest.parent[v] == ground else root[forest.parent[v]]
