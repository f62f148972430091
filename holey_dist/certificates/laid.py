"""The checker of copies that lie on a question's board but need not tile it.

Such copies are only shown to the user, and certify nothing.
"""

from collections.abc import Iterable, Sequence

from holey_dist.certificates.tiling import images, owners
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell, Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.region import BOTTOM, RIGHT, Region


def board_for(piece: Piece, question: Question, copies: Sequence[Copy]) -> Region:
    if board := question.kind.part(question, piece, copies):
        return board
    raise Failure(f"'{question.brief}' has no one board on which copies could lie")


def cells_of(board: Region) -> set[Cell]:
    return {(r, c) for r, row in enumerate(board.rows) for c in range(row.bit_length()) if (row >> c) & 1}


def holes(piece: Piece, question: Question, copies: Sequence[Copy]) -> set[Cell]:
    """The cells that are yet to be covered. Raises `Failure` unless these are disjoint copies, within the walls."""
    owner = owners(piece, copies, whole=False)
    board = board_for(piece, question, copies)
    cells = cells_of(board)
    for (r, c), number in owner.items():
        past = (board.walls & BOTTOM and r >= board.height) or (board.walls & RIGHT and c >= board.width)
        if min(r, c) < 0 or past or (board.exact and (r, c) not in cells):
            raise Failure(f"copy {number} has cell {(r, c)} outside the board of '{question.brief}'")
    return cells - owner.keys()


def check_covering(piece: Piece, question: Question, copies: Sequence[Copy]) -> None:
    if left := holes(piece, question, copies):
        raise Failure(f"the covering leaves {min(left)} open")


def orbits(question: Question, copies: Iterable[Copy]) -> list[list[Copy]]:
    """The orbits of the copies, each listed once. An orbit is a copy with its images under the question's symmetry."""
    found: dict[Copy, list[Copy]] = {}
    for copy in copies:
        orbit = [copy]
        for member in orbit:  # the list grows during the loop, so images of images are found too
            moved = images(member, question.size[0], question.size[1], question.symmetry) if question.symmetry else ()
            orbit += (image for image in dict.fromkeys(moved) if image not in orbit)
        found.setdefault(min(orbit), orbit)
    return list(found.values())
