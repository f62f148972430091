"""The sieve of one part of a class. A memo is the number of cores that are done, and what was found in them."""

import time

from holey_dist.certificates.sieve import sieve_evidence
from holey_dist.engines import clock
from holey_dist.engines.engine import Finished, PastLimit, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.refute.sieve.band import band
from holey_dist.engines.refute.sieve.corner import corner
from holey_dist.engines.refute.sieve.growth import growth
from holey_dist.engines.refute.sieve.holes import holes
from holey_dist.engines.refute.sieve.kernel import MOST_SURVIVORS, PIECES, SURVIVORS, part_of_class, sieve
from holey_dist.engines.refute.sieve.turns import turns
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece

# The most cores in one call of the kernel. Cores differ so much in cost that a larger call could overrun its time.
MOST_CORES = 64


class PartSieve(Search):
    def __init__(self, subject: LargeClass, part: int) -> None:
        self._part = part_of_class(subject, part)
        self._arrays = growth(), holes(), turns(), corner(), band()
        self._cores = 0
        self._pieces = 0
        self._survivors: list[str] = []

    def save(self) -> Memo:
        return Memo({"cores": self._cores, "pieces": self._pieces, "survivors": self._survivors})

    def load(self, memo: Memo) -> None:
        self._cores = memo.notes["cores"]
        self._pieces = memo.notes["pieces"]
        self._survivors = memo.notes["survivors"]

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        for cores in clock.slices(1, MOST_CORES):
            has_ended = sieve(self._part, *self._arrays, self._cores, self._cores + cores)
            self._cores += cores
            self._collect()
            if has_ended:
                return Finished(found=(), evidence=sieve_evidence(self._pieces, self._survivors))
            if time.monotonic() >= deadline:
                break
        return None

    def _collect(self) -> None:
        """Take over what the kernel has found since its last call."""
        tally = self._part.tally
        if tally[SURVIVORS] > MOST_SURVIVORS:
            raise PastLimit(f"a few of its cores have more than {MOST_SURVIVORS:,} survivors")
        for rows in self._part.survivors[: tally[SURVIVORS]].tolist():
            cells = ((r, c) for r, bits in enumerate(rows) for c in range(bits.bit_length()) if (bits >> c) & 1)
            self._survivors.append(Piece.of(cells).name)
        self._pieces += int(tally[PIECES])
        self.steps += int(tally[PIECES])
        tally[PIECES] = 0
        tally[SURVIVORS] = 0
