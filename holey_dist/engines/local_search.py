"""A whole inquiry in this process."""

import time
from dataclasses import replace

from holey_dist.engines.table import engine_of, signed, work
from holey_dist.questions.methods import joined
from holey_dist.questions.subproblem import Inquiry, Outcome, Subproblem


class LocalSearch:
    """It runs a budget at a time."""

    def __init__(self, inquiry: Inquiry, seed: int = 0) -> None:
        self.inquiry, self.seconds, self._seed = inquiry, 0.0, seed
        self._engine = engine_of(inquiry)
        self.stuck = False  # more time would not help
        self.gap: int | None = None
        self._open = [Subproblem()]
        self._so_far = Outcome()
        self._resident = self._engine.resident(inquiry.piece, inquiry.question)

    def run(self, seconds: float) -> Outcome | None:
        """Go on for so long. None if there is no answer yet."""
        began = time.monotonic()
        outcome = self._resident.run(seconds) if self._resident else self._run_subproblems(began + seconds)
        self.seconds += time.monotonic() - began
        return outcome and signed(outcome, self._engine)

    def _run_subproblems(self, deadline: float) -> Outcome | None:
        while True:
            seconds = min(max(0.0, deadline - time.monotonic()), 3600.0)
            step, total = work(self.inquiry, self._open.pop(), seconds, seed=self._seed), self._so_far
            self._open += reversed(step.rest)
            found = total.found if step.found is None else step.found
            summed = Outcome(found, (), total.count + step.count, total.work + step.work, step.evidence)
            self._so_far = replace(summed, method=joined(total.method or "", step.method or ""))
            if not self._open or (found is not None and not self.inquiry.question.count):
                return self._so_far
            self.stuck, self.gap = step.stuck, step.gap
            if time.monotonic() >= deadline or self._engine.restarts or self.stuck:
                return None


def settle(inquiry: Inquiry, seconds: float, seed: int = 0) -> Outcome | None:
    """Answer an inquiry in this process, or return None when time runs out."""
    return LocalSearch(inquiry, seed).run(seconds)
