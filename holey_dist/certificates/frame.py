"""The checker of a frame's refutation. docs/certificates.md gives the format and the argument."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from holey_dist.certificates.steps import as_list
from holey_dist.certificates.tiling import shapes
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell
from holey_dist.pieces.piece import Piece

Cells = frozenset[Cell]


def check_frame(piece: Piece, *size: int, evidence: dict[str, Any]) -> None:
    """Raise `Failure` unless each way to begin a corner leaves a cell uncovered, or a wall that can never end."""
    depth = size[0]  # the number of rows that must be covered along each wall
    corner = size[-1]  # the depth of the corner. With only one size, the two depths are equal
    # The left wall is checked as the top wall of the transposed corner. Transposing flips the copies, so a one-sided
    # piece needs a separate set of states for the left wall.
    transposed = [sorted((c, r) for r, c in shape) for shape in shapes(piece)]
    # For each wall, the states from which it can never end.
    endless = dict.fromkeys(("top", "left"), _closed(shapes(piece), depth, evidence["states"]))
    if sorted(transposed) != shapes(piece) or "left_states" in evidence:
        endless["left"] = _closed(transposed, depth, evidence.get("left_states"))
    for copies, verdict in cases(piece, corner, evidence.get("cases")):
        if isinstance(verdict, str):
            cells = [cell if verdict == "top" else cell[::-1] for copy in copies for cell in copy]
            if _bits(cells, depth) not in endless[verdict]:
                raise Failure(f"after the copies {copies}, the {verdict} wall is in none of the states")


def cases(piece: Piece, corner: int, tree: Any) -> Iterator[tuple[list[list[Cell]], str | Cell]]:
    """Walk the tree of cases, and yield each leaf's copies with its verdict.

    The verdict is either the wall that is said never to end, or a cell that no copy can cover.
    """
    todo: list[tuple[list[list[Cell]], Any]] = [([], tree)]
    orientations = shapes(piece)
    while todo:
        laid, node = todo.pop()
        if node in ("top", "left"):
            yield laid, node
            continue
        if [type(number) for number in as_list(node, "a case")[:2]] != [int, int]:
            raise Failure(f"a case is a wall, or a row and a column followed by cases, not {str(node)[:40]}")
        y, x, *branches = node
        covered = {cell for copy in laid for cell in copy}
        if min(y, x) < 0 or y + x >= corner or (y, x) in covered:
            raise Failure(f"{(y, x)} is not an open cell of the corner")
        copies = [[(y + r - r0, x + c - c0) for r, c in shape] for shape in orientations for r0, c0 in shape]
        copies = sorted(copy for copy in copies if min(map(min, copy)) >= 0 and covered.isdisjoint(copy))
        if len(branches) != len(copies):
            raise Failure(f"{len(copies)} copies can cover {(y, x)} after {laid}, but it has {len(branches)} cases")
        if not copies:
            yield laid, (y, x)
        todo += reversed([([*laid, copy], branch) for copy, branch in zip(copies, branches, strict=True)])


def state_of(text: Any, depth: int) -> Cells:
    rows = _rows(text, depth)
    return frozenset((r, c) for r, row in enumerate(rows) for c, mark in enumerate(row) if mark == "#")


def _rows(text: Any, depth: int) -> list[str]:
    # `strip` leaves something just if the text has a character other than these three, wherever that character is.
    if not isinstance(text, str) or text.strip("#./") or "#" not in text or text.count("/") >= depth:
        raise Failure(f"a state is up to {depth} rows of # and ., with a # in it, not {str(text)[:40]!r}")
    return text.split("/")


def _bits(cells: Iterable[Cell], depth: int) -> int:
    """The cells of the first `depth` rows as an integer, with bit column * depth + row for each.

    The bits are added up, so no cell may be given twice.
    """
    return sum([1 << (c * depth + r) for r, c in cells if r < depth])


def _closed(orientations: list[list[Cell]], depth: int, listed: Any) -> set[int]:
    """Read the states as bits, and raise `Failure` unless they are closed.

    They are closed if, however the first column of a state is filled, the cells to its right form one of the states.
    """

    @cache
    def as_top_row(row: str) -> int:
        """What `_bits` gives for the cells of this row, if it is row 0."""
        columns = ["1".zfill(depth) if mark == "#" else "0" * depth for mark in reversed(row)]
        return int("0" + "".join(columns), 2)

    states: dict[int, str] = {}
    for text in as_list(listed, "states"):
        states[sum([as_top_row(row) << r for r, row in enumerate(_rows(text, depth))])] = text
    # Cut each copy off at the depth, and move what is left so that it begins in column 0. `parts[row]` has those whose
    # top cell in that column is (row, 0).
    parts: list[set[int]] = [set() for _ in range(depth)]
    for shape in orientations:
        for top in range(depth):
            part = [(top + r, c) for r, c in shape if top + r < depth]
            left, row = min((c, r) for r, c in part)
            parts[row].add(_bits([(r, c - left) for r, c in part], depth))
    first_column = (1 << depth) - 1
    for state, text in states.items():
        todo = [state]
        while todo:
            covered = todo.pop()
            if open_rows := first_column & ~covered:
                first_open_row = (open_rows & -open_rows).bit_length() - 1
                todo += [covered | part for part in parts[first_open_row] if not covered & part]
            elif covered >> depth not in states:
                raise Failure(f"the set of states is not closed: {sorted(state_of(text, depth))} leads out of it")
    return set(states)
