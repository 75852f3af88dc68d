"""The pieces of a forest, which let an exchange reprice a large subtree in a few steps."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices, indices
from bronfeld_cli.model.arrays import Floats


class Children(NamedTuple):
    """Lists of each member's children in a tree. The last member is its base, and ends a list."""

    first: Indices
    after: Indices
    before: Indices

    @classmethod
    def with_room(cls, members: int) -> "Children":
        return cls(indices(members), indices(members), indices(members))


class Pieces(NamedTuple):
    """Connected parts of a forest, whose prices rise and fall together. Entries are per piece.

    The pieces form a tree of their own. A piece's `level` is its parent's times its `ratio`.
    The last piece holds just the ground, at level 1. Numbers that are not in use are chained from
    `spare[0]` through `parent`, or else are `spare[1]` and above.
    """

    parent: Indices
    children: Children
    top: Indices  # the node from which the rest of the piece hangs
    size: Indices
    depth: Indices
    ratio: Floats
    level: Floats
    spare: Indices

    @classmethod
    def with_room(cls, nodes: int) -> "Pieces":
        room = nodes + 2  # a new piece is opened before the one that it replaces is closed
        parent, top, size, depth = (indices(room) for _ in range(4))
        ratio, level = np.zeros(room), np.zeros(room)
        return cls(parent, Children.with_room(room), top, size, depth, ratio, level, indices(2))


@kernel
def attach(children: Children, member: int, parent: int) -> None:
    """Put a member first among its parent's children."""
    following = children.first[parent]
    children.after[member], children.before[following] = following, member
    children.first[parent] = member


@kernel
def detach(children: Children, member: int, parent: int) -> None:
    """Take a member from among its parent's children."""
    earlier, following = children.before[member], children.after[member]
    if children.first[parent] == member:
        children.first[parent] = following
    else:
        children.after[earlier], children.before[following] = following, earlier


@kernel
def clear_pieces(pieces: Pieces) -> int:
    """Leave only the ground's piece, and return it."""
    base = len(pieces.parent) - 1
    pieces.children.first[base], pieces.level[base] = base, 1.0
    pieces.spare[0], pieces.spare[1] = base, 0
    return base


@kernel
def open_piece(pieces: Pieces) -> int:
    """A new piece with no nodes, which hangs from the ground."""
    base, piece = len(pieces.parent) - 1, pieces.spare[0]
    if piece == base:
        piece = pieces.spare[1]
        pieces.spare[1] += 1
    else:
        pieces.spare[0] = pieces.parent[piece]
    pieces.parent[piece], pieces.children.first[piece], pieces.size[piece] = base, base, 0
    attach(pieces.children, piece, base)
    return piece


@kernel
def close_piece(pieces: Pieces, piece: int) -> None:
    """Give up a piece that has no nodes and no children left."""
    detach(pieces.children, piece, pieces.parent[piece])
    pieces.parent[piece], pieces.spare[0] = pieces.spare[0], piece


@kernel
def move_piece(pieces: Pieces, piece: int, parent: int, ratio: float) -> int:
    """Hang a piece from another, set the levels from it down, and count them."""
    children, base = pieces.children, len(pieces.parent) - 1
    detach(children, piece, pieces.parent[piece])
    attach(children, piece, parent)
    pieces.parent[piece], pieces.ratio[piece] = parent, ratio
    at, count = piece, 0
    while True:
        pieces.level[at] = pieces.level[pieces.parent[at]] * pieces.ratio[at]
        pieces.depth[at] = pieces.depth[pieces.parent[at]] + 1
        count += 1
        following = children.first[at]
        while following == base:
            if at == piece:
                return count
            following, at = children.after[at], pieces.parent[at]
        at = following
