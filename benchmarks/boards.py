"""Large boards that are known to tile, for the finders.

They are the squares with quarter-turn symmetry and a side of 40 or more that `results/` held before there was a beam
search, and their doubles up to a side of 100, which four such squares fill. In order of name, the pieces go to the two
halves alternately; the two that the method was designed on go to the tuning half.
"""

from benchmarks.suite import Case
from holey_dist.pieces.piece import Piece

_SIDES = {
    "10000/10001/00001": 48,
    "10010/00011/00001": 40,
    "10010/00011/00010": 50,
    "1100/1001/1000": 50,
    "11000/00011/00001": 40,
    "11000/01000/00011": 40,
    "11000/01001/00001": 40,
    "11001/01000/01000": 40,
    "110010/000011": 40,
    "1101/0001/0100": 40,
    "1110/0001/0100": 50,
    "111001/001000": 40,
}

BOARDS = [
    Case(Piece.named(name), f"rect {side * times}x{side * times} quarter", ("tune", "report")[place % 2])
    for place, (name, side) in enumerate(_SIDES.items())
    for times in (1, 2)
] + [Case(Piece.named(name), "rect 60x60 quarter", "tune") for name in ("11000/01101", "1101/0100/0100")]
