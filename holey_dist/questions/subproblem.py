"""The units of work: an inquiry, its subproblems, and the outcome of one task on a subproblem."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question


def group_of(engine_id: str) -> str:
    """The name by which users and facts know an engine: "dfs" for "dfs.learning"."""
    return engine_id.partition(".")[0]


@dataclass(frozen=True)
class Inquiry:
    """A question about a piece, put to one engine. It owns a frontier of subproblems and ends in one fact."""

    piece: Piece
    question: Question
    engine: str  # the engine's id

    @property
    def group(self) -> str:
        return group_of(self.engine)

    @cached_property
    def _hash(self) -> int:
        return hash((self.piece, self.question, self.engine))

    def __hash__(self) -> int:
        """The hash is cached, since the planner looks up every open inquiry for each task."""
        return self._hash

    def __reduce__(self) -> tuple[type["Inquiry"], tuple[Piece, Question, str]]:
        """Pickle it without the cached hash, which differs from process to process."""
        return Inquiry, (self.piece, self.question, self.engine)


@dataclass(frozen=True)
class Subproblem:
    """The search for those answers to a question that contain every `placed` copy and no `banned` copy.

    `Subproblem()` is the whole question. On a symmetric board, a copy stands for itself and all its images.
    """

    placed: tuple[Copy, ...] = ()
    banned: tuple[Copy, ...] = ()
    part: Question | None = None  # of a max-side question: the narrower question that this subproblem belongs to
    memo: bytes = b""  # what the engine has learnt about this subproblem; dropping it costs only time


class Cause(Enum):
    """Why a search has stopped for good, although its subproblem is still open."""

    LIMIT = auto()  # the subproblem is past a limit of the engine
    UNSUITED = auto()  # like LIMIT, but the next engine of the group should take the question over
    MEMORY = auto()  # the search does not fit in the memory that this process may have
    TIME = auto()  # its next step cannot pause, and would not end within the user's time limit
    FALSE_FACT = auto()  # it was to certify or confirm a stored fact, and has found that fact to be false
    CRASH = auto()  # the engine has raised an error that nobody expected


@dataclass(frozen=True)
class Stop:
    cause: Cause
    reason: str  # for the user
    traceback: str = ""  # of a crash


@dataclass(frozen=True)
class Outcome:
    """The result of one task. `rest` covers exactly what is left of its subproblem.

    So an outcome with nothing found and nothing left means that the subproblem has no answer.
    A count goes on after a find: `count` is the number of tilings outside `rest`, and `found` is one of them.
    """

    found: tuple[Copy, ...] | None = None
    rest: tuple[Subproblem, ...] = ()
    count: int = 0
    work: int = 0  # in the engine's own unit, such as nodes, conflicts or states
    evidence: str | None = None  # JSON for a checker, with the answer
    stop: Stop | None = None  # set if more time would not help with what is left
    # How far the search has come. A sweep gives its rows. A finder gives the number of copies that it lacks, where a
    # copy and its symmetric images count as one.
    progress: int | None = None
    # The memo of an engine whose subproblems share what they learn. It is set even if `rest` is empty.
    learnt: bytes = b""
