"""The learning search, as an entry in the table of engines."""

from math import ceil

from holey_dist.engines.engine import Engine, Search
from holey_dist.engines.search.learning.state import MAX_PLANES, PLANE_BITS
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem

# The limit on the solver's log of changes, in records times planes. A placement that is struck out leaves one record
# for each of its rows.
MAX_LOG = 10_000_000


class Learning(Engine):
    id = "dfs.learning"
    kernels = ("learning",)
    memo_tag = b"dfs4"
    shares = True
    peers = 4
    extends = True
    takes = UNLIMITED
    # The kernel numbers the cells in 20 bits, with a padding that is twice as wide as the piece. Each choice also looks
    # at every cell, and the kernel cannot pause between two dead ends.
    max_area = 1 << 17
    examples = (("111/100", "rect 4x4"),)  # a square has bans, and so needs the kernels for nogoods too

    def accepts(self, question: Question) -> bool:
        return question.kind.finite(question) and not question.count

    def objection(self, piece: Piece, question: Question) -> str | None:
        orientations = len(piece.orientations)
        candidates_of_a_cell = sum(map(len, piece.orientations))
        planes = ceil(candidates_of_a_cell / PLANE_BITS)
        if orientations > PLANE_BITS or planes > MAX_PLANES:
            return f"it learns only for {PLANE_BITS} orientations with {MAX_PLANES * PLANE_BITS} cells in all"
        if planes > 1 and question.board(piece).area * orientations * piece.span * planes > MAX_LOG:
            return "what it notes to explain its dead ends would take over 1 GiB"
        return None

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.search.learning.search import LearningSearch

        return LearningSearch(Tiles.of(piece), question.board(piece), subproblem)
