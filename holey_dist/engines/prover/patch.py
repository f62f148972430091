"""Cover a patch round one copy of each member, or write why none can be."""

import time

from holey_dist.certificates.file import evidence_text
from holey_dist.engines.prover.cover import Covered, patch
from holey_dist.engines.prover.proof import OutOfReach, Proof
from holey_dist.pieces.piece import Piece
from holey_dist.questions.subproblem import Outcome, Subproblem


def work(piece: Piece, margin: int, seconds: float) -> Outcome:
    deadline, patches = time.monotonic() + seconds, []
    try:
        for member in piece.members:
            proof = Proof(patch(piece, member.cells, margin), [], deadline)
            proof.prove([])
            proof.shorten([0])
            patches.append(proof.written({})[0])
    except Covered:
        return Outcome(found=())
    except TimeoutError as error:
        return Outcome(rest=(Subproblem(),), stuck=isinstance(error, OutOfReach))
    return Outcome(evidence=evidence_text({"patches": patches}))
