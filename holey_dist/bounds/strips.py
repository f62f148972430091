"""Which half strips and strips a piece tiles, and the certificates that follow from those of other regions."""

import json
from dataclasses import replace
from typing import NamedTuple

from holey_dist.bounds.hierarchy import Place
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.certificates.file import evidence_text
from holey_dist.pieces.cells import Copy, moved, quarter_turned
from holey_dist.questions.claims import NoStrip, StripTiled
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.kinds.endless import Endless
from holey_dist.questions.question import Question


class StripTiling(NamedTuple):
    width: int
    period: int  # the number of rows after which the tiling repeats
    copies: tuple[Copy, ...]  # the copies of one period
    start: tuple[Copy, ...] = ()  # in a half strip, the copies that come before the first period

    @staticmethod
    def of(fact: Fact, width: int) -> "StripTiling":
        """The tiling of a fact that has a tiled strip, or a tiled rectangle with this side.

        A rectangle is one period, with no copies before it.
        """
        copies = fact.copies or ()
        if fact.size:
            upright = copies if fact.size[1] == width else quarter_turned(copies)
            return StripTiling(width, sum(fact.size) - width, upright)
        evidence = json.loads(fact.evidence or "{}")
        start = tuple(tuple(map(tuple, copy)) for copy in evidence.get("start", ()))
        return StripTiling(width, evidence["period"], copies, start)

    def widened(self, width: int) -> "StripTiling":
        """The tiling, repeated side by side to fill this width, which must be a multiple of its own."""

        def side_by_side(copies: tuple[Copy, ...]) -> tuple[Copy, ...]:
            return tuple(sorted(moved(copy, 0, left) for left in range(0, width, self.width) for copy in copies))

        return StripTiling(width, self.period, side_by_side(self.copies), side_by_side(self.start))

    def evidence(self, half: bool) -> str:
        return evidence_text({"start": self.start, "period": self.period} if half else {"period": self.period})


class Widths:
    """What is known of the half strips, or of the whole strips, of a piece. Make a new object when facts change."""

    def __init__(self, knowledge: Knowledge, kind: Endless) -> None:
        self._kind = kind
        place = Place(knowledge)
        self.refutation = place.refutation if place.tiles(kind.level) is False else None  # it refutes all widths
        self._tilings: dict[int, Fact] = {}
        self._refusals: dict[NoStrip, Fact] = {}
        for fact in sorted(knowledge.facts, key=lambda fact: (len(fact.copies or ()), str(fact.question))):
            for side in fact.size or ():
                self._tilings.setdefault(side, fact)
            for claim in fact.claims:
                if isinstance(claim, StripTiled) and (claim.half or not kind.half):
                    self._tilings.setdefault(claim.width, fact)
                elif isinstance(claim, NoStrip):
                    self._refusals.setdefault(claim, fact)

    @property
    def narrowest(self) -> int | None:
        """The least width that is known to tile."""
        return min((width for width in self._tilings if width <= MAX_SIDE), default=None)

    @property
    def at_least(self) -> int:
        """The least width that is not ruled out."""
        return next(width for width in range(1, MAX_SIDE + 2) if not self.refusal(width))

    def source(self, width: int) -> Fact | None:
        """The fact whose tiling can be repeated to fill this width."""
        divisor = self._divisor(width)
        return self._tilings[divisor] if divisor else None

    def _divisor(self, width: int) -> int | None:
        return max((known for known in self._tilings if width % known == 0), default=None)

    def certificate(self, width: int) -> Fact | None:
        """A "yes" for exactly this width, whose tiling is made from that of `source`."""
        divisor = self._divisor(width)
        if not divisor:
            return None
        source = self._tilings[divisor]
        tiling = StripTiling.of(source, divisor).widened(width)
        question = Question(self._kind.name, (width,))
        evidence = tiling.evidence(self._kind.half)
        return replace(source, question=question, copies=tiling.copies, evidence=evidence, count=None)

    def refusal(self, width: int) -> Fact | None:
        """The "no" of a search that rules out this width, if there is one."""
        tiled = StripTiled(width, self._kind.half)
        denying = (claim for claim in self._refusals if claim.denies(tiled))
        nearest = min(denying, key=lambda claim: claim.width, default=None)
        return self._refusals[nearest] if nearest else None

    def is_open(self, width: int) -> bool:
        return not (self.refutation or self._divisor(width) or self.refusal(width))
