"""Whether the pieces of a set fit a board, where cells may stay empty. A packing is no tiling, so it claims nothing."""

from dataclasses import replace

from holey_dist.errors import BadInput
from holey_dist.pieces.piece import ONCE, Piece
from holey_dist.questions.kind import UNLIMITED, Kind, Known, register
from holey_dist.questions.kinds.figures import FIGURE
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.question import Question
from holey_dist.questions.region import ALL_WALLS, Region


class Packing(Kind):
    shows = True
    beyond = True
    countable = True
    takes = UNLIMITED | {ONCE}
    field = "packing"
    counted = "Packings"

    def __init__(self, tiled: Kind, board: str) -> None:
        self.tiled = tiled  # the kind of question that asks for a tiling of the same board
        self.name = f"pack-{tiled.name}"
        self.sizes = tiled.sizes
        self.shape = tiled.shape
        self.yes = f"its pieces fit into {board}"
        self.no = f"its pieces do not fit into {board}"

    def validate_options(self, question: Question) -> None:
        if question.symmetry:
            raise BadInput("a packing takes no symmetry")
        self.tiled.validate_options(question)

    def objection(self, question: Question, piece: Piece) -> str | None:
        if ONCE not in piece.traits:
            return "a packing needs 'once', which says how many of each piece there are"
        return super().objection(question, piece)

    def canonical(self, question: Question) -> Question:
        return self.tiled.canonical(question)

    def region(self, question: Question) -> Region:
        board = self.tiled.region(question)
        assert board
        return Region(board.rows, ALL_WALLS, exact=True, packed=True)

    def implied(self, question: Question, known: Known) -> bool | None:
        piece = known.piece
        board = question.board(piece)
        if question.count:
            return None
        may_fit = board.area >= piece.n and board.holds(*piece.least_box)
        return None if may_fit else False


PACK_RECT = register(Packing(RECT, "the {0}x{1} rectangle"))
PACK_FIGURE = register(Packing(FIGURE, "the figure"))
PACKINGS = (PACK_RECT, PACK_FIGURE)


def packing(question: Question) -> Question:
    """The question about the same board, where cells may stay empty."""
    for kind in PACKINGS:
        if question.kind is kind.tiled:
            return replace(question, name=kind.name)
    raise BadInput("a packing needs a board: a rectangle or a region")
