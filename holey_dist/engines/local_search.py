"""A whole inquiry in this process."""

import time
from dataclasses import replace
from typing import Any

from holey_dist.engines.clock import OutOfTime
from holey_dist.engines.memory import NoRoom
from holey_dist.engines.table import engine_of, work
from holey_dist.pieces.cells import Copy
from holey_dist.questions.methods import joined
from holey_dist.questions.subproblem import Inquiry, Outcome, Subproblem


class LocalSearch:
    """It runs a budget at a time."""

    def __init__(self, inquiry: Inquiry, seed: int = 0, root: Subproblem | None = None) -> None:
        self.inquiry, self.seconds, self._seed = inquiry, 0.0, seed
        self.engine = engine_of(inquiry)
        self.stuck = False  # more time would not help
        self.progress: int | None = None
        self.refusal: str | None = None  # why it does not fit in memory
        self._open = [root or Subproblem()]
        self._so_far = Outcome()
        self._warm: dict[bytes, Any] = {}
        self._broken = False

    def run(self, seconds: float) -> Outcome | None:
        """Go on for so long. None if there is no answer yet."""
        began = time.monotonic()
        try:
            outcome = None if self._broken else self._run(began + seconds)
        except (OutOfTime, NoRoom, MemoryError) as error:
            # A subproblem may be lost, so going on could end in a false "no".
            outcome, self._broken, self.stuck, self._warm = None, True, True, {}
            if not isinstance(error, OutOfTime):
                self.refusal = str(error) if isinstance(error, NoRoom) else "its search has run out of memory"
        self.seconds += time.monotonic() - began
        return outcome

    def fullest(self) -> tuple[Copy, ...]:
        return self.engine.fullest(self.inquiry.piece, self.inquiry.question, self._open[-1]) if self._open else ()

    def _run(self, deadline: float) -> Outcome | None:
        while True:
            seconds, total = min(max(0.0, deadline - time.monotonic()), 3600.0), self._so_far
            step = work(self.inquiry, self._open.pop(), seconds, seed=self._seed, warm=self._warm)
            self._open += reversed(step.rest)
            found = total.found if step.found is None else step.found
            summed = Outcome(found, (), total.count + step.count, total.work + step.work, step.evidence)
            self._so_far = replace(summed, method=joined(total.method or "", step.method or ""))
            if not self._open or (found is not None and not self.inquiry.question.count):
                return self._so_far
            self.stuck, self.progress = step.stuck, self.engine.furthest(self.progress, step.progress)
            if time.monotonic() >= deadline or self.engine.restarts or self.stuck:
                return None


def settle(inquiry: Inquiry, seconds: float, seed: int = 0) -> Outcome | None:
    """Answer an inquiry in this process, or return None when time runs out."""
    return LocalSearch(inquiry, seed).run(seconds)
