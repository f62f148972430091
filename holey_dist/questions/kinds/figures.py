"""Questions about a drawn figure, and about the piece itself, enlarged."""

from collections.abc import Iterable
from functools import lru_cache
from math import isqrt

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import enlarged, extent, normalised, spell, unspell
from holey_dist.pieces.parsing import parse_figure
from holey_dist.pieces.piece import ONE_SIDED, Piece
from holey_dist.questions.claims import Claim, Scaled, Size
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import COUNTS, MAX_SIDE, UNLIMITED, Kind, Known, register
from holey_dist.questions.kinds.plane import PATCH
from holey_dist.questions.kinds.walls import BAND, CORNER
from holey_dist.questions.question import Question
from holey_dist.questions.region import Region

# A "no" to one of these questions rules out every scale. The reason is that a tiling at scale K gives a tiling at every
# power of K. At a large enough scale, the figure's top edge is a wall between two corners, with as many rows below it
# as we like, and the figure has room for any patch. Frames are not listed, since a frame needs two such edges that
# meet.
LOCAL = (CORNER, BAND, PATCH)
LOCAL_THEOREMS = ("transparent corners", "unfillable cell")
MAX_SPELT = 200  # a sentence shows at most this many characters of a figure


def rules_out_scales(fact: Fact) -> bool:
    return fact.refutes and (fact.question.kind in LOCAL or fact.theorem in LOCAL_THEOREMS)


class Figure(Kind):
    name = "region"
    shape = "figure"
    metavar = "FIGURE"
    help = "does the piece tile this figure? Write the figure as you would a piece, or name a file"
    yes = "it tiles the figure {shape}"
    no = "it does not tile the figure {shape}"
    shows = True
    beyond = True
    countable = True
    takes = UNLIMITED | COUNTS

    def read_shape(self, text: str, one_sided: bool) -> str:
        cells = parse_figure(text)
        size = extent(cells)
        if max(size) > MAX_SIDE:
            raise BadInput("the figure spans {}x{}; the limit is {} a side".format(*size, MAX_SIDE))
        return spell(cells)

    def validate_options(self, question: Question) -> None:
        super().validate_options(question)
        cells = unspell(question.shape or "")
        if not cells or max(extent(cells)) > MAX_SIDE or spell(normalised(cells)) != question.shape:
            raise BadInput(f"a stored figure is the rows of its bounding box, of at most {MAX_SIDE} a side")

    def wording(self, question: Question, answer: bool, size: Size | None = None) -> str:
        rows = question.shape or ""
        if len(rows) > MAX_SPELT:
            rows = "{}... ({} cells within {}x{})".format(rows[:MAX_SPELT], rows.count("1"), *extent(unspell(rows)))
        return (self.yes if answer else self.no).format(shape=rows)

    def region(self, question: Question) -> Region:
        return Region.figure(unspell(question.shape or ""))

    def implied(self, question: Question, known: Known) -> bool | None:
        piece = known.piece
        board = question.board(piece)
        if question.count:
            return None
        may_tile = board.holds(*piece.least_box) and piece.adds_up_to(board.area)
        return None if may_tile else False


class Enlargement(Kind):
    shows = True
    beyond = True
    takes = frozenset({ONE_SIDED})

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        if fact.copies:
            yield Scaled(isqrt(len(fact.copies)), True)


class Scale(Enlargement):
    name = "scale"
    sizes = ("scale",)
    metavar = "K"
    help = "does the piece tile a copy of itself in which each cell is enlarged to KxK?"
    yes = "it tiles itself, {0} times as large"
    no = "it does not tile itself, {0} times as large"
    countable = True

    def objection(self, question: Question, piece: Piece) -> str | None:
        objection = super().objection(question, piece)
        if not objection and question.size[0] * piece.span > MAX_SIDE:
            return f"the enlarged piece spans {question.size[0] * piece.span}; the limit is {MAX_SIDE} a side"
        return objection

    def finite(self, question: Question) -> bool:
        return True

    def board(self, question: Question, piece: Piece) -> Region:
        return _enlarged(piece, *question.size)

    def if_no(self, question: Question) -> Iterable[Claim]:
        yield Scaled(question.size[0], False)

    def implied(self, question: Question, known: Known) -> bool | None:
        claimed = (tiles for tiles in (True, False) if Scaled(question.size[0], tiles) in known.claimed)
        return None if question.count else next(claimed, None)


class Reptile(Enlargement):
    name = "reptile"
    help = "does the piece tile an enlarged copy of itself, and at which least scale above 1?"
    yes = "it tiles an enlarged copy of itself"
    no = "it tiles no enlarged copy of itself"

    def is_refuted_by(self, question: Question, fact: Fact) -> bool:
        return rules_out_scales(fact)


@lru_cache(maxsize=64)
def _enlarged(piece: Piece, scale: int) -> Region:
    return Region.figure(enlarged(piece.cells, scale))


FIGURE = register(Figure())
SCALE = register(Scale())
REPTILE = Question(register(Reptile()).name)
