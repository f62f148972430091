"""A settled question."""

import json
from dataclasses import dataclass, field
from functools import cached_property

from holey_dist.pieces.cells import Copy, extent
from holey_dist.pieces.piece import Piece
from holey_dist.questions.claims import Bound, Claim, Impossible, Tiled
from holey_dist.questions.methods import GROUPS, NO_OPINION, all_methods, kernels_of
from holey_dist.questions.question import Question
from holey_dist.questions.series import Series
from holey_dist.version import __version__, fingerprint


@dataclass(frozen=True)
class Fact:
    """There is no undecided fact: a question that is still open lives in the frontier."""

    piece: Piece
    question: Question
    answer: bool
    engine: str
    copies: tuple[Copy, ...] | None = None  # a tiled rectangle at the origin, or what else the kind shows
    count: int | None = None
    evidence: str | None = None  # JSON for the verifier: a refutation, a colouring, or the name of a theorem
    work: int = 0
    seconds: float = 0.0
    version: str = __version__
    method: str = ""  # which of the engine's methods proved it; several are joined by +. Older facts name none
    code: str = field(default_factory=fingerprint)  # of each holey that worked on it, joined in the same way
    source: str = field(default="", compare=False)  # the file that it was read from, for messages
    covering: tuple[Copy, ...] = field(default=(), compare=False)  # of a partial kind's "yes". No folder keeps it

    @cached_property
    def kernels(self) -> frozenset[str]:
        """Those that it may have come from."""
        hollow = self.searched and NO_OPINION.issuperset(
            self.method.split("+") if self.method else GROUPS.get(self.engine, ())
        )
        return all_methods() if hollow else kernels_of(self.engine, self.method)

    def rests_on(self, kernel: str) -> bool:
        """Whether a fault in this kernel could make one of its claims false. A certificate is checked without any."""
        return self.searched and kernel in self.kernels

    @property
    def searched(self) -> bool:
        """Whether some of what it claims has no certificate. Copies show a tiling, but no count or least height."""
        counts = bool(self.count) or self.question.kind.has_series
        return counts or (self.evidence is None and (bool(self.bounds) or not self.copies))

    @property
    def counted(self) -> bool:
        """Whether it states a count that rests on a search. That a rectangle has no tiling is a bound."""
        return self.searched and (self.question.kind.has_series or (self.count is not None and not self.bounds))

    @property
    def wants_opinion(self) -> bool:
        """Whether another method could bear it out."""
        return self.counted or (bool(self.bounds) and self.evidence is None)

    @cached_property
    def series(self) -> Series | None:
        return Series.read(json.loads(self.evidence or "null")) if self.question.kind.has_series else None

    @cached_property
    def size(self) -> tuple[int, int] | None:
        """Height and width of the tiled rectangle, if there is one."""
        if not self.copies or not self.question.kind.seeks_tiling:
            return None
        return extent(cell for copy in self.copies for cell in copy)

    @cached_property
    def claims(self) -> tuple[Claim, ...]:
        """All that it says about its piece."""
        kind = self.question.kind
        if not self.answer:
            return tuple(kind.if_no(self.question))
        return (Tiled(*self.size), *kind.if_yes(self)) if self.size else tuple(kind.if_yes(self))

    @property
    def bounds(self) -> list[Bound]:
        """Its claims that some rectangles do not tile."""
        return [claim for claim in self.claims if isinstance(claim, Bound)]

    @property
    def refutes(self) -> bool:
        """Whether it makes its piece impossible."""
        return Impossible() in self.claims

    @property
    def theorem(self) -> str | None:
        """The theorem that its evidence names, if any."""
        return json.loads(self.evidence).get("theorem") if self.evidence and '"theorem"' in self.evidence else None
