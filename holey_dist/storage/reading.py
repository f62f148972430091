"""The result of reading some paths: the facts that they hold, where those are kept, and what is wrong."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from holey_dist.bounds.effort import Efforts
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.bounds.sieve import sieves_in
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.asked import Asked
from holey_dist.questions.distrust import Distrust
from holey_dist.questions.fact import Fact
from holey_dist.storage.contents import CalledMinimal
from holey_dist.storage.shards import JobShard, missing_in_words
from holey_dist.storage.store import Store


@dataclass
class Home:
    """A place in which facts were found.

    Its `kind` is "run" or "published" for a folder, or "file" for a loose file.
    """

    kind: str
    store: Store
    facts: list[Fact] = field(default_factory=list)
    asked: Asked = field(default_factory=dict)  # for a published folder: what was asked of each piece
    counted: bool = False  # whether it has been added to `Reading.homes`


@dataclass
class Reading:
    """The facts that have passed their checks, and the problems that were found."""

    basis: dict[Fact, str] = field(default_factory=dict)  # each sound fact, and what `check_fact` says it rests on
    knowledge_of: dict[Piece, Knowledge] = field(default_factory=dict)
    pieces: dict[Piece, str | None] = field(default_factory=dict)  # the pieces that folders name, with their labels
    asked: Asked = field(default_factory=dict)
    titles: list[str] = field(default_factory=list)
    shards: set[JobShard] = field(default_factory=set)  # the shards of jobs that the folders hold
    problems: list[BadInput | Failure] = field(default_factory=list)
    efforts: Efforts = field(default_factory=dict)  # what has been tried on the pieces that are not settled
    skipped: list[str] = field(default_factory=list)  # sound files that hold no facts, such as reports
    unread: list[str] = field(default_factory=list)  # compressed files that were not opened, and may hold facts
    homes: list[Home] = field(default_factory=list)
    distrust: Distrust = field(default_factory=Distrust)
    set_aside: set[Fact] = field(default_factory=set)
    in_report_order: bool = False  # whether `knowledge_of` has taken its facts in `report_order`
    sampled: int = 0  # how many sieved pieces have been given a certificate as a check
    called_minimal: set[CalledMinimal] = field(default_factory=set)  # a recheck removes those that it has proved
    rechecked: set[Fact] = field(default_factory=set)  # the bounds and counts that this machine has just confirmed
    rechecked_depths: set[Piece] = field(default_factory=set)  # the pieces whose least depth it has just checked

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
        """The title of the folders that were read, or None unless they have exactly one between them."""
        return self.titles[0] if len(set(self.titles)) == 1 else None

    @property
    def missing(self) -> str:
        """Which shards are missing, in words. It is empty if none is."""
        return missing_in_words(self.shards)

    @property
    def searched_bounds(self) -> list[Fact]:
        """The facts with a bound that rests on a search.

        These include a "yes" to a width: its tiling is checked, but only the sweep says that no lower height tiles.
        """
        return [fact for fact in self.basis if fact.bounds and fact.evidence is None]

    @property
    def searched_nos(self) -> list[Fact]:
        """The answers of "no" that rest on a search, and are about targets other than rectangles."""
        searched = (fact for fact, basis in self.basis.items() if basis == "search" and fact.question.kind.beyond)
        return [fact for fact in searched if not fact.answer and not fact.bounds]

    def on_trust(self) -> str | None:
        """What has not been checked or read, in a line or two."""
        amounts = {
            "bounds and least heights": sum(not fact.refutes for fact in self.searched_bounds),
            'other answers of "no"': len(self.searched_nos),
            "counts": sum(fact.counted for fact in self.basis),
            "sieved pieces": sum(sieve.refuted for sieve in sieves_in(self.knowledge_of)),
        }
        listed = ", ".join(f"{name} ({number:,})" for name, number in amounts.items() if number)
        lines = [f"taken on trust, because they rest on a search: {listed}"] if listed else []
        if self.distrust:
            lines.append(f"facts set aside: {len(self.set_aside):,}")
        if self.unread:
            lines.append(f"not read, because they are packed: {' '.join(self.unread)}")
        return "\n".join(lines) or None

    def require(self, pieces: Iterable[Piece]) -> "Reading":
        """Return the reading, or raise `BadInput` if it is sound and has no fact about one of the pieces."""
        missing = [piece for piece in pieces if piece not in self.knowledge_of]
        if missing and not self.problems:
            raise BadInput(f"those paths hold no fact about {missing[0]}")
        return self

    def sound(self) -> "Reading":
        """Return the reading if it has no problems. Otherwise raise an error that names all of them."""
        if self.problems:
            raise type(self.problems[0])("\n".join(map(str, self.problems)))
        return self
