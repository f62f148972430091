"""The checker of rigid corners.

docs/rigid-corners.md gives the format and the argument. The functions here are named after the argument's steps.
"""

from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

from holey_dist.certificates.steps import Placements, as_list, in_range
from holey_dist.certificates.tiling import shapes
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell
from holey_dist.pieces.piece import Piece

FIELDS = {"wall", "seam", "allowed", "places", "lemmas", "far_corner"}
# These limits bound the memory and the time that checking a certificate can take. `MAX_CELLS` counts the cells of all
# orientations together.
MAX_CELLS = 128
MAX_RADIUS = 32
MAX_PERIOD = 32
MAX_PLACES = 256

Box = tuple[int, int, int]  # a copy: the number of its shape, and the first row and column of its bounding box


class Table:
    """The classes of copies that a tiled quadrant may hold.

    A copy's class is its shape, with the classes of its distances from the top wall and from the *seam*, which is the
    quadrant's diagonal. Each of the two distances has a margin and a period, which `_fold` applies.
    """

    def __init__(self, piece: Piece, evidence: dict[str, Any]) -> None:
        self.shapes = shapes(piece)
        if sum(map(len, self.shapes)) > MAX_CELLS:
            raise Failure(f"rigid corners are checked for at most {MAX_CELLS} cells in all orientations together")
        self.transposed = [self.shapes.index(sorted((c, r) for r, c in shape)) for shape in self.shapes]
        self.span = max(max(cell) for shape in self.shapes for cell in shape) + 1
        self.wall_margin, self.wall_period = _margin_and_period(evidence["wall"])
        self.seam_margin, self.seam_period = _margin_and_period(evidence["seam"])
        self.allowed = set(self.triples(evidence["allowed"], 0, 2 * MAX_PERIOD + 1))

    def triples(self, listed: Any, low: int, high: int) -> list[Box]:
        """Read a list of triples. Each is the number of a shape, and two numbers from `low` up to but not `high`."""
        if any(len(as_list(one, "a copy or a class")) != 3 for one in as_list(listed, "copies or classes")):
            raise Failure("a copy or a class is a shape and two numbers")
        return [
            (
                in_range(shape, 0, len(self.shapes), "shape"),
                in_range(r, low, high, "row"),
                in_range(c, low, high, "column"),
            )
            for shape, r, c in listed
        ]

    def allows(self, shape: int, r: int, c: int) -> bool:
        """Whether the table allows this copy in the quadrant. A copy and its transpose belong to the same class."""
        if (c, self.transposed[shape]) < (r, shape):
            shape, r, c = self.transposed[shape], c, r
        row = _fold(r, self.wall_margin, self.wall_period)
        offset = _fold(c - r, self.seam_margin, self.seam_period)
        return (shape, row, offset) in self.allowed

    def cells(self, shape: int, r: int, c: int) -> list[Cell]:
        return [(r + y, c + x) for y, x in self.shapes[shape]]

    def crosses(self, shape: int, r: int, c: int) -> bool:
        """Whether a copy has cells on both sides of an axis."""
        return any(r < 0 <= y or c < 0 <= x for y, x in self.cells(shape, r, c))


class Window(Placements):
    """The cells within a radius of the square of side `span` at the origin, and all copies that meet them."""

    def __init__(self, table: Table, radius: int) -> None:
        inside = range(-radius, radius + table.span)
        near = range(1 - radius - table.span, radius + table.span)
        every = (table.cells(*box) for box in product(range(len(table.shapes)), near, near))
        super().__init__([cells for cells in every if any(r in inside and c in inside for r, c in cells)])
        self.cells = list(product(inside, inside))
        self._numbers = {tuple(cells): number for number, cells in enumerate(self.placements)}

    def number(self, cells: list[Cell]) -> int:
        if tuple(cells) not in self._numbers:
            raise Failure(f"a lemma lists the copy with cells {cells}, which is outside its window")
        return self._numbers[tuple(cells)]


class Lemma(NamedTuple):
    """The claim that every tiling of the plane which has `shape` at the origin also has one of `copies`."""

    shape: int | None  # None for the far corner, whose lemma holds of every tiling
    copies: list[Box]
    radius: int
    steps: Any

    @staticmethod
    def read(table: Table, record: Any, of_a_shape: bool = True) -> "Lemma":
        fields = ["copies", "radius", "steps"]
        if of_a_shape:
            fields.insert(0, "shape")
        if not isinstance(record, dict) or record.keys() != set(fields):
            raise Failure(f"a lemma has the fields {', '.join(fields)}, and no others")
        shape = in_range(record["shape"], 0, len(table.shapes), "shape") if of_a_shape else None
        radius = in_range(record["radius"], 0, MAX_RADIUS + 1, "a radius of")
        copies = table.triples(record["copies"], -radius - table.span, radius + table.span)
        return Lemma(shape, copies, radius, record["steps"])


def read_lemmas(table: Table, evidence: dict[str, Any]) -> list[Lemma]:
    """The lemmas of the certificate, with the lemma of the far corner last."""
    lemmas = [Lemma.read(table, record) for record in as_list(evidence["lemmas"], "lemmas")]
    return [*lemmas, Lemma.read(table, evidence["far_corner"], of_a_shape=False)]


def check_rigid(piece: Piece, evidence: dict[str, Any]) -> None:
    """Raise `Failure` unless a tiled quadrant holds only allowed copies, and those cannot make a far corner."""
    table = Table(piece, evidence)
    every = read_lemmas(table, evidence)
    *lemmas, far_corner = every
    _check_induction(table, lemmas, as_list(evidence["places"], "places"))
    _check_far_corner(table, far_corner)
    # A window is large. Taking the lemmas in order of radius builds each window once, and keeps only one in memory.
    window_of = lru_cache(1)(lambda radius: Window(table, radius))
    for number, lemma in sorted(enumerate(every), key=lambda pair: pair[1].radius):
        name = "the far corner" if lemma is far_corner else f"lemma {number}"
        _check_lemma(table, window_of(lemma.radius), lemma, name)


def _check_lemma(table: Table, window: Window, lemma: Lemma, name: str) -> None:
    """Raise `Failure` unless the steps prove the lemma.

    Every tiling uses a placement of the last derived clause. So each placement of that clause must either be one of the
    lemma's copies, or overlap the shape at the origin, which rules it out.
    """
    derived = window.derive([window.covering[cell] for cell in window.cells], lemma.steps)
    if not derived:
        raise Failure(f"{name} has no steps")
    absent = 0 if lemma.shape is None else window.overlapping(window.number(table.cells(lemma.shape, 0, 0)))
    for copy in lemma.copies:
        absent |= 1 << window.number(table.cells(*copy))
    window.expect_within(derived[-1], absent, name)


def _check_induction(table: Table, lemmas: list[Lemma], places: list[Any]) -> None:
    """Check the induction which shows that a tiled quadrant holds only allowed copies.

    Suppose that the copy of `shape` at (r, r + d) is the first that the table does not allow. `places[r][d][shape]`
    names a lemma which refutes that: each copy that the lemma lists crosses a wall, or is earlier and not allowed.

    The last period of rows stands for all rows below it, and the last period of offsets d for all greater offsets.
    """
    rows = len(places)
    offsets = len(as_list(places[0], "a row of places")) if places else 0
    last_rows = rows - table.wall_period
    last_offsets = offsets - table.seam_period
    clear = max(table.seam_margin, 1)  # from this offset on, a copy is above the diagonal and its class is periodic
    if last_rows < table.wall_margin or last_offsets < clear or max(rows, offsets) > MAX_PLACES:
        raise Failure(f"the places must reach a period past each margin, and number at most {MAX_PLACES} each way")
    if any(len(as_list(row, "a row of places")) != offsets for row in places):
        raise Failure("the rows of places differ in length")
    allows, crosses = cache(table.allows), cache(table.crosses)
    for r, d in product(range(rows), range(offsets)):
        c = r + d
        if len(as_list(places[r][d], "a place")) != len(table.shapes):
            raise Failure("a place has one entry for each shape")
        for shape, number in enumerate(places[r][d]):
            if allows(shape, r, c):
                continue
            where = f"shape {shape} at {(r, c)}"
            if number is None or lemmas[in_range(number, 0, len(lemmas), "lemma")].shape != shape:
                raise Failure(f"{where} is not allowed, and has no lemma of that shape")
            for other, down, right in lemmas[number].copies:
                y, x = r + down, c + right
                fault = None
                if min(y, x) < 0:
                    fault = None if crosses(other, y, x) else "lies outside the quadrant"
                elif (max(y, x), min(y, x)) >= (c, r):
                    fault = "is not earlier"
                elif allows(other, y, x):
                    fault = "is allowed"
                if r >= last_rows and min(y, x) < table.wall_margin:
                    fault = fault or "is too near a wall for the last period of rows"
                if d >= last_offsets and (x < 0 or x - y < clear):
                    fault = fault or "is too near the diagonal or the left wall for the last period of offsets"
                if fault:
                    raise Failure(f"for {where}, lemma {number} leans on shape {other} at {(y, x)}, which {fault}")


def _check_far_corner(table: Table, lemma: Lemma) -> None:
    """Check that the table rules out every copy that the lemma of the far corner lists.

    The lemma's origin is the point where the top wall meets the far side. The table treats alike all far columns that
    are multiples of its period, so checking one such column is enough.
    """
    side = 1000 * table.seam_period
    for shape, r, c in lemma.copies:
        if not table.crosses(shape, r, c) and (r < 0 or table.allows(shape, r, side + c)):
            raise Failure(f"the table may admit a far corner: nothing rules out shape {shape} at {(r, c)} from it")


def _fold(distance: int, margin: int, period: int) -> int:
    """The class of a distance. Each distance within the margin is its own class, and beyond it the classes repeat."""
    return distance if distance < margin else margin + (distance - margin) % period


def _margin_and_period(pair: Any) -> tuple[int, int]:
    if len(as_list(pair, "a margin with its period")) != 2:
        raise Failure("the wall and the seam each have a margin and a period")
    return in_range(pair[0], 0, MAX_PERIOD + 1, "a margin of"), in_range(pair[1], 1, MAX_PERIOD + 1, "a period of")
