"""A kind of question: its spelling, its wording, what it asks to be covered, and what its answers claim."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Protocol, TypeVar

from holey_dist.errors import BadInput
from holey_dist.questions.claims import Bound, Claim, Size
from holey_dist.questions.region import EndlessStrip, Region

if TYPE_CHECKING:
    from holey_dist.questions.fact import Fact
    from holey_dist.questions.question import Question

MAX_SIDE = 256


class Known(Protocol):
    """The claims about a piece so far, as a kind may consult them."""

    @property
    def tiled(self) -> Iterable[Size]:
        """The rectangles that tile."""

    def implies(self, bound: Bound) -> bool: ...

    def covers(self, ladder: tuple[object, ...], depth: int) -> bool | None: ...

    def folds(self, width: int) -> bool | None: ...


class Kind:
    """Every default claims nothing, so a new kind bears on bounds only where it says so."""

    name: str  # as typed and stored, and as the option of `holey solve`
    sizes: tuple[str, ...] = ()  # the names of its numbers, in the order in which they are written
    optional = 0  # how many of the last numbers may be left out
    limit = MAX_SIDE  # of each number
    metavar = help = ""  # of the option
    yes = no = ""  # each answer in words, with what it proves. {0} and {1} are the numbers, and {size} the tiling's
    seeks_tiling = False  # whether a "yes" comes with a tiled rectangle

    def validate(self, question: "Question") -> None:
        """Raise `BadInput` unless the question is well formed."""
        if not len(self.sizes) - self.optional <= len(question.size) <= len(self.sizes):
            raise BadInput(f"{self.name} takes {' and '.join(self.sizes) or 'no size'}")
        for name, value in zip(self.sizes, question.size, strict=False):
            if not 1 <= value <= self.limit:
                raise BadInput(f"{self.name}: the {name} must be from 1 to {self.limit}, not {value}")
        self.validate_options(question)

    def validate_options(self, question: "Question") -> None:
        if question.symmetry or question.count:
            option = "symmetry" if question.symmetry else "count"
            raise BadInput(f"{option} goes with a rectangle, not with {self.name}")

    def canonical(self, question: "Question") -> "Question":
        """One spelling for questions that are the same."""
        return question

    def wording(self, question: "Question", answer: bool, size: Size | None = None) -> str:
        return (self.yes if answer else self.no).format(*question.size, size="{}x{}".format(*size) if size else "")

    def region(self, question: "Question") -> Region | None:
        """The board, if the answer is "yes" exactly when one finite board can be covered."""
        return None

    def strip(self, question: "Question") -> EndlessStrip | None:
        """The strip, if the answer is "yes" exactly when it can be closed."""
        return None

    def invariance(self, question: "Question") -> str | None:
        """The symmetry that a tiling must have to answer it."""
        return None

    def fits(self, question: "Question", height: int, width: int) -> bool:
        """Whether a tiling of this size answers it."""
        return False

    def if_yes(self, fact: "Fact") -> Iterable[Claim]:
        """What a "yes" claims, besides that its copies tile."""
        return ()

    def if_no(self, question: "Question") -> Iterable[Claim]:
        return ()

    def implied(self, question: "Question", known: Known) -> bool | None:
        """The answer, if it follows from what is known. A count or a least height is part of its answer."""
        return None


KINDS: dict[str, Kind] = {}

K = TypeVar("K", bound=Kind)


def register(kind: K) -> K:
    """Make a kind known to every command."""
    if KINDS.setdefault(kind.name, kind) is not kind:
        raise ValueError(f"there is a kind of question called {kind.name!r} already")
    return kind
