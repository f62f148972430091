"""Check a least depth. A certificate shows only that one depth fails, and not that the depth below can be covered."""

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.in_process import EngineFailed
from holey_dist.campaign.looking import look
from holey_dist.certificates.check import check_fact
from holey_dist.certificates.laid import check_covering
from holey_dist.engines import clock
from holey_dist.errors import BadInput, Failure
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.walls import FRAME
from holey_dist.questions.question import Question


def check_least_depth(stored: Knowledge, deadline: float) -> str | None:
    """Check the least depth that the facts give, and say how it was checked. None if the check has not ended in time.

    Raises `Failure` if the least depth is false.
    """
    assert stored.refutation and stored.least_depth
    kind, depth = stored.refutation.question.kind, stored.least_depth
    # The stored certificate may be of a greater depth. The "no" at the least depth then rests on a search too.
    if depth < stored.refutation.question.size[0]:
        failing = _answered_again(stored, Question(kind.name, (depth,)), False, deadline)
        if not (failing and failing.evidence):
            return None
        check_fact(failing)
    claim = f"{stored.piece}: {depth} is the least depth of a {kind.name} that fails"
    if depth == 1:
        return claim
    below = _answered_again(stored, Question(kind.name, (depth - 1,)), True, deadline)
    if not (below and below.covering):
        return None
    check_covering(stored.piece, below.question, below.covering)
    if kind is FRAME:
        walls = "a search has continued each of its walls to a straight end"
        return f"{claim}. At depth {depth - 1}, a covering of the corner is checked, and {walls}"
    return f"{claim}. A covering of depth {depth - 1} is checked"


def _answered_again(stored: Knowledge, question: Question, expected: bool, deadline: float) -> Fact | None:
    """The answer of a new search that knows no stored fact, or None if it does not finish.

    Raises `Failure` if the answer is not the expected one.
    """
    seconds = deadline - clock.now()
    try:
        facts = look(stored.piece, question, None, seconds).facts if seconds > 0 else []
    except (BadInput, EngineFailed):  # the question is past a limit, or the engine has crashed
        return None
    if facts and facts[0].answer != expected:
        answer = "yes" if facts[0].answer else "no"
        raise Failure(
            f"contradiction about {stored.piece}: the stored facts give {stored.least_depth} as its least depth, "
            f"but {facts[0].engine} answers '{question}' {answer}"
        )
    return next(iter(facts), None)
