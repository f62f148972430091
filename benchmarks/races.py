"""Puts one question to our engines and to its peer.

A peer is imported only when it is needed, because some peers are slow to compile.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks.clock import Timing, measure, median
from benchmarks.suite import Case
from holey_dist.campaign import in_process
from holey_dist.engines import table
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question


@dataclass(frozen=True)
class Rules:
    """The numbers of runs and the time limits of a race."""

    # The number of runs of our search, and of kissat unless it answers "no". The time to find a tiling depends on luck,
    # so the median counts, and the number should be odd.
    seeds: int
    limit: float  # CPU seconds for one run
    paper_seconds: float  # for the paper's algorithm to raise its bound
    trec: Path | None


@dataclass(frozen=True)
class Result:
    """Both sides' times on one case."""

    case: Case
    question: Question
    peer: Timing
    ours: Timing

    @property
    def ratio(self) -> float:
        """How many times as fast we are."""
        return self.peer.seconds / self.ours.seconds


def race(case: Case, rules: Rules) -> Result:
    """Time both sides. Raises Failure if any two runs disagree."""
    piece, seeds = case.piece, 1
    if case.kind == "max-side":
        from benchmarks import paper

        side, timing = paper.reach(piece, rules.paper_seconds)
        question, peer = Question("max-side", (side,)), [timing]
    else:
        question = Question.from_text(case.question)
        peer = _peer(piece, question, rules)
        seeds = 1 if question.count else rules.seeds
    ours = [measure(partial(_warmed, piece, question, seed), rules.limit, forked=False) for seed in range(seeds)]
    if len({timing.answer for timing in peer + ours} - {None}) > 1:
        answers = [[timing.answer for timing in side] for side in (peer, ours)]
        raise Failure(f"{piece}, {question}: the peer answers {answers[0]}, and we answer {answers[1]}")
    return Result(case, question, median(peer), median(ours))


def _warmed(piece: Piece, question: Question, seed: int) -> Callable[[], int]:
    table.warm_up()
    return partial(settle, piece, question, seed)


def _peer(piece: Piece, question: Question, rules: Rules) -> list[Timing]:
    if question.count:
        from benchmarks import exact_cover

        exact_cover.prepare(Piece.named("11"), Question("rect", (2, 2)))()  # numba's first call is slow
        return [measure(partial(exact_cover.prepare, piece, question), rules.limit)]
    if question.name == "width":
        from benchmarks import trec

        assert rules.trec
        return [trec.least_height(rules.trec, piece, question.size[0], rules.limit)]
    from benchmarks import kissat

    timings: list[Timing] = []
    while len(timings) < rules.seeds and not (len(timings) == 1 and timings[0].answer is False):
        timings.append(measure(partial(kissat.prepare, piece, question, len(timings)), rules.limit, forked=False))
    return timings


def settle(piece: Piece, question: Question, seed: int, engine: str | None = None) -> int:
    """Answer a question as `holey solve` does.

    Our time therefore includes everything that we work out about the piece, and the check of a tiling.
    """
    (fact,) = in_process.solve(piece, question, engine, seed=seed)
    if question.name == "width" and fact.size:
        return fact.size[0]
    return fact.answer if fact.count is None else fact.count
