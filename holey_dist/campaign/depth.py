"""The search for the least depth at which a corner, a band, a frame or a start can no longer be covered."""

from collections.abc import Callable
from typing import NamedTuple

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question

FIRST_PROBE = 4


class Bracket(NamedTuple):
    """Two depths between which the answer turns from "yes" to "no". Each has its fact, if that is new."""

    covered: int
    failing: int
    yes: Fact | None = None
    no: Fact | None = None

    @property
    def is_tight(self) -> bool:
        """Whether `failing` is the least depth that fails."""
        return self.failing == self.covered + 1


def narrowed(
    knowledge: Knowledge, question_at: Callable[[int], Question], failing: int, ask: Callable[[Question], Fact | None]
) -> Bracket:
    """Bisect the depths below `failing`, until the bracket is tight or `ask` has no answer.

    A "yes" holds for all smaller depths, and a "no" for all greater ones. A deep question can cost far more than a
    shallow one, so no probe is much more than twice as deep as what is known to be covered.
    """
    covered = next((depth for depth in range(failing - 1, 0, -1) if knowledge.answer(question_at(depth))), 0)
    failing = next(
        (depth for depth in range(covered + 1, failing) if knowledge.answer(question_at(depth)) is False), failing
    )
    bracket = Bracket(covered, failing)
    while not bracket.is_tight:
        depth = min((bracket.covered + bracket.failing) // 2, 2 * bracket.covered + FIRST_PROBE)
        fact = ask(question_at(depth))
        if fact is None:
            break
        bracket = bracket._replace(covered=depth, yes=fact) if fact.answer else bracket._replace(failing=depth, no=fact)
    return bracket
