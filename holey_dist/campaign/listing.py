"""List all tilings of one board. A listing is not stored as a fact, and does not use the scheduling loop."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from holey_dist.engines import clock
from holey_dist.engines.refute.instant.answers import instant_answer
from holey_dist.engines.refute.instant.facts import colouring_facts, theorem_fact
from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.strategy.options import COLOURING_AFTER


class Listing:
    """Iterate over it for the tilings. Afterwards, `complete` tells whether those were all, or the time ran out."""

    def __init__(self, piece: Piece, question: Question, distinct: bool, seconds: float | None = None) -> None:
        if not question.kind.countable or question.symmetry:
            raise BadInput("only the tilings of a rectangle, a scale or a region can be listed, and with no symmetry")
        if objection := question.kind.objection(question, piece):
            raise BadInput(objection)
        self.complete = False
        self._piece = piece
        self._question = replace(question, count=False, distinct=False)
        self._distinct = distinct
        self._seconds = inf if seconds is None else seconds

    def __iter__(self) -> Iterator[tuple[Copy, ...]]:
        try:
            yield from self._tilings()
        except clock.OutOfTime:
            return
        self.complete = True

    def _tilings(self) -> Iterator[tuple[Copy, ...]]:
        """Raises `OutOfTime` unless it gets to the end."""
        from holey_dist.engines.search.bitboard.listing import tilings

        piece = self._piece
        board = self._question.board(self._piece)
        began = clock.now()
        deadline = began + self._seconds
        with clock.limit(deadline):
            if not (board.packed or piece.adds_up_to(board.area)) or self._is_refuted(quick=True):
                return
            search = tilings(Tiles.of(piece), board, self._distinct)
        # As in any other search, the slower colourings are sought only once a moment has passed with no tiling.
        colourings_due = began + COLOURING_AFTER
        for copies in search:
            if copies is not None:
                colourings_due = inf
                yield copies
            if clock.now() >= deadline:
                raise clock.OutOfTime
            if clock.now() >= colourings_due:
                colourings_due = inf
                with clock.limit(deadline):
                    if self._is_refuted(quick=False):
                        return

    def _is_refuted(self, quick: bool) -> bool:
        """Whether the area, a theorem or a colouring shows that there is no tiling."""
        facts = colouring_facts(self._piece, quick) if self._question.kind.seeks_tiling else []
        if theorem := theorem_fact(self._piece):
            facts.append(theorem)
        return instant_answer(self._piece, self._question, facts, quick) is not None
