"""A whole inquiry in this process."""

import time
from dataclasses import replace
from functools import cached_property

from holey_dist.engines.clock import OutOfTime
from holey_dist.engines.engine import Resident
from holey_dist.engines.memory import NoRoom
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
        self.refusal: str | None = None  # why it does not fit in memory
        self._broken = False

    def run(self, seconds: float) -> Outcome | None:
        """Go on for so long. None if there is no answer yet."""
        began = time.monotonic()
        try:
            outcome = None if self._broken else self._run(seconds)
        except (OutOfTime, NoRoom, MemoryError) as error:
            # A subproblem may be lost, so going on could end in a false "no".
            outcome, self._broken, self.stuck, self._resident = None, True, True, None
            if not isinstance(error, OutOfTime):
                self.refusal = str(error) if isinstance(error, NoRoom) else "its search has run out of memory"
        self.seconds += time.monotonic() - began
        return outcome and signed(outcome, self._engine)

    @cached_property
    def _resident(self) -> Resident | None:
        return self._engine.resident(self.inquiry.piece, self.inquiry.question)

    def _run(self, seconds: float) -> Outcome | None:
        return self._resident.run(seconds) if self._resident else self._run_subproblems(time.monotonic() + seconds)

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
