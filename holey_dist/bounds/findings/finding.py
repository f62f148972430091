"""What is known of a goal: a question that is answered through other questions."""

from dataclasses import dataclass, field
from typing import Any

from holey_dist.questions.fact import Fact

WORDS = {True: "yes", False: "no", None: "undecided"}


@dataclass(frozen=True)
class Finding:
    """What is known of a goal so far."""

    answer: bool | None
    brief: str  # a short form, for a table
    lines: list[str]  # the full wording
    fact: Fact | None = None  # the certificate of the answer, if it has one
    fields: dict[str, Any] = field(default_factory=dict)  # the further fields of the answer's JSON
    final: bool = True  # if there is an answer: whether no further search can improve it
    grid: list[str] = field(default_factory=list)  # the lines of a picture, for a font of fixed width
    premises: tuple[Fact, ...] = ()  # facts that the answer rests on, which publishing must therefore keep

    @property
    def shown(self) -> Fact | None:
        """The fact that a picture of this finding shows."""
        return self.fact or next(iter(self.premises if self.answer is not None else ()), None)


def copies(number: int) -> str:
    return f"{number:,} cop{'y' if number == 1 else 'ies'}"


def proof_of(refutation: Fact) -> str:
    return f"theorem: {refutation.theorem}" if refutation.theorem else str(refutation.question)


def refuted(statement: str, refutation: Fact) -> Finding:
    """A "no" for all sizes, which the certificate of another question proves."""
    proof = proof_of(refutation)
    lines = [f"no: {statement}.", f"Proof: {proof}"]
    return Finding(False, f"none, by {proof}", lines, refutation, {"proof": proof}, premises=(refutation,))
