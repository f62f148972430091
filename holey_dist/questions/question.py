"""A question. docs/questions.md says what each answer proves."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from holey_dist.errors import BadInput
from holey_dist.questions.kind import KINDS, Kind
from holey_dist.questions.region import EndlessStrip, Region


@dataclass(frozen=True)
class Question:
    """A question about a piece. Its text, such as `rect 80x80 quarter`, is the form in which it is stored."""

    name: str  # of its kind
    size: tuple[int, ...] = ()
    symmetry: str | None = None
    count: bool = False

    def __post_init__(self) -> None:
        if self.name not in KINDS:
            raise BadInput(f"unknown question {self.name!r}")
        self.kind.validate(self)

    @staticmethod
    @lru_cache(maxsize=65536)
    def from_text(text: str) -> "Question":
        """The inverse of `str`."""
        match = re.fullmatch(r"([a-z-]+)(?: ([0-9]{1,9}(?:x[0-9]{1,9})?))?(?: (half|quarter|mirror))?( count)?", text)
        if not match:
            raise BadInput(f"{text[:80]!r} is not a question, such as 'rect 9x12' or 'width 20'")
        name, size, symmetry, count = match.groups()
        return Question(name, tuple(map(int, size.split("x"))) if size else (), symmetry, bool(count))

    @property
    def kind(self) -> Kind:
        return KINDS[self.name]

    @cached_property
    def region(self) -> Region | None:
        return self.kind.region(self)

    @property
    def strip(self) -> EndlessStrip | None:
        return self.kind.strip(self)

    @property
    def invariance(self) -> str | None:
        return self.kind.invariance(self)

    def __str__(self) -> str:
        words = (self.name, "x".join(map(str, self.size)), self.symmetry, "count" if self.count else None)
        return " ".join(word for word in words if word)

    def __reduce__(self) -> tuple[Any, ...]:
        """The kind's class travels along, so that a worker imports the module that registers it."""
        return _arrive, (type(self.kind), str(self))


def _arrive(_kind: type[Kind], text: str) -> Question:
    return Question.from_text(text)
