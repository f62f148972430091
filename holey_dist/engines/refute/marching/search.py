"""The whole search for one piece: attempts with ever larger sizes, and then the certificate."""

from typing import Any

from holey_dist.certificates.file import evidence_text
from holey_dist.engines import clock
from holey_dist.engines.engine import Finished, PastLimit, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.refute.marching.elimination import Elimination, Proofs
from holey_dist.engines.refute.marching.shrinking import Shrinking, jobs_for
from holey_dist.engines.refute.marching.tables import Options
from holey_dist.engines.refute.marching.window import Proof, Sizes, Window
from holey_dist.pieces.piece import Piece
from holey_dist.text import MAX_JSON_VALUES


def attempts(span: int) -> list[Sizes]:
    """The sizes to try in turn, for a piece whose box has this longer side."""
    return [
        Sizes(arm=span + 2, segments=2, reach=2 * span + 4, depth=12, tries=5_000),
        Sizes(arm=span + 2, segments=4, reach=2 * span + 4, depth=8, tries=5_000),
        Sizes(arm=span + 3, segments=4, reach=2 * span + 12, depth=24, tries=50_000),
        Sizes(arm=span + 3, segments=6, reach=2 * span + 12, depth=20, tries=50_000),
    ]


class MarchingSearch(Search):
    def __init__(self, piece: Piece) -> None:
        self._options = Options(piece)
        self._attempts = attempts(piece.span)
        self._begin(0)

    def _begin(self, attempt: int) -> None:
        self._attempt = attempt
        self._window = Window(self._options, self._attempts[attempt])
        self._stage: Elimination | Shrinking = Elimination(self._window)

    def run(self, turn: Turn) -> Finished | None:
        deadline = clock.now() + turn.seconds
        while True:
            window, tried_before = self._window, self._window.tried
            finished = self._step()
            self.steps += window.tried - tried_before
            if finished or clock.now() >= deadline:
                return finished

    def _step(self) -> Finished | None:
        stage = self._stage
        if isinstance(stage, Shrinking) and not stage.jobs:
            text = evidence_text(stage.evidence())
            if sum(map(text.count, ",[{")) > MAX_JSON_VALUES - 100:  # the rest of the certificate has a few values too
                raise PastLimit("its proof is too large for a certificate", memo=self.save())
            return Finished(evidence=text)
        if isinstance(stage, Shrinking):
            stage.step()
        elif stage.is_hopeless():
            raise PastLimit("the piece has too many ways to fill a notch", memo=self.save())
        elif stage.corner is None and self._attempt + 1 == len(self._attempts):
            raise PastLimit("no set of notches that it considers makes a proof", memo=self.save())
        elif stage.corner is None:
            self._begin(self._attempt + 1)
        else:
            stage.step()
            if stage.complete:
                proofs = stage.needed()
                self._stage = Shrinking(self._window, proofs, jobs_for(proofs))
        return None

    def save(self) -> Memo:
        stage = self._stage
        notes: dict[str, Any] = {"attempt": self._attempt}
        if isinstance(stage, Shrinking):
            proofs = stage.proofs
            notes["jobs"] = stage.jobs
        else:
            proofs = stage.needed()
            notes["banned"] = sorted(stage.banned.names)
            notes["allowed"] = sorted(stage.allowed)
            notes["successes"] = stage.successes
            notes["tried"] = self._window.tried
        notes["proofs"] = [[name, proof.paths] for name, proof in proofs.items()]
        return Memo(notes, [proof.tree.astype("int16") for proof in proofs.values()])

    def load(self, memo: Memo) -> None:
        notes = memo.notes
        self._begin(notes["attempt"])
        saved = zip(notes["proofs"], memo.arrays, strict=True)
        proofs: Proofs = {name: Proof(paths, tree) for (name, paths), tree in saved}
        if "jobs" in notes:
            self._stage = Shrinking(self._window, proofs, [(job, name) for job, name in notes["jobs"]])
        else:
            self._stage = Elimination(self._window, notes["banned"], notes["allowed"])
            self._stage.proofs = proofs
            self._stage.successes = notes["successes"]
            self._window.tried = notes["tried"]
