"""The counts of one width at every height, and their generating function where the states are few enough."""

import time
from dataclasses import dataclass
from operator import mul

from holey_dist.engines.engine import PastLimit
from holey_dist.engines.memo import Memo
from holey_dist.engines.sweep.transfer.layers import Counts
from holey_dist.engines.sweep.transfer.recurrence import denominator, least_order
from holey_dist.engines.sweep.transfer.strip import Strip
from holey_dist.questions.series import MAX_BITS, Series

MAX_DIMENSION = 5000  # the states that can occur at multiples of the period
MAX_ORDER = 400  # of the recurrence, in steps of the period
MAX_PROOF_WORK = 2_000_000_000  # additions of digits, which take about two seconds


@dataclass
class Terms:
    """The counts of a width. It first tries to prove a recurrence, and lays further rows only if it has none."""

    known: list[int]  # the count for each height, from the one empty tiling of height 0
    counts: Counts  # the ways to each state after the last row that was laid
    denominator: list[int]  # of the generating function. It is empty unless a recurrence is proved
    wanted: int = 0  # while the proof is under way: the terms that it needs for its next attempt

    @staticmethod
    def at_start(strip: Strip) -> "Terms":
        return Terms([1], Counts.at_start(strip.sizes[0]), [], wanted=1)

    def prove(self, strip: Strip, deadline: float) -> bool:
        """Go on with the proof. Returns whether it has ended, either with a recurrence or by giving up."""
        while self.wanted:
            while len(self.known) < self.wanted:
                self.known.append(strip.lay_row(self.counts))
                if time.monotonic() >= deadline:
                    return False
            self.wanted = self._attempt_proof(strip.period, strip.in_phase)
        return True

    def _attempt_proof(self, period: int, dimension: int) -> int:
        """Set the denominator if the terms prove one. Returns the terms needed for another attempt, or 0 for none."""
        if not period:  # no height tiles
            self.denominator = [1]
            return 0
        terms = self.known[::period]  # all the others are 0
        order = least_order(terms) if len(terms) > 1 else 0
        if order > MAX_ORDER:
            return 0
        missing = order + dimension + 1 - len(terms)
        if missing > 0:
            # Once the counts are long, each row costs in proportion to its number, so the total grows as the square.
            growth = (order + dimension) / len(terms)
            foreseen_work = self.counts.work * (growth**2 if len(terms) > 64 else growth)
            if dimension > MAX_DIMENSION or foreseen_work > MAX_PROOF_WORK:
                return 0
            return len(self.known) + period * min(len(terms), missing)
        if found := denominator(terms, dimension):
            self.denominator = [0] * (period * (len(found) - 1) + 1)
            self.denominator[::period] = found
        return 0

    def extend(self, strip: Strip, last: int, deadline: float) -> bool:
        """Once the proof has ended, add terms up to a height. Returns whether all of those are known."""
        known = self.known
        period = strip.period or 1
        weights = [-one for one in self.denominator[period::period]]
        while len(known) <= last:
            if not self.denominator:
                known.append(strip.lay_row(self.counts))
            elif len(known) % period:
                known.append(0)
            else:
                earlier = known[-period : -len(self.denominator) : -period]
                known.append(sum(map(mul, weights, earlier)))
            if known[-1].bit_length() * len(known) > 2 * period * MAX_BITS:
                raise PastLimit("the terms have too many digits in all")
            if len(known) <= last and time.monotonic() >= deadline:
                return False
        return True

    def series(self, last: int) -> Series:
        terms = tuple(self.known[1 : last + 1])
        if not self.denominator:
            return Series(terms)
        # The numerator is the product of the series and the denominator, in which all higher powers cancel.
        powers = range(max(1, len(self.denominator) - 1))
        numerator = [sum(map(mul, self.denominator, self.known[power::-1])) for power in powers]
        return Series(terms, _trimmed(numerator), _trimmed(self.denominator))

    def to_memo(self) -> Memo:
        """The notes are rows of numbers in hexadecimal. There is a third row only while the proof is under way."""
        self.counts.settle()
        rows = [self.known, self.denominator]
        if self.wanted:
            rows.append([self.wanted, self.counts.work])
        return Memo([list(map(hex, row)) for row in rows], (self.counts.digits, self.counts.reached))

    @staticmethod
    def from_memo(memo: Memo) -> "Terms":
        known, below, *proof = ([int(number, 16) for number in row] for row in memo.notes)
        terms = Terms(known, Counts(*memo.arrays), below)
        if proof:
            terms.wanted, terms.counts.work = proof[0]
        return terms


def _trimmed(polynomial: list[int]) -> tuple[int, ...]:
    """Without the zeros of its highest powers."""
    length = max((power + 1 for power, coefficient in enumerate(polynomial) if coefficient), default=0)
    return tuple(polynomial[:length])
