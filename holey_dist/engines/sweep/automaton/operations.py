"""Operations on sets of overhangs. Each takes an automaton and makes a new one, or None for the empty set."""

from collections.abc import Callable
from functools import partial

import numpy as np

from holey_dist.engines.engine import PastLimit
from holey_dist.engines.sweep.automaton import kernels
from holey_dist.engines.sweep.automaton.layer import COPY, Layer
from holey_dist.engines.sweep.automaton.product import Marks, product
from holey_dist.engines.sweep.automaton.words import TARGET, Automaton
from holey_dist.engines.sweep.automaton.workspace import OutOfRoom, Workspace

UNLIMITED = 1 << 30  # a limit that never binds. Edges are numbered in 32 bits

# A kernel that builds a range of the columns of a new automaton, and returns False if room runs out.
Builder = Callable[[Automaton, kernels.Scratch, int, int], bool]


def image(
    automaton: Automaton, layer: Layer, limit: int, merge: bool = True, space: Workspace | None = None
) -> Automaton | None:
    """The overhangs once one more row is full. Raises `PastLimit` rather than handle more than `limit` edges.

    Without `merge`, nodes that have the same edges may be left apart. No node of the result is a dead end.
    """
    space = space or Workspace(limit)
    # The marks share their memory with two scratch arrays that a product does not use.
    nodes = len(automaton.first)
    marks = Marks(space.array("lists", 2 * nodes).view(np.int64), space.array("ends", nodes))
    build = partial(product, automaton, layer, marks)
    room = 8 * automaton.size + 4096
    while True:
        try:
            return _built(build, automaton, min(room, limit), space, merge or not layer.exact)
        except PastLimit as error:
            if room >= limit or isinstance(error, OutOfRoom):
                raise
            room *= 8


def merged(automaton: Automaton, space: Workspace | None = None) -> Automaton:
    """The same words, with one node for all that have the same edges."""
    result = _copied(automaton, space)
    assert result
    return result


def _copied(automaton: Automaton, space: Workspace | None = None) -> Automaton | None:
    """The same words, without dead ends or equal nodes. A copy has no more edges, and a product needs one to spare."""
    return image(automaton, COPY, automaton.size + 1, space=space)


def minimal(automaton: Automaton, limit: int, space: Workspace | None = None) -> Automaton:
    """The least deterministic automaton with the same words. Two equal sets of words give equal arrays."""
    result = _built(partial(kernels.subsets, automaton), automaton, limit, space or Workspace(limit))
    assert result
    return result


def backwards(automaton: Automaton) -> Automaton:
    """The same words, read from the far wall."""
    columns, first, edges = automaton
    result = Automaton(np.empty_like(columns), np.zeros(len(first) + 1, np.int32), np.empty_like(edges))
    kernels.reverse(automaton, result)
    return result._replace(first=result.first[:-1])


def halves(automaton: Automaton) -> list[Automaton]:
    """Split the paths between two automata, which each get half of the edges of the column that has the most.

    That column must have at least two edges.
    """
    bounds = automaton.first[automaton.columns]
    column = np.diff(bounds).argmax()
    start, end = bounds[column : column + 2]
    parts = []
    for low, high in ((start, (start + end) // 2), ((start + end) // 2, end)):
        # Delete the edges from `low` to `high`, and then drop the dead ends that this makes.
        deleted_before = np.clip(automaton.first, low, high) - low  # [node]
        first = automaton.first - deleted_before
        rest = Automaton(automaton.columns, first, np.delete(automaton.edges, slice(low, high)))
        parts.append(_copied(rest))
    return [part for part in parts if part]


def _built(build: Builder, source: Automaton, wanted: int, space: Workspace, merge: bool = True) -> Automaton | None:
    """Run a kernel that reads `source`, and builds an automaton of at most `wanted` edges."""
    width = source.width
    room = space.grant(wanted)
    # Every node but the first is some edge's target.
    result = Automaton(np.empty(width + 2, np.int32), space.array("first", room + 3), space.array("edges", room))
    column = min(max(room, 1), TARGET)  # the most nodes that one column can have; the first column always has one
    scratch = kernels.Scratch(
        slots=space.array("slots", 3 * column + 3),
        keys=space.array("keys", 4 * column).view(np.int64),
        lists=space.array("lists", room + 2),
        starts=space.array("starts", room + 2),
        ends=space.array("ends", room + 2),
    )
    if not all(build(result, scratch, low, high) for low, high in space.slices(width, source.size)):
        limit = OutOfRoom if room < wanted else PastLimit
        raise limit(f"the automaton of a row has over {room:,} edges")
    if merge:
        slices = space.slices(width, int(result.first[result.columns[-1]]), backwards=True)
        has_members = all(kernels.merge(result, scratch, low, high) for low, high in slices)
    else:
        has_members = result.first[1] > 0  # the first node has an edge
    if not has_members:
        return None
    nodes = result.columns[-1]
    return Automaton(result.columns, result.first[: nodes + 1].copy(), result.edges[: result.first[nodes]].copy())
