"""What was asked of each piece. A report shows the tables for those questions, whatever other facts it has read."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.compatibility import COMPATIBLE, Pairing
from holey_dist.questions.kinds.endless import CYLINDER, STRETCH, STRIP
from holey_dist.questions.kinds.figures import REPTILE, SCALE
from holey_dist.questions.kinds.least import ODD, SQUARE
from holey_dist.questions.kinds.plane import CENSUS, PATCH, PERIOD, PLANE
from holey_dist.questions.kinds.rectangles import ANY, PRIMES
from holey_dist.questions.kinds.sieve import SIEVE
from holey_dist.questions.question import Question

Asked = Mapping[Piece, frozenset[Question]]

# The kinds of question that are only steps towards answering another question, each with that other question.
_STEPS = {PERIOD: PLANE, PATCH: PLANE, CENSUS.kind: PLANE, SCALE: REPTILE, SIEVE: ANY}


@lru_cache(maxsize=65536)
def target_of(question: Question) -> Question:
    """The question in whose table this question belongs. For questions about rectangles, that is "any"."""
    kind = question.kind
    if isinstance(kind, Pairing):
        return Question(COMPATIBLE.name, shape=question.shape)
    if kind in (CYLINDER, STRETCH):
        return Question(STRIP.name, question.size[:1])
    has_own_table = kind.beyond or kind is PRIMES or question in (ODD, SQUARE)
    return _STEPS.get(kind) or (question if has_own_table else ANY)


def merged(*parts: Asked) -> dict[Piece, frozenset[Question]]:
    asked: dict[Piece, frozenset[Question]] = {}
    for part in parts:
        asked |= {piece: asked.get(piece, frozenset()) | questions for piece, questions in part.items()}
    return asked


def of_facts(facts: Iterable[Fact]) -> Asked:
    """What was asked, for facts that come with no job. Each fact's own question is taken to have been asked."""
    targets: dict[Piece, set[Question]] = {}
    for fact in facts:
        targets.setdefault(fact.piece, set()).add(target_of(fact.question))
    return {piece: frozenset(questions) for piece, questions in targets.items()}
