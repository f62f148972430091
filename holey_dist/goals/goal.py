"""What every goal offers. Its steps are ordinary questions, so their facts are kept, merged and checked as any are."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question

# Questions, each with an engine, that would settle the same thing: a width, say, and a start that wide.
Race = list[tuple[Question, str]]
WORDS = {True: "yes", False: "no", None: "undecided"}


@dataclass(frozen=True)
class Finding:
    """What is known of a goal so far."""

    answer: bool | None
    brief: str  # for a table
    lines: list[str]  # in full
    fact: Fact | None = None  # its certificate
    fields: dict[str, Any] = field(default_factory=dict)  # for JSON
    final: bool = True  # if it has an answer: whether more search cannot better it
    grid: list[str] = field(default_factory=list)  # lines of a picture in a fixed width


@dataclass(frozen=True)
class Track:
    """One line of attack. Its races are listed cheapest first."""

    races: Iterable[Race]
    share: float = 1  # of the goal's time
    window: int = 1  # how many races are open at once, so that a hard one does not block those behind it
    decay: float = 2  # each race gets this many times less than the one before


class Goal:
    def finding(self, knowledge: Knowledge, question: Question) -> Finding:
        raise NotImplementedError

    def tracks(self, knowledge: Knowledge, question: Question, limit: int) -> Iterable[Track]:
        """What may still better the finding, on boards of at most `limit` a side."""
        raise NotImplementedError

    def conclusion(self, knowledge: Knowledge, question: Question) -> Fact | None:
        """A fact that no step states: what they add up to, or that the goal is asked."""
        return None

    def arguments(self, knowledge: Knowledge) -> Iterable[Fact]:
        """New facts that need no search, and that its steps build on."""
        return ()


def still_open(knowledge: Knowledge, questions: Iterable[Question], *engines: str) -> Iterator[Race]:
    for question in questions:
        if knowledge.answer(question) is None:
            yield [(question, engine) for engine in engines]


def growing(first: int, factor: float, last: int) -> Iterator[int]:
    while first < last:
        yield first
        first = int(first * factor) + 1
    yield last


def copies(number: int) -> str:
    return f"{number:,} cop{'y' if number == 1 else 'ies'}"
