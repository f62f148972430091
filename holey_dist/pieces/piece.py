"""A polyomino, connected or not."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from math import gcd
from operator import index
from typing import NamedTuple

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Cell, Copy, extent, normalised, spell, unspell
from holey_dist.pieces.picture import piece_svg

MAX_PIECE_SIDE = 32
MAX_PIECE_CELLS = 64
PORTRAIT_WIDTH = 80  # the width, in cells, at which the picture of a set begins a new line
NAMES_KEPT = 1 << 17  # the size of the caches from names to pieces. A published folder names each piece many times


# The *traits*: the ways in which a subject can differ from one piece that may be flipped. A kind of question, an engine
# or a checker accepts only the traits that it lists.
ONE_SIDED = "a one-sided piece"
SET = "a set of pieces"
BOX = "a box of pieces"
CLASS = "a class of pieces"
ONCE = "a set with one of each"  # a piece that is listed k times is used exactly k times
ALL_USED = "a set with at least one of each"
NO_FLIPS = " one-sided"  # the ending of the name of a one-sided piece or set


class Uses(NamedTuple):
    """The least and the greatest number of copies of one member of a set."""

    least: int = 0
    most: int | None = None


def _spellings(shape: Copy, flips: bool = True) -> list[str]:
    """The distinct orientations as rows of 1 and 0, by fewest rows and then greatest string."""
    rows = spell(shape).split("/")
    columns = list(map("".join, zip(*rows, strict=True)))
    pictures = [rows, columns[::-1]]  # the shape as it is, and after a quarter turn
    if flips:
        pictures += [rows[::-1], columns]
    texts = {"/".join(picture) for picture in pictures}
    texts |= {text[::-1] for text in texts}  # read backwards, a picture has made a half turn
    return sorted(sorted(texts, reverse=True), key=lambda text: text.count("/"))


@dataclass(frozen=True)
class Piece:
    """A polyomino. All its orientations count as one piece. Build one with `Piece.of` or `holey_dist.parse`."""

    cells: Copy  # in the orientation that names the piece
    # Whether copies may turn but not flip. This is never set for a piece whose mirror image is one of its rotations.
    one_sided: bool = False

    @staticmethod
    def of(cells: Iterable[Cell], one_sided: bool = False) -> "Piece":
        """The piece with these visible cells, in any position and orientation."""
        distinct = {(index(r), index(c)) for r, c in cells}  # plain ints, also from the rows of a numpy array
        if not distinct:
            raise BadInput("a piece needs at least one visible cell")
        if len(distinct) > MAX_PIECE_CELLS:
            raise BadInput(f"the piece has {len(distinct)} cells; the limit is {MAX_PIECE_CELLS}")
        shape = normalised(distinct)
        height, width = extent(shape)
        if max(height, width) > MAX_PIECE_SIDE:
            raise BadInput(f"the piece spans {height}x{width}; the limit is {MAX_PIECE_SIDE} a side")
        free = _spellings(shape)
        turned = _spellings(shape, flips=False) if one_sided else free
        return Piece(unspell(turned[0]), one_sided=turned != free)

    @staticmethod
    @lru_cache(maxsize=NAMES_KEPT)
    def named(name: str) -> "Piece":
        """The piece written as rows of 1 and 0 joined by `/`, the form in which pieces are stored."""
        return Piece.of(unspell(name.removesuffix(NO_FLIPS)), name.endswith(NO_FLIPS))

    @cached_property
    def name(self) -> str:
        """The orientation with the fewest rows, then the greatest string."""
        return spell(self.cells) + (NO_FLIPS if self.one_sided else "")

    @cached_property
    def orientations(self) -> tuple[Copy, ...]:
        """The distinct orientations, by fewest rows and then greatest string. Stored data relies on this order."""
        return tuple(map(unspell, _spellings(self.cells, not self.one_sided)))

    @property
    def members(self) -> tuple["Piece", ...]:
        """The different pieces of a set. A single piece is its own only member."""
        return (self,)

    @property
    def uses(self) -> tuple[Uses, ...]:
        """For each member, the least and the greatest number of its copies."""
        return (Uses(),) * len(self.members)

    @property
    def listed(self) -> tuple["Piece", ...]:
        """The members, where a member that must be used k times is repeated k times."""
        return tuple(one for one, uses in zip(self.members, self.uses, strict=True) for _ in range(uses.least or 1))

    @property
    def traits(self) -> frozenset[str]:
        return frozenset([ONE_SIDED] if self.one_sided else [])

    @property
    def n(self) -> int:
        """The number of visible cells."""
        return len(self.cells)

    @cached_property
    def unit(self) -> int:
        """Every area that copies fill is a multiple of this."""
        return gcd(*(member.n for member in self.members))

    def adds_up_to(self, area: int) -> bool:
        """Whether some allowed number of copies has exactly this area."""
        return area % self.n == 0

    @cached_property
    def least_box(self) -> tuple[int, int]:
        """The shorter and the longer side of a tiled rectangle are at least these."""
        return min(extent(self.cells)), self.span

    @cached_property
    def span(self) -> int:
        """The longer side of the bounding box."""
        return max(max(extent(member.cells)) for member in self.members)

    @cached_property
    def portrait(self) -> Copy:
        """The cells that a picture of the piece shows. A set's members lie side by side, on several lines if needed."""
        cells: list[Cell] = []
        top = left = bottom = 0
        for member in self.members:
            height, width = extent(member.cells)
            if left + width > PORTRAIT_WIDTH:
                top, left = bottom + 1, 0
            cells += [(top + r, left + c) for r, c in member.cells]
            left += width + 2
            bottom = max(bottom, top + height)
        return tuple(sorted(cells))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.cells, self.one_sided))

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"Piece.named({self.name!r})"

    def _repr_svg_(self) -> str:
        return piece_svg(self.portrait)


@dataclass(frozen=True, repr=False)
class Bulk(Piece):
    """Very many pieces that one search handles together, such as a class.

    A fact is about all of them at once. The object has no cells of its own.
    """

    @property
    def members(self) -> tuple[Piece, ...]:
        return ()

    @cached_property
    def portrait(self) -> Copy:
        """A full rectangle of the size `least_box`."""
        height, width = self.least_box
        return tuple(product(range(height), range(width)))

    def __repr__(self) -> str:
        return f"<{self.name}>"
