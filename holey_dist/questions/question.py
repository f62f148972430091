"""A question. docs/questions.md says what each answer proves."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from holey_dist.errors import BadInput
from holey_dist.pieces.piece import Piece
from holey_dist.questions.claims import Claim
from holey_dist.questions.kind import KINDS, Kind
from holey_dist.questions.region import EndlessStrip, Region


@dataclass(frozen=True)
class Question:
    """A question about a piece. Its text, such as `rect 80x80 quarter`, is the form in which it is stored."""

    name: str  # of its kind
    size: tuple[int, ...] = ()
    symmetry: str | None = None
    count: bool = False
    shape: str | None = None  # a figure as rows of 1 and 0, or the name of a second piece
    # For a count: whether tilings that a symmetry of the board maps to each other count as one.
    distinct: bool = False

    def __post_init__(self) -> None:
        if self.name not in KINDS:
            raise BadInput(f"unknown question {self.name!r}")
        self.kind.validate(self)

    @staticmethod
    @lru_cache(maxsize=65536)
    def from_text(text: str) -> "Question":
        """The inverse of `str`."""
        kind = KINDS.get(text.partition(" ")[0])
        if kind and kind.unlimited and text == f"{kind.name} {kind.unlimited}":
            return Question(kind.name)
        # If a kind takes a shape and no numbers, a shape such as `11` must not be read as a number.
        takes_only_shape = kind and kind.shape and not kind.sizes
        size_pattern = "()" if takes_only_shape else "(?: ([0-9]{1,9}(?:x[0-9]{1,9})?))?"
        shape_pattern = "(?: ([01/]+(?: one-sided)?))?" if kind and kind.shape else "()"
        options_pattern = "(?: (half|quarter|mirror))?( count| distinct)?"
        match = re.fullmatch(f"([a-z-]+){size_pattern}{shape_pattern}{options_pattern}", text)
        if not match:
            raise BadInput(f"{text[:80]!r} is not a question, such as 'rect 9x12' or 'width 20'")
        name, size, shape, symmetry, count = match.groups()
        numbers = tuple(map(int, size.split("x"))) if size else ()
        return Question(name, numbers, symmetry, bool(count), shape or None, count == " distinct")

    @cached_property
    def kind(self) -> Kind:
        return KINDS[self.name]

    @cached_property
    def canonical(self) -> "Question":
        return self.kind.canonical(self)

    @cached_property
    def claims_if_no(self) -> tuple[Claim, ...]:
        """What a "no" claims. That is the same for every piece, so all facts about the question share it."""
        return tuple(self.kind.if_no(self))

    @cached_property
    def region(self) -> Region | None:
        """The question's board, if it has one board that is the same for every piece."""
        return self.kind.region(self)

    def board(self, piece: Piece) -> Region:
        """The question's board for this piece. The kind must be `finite`."""
        return self.kind.board(self, piece)

    @property
    def strip(self) -> EndlessStrip | None:
        return self.kind.strip(self)

    @property
    def invariance(self) -> str | None:
        return self.kind.invariance(self)

    def __hash__(self) -> int:
        return hash(self._text)

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        count = "distinct" if self.distinct else "count" if self.count else None
        size = "x".join(map(str, self.size)) or self.kind.unlimited
        return " ".join(filter(None, (self.name, size, self.shape, self.symmetry, count)))

    @property
    def brief(self) -> str:
        """The question's text, with a large figure cut short."""
        if self.shape and len(self.shape) > 40:
            return str(self).replace(self.shape, f"{self.shape[:37]}...")
        return str(self)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the kind's class too, so that a worker which unpickles the question imports and registers the kind."""
        return _unpickle, (type(self.kind), str(self))


def _unpickle(_kind: type[Kind], text: str) -> Question:
    return Question.from_text(text)
