"""A goal has tracks, a track has races, and a race has the inquiries that would each settle the same thing."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.engines.table import able
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry
from holey_dist.strategy.options import FIRST_SECONDS, SHARES, TRACKS

Race = dict[Inquiry, float]  # with their shares of its time


class Track(NamedTuple):
    """One line of attack."""

    name: str  # of its weight in `options.TRACKS`
    races: Iterable[Race]  # the open ones, cheapest first. They are listed only when the track has a turn
    boost: float = 1.0  # of its share


@dataclass
class Scope:
    """What a goal may consult about its piece."""

    knowledge: Knowledge
    engines: tuple[str, ...]  # that the job allows
    limit: int = MAX_SIDE  # the longest side to ask about
    progress: dict[Inquiry, int] = field(default_factory=dict)  # in each engine's own measure
    spent: dict[Inquiry, float] = field(default_factory=dict)  # seconds, of those that are open
    aside: set[Inquiry] = field(default_factory=set)  # those that are stuck

    def race(self, question: Question, *named: str) -> Race:
        """The question for those of the named engines that take it, or else for all that could answer it "no"."""
        piece = self.knowledge.piece
        offered = (engine for engine in able(question, piece) if engine.offered and engine.name in self.engines)
        names = [engine.name for engine in offered if (engine.name in named if named else not engine.finds_only)]
        return {Inquiry(piece, question, name): SHARES.get(name, 1.0) for name in names}

    def is_open(self, question: Question) -> bool:
        return self.knowledge.answer(question) is None

    def races(self, questions: Iterable[Question], *named: str) -> Iterator[Race]:
        return (self.race(question, *named) for question in filter(self.is_open, questions))

    def ladder(self, questions: Iterable[Question], *named: str) -> Iterator[Race]:
        """Only the first that is open: each is harder than the last."""
        return islice(self.races(questions, *named), 1)

    def shares(self, track: Track) -> Race:
        """The inquiries of the first few races that can go on, with their shares of the track's time."""
        weight, shares = TRACKS[track.name], Race()
        races = ({one: race[one] for one in race if one not in self.aside} for race in islice(track.races, MAX_SIDE))
        for place, race in enumerate(islice(filter(None, races), weight.window)):
            for inquiry, share in race.items():
                shares.setdefault(inquiry, share / weight.decay**place)
        return shares

    def in_turn(self, shares: Race) -> list[Inquiry]:
        """The most deserving first."""
        return sorted(shares, key=lambda one: (self.spent.get(one, 0.0) + FIRST_SECONDS) / shares[one])


class Goal:
    """How to answer one question about one piece."""

    def __init__(self, scope: Scope, question: Question) -> None:
        self.scope, self.knowledge, self.piece, self.question = scope, scope.knowledge, scope.knowledge.piece, question

    def tracks(self) -> Iterable[Track]:
        """What may still better the answer."""
        raise NotImplementedError

    def conclusions(self) -> Iterable[Fact]:
        """New facts that need no search: what its steps add up to, or what they build on."""
        return ()

    def promise(self) -> float:
        """The piece's share of the time, against 1 for any other."""
        return 1.0


def growing(first: int, factor: float, last: int) -> Iterator[int]:
    while first < last:
        yield first
        first = int(first * factor) + 1
    yield last
