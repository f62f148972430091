"""The contract between an engine and the rest of holey.

An `Engine` says which questions and pieces it takes, and opens a `Search` of one subproblem. The search runs for a
given time. It then either has finished, has split the subproblem into parts, or can be saved and loaded again later.

Everything else is the job of `runner.py`: turning a memo into bytes, keeping a search in memory between two tasks, the
user's time limit, and errors. An engine needs no code for any of those.

The table of engines is loaded by every command, and numba is slow to import. So an `Engine` class imports its search
inside `open`, and not at the top of its file.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from holey_dist.engines.memo import Memo
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.methods import joined
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem, group_of

Examples = tuple[tuple[str, str], ...]  # each is the name of a piece and the text of a question


@dataclass(frozen=True)
class Turn:
    """What one call of `Search.run` is given."""

    seconds: float
    ways: int = 1  # above 1, workers are idle, and the search should split what is left into about this many parts
    seed: int = 0
    peers: tuple[Memo, ...] = ()  # for an engine that shares: recent memos of the question's other subproblems
    largest_memo: float = inf  # in bytes. A search whose memo would be larger should split, if it can


@dataclass(frozen=True)
class Finished:
    """The subproblem has been searched to its end. If nothing is `found`, it has no answer."""

    found: tuple[Copy, ...] | None = None  # the copies of an answer, or () for a "yes" that has none to show
    count: int = 0  # for a question that counts: the number of tilings
    evidence: str | None = None  # JSON for the checker of certificates


class Part(NamedTuple):
    """One of the subproblems that a search has split into, with the memo that its own search is to start from."""

    subproblem: Subproblem
    memo: Memo | None = None


@dataclass(frozen=True)
class Split:
    """The subproblem is replaced by parts, which together cover exactly what has not been searched yet."""

    parts: Sequence[Part]
    count: int = 0  # for a question that counts: the number of tilings that lie outside the parts
    found: tuple[Copy, ...] | None = None  # one of those tilings


class PastLimit(Exception):
    """Raised by a search that cannot go on, however much time it gets. Its subproblem stays open.

    With `unsuited`, the planner gives the question to the next engine of the same group, which starts afresh.
    A `memo` replaces the subproblem's own, so that a later run does not repeat the work that led to the limit.
    """

    def __init__(self, reason: str, unsuited: bool = False, memo: Memo | None = None) -> None:
        super().__init__(reason)
        self.unsuited = unsuited
        self.memo = memo


def refuse_placed_and_banned(subproblem: Subproblem) -> None:
    """Raise `PastLimit` if the subproblem places or bans copies. An engine that cannot keep to them calls this.

    If the engine ignored those copies instead, it would answer a different question.
    """
    if subproblem.placed or subproblem.banned:
        raise PastLimit("it cannot keep to copies that are placed or banned")


class Glimpse(NamedTuple):
    """What an unfinished search can already show to the user."""

    packing: tuple[Copy, ...] = ()  # the most copies that a finder has laid on the board
    terms: tuple[int, ...] = ()  # the first terms of a sequence of counts


class Search:
    """One engine's work on one subproblem."""

    steps = 0  # the work done since it was opened, in the engine's own unit, such as nodes, conflicts or states
    progress: int | None = None  # how far it has come, in the engine's `measure`

    def run(self, turn: Turn) -> Finished | Split | None:
        """Work for about `turn.seconds`, and take at least one step. None means that there is more to do."""
        raise NotImplementedError

    def save(self) -> Memo | None:
        """What `load` needs in order to go on from here. Without a memo, the subproblem begins again."""
        return None

    def load(self, memo: Memo) -> None:
        """Go on from a memo of the same subproblem. It is called at most once, before the first `run`."""
        raise NotImplementedError

    def memo_size(self) -> int:
        """For an engine that `runs_on`: about how many bytes `save` would return now. It must be quick."""
        raise NotImplementedError

    def move_to(self, subproblem: Subproblem) -> None:
        """For an engine that is `reusable`: begin another subproblem of the question, and keep what has been set up."""
        raise NotImplementedError

    def glimpse(self) -> Glimpse:
        return Glimpse()


class Engine:
    """A description of one method of search: what it takes, and how the planner and the runner should treat it."""

    # Run folders store the id with each open question. An id is "group.member", or one word for a group of one engine.
    # The group is the name that users type and that facts record, such as "dfs".
    id: str
    # The names of the kernels that the engine's answers rest on. Facts record them as their method, and two facts
    # confirm each other only if they have no kernel in common. An engine from another package may leave this empty.
    kernels: tuple[str, ...] = ()
    # The first bytes of each of its memos. A memo with another tag is ignored, so change the tag whenever the meaning
    # of the memo changes. An engine that saves nothing needs no tag.
    memo_tag = b""
    takes: frozenset[str] = frozenset()  # the traits of a piece, such as being a set, for which its search is sound
    examples: Examples = ()  # small questions that between them call all of its compiled functions
    measure = ""  # the word for its searches' `progress`, such as "row"
    max_area: int | None = None  # the most cells that a board may have, if the engine cannot take every board

    offered = True  # a user may name it
    finds_only = False  # it never says "no"
    confirms = False  # it serves for second opinions, and takes part in other searches only if the user names it
    extends = False  # it keeps to the copies that a subproblem places, so a user may fix some copies in advance
    counts_distinct = False  # it can count tilings up to the symmetry of the board
    stays_warm = False  # loading a memo is slow, so an unfinished search is kept in memory (*warm*) for its next task
    # Its memos can take seconds to save and send. So a task goes on past its time, turn after turn, until saving is
    # cheap beside the work done. Its searches define `memo_size`. If one step can take over a second, the search should
    # ask `recall.must_pause` during that step, and then return None with its last finished step ready to be saved.
    runs_on = False
    reusable = False  # its searches define `move_to`, and one of them stays in memory for all parts of a question
    most_warm: int | None = None  # if its searches are very large: how many of them one process may keep in memory
    restarts = False  # each task repeats a step that cannot stop part-way, so a short task would be wasted
    forgets = False  # what it has learnt is lost once its worker goes on to other questions
    shares = False  # any memo of a question serves all of the question's subproblems
    peers = 0  # if it shares: the number of memos of other subproblems that a task reads
    glimpses = False  # its searches define `glimpse`
    spreads = False  # a run may take its search over, and spread it level by level over all workers

    @property
    def group(self) -> str:
        return group_of(self.id)

    @property
    def method(self) -> str:
        """Its kernels, as facts record them."""
        return joined(*self.kernels) or self.group

    def accepts(self, question: Question) -> bool:
        """Whether it answers this question for some piece."""
        raise NotImplementedError

    def objection(self, piece: Piece, question: Question) -> str | None:
        """Why it cannot answer the question for this piece, if that is known before any search."""
        return None

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        """A search of the subproblem from its beginning."""
        raise NotImplementedError

    def furthest(self, *reports: int | None) -> int | None:
        """The best of several reports of progress. A finder reports how many copies it lacks, so less is better."""
        best = min if self.finds_only else max
        return best(filter(None, reports), default=None)
