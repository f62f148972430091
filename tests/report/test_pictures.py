import io
import random
import re
from itertools import combinations
from xml.etree import ElementTree

import pytest
from hypothesis import given
from PIL import Image

from holey_dist.campaign.in_process import solve
from holey_dist.pieces.parsing import parse
from holey_dist.pieces.picture import piece_svg
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.report.pictures.canvas import piece_file, tiling_file
from holey_dist.report.pictures.case_picture import cases_file, cases_svg, cases_text
from holey_dist.report.pictures.cases import cases, states
from holey_dist.report.pictures.figure import borders, outlines, parts
from holey_dist.report.pictures.palette import COLOURS, colours, letters
from holey_dist.report.pictures.png import Png
from holey_dist.report.pictures.style import DARK, fills
from holey_dist.report.pictures.svg import tiling_svg
from holey_dist.report.pictures.terminal import piece_text, tiling_text
from tests.support import naive
from tests.support.samples import fact, repeated

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(scope="module")
def tiled():
    return repeated(fact("101/000/100", "rect 4x6"), 5, 4)


def distance(first, second):
    return min(abs(r - y) + abs(c - x) for r, c in first for y, x in second)


def filled(paths, x, y):
    """Whether a ray to the left from (x, y) crosses the paths an odd number of times."""
    edges = [edge for path in paths for edge in zip(path, path[1:] + path[:1], strict=True)]
    return sum(x0 < x and min(y0, y1) < y < max(y0, y1) for (x0, y0), (_, y1) in edges) % 2 == 1


def painted(data):
    """The cells inside an SVG path that uses only the commands M, H, V and z."""
    paths = []
    for command, first, second in re.findall(r"([MHV])(\d+) ?(\d*)", data):
        if command == "M":
            paths.append([(int(first), int(second))])
        else:
            x, y = paths[-1][-1]
            paths[-1].append((int(first), y) if command == "H" else (x, int(first)))
    return [(r, c) for r in range(16) for c in range(16) if filled(paths, c + 0.5, r + 0.5)]


@given(naive.pieces(max_cells=12))
def test_outlines_enclose_the_cells_and_parts_are_what_touches(piece):
    paths = outlines(piece.cells)
    assert tuple((r, c) for r in range(5) for c in range(5) if filled(paths, c + 0.5, r + 0.5)) == piece.cells
    ties = [{a, b} for a, b in combinations(piece.cells, 2) if distance([a], [b]) == 1]
    assert sorted(sum(parts(piece.cells), ())) == list(piece.cells)
    for part in parts(piece.cells):
        reached = {part[0]}
        for _ in piece.cells:
            reached = reached.union(*(tie for tie in ties if tie & reached))
        assert reached == set(part)


def test_borders_run_exactly_between_different_copies(tiled):
    owner = {cell: copy for copy in tiled.copies for cell in copy}
    drawn = []
    for (x, y), (end_x, end_y) in borders(tiled.copies):
        drawn += [((y - 1, c), (y, c)) for c in range(x, end_x)] + [((r, x - 1), (r, x)) for r in range(y, end_y)]
    pairs = [(other, (r, c)) for r in range(21) for c in range(25) for other in [(r - 1, c), (r, c - 1)]]
    assert sorted(drawn) == sorted(pair for pair in pairs if owner.get(pair[0]) != owner.get(pair[1]))


def test_the_letters_of_a_picture_give_the_copies_back(tiled):
    root = ElementTree.fromstring(tiling_svg(tiled.piece, tiled.copies))
    letter_at = {(int(text.get("y")) // 50, int(text.get("x")) // 50): text.text for text in root.iter(f"{SVG}text")}
    span = tiled.piece.span
    read = {
        tuple(sorted(at for at in letter_at if letter_at[at] == letter and max(abs(at[0] - r), abs(at[1] - c)) < span))
        for (r, c), letter in letter_at.items()
    }
    assert read == set(tiled.copies)  # No two cells of this piece touch, so every cell has a letter of its own.


def test_one_copy_stands_out_in_grey(tiled):
    image = Image.open(io.BytesIO(tiling_file(Png, tiled.copies, colours(tiled.copies)))).convert("L")
    grey = {(r, c): image.getpixel((c * 64 + 16, r * 64 + 16)) for copy in tiled.copies for r, c in copy}
    assert tuple(sorted(cell for cell in grey if grey[cell] < 170)) in tiled.copies
    assert not any(80 < shade < 170 for shade in grey.values())


def test_connected_copies_have_no_letters_and_none_is_dark():
    tiling = fact("111/010", "rect 4x4")
    svg = tiling_svg(tiling.piece, tiling.copies)
    assert "<text" not in svg and DARK not in svg


@given(naive.pieces())
def test_a_drawn_piece_reads_back(piece):
    assert parse(piece_text(piece)) == piece
    assert piece.name in ElementTree.fromstring(piece_svg(piece.cells)).get("aria-label")
    image = Image.open(io.BytesIO(piece_file(Png, piece))).convert("L")
    centres = [(r, c) for r in range(image.height // 64) for c in range(image.width // 64)]
    assert tuple((r, c) for r, c in centres if image.getpixel((c * 64 + 40, r * 64 + 40)) < 230) == piece.cells


@pytest.mark.parametrize("size", [1, 3, 40])
def test_neighbours_never_share_a_colour_however_many_they_are(size):
    cells = [(r, c) for r in range(24) for c in range(25)]
    random.Random(size).shuffle(cells)
    copies = [tuple(sorted(cells[first : first + size])) for first in range(0, len(cells), size)]
    shades = colours(copies)
    for (first, a), (second, b) in combinations(zip(copies, shades, strict=True), 2):
        assert a != b or distance(first, second) > 1
    assert (len(set(shades)) > len(COLOURS)) == (size == 40)


def test_the_letters_alone_give_the_copies_back(tiled):
    grid = [line.split() for line in tiling_text(tiled.piece, tiled.copies).split("\n")]
    cells, span = [(r, c) for r in range(20) for c in range(24)], tiled.piece.span
    read = {
        tuple((y, x) for y, x in cells if grid[y][x] == grid[r][c] and abs(y - r) < span and abs(x - c) < span)
        for r, c in cells
    }
    assert read == set(tiled.copies)


def test_letters_do_not_run_out():
    copies = [((r, c), (r, c + 15)) for r in range(8) for c in range(15)]
    assert len(set(letters(copies, 16))) == len(copies)


def test_the_svg_draws_exactly_the_copies(tiled):
    root = ElementTree.fromstring(tiling_svg(tiled.piece, tiled.copies))
    shapes = {f"#{shape.get('id')}": painted(shape.get("d")) for shape in root.find(f"{SVG}defs")}
    drawn = [
        tuple((r + int(use.get("y")), c + int(use.get("x"))) for r, c in shapes[use.get("href")])
        for use in root.find(f"{SVG}g").iter(f"{SVG}use")
    ]
    assert sorted(drawn) == sorted(tiled.copies)


def test_the_png_gives_each_cell_the_colour_of_its_copy():
    copies = fact("111/010", "rect 4x8").copies
    image = Image.open(io.BytesIO(tiling_file(Png, copies, colours(copies)))).convert("RGB")
    for copy, colour in zip(copies, fills(copies, colours(copies)), strict=True):
        for r, c in copy:
            assert image.getpixel((c * 64 + 40, r * 64 + 40)) == pytest.approx(tuple(bytes.fromhex(colour[1:])), abs=4)


def test_a_large_tiling_stays_small():
    large = repeated(fact("1101/1000", "rect 4x4"), 20, 20)
    assert len(tiling_svg(Piece.named("1101/1000"), large.copies)) < 200_000
    assert len(tiling_file(Png, large.copies, colours(large.copies))) < 500_000


@pytest.mark.parametrize(
    ("name", "question"), [("1000/1101/0001", "frame 4"), ("1010/0101/1000", "frame 3x5"), ("11011", "corner 8")]
)
def test_the_cases_of_an_impossibility_leave_no_corner_out(name, question):
    piece = Piece.named(name)
    (refuted,) = solve(piece, Question.from_text(question))
    shown = cases(refuted)
    # Each copy that can cover the corner cell begins some case.
    for copies in naive.solutions(piece, Question("corner", (1,))):
        assert any(copies <= set(map(frozenset, case.copies)) for case in shown)
    for case in (case for case in shown if case.ways == 1):
        covered = frozenset(cell for copy in case.copies for cell in copy)
        for cell in case.cells:
            assert not any(naive.coverings(piece, [cell], lambda r, c: min(r, c) >= 0, covered))
        for wall in case.walls:
            along = covered if wall == "top" else {(c, r) for r, c in covered}
            assert not naive.wall_ends(piece, refuted.question.size[0], along)
        assert len(case.cells) + len(case.walls) == 1
    assert len(re.findall(r">\d+: ", cases_svg(piece, shown))) == cases_text(shown).count("Case ") == len(shown) > 1
    assert ElementTree.fromstring(cases_svg(piece, shown)) is not None and cases_file(Png, shown).startswith(b"\x89PNG")


def test_a_frames_picture_shows_states_in_which_its_wall_cannot_end():
    piece = Piece.named("1000/1101/0001")
    (refuted,) = solve(piece, Question("frame", (4,)))
    shown = states(refuted, 12)
    assert len(shown) == 12 and not any(naive.wall_ends(piece, 4, set(state.copies[0])) for state in shown)
    assert (
        cases_svg(piece, cases(refuted) + shown).count("traps for the wall") == cases_text(shown).count("Picture") == 12
    )
