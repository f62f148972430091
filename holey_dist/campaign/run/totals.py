"""How much of a large job is done, and how long the rest may take. These are only shown, and enter no table."""

from collections import Counter, deque
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from holey_dist.bounds.findings.finding import WORDS
from holey_dist.bounds.findings.table import answer_to
from holey_dist.bounds.knowledge import STATUSES, Knowledge
from holey_dist.campaign.config import Config
from holey_dist.campaign.sieving import SievePlanner, takes_part
from holey_dist.columns import columns
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.shard import Shard
from holey_dist.questions.question import Question

LARGE_JOB = 500  # with more pieces than this, a run prints totals in place of a line for each piece
GROWTH = 4  # a class has about this many times as many pieces for each further cell
LEAST_SECONDS = 3.0  # the pace is watched for this long before the first forecast
RECENT_SECONDS = 30.0  # a forecast rests on at least this much of the recent past, or on the last third of the time


def is_large_job(config: Config) -> bool:
    return len(config.pieces) > LARGE_JOB or bool(config.sieves)


class Done(NamedTuple):
    share: float  # the fraction of the work that is done
    words: str


class Totals:
    """The totals of one stage of a run."""

    def changed(self, pieces: Iterable[Piece]) -> None:
        """These pieces have new facts."""

    def done(self) -> Done:
        raise NotImplementedError


class PieceTotals(Totals):
    """A piece is done once its questions are answered. With no questions, it is done once impossible or minimal."""

    def __init__(self, config: Config, knowledge_of: Mapping[Piece, Knowledge]) -> None:
        self._config = config
        self._knowledge_of = knowledge_of
        self._open = set(config.pieces)
        self._changed = set(config.pieces)  # only these are looked at again, since that takes a moment for each

    def changed(self, pieces: Iterable[Piece]) -> None:
        self._changed.update(pieces)

    def done(self) -> Done:
        self._open -= {piece for piece in self._changed & self._open if self._is_done(piece)}
        self._changed.clear()
        total = len(self._config.pieces)
        done = total - len(self._open)
        words = f"{done:,} of {total:,} pieces done"
        if not self._config.finite:
            words += f": {statuses_in_words(self._knowledge_of.values())}"
        return Done(done / total if total else 1.0, words)

    def _is_done(self, piece: Piece) -> bool:
        knowledge = self._knowledge_of[piece]
        if questions := self._config.asked(piece):
            return all(answer_to(knowledge, question) is not None for question in questions)
        return knowledge.status == "impossible" or knowledge.minimal


class SieveTotals(Totals):
    """The parts of the classes that this shard sieves. A part weighs in proportion to its likely number of pieces."""

    def __init__(self, planner: SievePlanner, shard: Shard | None) -> None:
        self._planner = planner
        self._classes = [sieve.subject for sieve in planner.sieves.values()]
        self._parts = {one: sum(takes_part(shard, part) for part in one.parts) for one in self._classes}

    def done(self) -> Done:
        left = Counter(inquiry.piece for inquiry in self._planner.ranked())
        work = sum(_weight_of_a_part(one) * self._parts[one] for one in self._classes)
        work_left = sum(_weight_of_a_part(one) * left[one] for one in self._classes)
        parts = sum(self._parts.values())
        return Done(1 - work_left / work, self._words(parts - left.total(), parts))

    def _words(self, done: int, parts: int) -> str:
        sieves = self._planner.sieves.values()
        refuted = sum(sieve.refuted for sieve in sieves)
        survivors = sum(len(sieve.survivors) for sieve in sieves)
        return f"{done:,} of {parts:,} parts of the sieve: {refuted:,} sieved, {survivors:,} survive"


class RecheckedSieveTotals(SieveTotals):
    """The progress of a recheck. Its total is the number of parts already sieved, and a class may have more."""

    def __init__(self, planner: SievePlanner) -> None:
        super().__init__(planner, None)
        self._parts = {sieve.subject: len(sieve.facts_of) for sieve in planner.sieves.values()}

    def _words(self, done: int, parts: int) -> str:
        return f"{done:,} of {parts:,} parts sieved again"


def _weight_of_a_part(subject: LargeClass) -> float:
    return float(GROWTH**subject.hull_cells) / len(subject.parts)


def statuses_in_words(knowledge_of: Iterable[Knowledge]) -> str:
    statuses = Counter(knowledge.status for knowledge in knowledge_of)
    return ", ".join(f"{statuses[status]} {status}" for status in STATUSES)


def answers_in_total(knowledge_of: Mapping[Piece, Knowledge], questions: Iterable[Question]) -> str:
    """For each question of a job, how many pieces have each answer."""
    rows = [("question", *WORDS.values())]
    for question in questions:
        answers = Counter(answer_to(knowledge, question) for knowledge in knowledge_of.values())
        rows.append((question.brief, *(f"{answers[answer]:,}" for answer in WORDS)))
    return columns(rows)


class Pace:
    """Forecasts the time that is left from the recent pace. The easy pieces end first, so the early pace misleads."""

    def __init__(self) -> None:
        self._began: float | None = None
        self._samples: deque[tuple[float, float]] = deque()  # each is a time, and the share that was done by then

    def seconds_left(self, now: float, share: float) -> float | None:
        """Take in the share that is done now. The result is None if nothing has been done of late."""
        if self._began is None:
            self._began = now
        self._samples.append((now, share))
        window_start = now - max(RECENT_SECONDS, (now - self._began) / 3)
        while len(self._samples) > 1 and self._samples[1][0] <= window_start:
            self._samples.popleft()
        then, share_then = self._samples[0]
        if now - then < LEAST_SECONDS or not share_then < share < 1:
            return None
        return (1 - share) * (now - then) / (share - share_then)
