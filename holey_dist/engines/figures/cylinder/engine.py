"""The search of a cylinder, as an entry in the table of engines."""

from math import prod

from holey_dist.engines.engine import Engine, Search, refuse_placed_and_banned
from holey_dist.engines.figures.cylinder.search import CylinderSearch
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.kinds.endless import CYLINDER
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem

MAX_BITS = 1 << 27  # the greatest size of the search's table, which has a bit for each pair of a cell and a placement


class CylinderCover(Engine):
    id = "dfs.cylinder"
    kernels = ("cylinder",)
    memo_tag = b"cyl1"  # the memo names placements, so a change to their numbering needs a new tag
    stays_warm = True
    takes = UNLIMITED

    def accepts(self, question: Question) -> bool:
        return question.kind is CYLINDER

    def objection(self, piece: Piece, question: Question) -> str | None:
        cells = prod(question.size)
        too_large = cells * cells * len(piece.orientations) > MAX_BITS
        return f"its placements would take over {MAX_BITS >> 23} MiB" if too_large else None

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        refuse_placed_and_banned(subproblem)
        return CylinderSearch(Tiles.of(piece), *question.size)
