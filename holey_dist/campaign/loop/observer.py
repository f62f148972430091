"""What the loop tells whoever is watching it. Each method does nothing until a subclass gives it a body."""

from collections.abc import Mapping

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.errors import say
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.subproblem import Inquiry, Stop
from holey_dist.storage.frontier import Frontier
from holey_dist.storage.open_work import WorkStore


class Observer:
    def say(self, message: str) -> None:
        """A message that the user must see. This one method has a body: it prints to standard error."""
        say(message)

    def sent(self, frontier: Frontier, opinion: bool) -> None:
        """A task has been sent for this frontier. With `opinion`, it is wanted only as a second opinion."""

    def returned(self, inquiry: Inquiry, work: int, seconds: float) -> None:
        """A task has come back. A task that was lost comes back with no work and no seconds."""

    def set_aside(self, inquiry: Inquiry, stop: Stop) -> None:
        """The inquiry gets no more time, because of a limit."""

    def recorded(self, facts: list[Fact], knowledge_of: Mapping[Piece, Knowledge]) -> None:
        """These new facts are in the store, and in the knowledge of their pieces."""

    def show(self, store: WorkStore, knowledge_of: Mapping[Piece, Knowledge], workers: int) -> None:
        """Show the progress. The loop calls this in each round, so it must be quick unless some output is due."""
