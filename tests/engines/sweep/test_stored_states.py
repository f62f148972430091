"""Run folders hold sweep states and fragments as raw bits, so a change to their meaning requires a new format."""

import numpy as np
import pytest

from holey_dist.engines.sweep.strip.strip import Strip
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles

LAYOUTS = [
    ("1101/0110", "width 4", [0, 0, 1, 1, 1, 2, 1, 2], [[13107]], [14163]),
    ("1001/1001", "width 8", [0, 0], [[0]], [3281697, 9474633, 9488484]),
    ("1101/0110", "fold 16", [0, 0, 1, 1, 1, 2, 1, 2], [[3518437208883]], [1172812412755, 8053960413457]),
    ("110/001/010", "band 1", [0, 0, 0, 0, 0, 0, 0, 0], [[0]], [24, 25]),
]


@pytest.mark.parametrize(("name", "text", "pivots", "root", "children"), LAYOUTS)
def test_states_mean_what_they_did(name, text, pivots, root, children):
    strip = Strip(Tiles.of(Piece.named(name)), Question.from_text(text).strip)
    assert (strip.pivots, strip.root().tolist()) == (pivots, root)
    assert set(children) <= set(strip.expand(strip.root(), 60).children[:, 0].tolist())


def test_fragments_mean_what_they_did():
    strip = Strip(Tiles.of(Piece.named("11/10")), Question("width", (2,)).strip)
    # In each column the row above the cut is filled. Only the orientations in the top byte may be laid.
    allowed = [np.array([kinds << 24 | 1, 1], "<u4").tobytes() for kinds in range(16)]
    outcomes = [sorted(strip.expand(strip.root(), 60, fragment=one).children[:, 0].tolist()) for one in allowed]
    assert outcomes == [[], [13], [13], [13], [], [13], [13], [13], [], [13], [13], [13], [], [13], [13], [13]]
