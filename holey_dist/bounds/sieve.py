"""What the facts about a large class add up to: how many of its pieces are sieved, and which have survived."""

import json
from collections.abc import Iterable, Mapping
from itertools import combinations

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.certificates.sieve import read_sieved_part
from holey_dist.errors import Failure
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact


class Sieve:
    """The sieve of one class, as far as it has come. Facts may come in any order, and several may be about one part.

    A piece counts as refuted only if every fact about its part says so. A piece on which two facts disagree is a
    survivor, and so goes on to the planner.
    """

    def __init__(self, subject: LargeClass, facts: Iterable[Fact] = ()) -> None:
        self.subject = subject
        # A class is sieved in numbered parts. The keys of the next three are the parts that are done.
        self.facts_of: dict[int, list[Fact]] = {}
        self.pieces_of: dict[int, int] = {}
        self.survivors_of: dict[int, frozenset[Piece]] = {}
        self.survivors: set[Piece] = set()
        for fact in facts:
            self.add(fact)

    def add(self, fact: Fact) -> None:
        """Take in a fact. If an earlier fact gives its part another size, raise `Failure` and change nothing."""
        (part,) = fact.question.size
        sieved = read_sieved_part(json.loads(fact.evidence or ""))
        if self.pieces_of.setdefault(part, sieved.pieces) != sieved.pieces:
            first = self.facts_of[part][0]
            counts = f"{_who(first)} finds {self.pieces_of[part]:,} pieces, but {_who(fact)} finds {sieved.pieces:,}"
            raise Failure(f"contradiction about part {part} of {self.subject}: {counts}")
        self.facts_of.setdefault(part, []).append(fact)
        self.survivors_of[part] = self.survivors_of.get(part, frozenset()) | sieved.survivors
        self.survivors |= sieved.survivors

    @property
    def missing(self) -> list[int]:
        """The parts that are not done."""
        return [part for part in self.subject.parts if part not in self.facts_of]

    @property
    def is_complete(self) -> bool:
        return len(self.facts_of) == len(self.subject.parts)

    @property
    def pieces(self) -> int:
        """The number of pieces in the parts that are done, the survivors included."""
        return sum(self.pieces_of.values())

    @property
    def refuted(self) -> int:
        return self.pieces - len(self.survivors)

    def refutes(self, piece: Piece) -> bool:
        """Whether the piece is in a part that is done, and has not survived."""
        if piece in self.survivors or not self.facts_of or not self.subject.has(piece):
            return False
        return self.is_complete or self.subject.part_of(piece) in self.facts_of

    def refuted_beside(self, pieces: Iterable[Piece]) -> int:
        """The number of refuted pieces other than these. A table uses it so as not to count its own rows twice."""
        return self.refuted - sum(map(self.refutes, pieces))

    def is_confirmed(self, part: int) -> bool:
        """Whether two methods that share no kernel have each sieved the part."""
        pairs = combinations(self.facts_of.get(part, ()), 2)
        return any(one.kernels.isdisjoint(other.kernels) for one, other in pairs)

    @property
    def is_all_confirmed(self) -> bool:
        return all(map(self.is_confirmed, self.subject.parts))

    @property
    def confirmed(self) -> int:
        """The number of pieces that two methods have each refuted."""
        parts = filter(self.is_confirmed, self.facts_of)
        return sum(self.pieces_of[part] - len(self.survivors_of[part]) for part in parts)


def _who(fact: Fact) -> str:
    return f"the method {fact.method or fact.engine}" + (f" in {fact.source}" if fact.source else "")


def sieves_in(knowledge_of: Mapping[Piece, Knowledge]) -> list[Sieve]:
    """The sieve of each large class among these subjects, smallest class first."""
    classes = sorted((one for one in knowledge_of if isinstance(one, LargeClass)), key=lambda one: one.numbers)
    return [Sieve(one, knowledge_of[one].facts) for one in classes]


def refuse_sieved_tilers(knowledge_of: Mapping[Piece, Knowledge]) -> None:
    """Raise `Failure` if two facts of a sieve disagree, or if a sieve has refuted a piece that has a tiling."""
    for sieve in sieves_in(knowledge_of):
        for piece, knowledge in knowledge_of.items():
            if knowledge.best and sieve.refutes(piece):
                tiling = f"{knowledge.best.source or 'another fact'} has a tiling"
                raise Failure(f"contradiction about {piece}: the sieve of {sieve.subject} refutes it, but {tiling}")
