"""The parts from which plans are built.

- A *goal* knows how to answer one question about one piece. It offers several tracks.
- A *track* is one line of attack, such as trying wider and wider widths. It is a sequence of races.
- A *race* is a set of inquiries, any of which would settle the same thing. They share the race's time.
- An *aim* is what a track is for, when the question is whether any rectangle tiles: to find, to refute or to bound.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from holey_dist.bounds.effort import Effort
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.engines.table import able, ids_in_group
from holey_dist.questions.aims import SEARCH_AIMS
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry
from holey_dist.strategy.options import FAR_SHARE, FIRST_SECONDS, SHARES, TRACKS

Race = dict[Inquiry, float]  # each inquiry with its share of the race's time


class Track(NamedTuple):
    """One line of attack."""

    name: str  # the key of its weight in `options.TRACKS`
    races: Iterable[Race]  # the open races, cheapest first. They are listed only when the track has a turn
    boost: float = 1.0  # its share is multiplied by this
    aim: str | None = None  # a track with no aim runs whichever aims the user has named
    open_widths: int = 0  # only for the ladder of widths: how many widths are open at once


@dataclass
class Scope:
    """What a goal may consult about its piece."""

    knowledge: Knowledge
    engines: tuple[str, ...]  # the groups of engines that the job allows
    limit: int = MAX_SIDE  # the longest side to ask about
    progress: dict[Inquiry, int] = field(default_factory=dict)  # in each engine's own measure
    spent: dict[Inquiry, float] = field(default_factory=dict)  # the seconds that each open inquiry has had
    # For the beam on each board, the seconds that it had had when its gap last shrank.
    gap_shrank_at: dict[Inquiry, float] = field(default_factory=dict)
    aside: set[Inquiry] = field(default_factory=set)  # the inquiries that cannot go on
    unsuited: set[Inquiry] = field(default_factory=set)  # the inquiries handed over to their group's next engine
    aims: frozenset[str] = SEARCH_AIMS  # the aims that may have time
    earlier: Effort = field(default_factory=Effort)  # what earlier runs have tried
    long_run: bool = False  # whether the piece is past its opening, so that its time is shared by aims
    workers: int = 1  # of the whole run

    def race(self, question: Question, *named: str) -> Race:
        """A race that puts the question to each named group of engines, or by default to each that could say "no".

        A group is represented by its first engine that takes the question and has not found itself unsuited to it.
        """
        piece = self.knowledge.piece
        chosen: dict[str, Inquiry] = {}
        for engine in able(question, piece):
            group = engine.group
            wanted = group in named if named else not (engine.finds_only or engine.confirms)
            if wanted and engine.offered and group in self.engines:
                earlier = chosen.get(group)
                if earlier is None or earlier in self.unsuited:
                    chosen[group] = Inquiry(piece, question, engine.id)
        return {inquiry: SHARES.get(group, 1.0) for group, inquiry in chosen.items()}

    def resume(self, inquiry: Inquiry) -> None:
        """Take note of an inquiry that an earlier run has left open.

        The engines that come before its own in the group must have handed the question over, so they are not asked
        again.
        """
        if not self.is_open(inquiry.question) or self.knowledge.needless(inquiry.question):
            return  # it is a second opinion, for which a later engine is asked on purpose
        group = ids_in_group(inquiry)
        if inquiry.engine in group:
            earlier = group[: group.index(inquiry.engine)]
            self.unsuited.update(Inquiry(inquiry.piece, inquiry.question, engine) for engine in earlier)

    def is_open(self, question: Question) -> bool:
        return self.knowledge.answer(question) is None

    def races(self, questions: Iterable[Question], *named: str) -> Iterator[Race]:
        """A race for each of the questions that is still open."""
        return (self.race(question, *named) for question in filter(self.is_open, questions))

    def ladder(self, questions: Iterable[Question], *named: str) -> Iterator[Race]:
        """The race for the first open question only. Each question is harder than the one before."""
        return islice(self.races(questions, *named), 1)

    def shares(self, track: Track) -> Race:
        """The inquiries of the first few races that can go on, with their shares of the track's time."""
        weight = TRACKS[track.name]
        shares = Race()
        races = map(self._not_set_aside, islice(track.races, MAX_SIDE))
        window = track.open_widths or weight.window
        for place, race in enumerate(islice(filter(None, races), window)):
            for inquiry, share in race.items():
                shares.setdefault(inquiry, share / weight.decay**place)
        return shares

    def _not_set_aside(self, race: Race) -> Race:
        return {inquiry: share for inquiry, share in race.items() if inquiry not in self.aside}

    def in_turn(self, shares: Race) -> list[Inquiry]:
        """The inquiries in the order in which they should run: first the one with the least time for its share."""
        return sorted(shares, key=lambda one: self._time_counted(one) / shares[one])

    def _time_counted(self, inquiry: Inquiry) -> float:
        """The time that an inquiry has had. In a long run, the time of a beam that is stuck counts for more.

        The beam's share is in effect multiplied by the part of its time that came before its gap last shrank. On a
        board that is too small to tile, the gap soon falls to a few copies and stays there. A larger board begins with
        a larger gap, which keeps shrinking.
        """
        seconds = self.spent.get(inquiry, 0.0) + FIRST_SECONDS
        if not (self.long_run and inquiry in self.gap_shrank_at):
            return seconds
        fruitful_part = (self.gap_shrank_at[inquiry] + FIRST_SECONDS) / seconds
        return seconds / min(max(fruitful_part, FAR_SHARE), 1.0)


class Goal:
    """How to answer one question about one piece."""

    engine = "dfs"  # the group of engines that the goal cannot do without

    def __init__(self, scope: Scope, question: Question) -> None:
        self.scope = scope
        self.knowledge = scope.knowledge
        self.piece = scope.knowledge.piece
        self.question = question

    def tracks(self) -> Iterable[Track]:
        """The tracks that may still improve the answer."""
        raise NotImplementedError

    def conclusions(self) -> Iterable[Fact]:
        """New facts that need no search: conclusions from the goal's steps, or premises that those steps build on."""
        return ()

    def needs(self, question: Question) -> bool:
        """Whether the goal needs this answer, or its certificate, even if the bounds on rectangles do not."""
        return False

    def share(self) -> float:
        """The piece's share of the job's time. An ordinary piece has 1."""
        return 1.0

    def aim_weights(self) -> dict[str, float]:
        """In a long run, the weight of each aim that has tracks."""
        return {}


def growing(first: int, factor: float, last: int) -> Iterator[int]:
    """Numbers from `first` to `last`, each a little more than `factor` times the one before."""
    while first < last:
        yield first
        first = int(first * factor) + 1
    yield last
