"""The SAT solver CaDiCaL, made to keep to a deadline, both while it loads a formula and while it solves."""

import time
import weakref
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from math import inf

from pysat.solvers import Cadical195

from holey_dist.engines.clock import watched
from holey_dist.engines.search.sat.cnf import Clause

SLICE_SECONDS = 0.25  # CaDiCaL cannot be interrupted, so it runs in slices of conflicts that grow to about this long
FIRST_SLICE = 4  # conflicts
LOAD_BATCH = 20_000  # clauses between two looks at the clock
CLAUSE_BYTES = 110  # the memory that CaDiCaL takes for a clause of two literals

Literals = tuple[int, ...]


class Solver:
    """CaDiCaL on a formula. All that it learns follows from the formula alone, whatever was assumed."""

    def __init__(self, clauses: Iterator[Clause]) -> None:
        self.cadical = Cadical195()
        self.unloaded = clauses
        # Left to the interpreter's exit, python-sat's own clean-up may come too late, and print a traceback.
        weakref.finalize(self, self.cadical.delete)

    def load(self, deadline: float = inf) -> bool:
        """Give the solver the clauses that it does not have yet. False if time runs out before it has them all."""
        batches = iter(lambda: list(islice(self.unloaded, LOAD_BATCH)), [])  # this ends at the first empty batch
        for batch in watched(batches):
            for clause in batch:
                self.cadical.add_clause(clause)
            if len(batch) == LOAD_BATCH and time.monotonic() >= deadline:
                return False
        return True

    def solve(self, assumptions: Literals, deadline: float, thread: ThreadPoolExecutor) -> bool | None:
        """Whether the assumptions can hold; None if time runs out first."""
        if not self.load(deadline):
            return None
        conflicts = FIRST_SLICE
        while True:
            began = time.monotonic()
            self.cadical.conf_budget(conflicts)
            # On the main thread python-sat takes over Ctrl-C and jumps out of the solver, leaving it broken.
            answer = thread.submit(self.cadical.solve_limited, assumptions).result()
            now = time.monotonic()
            if answer is not None or now >= deadline:
                return answer
            rate = conflicts / max(now - began, 1e-6)
            conflicts = max(FIRST_SLICE, min(4 * conflicts, int(rate * min(SLICE_SECONDS, deadline - now))))

    def model(self, placements: int) -> list[int]:
        """The variables up to this number that are true in the answer just found."""
        return [literal for literal in self.cadical.get_model()[:placements] if literal > 0]

    def conflicts(self) -> int:
        return self.cadical.accum_stats()["conflicts"]
