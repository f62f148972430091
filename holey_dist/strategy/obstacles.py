"""The proofs that no rectangle tiles. Every goal that rests on rectangles has some of these tracks."""

from collections.abc import Iterable, Iterator

from holey_dist.engines.table import PROVER
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.arguments import INVARIANT, MARCHING, RIGID, WEIGHTS
from holey_dist.questions.kinds.walls import BAND, CORNER, FRAME
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry
from holey_dist.strategy.options import CERTIFICATE_SECONDS
from holey_dist.strategy.track import Scope, Track, growing
from holey_dist.version import __version__


def corners(scope: Scope) -> Track:
    return Track("corners", scope.ladder(Question(CORNER.name, (depth,)) for depth in growing(6, 1.4, scope.limit)))


def bands(scope: Scope) -> Track:
    depths = range(1, min(scope.limit, BAND.limit) + 1)
    return Track("bands", scope.ladder(Question(BAND.name, (depth,)) for depth in depths))


def frames(scope: Scope) -> Track:
    depths = range(1, min(scope.limit, FRAME.limit) + 1)
    return Track("frames", scope.ladder(Question(FRAME.name, (depth,)) for depth in depths))


def arguments(scope: Scope) -> Iterator[Track]:
    """A track for each prover. A prover that has given up in an earlier run is tried again only by another release."""
    questions = {"invariants": INVARIANT, "weights": WEIGHTS, "rigid corners": RIGID, "marching corners": MARCHING}
    for name, question in questions.items():
        has_given_up = scope.earlier.gave_up.get(question.name) == __version__
        yield Track(name, () if has_given_up else scope.races([question]))


def certifying(fact: Fact) -> Inquiry | None:
    """The inquiry that would write the certificate of this "no"."""
    return Inquiry(fact.piece, fact.question, PROVER.id) if PROVER.accepts(fact.question) else None


def certifies(inquiry: Inquiry) -> bool:
    return inquiry.engine == PROVER.id


def certificates(scope: Scope, facts: Iterable[Fact] | None = None) -> Track:
    """The track that writes certificates for these answers of "no".

    By default the facts are those that would make the piece impossible. A search's "no" settles nothing until it has a
    certificate, so the other tracks go on meanwhile.
    """
    wanted = filter(None, map(certifying, scope.knowledge.unproved if facts is None else facts))
    return Track("certificates", ({one: 1.0} for one in wanted if scope.spent.get(one, 0.0) < CERTIFICATE_SECONDS))
