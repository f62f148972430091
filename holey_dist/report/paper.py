"""The paper's figures, for comparison only."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from holey_dist.pieces.piece import Piece


@dataclass(frozen=True)
class PaperClass:
    areas: tuple[int, ...]  # of the solved pieces' rectangles, sorted
    impossible: int
    unknown: int

    @property
    def total(self) -> int:
        return len(self.areas) + self.impossible + self.unknown


@dataclass(frozen=True)
class PaperBounds:
    min_side_above: int
    max_side_above: int
    shared: bool  # the best of several pieces' bounds, which cannot be told apart


@dataclass(frozen=True)
class Paper:
    citation: str
    classes: dict[tuple[int, int | None], PaperClass]
    bounds: dict[Piece, PaperBounds]
    friedmans: frozenset[Piece]  # that he left open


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
        bounds |= dict.fromkeys(
            map(Piece.named, entry["pieces"]), PaperBounds(min_side, max_side, len(entry["pieces"]) > 1)
        )
    return Paper(data["citation"], classes, bounds, frozenset(map(Piece.named, data["friedman"]["open"])))
