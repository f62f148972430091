"""The second sieve of one part of a class.

A memo has the number of cores that are done, the pieces that were counted in them, and three lists of pieces: those
that are excused from the ordinary engines, those that still wait for them, and the survivors.
"""

import time
from itertools import product

from holey_dist.certificates.sieve import sieve_evidence
from holey_dist.engines.engine import Engine, Finished, PastLimit, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.refute.second_sieve.corner import floor
from holey_dist.engines.refute.second_sieve.listing import LEFT, MOST_LEFT, PIECES, WIDTH, listing, to_next_core
from holey_dist.engines.runner import Allowance, attempt
from holey_dist.engines.search.learning.engine import Learning
from holey_dist.engines.sweep.strip.engine import StripSweep
from holey_dist.errors import TooLarge
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kinds.sieve import BAND_DEPTHS, CORNER_DEPTH
from holey_dist.questions.kinds.walls import BAND, CORNER
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem

QUESTIONS: list[tuple[Engine, Question]] = [
    *((StripSweep(), Question(BAND.name, (depth,))) for depth in BAND_DEPTHS),
    *((Learning(), Question(CORNER.name, (depth,))) for depth in (CORNER_DEPTH // 2, CORNER_DEPTH)),
]
# The attempts on one piece, in order. Every question gets a short time before any gets a longer one.
ATTEMPTS = list(product((0.05, 0.5, 4.0), QUESTIONS))


class SecondPartSieve(Search):
    def __init__(self, subject: LargeClass, part: int) -> None:
        self._listing, self._floor = listing(subject, part), floor(subject.n)
        self._has_core = to_next_core(self._listing, self._floor, False)
        self._cores = 0
        self._pieces = 0
        self._excused: list[str] = []
        self._waiting: list[str] = []
        self._attempts = 0  # how many of ATTEMPTS the last of the waiting pieces has had
        self._survivors: list[str] = []

    def save(self) -> Memo:
        counts = {"cores": self._cores, "pieces": self._pieces, "attempts": self._attempts}
        return Memo(counts | {"excused": self._excused, "waiting": self._waiting, "survivors": self._survivors})

    def load(self, memo: Memo) -> None:
        notes = self.save().notes | memo.notes  # the memo that a recheck starts from has only the excused pieces
        self._cores = notes["cores"]
        self._pieces = notes["pieces"]
        self._attempts = notes["attempts"]
        self._excused = notes["excused"]
        self._waiting = notes["waiting"]
        self._survivors = notes["survivors"]
        for _ in range(self._cores):
            self._has_core = to_next_core(self._listing, self._floor, False)

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        while self._waiting or self._has_core:
            if self._waiting:
                self._attempt_last_waiting()
            else:
                self._examine_core()
            if time.monotonic() >= deadline:
                return None
        return Finished(found=(), evidence=sieve_evidence(self._pieces, self._survivors))

    def _examine_core(self) -> None:
        self._has_core = to_next_core(self._listing, self._floor, True)
        counts = self._listing.counts
        if counts[LEFT] > MOST_LEFT:
            raise PastLimit(f"one of its cores has more than {MOST_LEFT:,} pieces that a corner does not refute")
        for cells in self._listing.left[: counts[LEFT]].tolist():
            name = Piece.of(divmod(cell, WIDTH) for cell in cells).name
            if name in self._excused:
                self._survivors.append(name)
            else:
                self._waiting.append(name)
        self._cores += 1
        self._pieces += int(counts[PIECES])
        self.steps += int(counts[PIECES])
        counts[PIECES] = 0
        counts[LEFT] = 0

    def _attempt_last_waiting(self) -> None:
        seconds, (engine, question) = ATTEMPTS[self._attempts]
        self._attempts += 1
        is_refuted = _says_no(engine, Piece.named(self._waiting[-1]), question, seconds)
        if is_refuted or self._attempts == len(ATTEMPTS):
            name = self._waiting.pop()
            self._attempts = 0
            if not is_refuted:
                self._survivors.append(name)


def _says_no(engine: Engine, piece: Piece, question: Question, seconds: float) -> bool:
    if engine.objection(piece, question):
        return False
    try:
        outcome = attempt(engine, piece, question, Subproblem(), Allowance(seconds))
    except (PastLimit, TooLarge):
        return False
    return outcome.found is None and not outcome.rest
