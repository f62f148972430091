"""The checker of an invariant. docs/certificates.md gives the format and the argument.

A word has a letter for each column of a strip. Bit r of the letter says that the cell r rows below a cut is covered by
a copy whose top row is above the cut. At a wall, every letter is 0.
"""

from functools import cache
from typing import Any

from holey_dist.certificates.steps import as_list, in_range
from holey_dist.certificates.tiling import shapes
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell
from holey_dist.pieces.piece import Piece

Cells = frozenset[Cell]
Automaton = tuple[list[dict[int, int]], set[int]]  # each state's edges, and the accepting states; it starts in state 0
WALL: Automaton = [{0: 1}, {0: 1}], {1}  # the words 0, 00, 000, ...
REJECTED = -1


def check_invariant(piece: Piece, evidence: dict[str, Any]) -> None:
    """Raise `Failure` unless the automaton shows that no strip can end.

    It must accept the word at every cut below the top wall of every strip, and it must reject the word of every wall.
    """
    invariant = _automaton(evidence)
    edges, accepting = invariant
    state = 0
    # Follow the words 0, 00, 000, ... The states must repeat within as many steps as there are states.
    for width in range(1, len(edges) + 1):
        state = edges[state].get(0, REJECTED)
        if state == REJECTED:
            break
        if state in accepting:
            raise Failure(f"the automaton accepts a wall of width {width}")
    for name, before in (("a wall", WALL), ("a word that it accepts", invariant)):
        if not _leads_into(piece, before, invariant):
            raise Failure(f"the automaton rejects a word that can follow {name}")


def _automaton(evidence: dict[str, Any]) -> Automaton:
    rows = [as_list(row, "a state") for row in as_list(evidence.get("edges"), "edges")]

    def is_malformed(row: list[Any]) -> bool:
        """A row has a letter and a state for each edge, and no letter twice."""
        letters = row[::2]
        return len(row) % 2 == 1 or len(set(map(str, letters))) < len(letters)

    if not rows or any(map(is_malformed, rows)):
        raise Failure("an automaton has states, each a list of different letters with the state that each leads to")
    edges = [
        {
            in_range(a, 0, 1 << 16, "letter"): in_range(q, 0, len(rows), "state")
            for a, q in zip(row[::2], row[1::2], strict=True)
        }
        for row in rows
    ]
    return edges, {in_range(state, 0, len(rows), "state") for state in as_list(evidence.get("accepting"), "accepting")}


def _leads_into(piece: Piece, before: Automaton, after: Automaton) -> bool:
    """Whether `after` accepts every word that results from filling one more row below a word that `before` accepts.

    The search goes along the row, column by column. Its position consists of a state of each automaton, and of the
    *pending* cells: those further right that the copies begun in this row already cover.
    """
    orientations = [frozenset(shape) for shape in shapes(piece)]
    old_edges, old_accepting = before
    new_edges, new_accepting = after

    @cache
    def columns(pending: Cells) -> list[tuple[int, Cells]]:
        """Each way to begin copies whose boxes start in this column, as the column's bits and the new pending cells."""
        choices = {pending}
        for shape in orientations:
            choices |= {cells | shape for cells in choices if cells.isdisjoint(shape)}
        return [
            (sum(1 << r for r, c in cells if c == 0), frozenset((r, c - 1) for r, c in cells if c)) for cells in choices
        ]

    todo: list[tuple[int, Cells, int]] = [(0, frozenset(), 0)]
    seen = set(todo)
    while todo:
        old, pending, new = todo.pop()
        if old in old_accepting and not pending and new not in new_accepting:
            return False
        for letter, following in old_edges[old].items():
            for bits, rest in columns(pending):
                covered = letter | bits
                if not (letter & bits) and covered & 1:  # no overlap, and the cell of this row is covered
                    new_letter = covered >> 1  # the cut moves down by one row
                    new_state = REJECTED if new == REJECTED else new_edges[new].get(new_letter, REJECTED)
                    step = (following, rest, new_state)
                    if step not in seen:
                        seen.add(step)
                        todo.append(step)
    return True
