"""A settled question."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from operator import itemgetter

from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.claims import Bound, Claim, Impossible, Tiled
from holey_dist.questions.methods import GROUPS, NO_OPINION, all_methods, kernels_of
from holey_dist.questions.question import Question
from holey_dist.questions.series import Series
from holey_dist.version import __version__, fingerprint


@dataclass(frozen=True)
class Fact:
    """The answer to one question about one piece. A question that is still open has no fact, only a frontier."""

    piece: Piece
    question: Question
    answer: bool
    engine: str
    # The copies that show a "yes": a tiled rectangle at the origin, or whatever else the kind of question asks for.
    copies: tuple[Copy, ...] | None = None
    count: int | None = None
    evidence: str | None = None  # JSON for the verifier: a refutation, a colouring, or the name of a theorem
    work: int = 0
    seconds: float = 0.0
    version: str = __version__
    method: str = ""  # the methods that proved it, joined by "+". This is empty in facts from older releases
    # The fingerprint of each version of holey's code that worked on it, also joined by "+".
    code: str = field(default_factory=fingerprint)
    source: str = field(default="", compare=False)  # the file that it was read from, for messages
    # The copies behind a "yes" to a question about a part of a tiling, such as a corner. They are shown to the user,
    # but no folder stores them.
    covering: tuple[Copy, ...] = field(default=(), compare=False)

    def __hash__(self) -> int:
        """The hash leaves out the copies, which may be many. The other fields nearly always tell two facts apart."""
        return hash((self.piece.name, str(self.question), self.engine, self.work, self.seconds))

    @cached_property
    def kernels(self) -> frozenset[str]:
        """The kernels that the fact may rest on.

        Some methods are never trusted without a certificate (`NO_OPINION`). An uncertified fact that names only such
        methods is taken to rest on every kernel, so that it confirms nothing.
        """
        methods = self.method.split("+") if self.method else GROUPS.get(self.engine, ())
        if self.searched and NO_OPINION.issuperset(methods):
            return all_methods()
        return kernels_of(self.engine, self.method)

    def rests_on(self, kernel: str) -> bool:
        """Whether a fault in this kernel could make one of the fact's claims false.

        A certificate rests on no kernel.
        """
        return self.searched and kernel in self.kernels

    @cached_property
    def searched(self) -> bool:
        """Whether any claim of the fact rests on a search, and not on a certificate.

        Copies certify that a tiling exists. They do not certify a count, or that the height is the least possible.
        """
        counts = bool(self.count) or self.question.kind.has_series or self.question.kind.has_totals
        return counts or (self.evidence is None and (not self.copies or bool(self.bounds)))

    @property
    def counted(self) -> bool:
        """Whether the fact states a count that rests on a search. A count of 0 for a rectangle is a bound instead."""
        return self.searched and (self.question.kind.has_series or (self.count is not None and not self.bounds))

    @property
    def wants_opinion(self) -> bool:
        """Whether the fact has a count or a bound without a certificate, which a second opinion could confirm."""
        return self.counted or (bool(self.bounds) and self.evidence is None)

    @cached_property
    def series(self) -> Series | None:
        return Series.read(json.loads(self.evidence or "null")) if self.question.kind.has_series else None

    @cached_property
    def size(self) -> tuple[int, int] | None:
        """Height and width of the tiled rectangle, if there is one."""
        if not self.copies or not self.question.kind.seeks_tiling:
            return None
        cells = list(chain.from_iterable(self.copies))
        return max(map(itemgetter(0), cells)) + 1, max(map(itemgetter(1), cells)) + 1

    @cached_property
    def claims(self) -> tuple[Claim, ...]:
        """Everything that the fact claims about its piece."""
        if not self.answer:
            return self.question.claims_if_no
        kind = self.question.kind
        return (Tiled(*self.size), *kind.if_yes(self)) if self.size else tuple(kind.if_yes(self))

    @property
    def bounds(self) -> list[Bound]:
        """Those of the fact's claims which say that some rectangles do not tile."""
        return [claim for claim in self.claims if isinstance(claim, Bound)]

    @property
    def refutes(self) -> bool:
        """Whether the fact says that its piece tiles no rectangle."""
        return Impossible in map(type, self.claims)

    @property
    def theorem(self) -> str | None:
        """The theorem that its evidence names, if any."""
        return json.loads(self.evidence).get("theorem") if self.evidence and '"theorem"' in self.evidence else None
