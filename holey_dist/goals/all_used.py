"""The smallest rectangle that a set tiles with at least one of each piece."""

from collections.abc import Iterable
from itertools import islice, product, takewhile

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.certificates.balance import can_cover, dark_cells
from holey_dist.certificates.file import evidence_text
from holey_dist.goals.goal import Goal, Track, growing, still_open
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.walls import CORNER, FRAME
from holey_dist.questions.question import Question

WINDOW = 4  # rectangles that are searched at once
CHESSBOARD = ((1, 0), (0, 1))


class AllUsed(Goal):
    """Its answer is the set's status. A sweep of a width would stop at the first rectangle, whatever that lacks."""

    def tracks(self, knowledge: Knowledge, question: Question, limit: int) -> Iterable[Track]:
        sizes = takewhile(lambda size: size[0] * size[1] <= limit * limit, knowledge.open_sizes())
        boards = (Question(RECT.name, size) for size in sizes if size[1] <= limit)
        yield Track(still_open(knowledge, boards, "sweep", "dfs", "beam"), share=8, window=WINDOW)
        if knowledge.status == "unknown" and not knowledge.unproved:
            corners = (Question(CORNER.name, (depth,)) for depth in growing(min(6, limit), 1.4, limit))
            frames = (Question(FRAME.name, (depth,)) for depth in range(1, min(limit, FRAME.limit) + 1))
            yield from (Track(still_open(knowledge, ladder, "dfs")) for ladder in (corners, frames))

    def conclusion(self, knowledge: Knowledge, question: Question) -> Fact | None:
        """Parity may rule out the smallest rectangles, which for a large set no search could."""
        for height, width in islice(knowledge.open_sizes(), WINDOW):
            dark = dark_cells(CHESSBOARD, product(range(height), range(width)))
            if width <= RECT.limit and not can_cover(knowledge.piece, CHESSBOARD, height * width, dark):
                board, evidence = Question(RECT.name, (height, width)), evidence_text({"colours": CHESSBOARD})
                return Fact(knowledge.piece, board, False, "theorem", evidence=evidence, method="instant")
        return None
