"""The questions of the benchmark.

The questions that are listed in this file have all been seen in tuning. The fresh questions are in `fresh.csv`, and
were chosen by `benchmarks.draw`. Never tune on those: they show whether the gains of tuning hold on other questions.
"""

from dataclasses import dataclass
from pathlib import Path

from holey_dist.pieces.piece import Piece
from holey_dist.pieces.sets import set_named

HALVES = ("tune", "report", "fresh")
PEERS = {
    "rect": "kissat",
    "corner": "kissat",
    "start": "kissat",
    "count": "xcover",
    "max-side": "paper",
    "width": "trec",
}

_QUESTIONS = (
    # Each takes kissat 1 to 15 seconds.
    ("11111/01000", "rect 23x24"),
    ("11111/01000", "rect 24x29"),
    ("11111/01100", "rect 21x26"),
    ("1111/0100", "rect 25x25"),
    ("110/001/001", "rect 24x36"),
    ("11111/01000", "rect 22x24"),
    ("1111/0100", "rect 12x35"),
    ("1101/0101", "rect 35x40"),
    ("1110/1001", "rect 45x48"),
    ("1110/0001/0010", "rect 30x36"),
    ("1101/0100/0100", "rect 30x30"),
    ("11000/01101", "rect 30x35"),
    ("110/001/001", "rect 36x36 half"),
    ("1101/0101", "rect 45x50 half"),
    ("1101/0100/0100", "rect 30x35 half"),
    ("1101/0101", "rect 60x60 quarter"),
    ("1110/1001", "rect 50x50 quarter"),
    ("1110/0001/0010", "rect 50x50 quarter"),
    ("11000/01101", "rect 50x50 quarter"),
    ("110/110/001", "rect 40x40 quarter"),
    ("1110/1001", "corner 50"),
    ("1000/1101/0001", "corner 40"),
    ("1110/0001/0010", "corner 36"),
    ("11111/01000", "start 24x30"),
    ("11111/01100", "start 27x30"),
    ("1101/0101", "start 55x20"),
    ("1110/1001", "start 45x20"),
    ("1110/0001/0010", "start 35x24"),
    ("11000/01101", "start 35x24"),
    ("1000/1101/0001", "start 45x24"),
    # Each takes xcover 1 to 15 seconds.
    ("11", "rect 7x8 count"),
    ("11/10", "rect 9x9 count"),
    ("1101", "rect 8x12 count"),
    ("101/010", "rect 8x12 count"),
    ("1111/1000", "rect 10x12 count"),
    ("11111/01100", "rect 19x28 count"),
    # The side is the largest that the paper's algorithm reaches in the run.
    ("1101/0101", "max-side"),
    ("11000/01101", "max-side"),
    # The two rectangles that trec is known for.
    ("11111/01000", "width 23"),
    ("11111/01100", "width 19"),
    # Regression cases, on which the peer has been faster than holey.
    ("11111/01100", "width 21"),
    ("111/110/010", "width 15"),
    ("1111/0100", "width 12"),
    ("1101/0101", "start 65x20"),
    # These widths were drawn in the same way as the fresh ones, but have been used in tuning.
    ("1111/1100", "width 17"),
    ("1111/1110/0100", "width 26"),
    ("1111/0110", "width 29"),
    ("1111/1110", "width 17"),
    ("1111/1100/1100", "width 19"),
    ("1111/1111/0100", "width 40"),
    ("11111/11110", "width 19"),
    ("1111/1110/1000", "width 39"),
    ("111111/010000", "width 33"),
    ("111111/011100", "width 34"),
    ("111111/011000", "width 38"),
    ("11111/11100/10000", "width 29"),
)


@dataclass(frozen=True)
class Case:
    """A question of the suite."""

    piece: Piece
    question: str
    half: str

    @property
    def kind(self) -> str:
        """A key of PEERS."""
        return "count" if self.question.endswith("count") else self.question.split()[0]


SEEN = [Case(set_named(name), question, HALVES[i % 2]) for i, (name, question) in enumerate(_QUESTIONS)]
_DRAWN = (line.split(",") for line in Path(__file__).with_name("fresh.csv").read_text().splitlines())
CASES = SEEN + [Case(set_named(name), question, "fresh") for name, question in _DRAWN]
