"""The figures of Kamenetsky and Cooke's paper. Reports compare holey's results with them, and no search uses them."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from holey_dist.pieces.piece import Piece


@dataclass(frozen=True)
class PaperClass:
    areas: tuple[int, ...]  # the areas of the solved pieces' rectangles, sorted
    impossible: int
    unknown: int

    @property
    def total(self) -> int:
        return len(self.areas) + self.impossible + self.unknown


@dataclass(frozen=True)
class PaperBounds:
    min_side_above: int
    max_side_above: int
    shared: bool  # whether these are the best bounds of several pieces, since we cannot tell which piece has which


@dataclass(frozen=True)
class Paper:
    citation: str
    classes: dict[tuple[int, int | None], PaperClass]
    bounds: dict[Piece, PaperBounds]
    friedmans: frozenset[Piece]  # the pieces that Erich Friedman left open in 1999


@cache
def paper() -> Paper:
    data = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    classes = {
        tuple(entry["class"]): PaperClass(
            tuple(sorted(height * width for height, width in entry["rectangles"])),
            entry["impossible"],
            entry["unknown"],
        )
        for entry in data["classes"]
    }
    bounds: dict[Piece, PaperBounds] = {}
    for entry in data["unknown"]:
        min_side, max_side = map(max, zip(*entry["bounds"], strict=True))
        best = PaperBounds(min_side, max_side, shared=len(entry["pieces"]) > 1)
        bounds |= dict.fromkeys(map(Piece.named, entry["pieces"]), best)
    return Paper(data["citation"], classes, bounds, frozenset(map(Piece.named, data["friedman"]["open"])))
