"""A colouring and its checker: periodic cell weights under which every placed copy sums to 0."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from holey_dist.certificates.tiling import shapes
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell
from holey_dist.pieces.piece import Piece

MAX_PERIOD = 64


@dataclass(frozen=True)
class Colouring:
    """Cell (r, c) weighs `weights[r % period][c % period]`, modulo `modulus`."""

    modulus: int
    weights: tuple[tuple[int, ...], ...]
    _verdicts: dict[tuple[int, int], bool] = field(default_factory=dict, compare=False, repr=False)
    # For each width, the weight of that many cells in a row. It is indexed by the column and the row of the first cell.
    _strips: dict[int, list[tuple[int, ...]]] = field(default_factory=dict, compare=False, repr=False)

    @staticmethod
    def read(evidence: Any) -> "Colouring":
        """The colouring in a fact's evidence, not yet checked against a piece."""
        fields = evidence if isinstance(evidence, dict) else {}
        modulus, rows = fields.get("modulus"), fields.get("weights")
        if type(modulus) is not int or modulus < 2:
            raise Failure("a colouring needs a modulus of 2 or more")
        if not isinstance(rows, list) or not 1 <= len(rows) <= MAX_PERIOD:
            raise Failure(f"a colouring needs from 1 to {MAX_PERIOD} rows of weights")
        if not all(isinstance(row, list) and [type(x) for x in row] == [int] * len(rows) for row in rows):
            raise Failure("a colouring's weights must be a square table of whole numbers")
        return Colouring(modulus, tuple(map(tuple, rows)))

    def check(self, piece: Piece) -> None:
        """Raise `Failure` unless every copy of the piece, wherever it lies, weighs 0."""
        period = len(self.weights)
        for shape in shapes(piece):
            for y in range(period):
                for x in range(period):
                    cells = [(y + r, x + c) for r, c in shape]
                    if self.weight(cells):
                        raise Failure(f"the copy with cells {cells} does not weigh 0 modulo {self.modulus}")

    def weight(self, cells: Iterable[Cell]) -> int:
        period = len(self.weights)
        return sum(self.weights[r % period][c % period] for r, c in cells) % self.modulus

    def excludes(self, height: int, width: int) -> bool:
        """Whether the rectangle has a weight other than 0 in some position, either way round. It then has no tiling."""
        # Adding this many rows or columns changes the rectangle's weight by a multiple of the modulus.
        cycle = len(self.weights) * self.modulus
        size = height % cycle, width % cycle
        if size not in self._verdicts:
            self._verdicts[size] = self._weighs(*size) or self._weighs(*size[::-1])
        return self._verdicts[size]

    def _weighs(self, height: int, width: int) -> bool:
        """Whether the rectangle, this way round, has a weight other than 0 in some position."""
        if width not in self._strips:
            self._strips[width] = list(zip(*(_windows(row, width) for row in self.weights), strict=True))
        return any(total % self.modulus for column in self._strips[width] for total in _windows(column, height))


def _windows(period: tuple[int, ...], length: int) -> list[int]:
    """The sums of `length` consecutive terms of a periodic sequence, one for each place at which they can start."""
    whole, rest = divmod(length, len(period))
    base = whole * sum(period)
    twice = period * 2
    return [base + sum(twice[start : start + rest]) for start in range(len(period))]
