"""What every engine offers. The classes are light: each loads its search when first asked, since numba is slow to."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.methods import joined
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Outcome, Subproblem


@dataclass(frozen=True)
class Budget:
    seconds: float
    ways: int = 1  # above 1, workers are idle: split what is left for them
    seed: int = 0
    peers: tuple[bytes, ...] = ()  # for an engine that shares: recent memos of the question's other subproblems
    # Searches that this inquiry's last task has left in this process, each under the memo that it returned.
    # To go on from one saves setting it up again. They may be gone at any time.
    warm: dict[bytes, Any] = field(default_factory=dict)


class Engine:
    name: str  # as typed and stored. Engines that share one answer different questions or pieces
    offered = True  # whether a user may name it
    finds_only = False  # it never says "no"
    restarts = False  # each task sets up anew, or repeats a step that cannot stop part-way, so none is cut short
    shares = False  # any memo of a question serves all its subproblems, so a run keeps them apart from the frontier
    peers = 0  # if it shares: how many memos of other subproblems a task reads
    extends = False  # it keeps to any copies that a subproblem places, so a user may give some
    forgets = False  # what it has learnt is lost once its worker goes on to other questions
    measure = ""  # the word for the `progress` that its outcomes report, if any
    takes: frozenset[str] = frozenset()  # the traits of a piece for which its search is sound
    counts_distinct = False  # it can count tilings up to the board's symmetry
    examples: tuple[str, ...] = ()  # small questions that between them call all its kernels

    @cached_property
    def method(self) -> str:
        """The name of its folder. An engine from another package goes by its name, and by ours that it subclasses."""
        modules = (one.__module__ for one in type(self).__mro__ if issubclass(one, Engine) and one is not Engine)
        return joined(*(name.split(".")[2] if name.startswith(f"{__package__}.") else self.name for name in modules))

    def accepts(self, question: Question) -> bool:
        raise NotImplementedError

    def objection(self, piece: Piece, question: Question) -> str | None:
        """The limit of this engine that the piece is past, if any."""
        return None

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        """Work for about so long. An outcome with nothing found and nothing left is a "no"."""
        raise NotImplementedError

    def fullest(self, piece: Piece, question: Question, subproblem: Subproblem) -> tuple[Copy, ...]:
        """Of a finder: the most copies that it has laid so far."""
        return ()

    def furthest(self, *reports: int | None) -> int | None:
        """Of several reports of progress. A finder's is a gap, which shrinks."""
        return (min if self.finds_only else max)(filter(None, reports), default=None)

    def warm_up(self) -> None:
        """Compile its kernels into numba's cache, or load them from it."""
        for text in self.examples:
            self.work(Piece.named("111/100"), Question.from_text(text), Subproblem(), Budget(600.0))
