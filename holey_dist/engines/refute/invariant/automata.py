"""Automata that read an overhang column by column, for strips of every width at once.

A letter is the filled cells of one column, as in `sweep/automaton/words.py`.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple, TypeVar

from holey_dist.engines.engine import PastLimit
from holey_dist.engines.sweep.automaton.moves import RowMoves

_TOO_LARGE = "an automaton has passed its limit of edges"

Node = TypeVar("Node", bound=Hashable)


class Automaton(NamedTuple):
    """A finite automaton, which may be nondeterministic. It starts in state 0."""

    edges: list[list[tuple[int, int]]]  # [state]: its edges, each as a letter and the next state
    accepting: list[bool]


FLAT = Automaton([[(0, 1)], [(0, 1)]], [False, True])  # it accepts the flat overhang of every width


def _explored(
    start: Node, following: Callable[[Node], Iterable[tuple[int, Node]]], accepts: Callable[[Node], bool], limit: float
) -> Automaton:
    """The automaton of all the nodes that can be reached from the start. Raises `PastLimit` past `limit` edges."""
    nodes = [start]
    numbers = {start: 0}
    edges = []
    for node in nodes:  # the list grows as new nodes are found
        row = []
        for letter, target in following(node):
            if target not in numbers:
                numbers[target] = len(nodes)
                nodes.append(target)
            row.append((letter, numbers[target]))
        edges.append(row)
        limit -= len(row)
        if limit < 0:
            raise PastLimit(_TOO_LARGE)
    return Automaton(edges, [accepts(node) for node in nodes])


def next_row(automaton: Automaton, moves: RowMoves, limit: float) -> Automaton:
    """The automaton of the overhangs once one more row is full.

    Each of its states pairs a state of the given automaton with the cells that are pending (see `RowMoves`).
    """

    def following(node: tuple[int, int]) -> Iterable[tuple[int, tuple[int, int]]]:
        # The copies may not overlap the overhang, and with it they must fill the row.
        state, pending = node
        for bits, next_pending in moves[pending]:
            for letter, target in automaton.edges[state]:
                if not letter & bits and (letter | bits) & 1:
                    yield (letter | bits) >> 1, (target, next_pending)

    def accepts(node: tuple[int, int]) -> bool:
        state, pending = node
        return automaton.accepting[state] and not pending  # no copy may cross the far wall

    return _trimmed(_explored((0, 0), following, accepts, limit))


def _trimmed(automaton: Automaton) -> Automaton:
    """The same automaton, without the states that lead to no accepting state."""
    sources: list[list[int]] = [[] for _ in automaton.edges]
    for state, row in enumerate(automaton.edges):
        for _, target in row:
            sources[target].append(state)
    useful = list(automaton.accepting)
    todo = [state for state, accepts in enumerate(useful) if accepts]
    while todo:
        for source in sources[todo.pop()]:
            if not useful[source]:
                useful[source] = True
                todo.append(source)
    edges = [[(letter, target) for letter, target in row if useful[target]] for row in automaton.edges]
    return _explored(0, edges.__getitem__, automaton.accepting.__getitem__, float("inf"))


def merged(automaton: Automaton, letters: int | None = None, effort: float = float("inf")) -> Automaton:
    """Merge the states that behave alike for the next `letters` letters.

    That may add words, but loses none. With no bound on the letters, the words stay the same. Raises `PastLimit` once
    more than `effort` edges have been visited.
    """
    # Each pass divides the classes by one more letter, as in Moore's algorithm.
    classes = [int(accepts) for accepts in automaton.accepting]
    count = 0
    for _ in range(len(classes) if letters is None else letters):
        effort -= sum(map(len, automaton.edges))
        if effort < 0:
            raise PastLimit(_TOO_LARGE)
        numbers: dict[Hashable, int] = {}
        new_classes = []
        for own, row in zip(classes, automaton.edges, strict=True):
            behaviour = frozenset([(classes[to] << 16) | letter for letter, to in row])  # a letter has at most 16 bits
            new_classes.append(numbers.setdefault((own, behaviour), len(numbers)))
        classes = new_classes
        if len(numbers) == count:  # no class was divided, so further letters would divide none
            break
        count = len(numbers)
    edges: dict[int, set[tuple[int, int]]] = {}
    for own, row in zip(classes, automaton.edges, strict=True):
        edges.setdefault(own, set()).update((letter, classes[to]) for letter, to in row)
    accepting = {own for own, accepts in zip(classes, automaton.accepting, strict=True) if accepts}
    # The states are numbered in the order of a search along sorted edges. So two minimal automata with the same words
    # are equal.
    return _explored(classes[0], lambda own: sorted(edges[own]), accepting.__contains__, float("inf"))


def minimal(automata: list[Automaton], limit: float) -> Automaton:
    """The least deterministic automaton that accepts the words of all these automata, by the subset construction."""
    rows: list[list[tuple[int, int]]] = []
    starts = []
    accepting = set()
    for automaton in automata:
        first = len(rows)
        starts.append(first)
        rows += [[(letter, first + to) for letter, to in row] for row in automaton.edges]
        accepting |= {first + state for state, accepts in enumerate(automaton.accepting) if accepts}
    effort = 0

    def following(states: frozenset[int]) -> Iterable[tuple[int, frozenset[int]]]:
        nonlocal effort
        targets: dict[int, list[int]] = {}
        for state in states:
            effort += len(rows[state])
            for letter, to in rows[state]:
                targets.setdefault(letter, []).append(to)
        if effort > 4 * limit:
            raise PastLimit(_TOO_LARGE)
        return [(letter, frozenset(some)) for letter, some in targets.items()]

    subsets = _explored(frozenset(starts), following, lambda states: not accepting.isdisjoint(states), limit)
    return merged(subsets, effort=8 * limit)


def holds_flat(automaton: Automaton) -> bool:
    """Whether a deterministic automaton accepts a word of zeros."""
    state = 0
    for _ in automaton.edges:  # after one step for each state, the path of zeros can only repeat itself
        target_of = dict(automaton.edges[state])
        if 0 not in target_of:
            return False
        state = target_of[0]
        if automaton.accepting[state]:
            return True
    return False
