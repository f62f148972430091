"""The tree of placements that leads to a beam's packings. Node 0 is the empty board."""

from holey_dist.engines.arrays import Words
from holey_dist.engines.compile.jit import inner, kernel, pointers
from holey_dist.engines.find.beam.board import Layout
from holey_dist.engines.find.beam.space import NODES, PACKINGS, Space


@kernel
def prune(space: Space) -> None:
    """Drop the nodes that lead to no packing."""
    s = pointers(space)
    kept = 0
    # `renumbered` first marks the packings and their ancestors, and then takes the new number of each node.
    for node in range(s.n[NODES]):
        s.renumbered[node] = node >= s.n[NODES] - s.n[PACKINGS]
    for node in range(s.n[NODES] - 1, 0, -1):
        s.renumbered[s.parents[node]] |= s.renumbered[node]
    # To avoid a branch, each node is written to its new place, but counted only if it is needed.
    for node in range(s.n[NODES]):
        needed = s.renumbered[node]
        s.renumbered[node] = kept
        s.parents[kept] = s.renumbered[s.parents[node]]
        s.moves[kept] = s.moves[node]
        kept += needed
    s.n[NODES] = kept


@inner
def cover(layout: Layout, rows: Words, width: int, packing: int, placement: int, lift: int) -> None:
    """Lay a placement on a packing if `lift` is 0, or take it up if `lift` is 1."""
    for at in range(placement * layout.n, placement * layout.n + layout.n):
        cell = layout.covered[at]
        word = (cell >> 6) * width + packing
        bit = cell & 63
        rows[word] = (rows[word] & ~(1 << bit)) | (lift << bit)


@kernel
def rebuild_rows(layout: Layout, space: Space) -> None:
    """Rebuild `rows`, the open cells of each packing, from the tree.

    Each packing begins as a copy of the packing before it. The placements below their common ancestor are then taken
    up, and the packing's own are laid.
    """
    layout, s = pointers(layout), pointers(space)
    for packing in range(s.n[PACKINGS]):
        leaf = s.n[NODES] - s.n[PACKINGS] + packing
        ancestor = 0
        for word in range(layout.words):
            # On the empty board, this word has a set bit for each of its cells that exists.
            last_bit = min(layout.cells - 64 * word, 64) - 1
            empty = ~(-2 << last_bit)
            s.rows[word * s.width + packing] = s.rows[word * s.width + packing - 1] if packing else empty
        if packing:
            # The two packings are equally deep in the tree, so go up from both until the paths meet.
            ancestor = leaf - 1
            node = leaf
            while ancestor != node:
                cover(layout, s.rows, s.width, packing, s.moves[ancestor], 1)
                ancestor = s.parents[ancestor]
                node = s.parents[node]
        while leaf != ancestor:
            cover(layout, s.rows, s.width, packing, s.moves[leaf], 0)
            leaf = s.parents[leaf]


def path(space: Space) -> list[int]:
    """The placements of the last packing, in the order laid."""
    node = space.n[NODES] - 1
    placements = []
    while node:
        placements.append(int(space.moves[node]))
        node = space.parents[node]
    return placements[::-1]
