"""Sets of overhangs as diagrams, and the step from one row's set to the next.

A *diagram* is a list with one sorted array of edges for each column; `kernels.py` gives the layout of an edge. The
nodes stand on the lines between columns, and are numbered from 0 on each line. Each wall has only the node 0. Every
edge lies on some path from wall to wall, and each such path spells one overhang.

A pass over a diagram builds a new one whose edges point backwards, so the new one spells its words from the other wall.
After an even number of rows, words go from left to right. After an odd number they go from right to left, and the
machine is then given mirrored shapes. Going to and fro like this merges nodes from both sides in turn.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from holey_dist.engines import memory, recall
from holey_dist.engines.sweep.diagram import kernels
from holey_dist.engines.sweep.diagram.kernels import SYMBOL, TARGET
from holey_dist.engines.sweep.diagram.machine import Machine, Shapes, machine_for

# Merging from both sides keeps a diagram nearly minimal, so minimising serves mainly to compare rows. It costs as much
# as laying two rows, and is done more seldom for a large diagram. Both intervals are even, so that the rows which are
# compared are all read from left to right.
INTERVAL, LARGE_INTERVAL, LARGE_EDGES = 8, 64, 1 << 20
# A deterministic diagram can be far larger than the one that it is made from. That happens if the copies along one wall
# force each other, so that columns which are far apart depend on each other. Minimising therefore has a budget: it may
# follow GROWTH edges for each edge of the columns that it has read so far, and SPARE_EDGES more in all. Past that
# budget it is given up, and the row stays as it is.
GROWTH, SPARE_EDGES = 4, 1 << 16
WORKING_BYTES = 64  # the memory that one new edge takes while its column is being built
NAME_BITS = 31  # the bits that an edge has for the name of its source
# A pass over a diagram asks whether it must pause after each run of this many edges. A smaller pass is always finished.
PAUSE_EDGES = 1 << 16

Diagram = list[np.ndarray]


class Paused(Exception):
    """A pass over a diagram was given up between two columns. The diagram that it was reading is unchanged."""


class Row(NamedTuple):
    depth: int  # the number of rows that are full
    overhangs: Diagram
    digests: tuple[str, ...] = ()  # one for each row up to this one that has been minimised

    @property
    def size(self) -> int:
        return sum(map(len, self.overhangs))


def top_wall(width: int) -> Row:
    """The set of only the flat overhang. Each column has one edge, from node 0 with symbol 0 to node 0."""
    return Row(0, [np.zeros(1, np.int64) for _ in range(width)])


def next_row(row: Row, shapes: Shapes) -> Row | None:
    """The overhangs once one more row is full, or None if there are none. May raise `Paused`."""
    overhangs = lay(row.overhangs, machine_for(shapes, mirrored=row.depth % 2 == 1))
    if overhangs is None:
        return None
    row = Row(row.depth + 1, overhangs, row.digests)
    if row.depth % (LARGE_INTERVAL if row.size > LARGE_EDGES else INTERVAL) == 0:
        # The budget for minimising grows with the depth. A strip that is still alive after many rows may never get
        # stuck, and then only a comparison of minimal diagrams can settle it.
        least = minimal(overhangs, GROWTH + row.depth // 8)
        if least is not None:
            return Row(row.depth, least, (*row.digests, _digest(least)))
    return row


def lay(diagram: Diagram, machine: Machine) -> Diagram | None:
    """The words that the machine can write while it reads a word of the diagram, each reversed. None if it has none."""
    # Go backwards, to find the *useful* states of each node: those from which the machine can read some path to the far
    # wall, and end in state 0.
    useful = [np.zeros((1, machine.words), np.int64)]
    useful[0][0, 0] = 1  # at the far wall, only state 0
    for edges in _until_paused(reversed(diagram)):
        nodes = _node_count(edges)
        _require_names(nodes << machine.state_bits)
        memory.require(8 * machine.words * nodes + WORKING_BYTES * len(edges), "a row of the strip")
        useful.append(np.zeros((nodes, machine.words), np.int64))
        kernels.mark_useful(edges, machine.origins, useful[-2], useful[-1])
    useful_at_near_wall = useful.pop()
    if not useful_at_near_wall[0, 0] & 1:  # the machine begins in state 0
        return None
    # Go forwards from node 0 and state 0. Each pair of a node and a useful state that is reached becomes a new node.
    # Pairs that are reached from the same new nodes by the same symbols become one, since the same words lead to them.
    moves = machine.state_bits, machine.first_move, machine.written, machine.next_state
    pairs = new_nodes = np.zeros(1, np.int64)
    result = []
    for edges in _until_paused(diagram):
        steps = _listed(kernels.follow_moves, len(pairs), edges, _index(edges), pairs, new_nodes, useful.pop(), *moves)
        pairs, new_nodes, new_edges = _merged(steps)
        result.append(new_edges)
    return result[::-1]


def minimal(diagram: Diagram, growth: int) -> Diagram | None:
    """A diagram of the same words that depends only on those words, or None if that takes too much work.

    This is Brzozowski's method: make the diagram deterministic and reverse it, and then do both once more.
    """
    halfway = _deterministic(diagram, growth)
    return None if halfway is None else _deterministic(halfway, growth)


def _deterministic(diagram: Diagram, growth: int) -> Diagram | None:
    """The subset construction, reversed. Each new node is the subset of all the old nodes that some word leads to."""
    members = np.zeros(1, np.int64)  # each is `subset << 32 | node`
    allowance = SPARE_EDGES
    result = []
    for edges in _until_paused(diagram):
        followed = _listed(kernels.follow_members, len(members), edges, _index(edges), members)
        allowance += growth * len(edges) - len(followed)
        if allowance < 0:
            return None
        # The targets that one subset reaches by one symbol make a subset of the next line.
        steps, subsets_after, members = _merged(followed)
        subsets_before, symbols = steps >> 8, steps & SYMBOL
        result.append(np.sort((subsets_after << 32) | (symbols << 24) | subsets_before))
    return result[::-1]


def halves(diagram: Diagram) -> list[Diagram]:
    """Share out the paths between two diagrams, by their edge in the largest column. It must have two edges or more."""
    largest = max(range(len(diagram)), key=lambda column: len(diagram[column]))
    parts = []
    for half in np.array_split(diagram[largest], 2):
        part = [*diagram[:largest], half, *diagram[largest + 1 :]]
        # Drop the edges that no longer lie on a path from wall to wall.
        for column in reversed(range(largest)):
            part[column] = part[column][np.isin(part[column] & TARGET, part[column + 1] >> 32)]
        for column in range(largest + 1, len(part)):
            part[column] = part[column][np.isin(part[column] >> 32, part[column - 1] & TARGET)]
        parts.append(part)
    return parts


def holds(diagram: Diagram, word: list[int]) -> bool:
    """Whether some path spells the word."""
    nodes = {0}
    for edges, symbol in zip(diagram, word, strict=True):
        nodes = {target for node in nodes for read, target in edges_from(edges, node) if read == symbol}
    return bool(nodes)


def edges_from(edges: np.ndarray, node: int) -> list[tuple[int, int]]:
    """The symbol and the target of each edge that leaves the node."""
    start, end = edges.searchsorted([node << 32, (node + 1) << 32])
    return [((edge >> 24) & SYMBOL, edge & TARGET) for edge in edges[start:end].tolist()]


def _until_paused(columns: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    """Yield the columns. Raises `Paused` if the driver recalls the task, or if the user's time limit has passed."""
    unchecked_edges = 0
    for edges in columns:
        if unchecked_edges >= PAUSE_EDGES:
            if recall.must_pause():
                raise Paused
            unchecked_edges = 0
        yield edges
        unchecked_edges += len(edges)


def _digest(diagram: Diagram) -> str:
    digest = hashlib.sha256(repr([len(edges) for edges in diagram]).encode())
    for edges in diagram:
        digest.update(edges.tobytes())
    return digest.hexdigest()


def _node_count(edges: np.ndarray) -> int:
    return int(edges[-1] >> 32) + 1


def _index(edges: np.ndarray) -> np.ndarray:
    first_edge = np.zeros(_node_count(edges) + 1, np.int32)
    kernels.index_edges(edges, first_edge)
    return first_edge


def _listed(kernel: Callable[..., int], inputs: int, *arguments: object) -> np.ndarray:
    """All that a kernel lists. It first gets room for a few entries for each input, and runs again if it needs more."""
    out = np.empty(4 * inputs + 1024, np.int64)
    count = kernel(*arguments, out)
    _require_names(count)
    memory.require(WORKING_BYTES * count, "a row of the strip")
    if count > len(out):
        out = np.empty(count, np.int64)
        kernel(*arguments, out)
    return out[:count]


def _merged(edges: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The sources of the edges, their numbers once those with the same edges are merged, and the renumbered edges."""
    edges.sort()
    slots = np.full(2 << len(edges).bit_length(), -1, np.int32)
    first_edge = np.empty(len(edges) + 1, np.int32)
    sources, numbers = np.empty_like(edges), np.empty_like(edges)
    source_count, edge_count = kernels.merge_sources(edges, slots, first_edge, sources, numbers)
    # `_deterministic` packs one of these numbers and a symbol of 8 bits into the source of an edge, so both must fit.
    _require_names(_node_count(edges[:edge_count]) << 8)
    return sources[:source_count], numbers[:source_count], edges[:edge_count].copy()


def _require_names(count: int) -> None:
    if count >> NAME_BITS:
        raise memory.NoRoom("a row of the strip has more nodes than a diagram can number")
