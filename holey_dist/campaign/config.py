"""What to search: a job file once it is read, or the one question of `holey solve`."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from holey_dist.engines.table import names
from holey_dist.errors import BadInput
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.shard import Shard
from holey_dist.questions.aims import CONFIRM, SEARCH_AIMS, aims_named
from holey_dist.questions.asked import Asked, target_of
from holey_dist.questions.kind import COUNTS, MAX_SIDE
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.question import Question

RECHECK = 0.05  # the default share of second opinions. A job that lists its questions gets none by default


@dataclass(frozen=True)
class Config:
    name: str
    pieces: tuple[Piece, ...]
    engines: tuple[str, ...] = field(default_factory=names)
    questions: tuple[Question, ...] = ()  # if there are none, the planner chooses
    max_side: int = MAX_SIDE  # the planner asks about nothing larger
    memory: int = 1 << 30  # the driver's budget in bytes
    title: str | None = None
    labels: dict[Piece, str] = field(default_factory=dict)
    # For each piece, the questions whether it is compatible with each of its partners.
    pairs: dict[Piece, tuple[Question, ...]] = field(default_factory=dict)
    recheck: float = 0.0  # the share of the time that goes to second opinions
    disk: int | None = None  # the run folder's budget in bytes
    file: str = field(default="", compare=False)  # where it was read from
    shard: Shard | None = None  # the part of the job that this run takes, or None for the whole job
    aims: frozenset[str] = frozenset()  # the aims that the user has named. With none, every aim is on
    sieves: tuple[LargeClass, ...] = ()  # the classes that are sieved. Their survivors join `pieces` during the run

    def with_aims(self, named: str | Iterable[str]) -> "Config":
        """The job, kept to these aims. If none is named, the job stays as it is."""
        if not (aims := aims_named(named)):
            return self
        if self.finite:
            raise BadInput("aims apply only to the search for any rectangle, so they do not go with a question")
        if any(piece.traits & COUNTS for piece in self.pieces):
            raise BadInput("aims do not go with a set whose members must each be used")
        if CONFIRM not in aims:
            recheck = 0.0
        elif aims.isdisjoint(SEARCH_AIMS):
            recheck = 1.0
        else:
            recheck = self.recheck if 0 < self.recheck < 1 else RECHECK
        return replace(self, aims=aims, recheck=recheck)

    @property
    def finite(self) -> bool:
        """Whether the job lists its questions, and so ends when they are answered."""
        return bool(self.questions or self.pairs)

    @property
    def searches(self) -> bool:
        """Whether second opinions leave any time for new facts."""
        return self.recheck < 1

    def asked(self, piece: Piece) -> tuple[Question, ...]:
        return self.questions + self.pairs.get(piece, ())

    @property
    def targets(self) -> Asked:
        """For each piece or sieved class, the targets that its tables are about, such as rectangles or the plane."""
        return {piece: frozenset(map(target_of, self.asked(piece) or [ANY])) for piece in (*self.pieces, *self.sieves)}
