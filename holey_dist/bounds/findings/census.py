"""Statistics of a census: the tables that say by which period each piece of a box tiles the plane."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from holey_dist.bounds.findings.finding import Finding, copies
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.certificates.census import entries_of
from holey_dist.pieces.boxes import Box, piece_at
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.plane import CENSUS

SHOWN = 10  # how many of the hardest pieces are listed


@dataclass
class Tally:
    """How many copies the pieces need in a period of the plane."""

    # The number of pieces for each number of copies in a period. The key 0 counts the pieces that have no period.
    by_copies: Counter[int] = field(default_factory=Counter)
    hardest: list[tuple[int, Piece]] = field(default_factory=list)  # (copies, piece), with the most copies first
    resisting: list[Piece] = field(default_factory=list)  # the pieces for which no period was found


@lru_cache(maxsize=256)
def _tally(fact: Fact) -> Tally:
    import numpy as np

    assert isinstance(fact.piece, Box)
    evidence, shapes = json.loads(fact.evidence or ""), fact.piece.shapes()
    # The number of copies for each piece. A period is three numbers for its lattice, and three for each copy.
    copies_of_entry = np.array([0, *(len(period) // 3 - 1 for period in evidence["periods"])])
    needed = copies_of_entry[entries_of(evidence, len(shapes))]
    hardest = [at for at in np.argsort(-needed, kind="stable")[:SHOWN] if needed[at]]
    return Tally(
        Counter(needed.tolist()),
        [(int(needed[at]), piece_at(shapes[at])) for at in hardest],
        list(map(piece_at, shapes[needed == 0])),
    )


def tally(boxes: Iterable[Knowledge]) -> Tally:
    """The statistics of several boxes together. A box that has no table yet is left out."""
    total = Tally()
    for part in (_tally(fact) for knowledge in boxes for fact in knowledge.about(CENSUS)[:1]):
        total.by_copies += part.by_copies
        total.hardest = sorted(total.hardest + part.hardest, key=lambda item: -item[0])[:SHOWN]
        total.resisting += part.resisting
    return total


def finding(knowledge: Knowledge) -> Finding:
    if not knowledge.about(CENSUS):
        return Finding(None, "", ["undecided: the search for its pieces' periods has not finished yet."])
    found = tally([knowledge])
    brief = f"{found.by_copies.total():,} pieces, at most {copies(max(found.by_copies, default=0))} in a period"
    if found.resisting:
        brief += f"; no period is found for {len(found.resisting):,}"
    return Finding(None if found.resisting else True, brief, [brief])
