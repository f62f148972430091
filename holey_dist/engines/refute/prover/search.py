"""The prover's searches. Each keeps all of its progress in a dictionary of notes, which is its memo."""

import time

from holey_dist.certificates.file import evidence_text
from holey_dist.engines.engine import Finished, PastLimit, Search, Turn
from holey_dist.engines.memo import Memo, Notes
from holey_dist.engines.refute.prover.columns import width_tiles
from holey_dist.engines.refute.prover.cover import Covered, patch
from holey_dist.engines.refute.prover.proof import Proof
from holey_dist.engines.refute.prover.refute import refute
from holey_dist.engines.runner import Allowance, attempt
from holey_dist.engines.search.sat.engine import Sat
from holey_dist.errors import FalseFact
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem

EXPOSING_SECONDS = 60.0  # the time allowed for finding the tiling that contradicts a stored fact


class _NotedSearch(Search):
    def __init__(self, piece: Piece, question: Question) -> None:
        self._piece = piece
        self._question = question
        self._notes: Notes = {}

    def save(self) -> Memo:
        return Memo(self._notes)

    def load(self, memo: Memo) -> None:
        self._notes = memo.notes


class Refutation(_NotedSearch):
    """The certificate of a corner, a band or a frame."""

    def run(self, turn: Turn) -> Finished | None:
        if "hopeless" in self._notes:
            raise PastLimit(self._notes["hopeless"])
        try:
            evidence = refute(self._piece, self._question, turn.seconds, self._notes)
        except PastLimit as limit:
            raise PastLimit(str(limit), memo=Memo({"hopeless": str(limit)})) from None
        return Finished(evidence=evidence) if evidence else None


class Patches(_NotedSearch):
    """For each member in turn, prove that no patch surrounds a copy of it. The answer is "yes" if one patch does."""

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        (margin,) = self._question.size
        refutations = self._notes.setdefault("patches", [])
        try:
            for member in self._piece.members[len(refutations) :]:
                cover = patch(self._piece, member.cells, margin)
                proof = Proof(cover, [], deadline, self._notes.setdefault("proof", {}))
                proof.prove([])
                proof.shorten([0])
                steps, _ = proof.written({})
                refutations.append(steps)
                del self._notes["proof"]
        except Covered:
            return Finished(found=())
        except TimeoutError:
            return None
        except PastLimit as limit:
            raise PastLimit(str(limit), memo=self.save()) from None
        return Finished(evidence=evidence_text({"patches": refutations}))


class WidthBySat(_NotedSearch):
    """The second opinion on a width that is said to have no rectangle."""

    def run(self, turn: Turn) -> Finished | None:
        (width,) = self._question.size
        tiles = width_tiles(self._piece, width, self._piece.span, turn.seconds, self._notes)
        if tiles is None:
            return None
        return Finished(self._lowest_tiling(width)) if tiles else Finished()

    def _lowest_tiling(self, width: int) -> tuple[Copy, ...]:
        """The tiling that exposes the false fact. The sweep keeps no copies, so the heights are tried in turn."""
        deadline = time.monotonic() + EXPOSING_SECONDS
        for height in range(1, MAX_SIDE + 1):
            rectangle = Question(RECT.name, (height, width))
            outcome = attempt(Sat(), self._piece, rectangle, Subproblem(), Allowance(deadline - time.monotonic()))
            if outcome.found:
                return outcome.found
            if outcome.rest:
                break
        piece, question = self._piece, self._question
        raise FalseFact(f"contradiction about {piece}: '{question}' was to be refuted, but a rectangle tiles")
