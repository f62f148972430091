"""The first stage of a job that has large classes: their sieves. The survivors then join the job's pieces.

Each part of a class is an inquiry of its own, so the ordinary loop spreads the parts over the workers, keeps their
memos in its checkpoints, and stores a fact for each.
"""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, replace

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.bounds.sieve import Sieve
from holey_dist.campaign.config import Config
from holey_dist.campaign.planning import Planning
from holey_dist.engines.engine import Engine
from holey_dist.engines.table import SECOND_SIEVE, SIEVE_ENGINE
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.shard import Shard
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.sieve import SIEVE, sieve_of
from holey_dist.questions.subproblem import Inquiry, Subproblem
from holey_dist.strategy.options import TASK_SECONDS


def takes_part(shard: Shard | None, part: int) -> bool:
    return shard is None or shard.takes_number(part - 1)


class SievePlanner(Planning):
    """Asks for each part that is not sieved yet, in order.

    With `confirming`, it asks instead for each part that only one method has sieved, and gives it to the other method.
    """

    def __init__(
        self, classes: Iterable[LargeClass], facts: Iterable[Fact], shard: Shard | None = None, confirming: bool = False
    ) -> None:
        self.sieves: dict[Piece, Sieve] = {one: Sieve(one) for one in classes}
        self.knowledge_of = {one: Knowledge(one) for one in self.sieves}
        self._confirming = confirming
        self._open: dict[Inquiry, None] = {}
        for fact in facts:
            if fact.piece in self.sieves:
                self.learn(fact)
        for sieve in self.sieves.values():
            for part in sieve.subject.parts:
                if takes_part(shard, part):
                    self._open |= dict.fromkeys(self._inquiries(sieve, part))

    def _inquiries(self, sieve: Sieve, part: int) -> list[Inquiry]:
        methods = {fact.method for fact in sieve.facts_of.get(part, ())}
        engines: list[Engine] = []
        if not self._confirming:
            engines = [] if methods else [SIEVE_ENGINE]
        elif methods and not sieve.is_confirmed(part):
            engines = [engine for engine in (SIEVE_ENGINE, SECOND_SIEVE) if engine.method not in methods]
        return [Inquiry(sieve.subject, sieve_of(part), engine.id) for engine in engines]

    def ranked(self) -> Iterator[Inquiry]:
        return iter(list(self._open))

    def budget(self, inquiry: Inquiry, may_run_on: bool = False) -> float:
        return TASK_SECONDS

    def root(self, inquiry: Inquiry) -> Subproblem | None:
        if inquiry.engine != SECOND_SIEVE.id:
            return None
        return SECOND_SIEVE.root(self.sieves[inquiry.piece].survivors_of[inquiry.question.size[0]])

    def learn(self, fact: Fact, inquiry: Inquiry | None = None) -> None:
        self.sieves[fact.piece].add(fact)
        self.knowledge_of[fact.piece].add(fact)
        if inquiry:
            self.set_aside(inquiry)

    def set_aside(self, inquiry: Inquiry) -> None:
        self._open.pop(inquiry, None)

    def hand_over(self, inquiry: Inquiry) -> None:
        self.set_aside(inquiry)

    def is_opinion(self, inquiry: Inquiry) -> bool:
        return self._confirming

    def moot(self, inquiry: Inquiry) -> bool:
        """Whether the inquiry's own method has sieved its part, as facts from elsewhere may show."""
        if inquiry.piece not in self.sieves:
            return False
        engine = SECOND_SIEVE if inquiry.engine == SECOND_SIEVE.id else SIEVE_ENGINE
        return any(fact.method == engine.method for fact in self.knowledge_of[inquiry.piece].about(inquiry.question))


@dataclass(frozen=True)
class PossibleSubjects(Container[Piece]):
    """The pieces that a job may come to ask about. Any piece of a class may turn out to survive its sieve."""

    named: frozenset[Piece]
    classes: tuple[LargeClass, ...]

    @staticmethod
    def of(config: Config) -> "PossibleSubjects":
        return PossibleSubjects(frozenset(config.targets), config.sieves)

    def __contains__(self, piece: object) -> bool:
        return piece in self.named or (isinstance(piece, Piece) and any(one.has(piece) for one in self.classes))


def is_of_other_shard(fact: Fact, shard: Shard | None) -> bool:
    """Whether the fact is about a part of a class that another shard takes."""
    return fact.question.kind is SIEVE and not takes_part(shard, fact.question.size[0])


def with_survivors(config: Config, facts: Iterable[Fact], begun: Iterable[Piece]) -> Config:
    """The job, with the survivors of its own shard's parts added to its pieces.

    `begun` are the pieces that its folder holds already. Those of a sieved class stay in the job whether or not they
    survive, since their rows would otherwise stay open for ever.
    """
    if not config.sieves:
        return config
    sieves: dict[Piece, Sieve] = {one: Sieve(one) for one in config.sieves}
    for fact in facts:
        if fact.piece in sieves and not is_of_other_shard(fact, config.shard):
            sieves[fact.piece].add(fact)
    joining = {piece for sieve in sieves.values() for piece in sieve.survivors}
    joining.update(piece for piece in begun if any(one.has(piece) for one in config.sieves))
    in_order = sorted(joining, key=lambda piece: (piece.n, piece.name))
    return replace(config, pieces=tuple(dict.fromkeys([*config.pieces, *in_order])))
