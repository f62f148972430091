"""A kind of question: its spelling, its wording, what it asks to be covered, and what its answers claim."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Protocol, TypeVar

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import ALL_USED, ONCE, ONE_SIDED, SET, Piece
from holey_dist.questions.claims import Bound, Claim, Size
from holey_dist.questions.region import EndlessStrip, Region

if TYPE_CHECKING:
    from holey_dist.questions.fact import Fact
    from holey_dist.questions.question import Question

# The limit on the sides of boards, and so also the longest side that the planner asks about. The one exception is a
# rectangle that a user asks about, whose longer side may be up to MAX_LONG_SIDE.
MAX_SIDE = 256
MAX_LONG_SIDE = 4096
UNLIMITED = frozenset({ONE_SIDED, SET})  # the traits that still allow a tiled rectangle to be repeated
COUNTS = frozenset({ONCE, ALL_USED})  # the traits that require a least number of copies of each member


class Known(Protocol):
    """The claims about a piece so far, as a kind may consult them."""

    @property
    def piece(self) -> Piece: ...

    @property
    def claimed(self) -> Collection[Claim]:
        """Every claim that a fact makes."""

    @property
    def tiled(self) -> Iterable[Size]:
        """The rectangles that tile."""

    def implies(self, bound: Bound) -> bool:
        """Whether the bound follows from the claims."""

    def covers(self, ladder: tuple[object, ...], depth: int) -> bool | None:
        """The answer to the question of this depth on a ladder (see `Rung`), or None if it is not known."""

    def folds(self, width: int) -> bool | None:
        """The answer to the fold of this width, or None if it is not known."""


class Kind:
    """The base class of the kinds of question.

    Its defaults claim nothing, so a new kind affects the bounds only where it says so.
    """

    name: str  # as typed and stored, and as the option of `holey solve`
    sizes: tuple[str, ...] = ()  # the names of its numbers, in the order in which they are written
    optional = 0  # how many of the last numbers may be left out
    unlimited = ""  # the word that is written in place of a number that is left out, such as "any" in `strip any`
    limit = MAX_SIDE  # each number may be this large. A kind's `validate_size` may allow more
    metavar = help = ""  # for the command-line option
    # Each answer in words, with what it proves. {0} and {1} stand for the numbers, and {size} for the tiling's size.
    yes = no = ""
    seeks_tiling = False  # whether a "yes" comes with a tiled rectangle
    shows = False  # whether a "yes" comes with copies that tile something else
    partial = False  # whether a "yes" is a covering of a part of a tiling, which is shown but not stored
    beyond = False  # whether it is about something other than rectangles, and so stays out of their tables
    shape = ""  # what messages call the figure or the second piece that it takes, if any
    has_series = False  # whether its evidence is a `Series` of counts, and no certificate
    has_totals = False  # whether its evidence gives the totals of a search, and is no certificate
    countable = False  # whether its board's tilings can be counted
    field = "copies"  # the field of a certificate's JSON that holds the copies
    counted = "Tilings"  # what a count counts, as it is printed before the number
    beside: tuple[str, ...] = ()  # the fields of evidence that a certificate of this kind has beside its copies
    takes: frozenset[str] = frozenset()  # the traits of a piece for which its claims hold

    def validate(self, question: "Question") -> None:
        """Raise `BadInput` unless the question is well formed."""
        if not len(self.sizes) - self.optional <= len(question.size) <= len(self.sizes):
            raise BadInput(f"{self.name} takes {' and '.join(self.sizes) or 'no size'}")
        self.validate_size(question.size)
        if bool(question.shape) != bool(self.shape):
            raise BadInput(f"{self.name} takes a {self.shape}" if self.shape else f"{self.name} takes no figure")
        if question.distinct and not question.count:
            raise BadInput("only a count can be up to symmetry")
        self.validate_options(question)

    def validate_size(self, size: tuple[int, ...]) -> None:
        """Raise `BadInput` unless each number is from 1 to `limit`."""
        for name, value in zip(self.sizes, size, strict=False):
            if not 1 <= value <= self.limit:
                raise BadInput(f"{self.name}: the {name} must be from 1 to {self.limit}, not {value}")

    def validate_options(self, question: "Question") -> None:
        if question.symmetry or (question.count and not self.countable):
            option = "symmetry" if question.symmetry else "count"
            raise BadInput(f"{option} goes with a rectangle, not with {self.name}")

    def objection(self, question: "Question", piece: Piece) -> str | None:
        """Why the question cannot be asked of this piece, or None if it can."""
        refused = piece.traits - self.takes
        return f"{self.name} is not a question for {max(refused, key=len)}" if refused else None

    def read_shape(self, text: str, one_sided: bool) -> str:
        """Read the question's figure or second piece from any notation, and return the form in which it is stored."""
        raise NotImplementedError

    def canonical(self, question: "Question") -> "Question":
        """The one spelling that stands for all equivalent questions, such as `rect 4x6` for `rect 6x4`."""
        return question

    def wording(self, question: "Question", answer: bool, size: Size | None = None) -> str:
        """The answer in words. `size` is that of the tiled rectangle, if the answer has one."""
        template = self.yes if answer else self.no
        words = template.format(*question.size, size="{}x{}".format(*size) if size else "", shape=question.shape)
        return re.sub(r"\b1 (row|cell)s\b", r"1 \1", words)  # the templates have only the plural

    def region(self, question: "Question") -> Region | None:
        """The board, if the answer is "yes" exactly when one finite board can be covered."""
        return None

    def finite(self, question: "Question") -> bool:
        """Whether the question has one finite board, which may depend on the piece."""
        return question.region is not None

    def board(self, question: "Question", piece: Piece) -> Region:
        assert question.region
        return question.region

    def part(self, question: "Question", piece: Piece, copies: Sequence[Copy]) -> Region | None:
        """The board on which these copies lie, when they answer the question or are fixed in advance for it."""
        return self.board(question, piece) if self.finite(question) else None

    def strip(self, question: "Question") -> EndlessStrip | None:
        """The strip, if the answer is "yes" exactly when copies can cover that strip up to a second wall."""
        return None

    def invariance(self, question: "Question") -> str | None:
        """The symmetry that a tiling must have to answer the question, if any."""
        return None

    def fits(self, question: "Question", height: int, width: int) -> bool:
        """Whether a tiling of this size answers the question."""
        return False

    def allows_order(self, copies: int) -> bool:
        """Whether a tiling with this many copies answers the question, given that its size `fits`."""
        return True

    def is_shown_by(self, question: "Question", fact: "Fact") -> bool:
        """Whether this "yes" to another question is a certificate of a "yes" to this one."""
        return False

    def is_refuted_by(self, question: "Question", fact: "Fact") -> bool:
        """Whether this "no" to another question is a "no" to this one too."""
        return False

    def if_yes(self, fact: "Fact") -> Iterable[Claim]:
        """What a "yes" claims, besides that its copies tile."""
        return ()

    def if_no(self, question: "Question") -> Iterable[Claim]:
        """What a "no" claims."""
        return ()

    def implied(self, question: "Question", known: Known) -> bool | None:
        """The answer, if it follows from what is known, or else None.

        If the question asks for a count or a least height, it is answered only when that number is known too.
        """
        return None


KINDS: dict[str, Kind] = {}

K = TypeVar("K", bound=Kind)


def register(kind: K) -> K:
    """Make a kind known to every command."""
    if KINDS.setdefault(kind.name, kind) is not kind:
        raise ValueError(f"there is a kind of question called {kind.name!r} already")
    return kind
