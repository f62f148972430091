"""What some paths were found to hold."""

from collections import Counter
from dataclasses import dataclass, field

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.asked import Asked
from holey_dist.questions.distrust import Distrust
from holey_dist.questions.fact import Fact
from holey_dist.storage.store import Store


@dataclass
class Home:
    """Where some facts are kept: a `run` folder, a `published` folder, or a loose `file`."""

    kind: str
    store: Store
    facts: list[Fact] = field(default_factory=list)
    asked: Asked = field(default_factory=dict)  # of a published folder
    counted: bool = False  # whether the reading has it yet


@dataclass
class Reading:
    """What holds, and what does not."""

    basis: dict[Fact, str] = field(default_factory=dict)  # each sound fact, and what `check_fact` says it rests on
    knowledge_of: dict[Piece, Knowledge] = field(default_factory=dict)
    pieces: dict[Piece, str | None] = field(default_factory=dict)  # that folders name, each with its label
    asked: Asked = field(default_factory=dict)
    titles: list[str] = field(default_factory=list)
    problems: list[BadInput | Failure] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)  # sound files that hold no facts, such as reports
    unread: list[str] = field(default_factory=list)  # packed files that may hold some
    homes: list[Home] = field(default_factory=list)
    distrust: Distrust = field(default_factory=Distrust)
    set_aside: set[Fact] = field(default_factory=set)

    def knowledge(self, piece: Piece) -> Knowledge:
        if piece not in self.knowledge_of:
            self.knowledge_of[piece] = Knowledge(piece)
        return self.knowledge_of[piece]

    @property
    def facts(self) -> list[Fact]:
        return list(self.basis)

    @property
    def checked(self) -> Counter[str]:
        return Counter(self.basis.values())

    @property
    def labels(self) -> dict[Piece, str]:
        return {piece: label for piece, label in self.pieces.items() if label}

    @property
    def title(self) -> str | None:
        """A title stays only if there is just one."""
        return self.titles[0] if len(set(self.titles)) == 1 else None

    @property
    def searched_bounds(self) -> list[Fact]:
        """A width's tiling is checked, but that no lower height tiles rests on the sweep."""
        return [fact for fact in self.basis if fact.bounds and fact.evidence is None]

    @property
    def searched_nos(self) -> list[Fact]:
        """Those about targets other than rectangles."""
        searched = (fact for fact, basis in self.basis.items() if basis == "search" and fact.question.kind.beyond)
        return [fact for fact in searched if not fact.answer and not fact.bounds]

    def on_trust(self) -> str | None:
        """What has not been checked or read, in a line or two."""
        amounts = {
            "bounds and least heights": sum(not fact.refutes for fact in self.searched_bounds),
            'other answers of "no"': len(self.searched_nos),
            "counts": sum(fact.counted for fact in self.basis),
        }
        listed = ", ".join(f"{name} ({number:,})" for name, number in amounts.items() if number)
        lines = [f"taken on trust, because they rest on a search: {listed}"] if listed else []
        if self.distrust:
            lines.append(f"facts set aside: {len(self.set_aside):,}")
        if self.unread:
            lines.append(f"not read, because they are packed: {' '.join(self.unread)}")
        return "\n".join(lines) or None

    def sound(self) -> "Reading":
        """Itself, if nothing is wrong. Otherwise this raises, with every problem named."""
        if self.problems:
            raise type(self.problems[0])("\n".join(map(str, self.problems)))
        return self
