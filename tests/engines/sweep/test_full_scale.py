"""Positive controls at full scale: both methods for wide strips must say "yes" wherever a tiling is known.

A method that always said "no" would agree with every published bound. So both methods are asked about strips with known
tilings. Each tiling is used at its own width, and is also repeated side by side until it is wider than 64, and then
wider than 128. At those widths, a bit mask of one row could overflow.
"""

import json

import numpy as np
import pytest

from holey_dist.certificates.check import check_fact
from holey_dist.certificates.file import from_json
from holey_dist.engines.sweep.automaton import rows as automaton_rows
from holey_dist.engines.sweep.automaton.layer import layer_of
from holey_dist.engines.sweep.automaton.one_wall import MAX_MOVES
from holey_dist.engines.sweep.automaton.words import SHIFT, TARGET, single
from holey_dist.engines.sweep.diagram import rows as diagram_rows
from holey_dist.pieces.parsing import parse
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from tests.support import naive
from tests.support.drive import drive
from tests.support.paths import CHECKOUT
from tests.support.samples import repeated

pytestmark = pytest.mark.slow

STRETCH = 6  # the rows that are laid from one overhang of a large tiling. Some stretches include a minimisation


def widths_from(width):
    """The width, and its least multiples above 64 and above 128."""
    return sorted({width, (64 // width + 1) * width, (128 // width + 1) * width})


@pytest.mark.parametrize("engine", ["sweep", "diagram"])
@pytest.mark.parametrize(
    ("name", "height", "own_width"),
    [("T4", 4, 4), ("Y5", 5, 10), ("1101", 1, 6), ("101/010", 2, 3), ("L4 one-sided", 2, 4), ("11101+101", 1, 4)],
)
def test_a_whole_search_says_yes(engine, name, height, own_width):
    piece = parse(name)
    assert naive.tiles(piece, height, own_width)
    for width in widths_from(own_width):
        assert drive([engine], piece, Question("start", (width, height + 2))).found is not None, width
        for kind in ("side", "width") if engine == "sweep" else ("side",):
            question = Question(kind, (width,))
            tiling = Fact(piece, question, True, engine, drive([engine], piece, question).found)
            assert check_fact(tiling) == "tiling" and tiling.size[1] == width


def overhang(tiling, depth):
    word = [0] * tiling.size[1]
    for copy in tiling.copies:
        if min(copy)[0] < depth:
            for row, column in copy:
                word[column] |= 1 << row - depth if row >= depth else 0
    return word


def automaton_leads(piece, depth, before, after):
    layer, row = layer_of(Tiles.of(piece), MAX_MOVES), automaton_rows.Row(depth, single(before))
    for _ in range(STRETCH):
        row = automaton_rows.next_row(row, layer)
    columns, first, edges = row.overhangs
    places = {0}
    for column, symbol in zip(columns, after, strict=False):
        leaving = (
            edge for place in places for edge in edges[first[column + place] : first[column + place + 1]].tolist()
        )
        places = {edge & TARGET for edge in leaving if edge >> SHIFT == symbol}
    return bool(places)


def diagram_leads(piece, depth, before, after):
    row = diagram_rows.Row(depth, [np.array([symbol << 24]) for symbol in before])
    for _ in range(STRETCH):
        row = diagram_rows.next_row(row, piece.orientations)
    return diagram_rows.holds(row.overhangs, after)


@pytest.mark.parametrize("leads", [automaton_leads, diagram_leads])
@pytest.mark.parametrize("name", ["11000-01101", "1101-0100-0100", "1110-0001-0010"])
def test_each_overhang_of_a_large_tiling_leads_to_the_next(leads, name):
    """No search of such a wide strip could finish. So each method only follows the tiling, a few rows at a time.

    From one overhang of the tiling, the method must reach a set that holds the overhang STRETCH rows further down.
    """
    path = CHECKOUT / "results" / "unknown_pieces" / "certificates" / f"{name}.json"
    if not path.exists():
        pytest.skip("nothing is published in results/")
    tiling = from_json(json.loads(path.read_bytes()))
    height, own_width = tiling.size
    for width in widths_from(own_width):
        wide = repeated(tiling, 1, width // own_width)
        for depth in range(0, height, STRETCH):
            later = (depth + STRETCH) % height  # below its last row, the tiling begins again
            assert leads(tiling.piece, depth, overhang(wide, depth), overhang(wide, later)), (width, depth)
