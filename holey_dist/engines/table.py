"""The one door to the engines. Each is imported when first needed, since numba is slow to load."""

import time
from dataclasses import replace

from holey_dist.engines import max_side
from holey_dist.engines.learning.state import MAX_CELLS
from holey_dist.errors import BadInput
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Outcome, Subproblem

ENGINES = ("dfs", "sweep", "sat")


def answers(engine: str, question: Question) -> bool:
    """Whether an engine can answer this kind of question."""
    if engine == "sweep":
        return question.is_strip or question.kind == "start" or question.count
    return engine in ENGINES and question.kind in ("max-side", "corner", "rect", "start")


def engines_for(question: Question) -> list[str]:
    """The engines that answer a question, the one that is usually fastest first."""
    return [engine for engine in (("sweep", "dfs", "sat") if question.count else ENGINES) if answers(engine, question)]


def work(inquiry: Inquiry, subproblem: Subproblem, seconds: float, ways: int = 1, seed: int = 0) -> Outcome:
    """Work on a subproblem for about so long. With `ways` above 1, workers are idle: split what is left for them."""
    piece, question, engine = inquiry.piece, inquiry.question, inquiry.engine
    if not answers(engine, question):
        raise BadInput(f"the {engine} engine does not answer '{question}'; use {' or '.join(engines_for(question))}")
    if question.kind == "max-side":

        def ask(part: Question, subproblem: Subproblem, seconds: float, ways: int) -> Outcome:
            return work(replace(inquiry, question=part), subproblem, seconds, ways, seed)

        return max_side.work(piece, question, subproblem, seconds, ways, ask)
    if question.kind == "rect" and question.size[0] * question.size[1] % piece.n:
        return Outcome()  # whole copies cannot add up to this area
    if engine == "sat":
        from holey_dist.engines.sat import work as sat

        return sat.work(piece, question, subproblem, seconds, ways)
    if engine == "sweep" and question.count:
        from holey_dist.engines.counting import work as counting

        return counting.work(piece, question, subproblem, seconds, ways)
    if engine == "sweep" and question.kind == "start":
        from holey_dist.engines.automaton import work as automaton

        return automaton.work(piece, question, subproblem, seconds, ways)
    if engine == "sweep":
        from holey_dist.engines.sweep import search

        return search.work(piece, question, seconds)
    if question.count or piece.n > MAX_CELLS:
        from holey_dist.engines.bitboard import search as bitboard

        return bitboard.work(piece, question, subproblem, seconds, ways)
    from holey_dist.engines.learning import work as learning

    return learning.work(piece, question, subproblem, seconds, ways, seed)


class LocalSearch:
    """A whole inquiry in this process, run a budget at a time."""

    def __init__(self, inquiry: Inquiry, seed: int = 0) -> None:
        self.inquiry, self.seconds, self._seed = inquiry, 0.0, seed
        self._open = [Subproblem()]
        self._so_far = Outcome()
        self._sweep = None
        if inquiry.engine == "sweep" and inquiry.question.is_strip:
            from holey_dist.engines.sweep.search import LocalSweep

            self._sweep = LocalSweep(inquiry.piece, inquiry.question)

    def run(self, seconds: float) -> Outcome | None:
        """Go on for so long. None if there is no answer yet."""
        began = time.monotonic()
        outcome = self._sweep.run(seconds) if self._sweep else self._run_subproblems(began + seconds)
        self.seconds += time.monotonic() - began
        return outcome

    def _run_subproblems(self, deadline: float) -> Outcome | None:
        while True:
            seconds = min(max(0.0, deadline - time.monotonic()), 3600.0)
            step, total = work(self.inquiry, self._open.pop(), seconds, seed=self._seed), self._so_far
            self._open += reversed(step.rest)
            found = total.found if step.found is None else step.found
            self._so_far = Outcome(found, (), total.count + step.count, total.work + step.work)
            if not self._open or (found is not None and not self.inquiry.question.count):
                return self._so_far
            if time.monotonic() >= deadline:
                return None


def settle(inquiry: Inquiry, seconds: float, seed: int = 0) -> Outcome | None:
    """Answer an inquiry in this process, or return None when time runs out."""
    return LocalSearch(inquiry, seed).run(seconds)


def warm_up() -> None:
    """Compile every kernel into numba's cache, so that workers do not each do it."""
    piece, count = Piece.named("111/100"), Question("rect", (2, 4), count=True)
    for engine, question in (
        ("dfs", Question("rect", (4, 4))),  # a square has bans, and so needs the kernels for nogoods too
        ("dfs", count),
        ("sweep", count),
        ("sweep", Question("width", (2,))),
    ):
        settle(Inquiry(piece, question, engine), 60.0)
