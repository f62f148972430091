"""Large boards that are known to tile, on which the finders are timed.

The boards are the squares with quarter-turn symmetry and a side of 40 or more that were found without a beam search.
Each also appears with its side doubled, since four copies of a tiled square fill the larger square. The pieces are
sorted by name, and go to the halves `tune` and `report` alternately. The two pieces on which the beam search was
designed go to `tune`, and their squares are not doubled.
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
