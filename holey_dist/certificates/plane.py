"""The checkers for the plane: a period for "yes", and for "no" a patch that cannot be covered."""

from typing import Any

from holey_dist.certificates.figures import cells_in
from holey_dist.certificates.steps import Placements, as_list
from holey_dist.certificates.tiling import owners, shapes
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact


def check_period(fact: Fact, evidence: dict[str, Any]) -> None:
    """Check that the copies hold exactly one cell of each class modulo the lattice.

    Their shifts by the lattice then cover each cell of the plane exactly once.
    """
    vectors = cells_in(evidence["lattice"])
    cells = owners(fact.piece, fact.copies or ())
    if len(vectors) != 2:
        raise Failure("a lattice is two vectors")
    (a, b), (c, d) = vectors
    area = abs(a * d - b * c)
    if area != len(cells) or fact.question.size not in ((), (area,)):
        raise Failure(
            f"the copies have {len(cells)} cells, and the lattice's area is {area}: both must be the period's"
        )

    def class_of(y: int, x: int) -> Cell:
        """The cell's class modulo the lattice.

        By Cramer's rule, these are the cell's coordinates along the two vectors, times the area, up to sign.
        """
        return (y * d - x * c) % area, (x * a - y * b) % area

    if len({class_of(*cell) for cell in cells}) < area:
        raise Failure("two copies overlap once they are shifted by the lattice")
    if fact.question.symmetry:
        copies = fact.copies or ()
        torus = {frozenset(class_of(*cell) for cell in copy) for copy in copies}

        def keeps_copies(down: int, right: int) -> bool:
            """Whether a quarter turn about the origin, followed by this shift, maps each copy onto a copy."""
            return all(frozenset(class_of(x + down, right - y) for y, x in copy) in torus for copy in copies)

        keeps_lattice = class_of(b, -a) == class_of(d, -c) == (0, 0)
        # `cells` holds one cell of each class modulo the lattice, so trying each cell as the shift tries every shift.
        if not keeps_lattice or not any(keeps_copies(down, right) for down, right in cells):
            raise Failure("the period's torus is not the same after a quarter turn")


def check_patch(piece: Piece, margin: int, evidence: dict[str, Any]) -> None:
    """Check, for each member, that the cells within the margin around one copy of it cannot be covered.

    One orientation of each member is enough. A tiling of the plane holds some member, and can be turned so that this
    copy lies as the member's name shows it.
    """
    patches = as_list(evidence["patches"], "patches")
    if len(patches) != len(piece.members):
        raise Failure(f"there are {len(patches)} patches for {len(piece.members)} pieces")
    for member, steps in zip(piece.members, patches, strict=True):
        rows, columns = (range(-margin, max(axis) + margin + 1) for axis in zip(*member.cells, strict=True))
        taken = set(member.cells)
        cells = [(r, c) for r in rows for c in columns if (r, c) not in taken]
        copies = {
            tuple((y + r - r0, x + c - c0) for r, c in shape)
            for shape in shapes(piece)
            for r0, c0 in shape
            for y, x in cells
        }
        board = Placements([list(copy) for copy in copies if taken.isdisjoint(copy)])
        derived = board.derive([board.covering.get(cell, 0) for cell in cells], steps)
        if not derived:
            raise Failure("the refutation has no steps")
        board.expect_within(derived[-1], 0, f"the patch round {member}")
