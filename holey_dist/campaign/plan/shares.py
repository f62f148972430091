"""One piece's plan: its time is shared by weight between lanes, and by results between engines."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from itertools import islice
from typing import TYPE_CHECKING

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.plan.lanes import LANES, lane_of, lives_long
from holey_dist.campaign.plan.routes import portfolio
from holey_dist.engines.table import PROVER, engine_of, engines_for, first_inquiry
from holey_dist.goals.all_used import AllUsed
from holey_dist.goals.goal import Race
from holey_dist.goals.one_of_each import OneOfEach
from holey_dist.goals.table import GOALS
from holey_dist.pieces.piece import ONCE, Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import COUNTS, MAX_SIDE, Kind
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.kinds.strips import FOLD, START, WIDTH
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry

if TYPE_CHECKING:
    from holey_dist.campaign.job.config import Config

FIRST_SECONDS = 0.05  # an inquiry's first budget; each later one is all that it has had so far
CERTIFICATE_SECONDS = 300.0  # after so long a "no" is left without its certificate
CERTIFICATE_HEAD_START = 2.0  # seconds, within which most are written
SOLVED_SHARE = 0.1  # the time for shrinking a rectangle, against that for a piece with none
RUNNER_UP = 3.0  # an engine gets this many times less than the one that won the lane's last hard race
OUTSIDER = 60.0  # and SAT this many times less, until it wins one
HARD_SECONDS = 0.1
NEAR = 8  # copies: a board whose beams fall this far short gets a quarter of the time of one that they all but fill
FAR = 30.0  # and none gets more than this many times less, since a wider beam may get through its walls
OUTGROWN = 5.0  # and one this many times less if they come as near on a larger one, which has more ways to close
HOPE = 14.0  # a piece gets this many shares, times the square of its hope, more than the one of any other
LIVELY = 0.5  # and one with a lively fold as many as for this hope

# Lanes, their share, and a way to their inquiries' handicaps. Most lanes have no turn before the next fact comes.
Wanted = tuple[frozenset[str], float, Callable[[], dict[Inquiry, float]]]


def _nearness(gap: int) -> float:
    return (1 + gap / NEAR) ** -2


class Plan:
    """One piece's share of a campaign."""

    def __init__(self, piece: Piece, config: "Config") -> None:
        self.knowledge, self._config = Knowledge(piece), config
        self.seconds = 0.0
        self.turn = 0.0  # `seconds`, weighted: the plan with the least goes first
        self._by_lane: defaultdict[str, float] = defaultdict(float, {name: lane.delay for name, lane in LANES.items()})
        self._winner: dict[str, tuple[Kind, str]] = {}
        self._gaps: dict[Inquiry, int] = {}
        self._hope = 0.0  # from 0 to 1
        self._lively: set[Question] = set()  # open folds
        self._wanted: list[Wanted] | None = None
        self._goals = {one: GOALS[one.kind] for one in config.asked(piece) if one.kind in GOALS}
        if piece.traits & COUNTS and not config.finite:
            self._goals[ANY] = OneOfEach() if ONCE in piece.traits else AllUsed()

    def learn(self, fact: Fact) -> bool:
        """Returns whether it is news to the search, as a second opinion is not."""
        news = not self.knowledge.needless(fact.question)
        self.knowledge.add(fact)
        self._wanted = None
        self._review_hope()
        if news and fact.seconds >= HARD_SECONDS and not (fact.answer and fact.question.kind is START):
            self._winner[lane_of(fact)] = fact.question.kind, fact.engine
        return news

    def note_gap(self, inquiry: Inquiry, gap: int) -> None:
        if gap < self._gaps.get(inquiry, gap + 1):
            self._gaps[inquiry], self._wanted = gap, None
            self._review_hope()

    def note_rows(self, question: Question, rows: int) -> None:
        if question.kind is FOLD and rows > question.size[0] and question not in self._lively:
            self._lively.add(question)
            self._wanted = None
            self._review_hope()

    def _review_hope(self) -> None:
        """Only open boards count: a beam comes near on any small one."""
        self._gaps = {one: gap for one, gap in self._gaps.items() if self.knowledge.answer(one.question) is None}
        self._lively = {fold for fold in self._lively if self.knowledge.answer(fold) is None}
        self._hope = max(map(_nearness, self._gaps.values()), default=0.0)
        self.turn = self.seconds / self._weight

    @property
    def _weight(self) -> float:
        return SOLVED_SHARE if self.knowledge.best else 1 + HOPE * max(self._hope, LIVELY * bool(self._lively)) ** 2

    def charge(self, lane: str, seconds: float) -> None:
        self._by_lane[lane] += seconds
        self.seconds += seconds
        self.turn = self.seconds / self._weight

    def ranked(self, spent: Mapping[Inquiry, float]) -> Iterator[Inquiry]:
        """A search's "no" gets up to half the time for its certificate. The rest goes on to other proofs."""
        questions = filter(PROVER.accepts, (fact.question for fact in self.knowledge.unproved))
        provers = {
            one: spent.get(one, 0.0) for one in (Inquiry(self.knowledge.piece, q, PROVER.name) for q in questions)
        }
        wanted = sorted((one for one in provers if provers[one] < CERTIFICATE_SECONDS), key=provers.__getitem__)
        if due := sum(provers.values()) <= CERTIFICATE_HEAD_START + self.seconds / 2:
            yield from wanted
        if self._wanted is None:
            self._wanted = list(self._listed() if self._config.finite or self._goals else self._chosen())
        for _, _, find in sorted(self._wanted, key=lambda one: sum(map(self._by_lane.__getitem__, one[0])) / one[1]):
            handicaps = find()
            yield from sorted(handicaps, key=lambda one: (spent.get(one, 0.0) + FIRST_SECONDS) * handicaps[one])
        if not due:
            yield from wanted

    def conclusions(self) -> Iterator[Fact]:
        """New facts that its goals' steps add up to."""
        for question, goal in self._goals.items():
            if not self.knowledge.about(question) and (fact := goal.conclusion(self.knowledge, question)):
                yield fact
            yield from goal.arguments(self.knowledge)

    def _listed(self) -> Iterator[Wanted]:
        """A finite job: each of its open questions, put to its engines, and the next steps of its goals."""
        inquiries: dict[Inquiry, float] = {}
        for question in self._config.asked(self.knowledge.piece):
            if question not in self._goals and self.knowledge.answer(question) is None:
                piece, engines = self.knowledge.piece, self._config.engines
                rivals = {one: 1 / share for one, share in portfolio(piece, question).items() if one.engine in engines}
                inquiries |= rivals or {first_inquiry(piece, question, engines): 1.0}
        yield frozenset(map(lane_of, inquiries)), 1.0, inquiries.copy
        # The same track of several goals shares one account of time.
        tracks: dict[frozenset[str], tuple[float, dict[Inquiry, float]]] = {}
        for question, goal in self._goals.items():
            for track in goal.tracks(self.knowledge, question, self._config.max_side):
                steps = self._open(track.races, track.window, track.decay)
                lanes = frozenset(map(lane_of, steps))
                tracks.setdefault(lanes, (track.share, {}))[1].update(steps)
        yield from ((lanes, share, steps.copy) for lanes, (share, steps) in tracks.items())

    def _chosen(self) -> Iterator[Wanted]:
        """Each lane with its share, and its open inquiries with their handicaps."""
        knowledge = self.knowledge
        if knowledge.refutation or knowledge.minimal:
            return
        for name, lane in LANES.items():
            share = lane.share + lane.hope * self._hope + lane.lively * bool(self._lively)
            share = lane.share_once_solved if knowledge.best else share
            if share:
                yield frozenset([name]), share, cache(partial(self._in_lane, name))

    def _in_lane(self, name: str) -> dict[Inquiry, float]:
        lane = LANES[name]
        places = self._open(lane.races(self.knowledge, self._config.max_side), lane.window, lane.decay)
        return {one: self._handicap(name, one, places[one]) for one in places}

    def _open(self, races: Iterable[Race], window: int, decay: float) -> dict[Inquiry, float]:
        """The inquiries of the first few races that some engine can run, with the handicaps of their places."""
        able = (
            [
                Inquiry(self.knowledge.piece, question, engine)
                for question, engine in race
                if self._able(question, engine)
            ]
            for race in islice(races, MAX_SIDE)
        )
        places: dict[Inquiry, float] = {}
        for place, race in enumerate(islice(filter(None, able), window)):
            places |= {inquiry: decay**place for inquiry in race if inquiry not in places}
        return places

    def _able(self, question: Question, engine: str) -> bool:
        return engine in self._config.engines and engine in engines_for(question, self.knowledge.piece)

    def _handicap(self, lane: str, inquiry: Inquiry, place: float) -> float:
        """From that of its place in the lane, which matters the less the nearer a beam has come."""
        if not engine_of(inquiry).finds_only:
            return place * self._in_race(lane, inquiry)
        if inquiry not in self._gaps:
            return place
        nearness = _nearness(self._gaps[inquiry])
        return place ** ((1 - nearness) ** 2) * min((OUTGROWN if self._outgrown(inquiry) else 1) / nearness, FAR)

    def _outgrown(self, inquiry: Inquiry) -> bool:
        board, gap = inquiry.question, self._gaps[inquiry]
        larger = (
            one for one in self._gaps if one.question.symmetry == board.symmetry and one.question.size > board.size
        )
        return not self.knowledge.best and any(self._gaps[one] <= gap for one in larger)

    def _in_race(self, lane: str, inquiry: Inquiry) -> float:
        if lane == "widths" and lives_long(self.knowledge, inquiry.question.size[0]):
            return 1.0 if inquiry.question.kind is WIDTH else RUNNER_UP**2
        if self._winner.get(lane) == (inquiry.question.kind, inquiry.engine):
            return 1.0
        return OUTSIDER if inquiry.engine == "sat" else RUNNER_UP if lane in self._winner else 1.0
