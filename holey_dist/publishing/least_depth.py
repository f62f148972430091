"""Bring the refutation of a corner, a band or a frame to the least depth that fails.

A run tries only a few depths, since any that fails settles the piece. But a reader takes the depth in a table for a
property of the piece. So publishing finds the least depth that fails, and writes its certificate.
"""

import time
from dataclasses import replace

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.depth import narrowed
from holey_dist.campaign.in_process import EngineFailed, refutation, search
from holey_dist.engines.table import first_inquiry
from holey_dist.errors import BadInput
from holey_dist.questions.distrust import Distrust
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question

PIECE_SECONDS = 10.0  # the time for finding one piece's least depth, and again for writing its certificate


def seek_least_depth(knowledge: Knowledge, deadline: float, distrust: Distrust) -> None:
    """Add the facts that show the least depth, as far as there is time. `deadline` is a monotonic time."""
    tried = set()
    # A piece's proof is its shortest certificate. A corner of the least depth may have a longer certificate than the
    # deeper corner that it replaces, so that a stored band, say, becomes the proof. Then seek that band's least depth.
    while (rung := knowledge.proof_rung) and knowledge.refutation and rung.ladder not in tried:
        tried.add(rung.ladder)
        _seek_on_ladder(knowledge, knowledge.refutation.question.name, rung.depth, deadline, distrust)


def _seek_on_ladder(knowledge: Knowledge, kind: str, certified_depth: int, deadline: float, distrust: Distrust) -> None:
    """Seek the least depth at which this one kind of question fails, and certify it if it is found."""
    search_ends = min(deadline, time.monotonic() + PIECE_SECONDS)

    def ask(question: Question) -> Fact | None:
        try:
            fact = search(first_inquiry(knowledge.piece, question), search_ends - time.monotonic())
        except (BadInput, EngineFailed):  # the certificate in hand stays, and the least depth is not known
            return None
        return None if fact is None or distrust.touches(fact) else fact

    bracket = narrowed(knowledge, lambda depth: Question(kind, (depth,)), certified_depth, ask)
    if bracket.yes:
        knowledge.add(replace(bracket.yes, covering=()))
    if bracket.failing == certified_depth:
        return
    no = bracket.no or knowledge.about(Question(kind, (bracket.failing,)))[0]
    seconds = min(deadline - time.monotonic(), PIECE_SECONDS) if bracket.is_tight else 0
    knowledge.add(refutation(no, seconds) or no)
