"""Writing the refutation of a frame: the corner's cases, and a closed set of states of walls that cannot end.

The search of `refute/frame` is run again, and hands over each of its cases, with the state of each wall that cannot
end. That search drops a state as soon as it sees a cell that no copy can cover, but the checker has no such rule. So
the writer adds every state that can follow those that it is handed. It decides nothing itself.
"""

import time
from collections.abc import Iterator
from typing import Any

from holey_dist.engines import clock
from holey_dist.engines.engine import PastLimit
from holey_dist.engines.memo import Notes
from holey_dist.engines.refute.frame.engine import past_limits
from holey_dist.engines.refute.frame.search import CornerSearch, Endless
from holey_dist.engines.refute.frame.wall import band_moves
from holey_dist.engines.refute.prover.cover import Covered
from holey_dist.pieces.piece import Piece
from holey_dist.questions.region import Tiles
from holey_dist.text import MAX_JSON_VALUES


def frame_evidence(piece: Piece, depth: int, corner: int, deadline: float, notes: Notes) -> dict[str, Any]:
    """The evidence that a frame cannot be laid.

    Raises `Covered` if the frame can be laid. Raises `TimeoutError` at the deadline, with the work so far in `notes`.
    """
    if reason := past_limits(piece, depth):
        raise PastLimit(reason)
    tiles = Tiles.of(piece)
    # The keys are the fields of the certificate. One-sided copies differ along the left wall, which is read transposed.
    fields = {"states": _EndlessStates(tiles, depth, notes.get("states"))}
    if tiles.one_sided:
        fields["left_states"] = _EndlessStates(tiles.transposed, depth, notes.get("left_states"))
    walls = {"top": fields["states"], "left": fields.get("left_states", fields["states"])}
    try:
        _follow_search(CornerSearch(tiles, depth, corner), walls, deadline, notes)
        for states in fields.values():
            states.close(deadline)
    except TimeoutError:
        notes |= {name: states.noted() for name, states in fields.items()}
        raise
    return {"cases": _tree(iter(notes["visited"]))} | {name: states.spelt() for name, states in fields.items()}


def _follow_search(search: CornerSearch, walls: dict[str, "_EndlessStates"], deadline: float, notes: Notes) -> None:
    """Run the search, and note its cases in the order in which it visits them.

    A case is either the name of a wall that cannot end, or the row and column of a cell with its number of branches.
    """
    visited = notes.setdefault("visited", [])
    if "open" in notes:
        search.stack = [search.laid(tuple(map(tuple, copy)) for copy in copies) for copies in notes["open"]]
    try:
        while search.stack:
            # The notes cannot hold the search of a wall, so only the user's time limit cuts one short.
            case = search.step(time.monotonic() + clock.left())
            if search.covering is not None:
                raise Covered
            if isinstance(case, Endless):
                visited.append(case.wall)
                walls[case.wall].add(case.state)
            elif case:
                visited.append([*case.cell, case.branches])
            if len(visited) > MAX_JSON_VALUES:
                raise PastLimit("no certificate could hold all the cases of its corner")
            if case is None or time.monotonic() > deadline:
                raise TimeoutError
    finally:
        notes["open"] = [laid.copies for laid in search.stack]


def _tree(visited: Iterator[Any]) -> Any:
    """The next case with all those below it, nested as a certificate has them."""
    case = next(visited)
    if isinstance(case, str):
        return case
    row, column, branches = case
    return [row, column, *(_tree(visited) for _ in range(branches))]


class _EndlessStates:
    """States of one wall's band. Each is the covered cells right of a cut, as the bits `depth * column + row`."""

    def __init__(self, tiles: Tiles, depth: int, noted: list[Any] | None) -> None:
        self._depth = depth
        self._moves: dict[int, list[int]] = {1 << row: [] for row in range(depth)}  # by the bit of their first cell
        for move in sorted(band_moves(tiles, depth)):
            self._moves[move & -move].append(move)
        text, followed = noted or ["", 0]
        self._followed = int(followed)  # the number of states whose successors have been added
        self._states = [int(digits, 16) for digits in text.split()]
        self._known = set(self._states)

    def add(self, state: int) -> None:
        if state not in self._known:
            self._known.add(state)
            self._states.append(state)

    def close(self, deadline: float) -> None:
        """Add every state that can follow one of these."""
        # The notes cannot hold a half-expanded state, so only the user's time limit cuts an expansion short.
        users_limit = time.monotonic() + clock.left()
        while self._followed < len(self._states):
            for state in self._successors(self._states[self._followed], users_limit):
                self.add(state)
            self._followed += 1
            if time.monotonic() > deadline:
                raise TimeoutError

    def _successors(self, state: int, deadline: float) -> Iterator[int]:
        """For each way to fill the state's first column, yield the covered cells right of that column."""
        todo = [state]
        while todo:
            if len(self._states) > MAX_JSON_VALUES:
                raise PastLimit("no certificate could hold all the states of its walls")
            if time.monotonic() > deadline:
                raise TimeoutError
            covered = todo.pop()
            first_open = ~covered & (covered + 1)
            if first_open >> self._depth:
                yield covered >> self._depth
            else:
                todo += [covered | move for move in self._moves[first_open] if not move & covered]

    def noted(self) -> list[Any]:
        return [" ".join(f"{state:x}" for state in self._states), self._followed]

    def spelt(self) -> list[str]:
        """Each state as its rows of # and ., without the empty cells and rows at the end."""
        texts = []
        for state in sorted(self._states):
            rows = (range(row, state.bit_length(), self._depth) for row in range(self._depth))
            lines = ("".join(".#"[(state >> bit) & 1] for bit in bits).rstrip(".") for bits in rows)
            texts.append("/".join(lines).rstrip("/"))
        return texts
