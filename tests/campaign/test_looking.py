"""Coverings, fullest packings and questions with given copies are checked against the naive tiler."""

import json
from itertools import islice

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import holey_dist
from holey_dist.engines.table import able, engines_for, warm_up
from holey_dist.questions.question import Question
from tests.support import naive
from tests.support.drive import questions

PIECES = naive.pieces(2, 4, 3)


@pytest.fixture(scope="module", autouse=True)
def compiled():
    """Compile the kernels first. Otherwise compiling would use up the time that is allowed for finding a covering."""
    warm_up()


def is_packing(piece, copies):
    cells = [cell for copy in copies for cell in copy]
    return len(set(cells)) == len(cells) and set(map(naive.at_origin, copies)) <= set(naive.orientations(piece))


@pytest.mark.parametrize("kind", ["corner", "start", "band", "frame"])
@settings(max_examples=25)
@given(piece=PIECES | naive.kits(max_cells=4), data=st.data())
def test_a_yes_comes_with_its_covering_from_every_engine(kind, piece, data):
    question = Question(kind, (data.draw(st.integers(1, 3)),)) if kind in ("band", "frame") else None
    question = question or data.draw(questions(piece, kind, 6, 24))
    for engine in (None, *engines_for(question, piece)):
        answer = holey_dist.solve(piece, question, engine=engine)
        assert bool(answer.covering) == (answer.answer == "yes"), engine
        if answer.covering:
            width = 1 + max(c for copy in answer.covering for _, c in copy)
            depth = question.size[0]
            board = {"band": Question("start", (width, depth)), "frame": Question("corner", (depth,))}
            assert naive.is_solution(piece, board.get(kind, question), answer.covering) and holey_dist.verify(answer)


def test_the_sweep_traces_a_covering_that_no_search_finds():
    answer = holey_dist.solve("1110/1001", "start 60x17", engine="sweep")
    assert naive.is_solution(answer.piece, Question("start", (60, 17)), answer.covering)


@pytest.mark.parametrize("symmetry", ["", "half", "quarter", "mirror"])
@pytest.mark.parametrize("name", ["1101/0101", "1110/1001"])
def test_an_undecided_beam_shows_its_fullest_packing(holey, tmp_path, name, symmetry):
    tries = (holey_dist.solve(name, f"rect 30x30 {symmetry}", engine="beam", seconds=0.05 * 3**n) for n in range(6))
    # Take the first try that was long enough for a beam to end and leave a packing.
    answer = next(one for one in tries if one.packing)
    assert answer.answer == "undecided" and len(answer.packing) > 8 and is_packing(answer.piece, answer.packing)
    assert all(0 <= x < 30 for copy in answer.packing for cell in copy for x in cell)
    (tmp_path / "near.json").write_text(json.dumps(answer.to_json()))
    drawn = holey("draw near.json")
    assert drawn.split("dash.")[1].count("-") == 900 - 5 * len(answer.packing) > 0
    assert "#b3261e" in answer._repr_html_() and "nothing to certify" in holey("verify near.json", code=1)


@pytest.mark.parametrize("kind", ["rect", "half", "quarter", "mirror", "count", "corner", "start"])
@settings(max_examples=40)
@given(piece=PIECES | naive.kits(max_cells=4), data=st.data())
def test_given_copies_extend_as_for_the_naive_tiler(kind, piece, data):
    question = data.draw(questions(piece, kind, 4 if kind == "corner" else 6, 8 if kind == "start" else 18))
    required, inside, orbit = naive.board(question)
    places = [
        frozenset((y + r - r0, x + c - c0) for r, c in shape)
        for y, x in required
        for shape in naive.orientations(piece)
        for r0, c0 in shape
    ]
    assume(places := [copy for copy in dict.fromkeys(places) if all(inside(*cell) for cell in copy)])
    solutions = list(islice(naive.solutions(piece, question), 20_000))
    assume(len(solutions) < 20_000)
    part = sorted(data.draw(st.sampled_from(solutions)), key=sorted) if solutions else places
    chosen = data.draw(st.lists(st.sampled_from(part) | st.sampled_from(places), min_size=1, max_size=3, unique=True))
    laid = set().union(*map(orbit, chosen))
    expected = sum(laid <= set(solution) for solution in solutions)
    for engine in {one.group for one in able(question, piece) if one.extends}:
        if not is_packing(piece, laid):
            with pytest.raises(holey_dist.BadInput, match="overlap"):
                holey_dist.solve(piece, question, engine=engine, given=chosen)
            continue
        answer = holey_dist.solve(piece, question, engine=engine, given=chosen)
        assert (answer.answer, answer.count) == ("yes" if expected else "no", expected if question.count else None)
        if expected:
            found = answer.copies or answer.covering
            assert naive.is_solution(piece, question, found) and laid <= set(map(frozenset, found)), engine


def test_a_set_with_counts_and_a_frame_take_given_copies():
    tiling = holey_dist.solve("pentominoes once", "rect 3x20").copies
    for engine in ("dfs", "sweep", "sat"):
        assert holey_dist.solve("pentominoes once", "rect 3x20", engine=engine, given=tiling[:8]).copies == tiling
    corner = holey_dist.solve("L4", "frame 4").covering
    assert set(corner) <= set(holey_dist.solve("L4", "frame 4", given=corner).covering)
    assert holey_dist.solve("L4", "frame 2", given=[[(1, 0), (1, 1), (1, 2), (0, 2)]]).answer == "no"


@pytest.mark.parametrize("count", ["", "--count"])
def test_a_no_or_a_count_with_given_copies_enters_no_bound(holey, tmp_path, count):
    copy = [[0, 0], [0, 1], [1, 0]] if count else [[0, 1], [1, 0], [1, 1]]
    (tmp_path / "given.json").write_text(json.dumps({"copies": [copy]}))
    (tmp_path / "answer.json").write_text(text := holey(f"solve L3 --rect 2x3 {count} --given given.json --json"))
    assert json.loads(text)["answer"] == ("yes" if count else "no")
    for command in ("report", "verify", "publish --out site"):
        assert "certifies nothing" in holey(f"{command} answer.json", code=1 if command == "verify" else 2)
    assert "A" in holey("draw answer.json") and not (tmp_path / "site").exists()


def test_an_answer_with_given_copies_never_reads_as_the_plain_one():
    counted = holey_dist.solve("L3", "rect 6x6 count", given=[[(0, 0), (0, 1), (1, 0)]])
    assert [line for line in str(counted).splitlines() if "90" in line] == ["Tilings with the given copy: 90"]
    refuted = holey_dist.solve("L3", "rect 2x3", given=[[(0, 1), (1, 0), (1, 1)]])
    assert refuted.answer == "no" and "given" in repr(refuted) and "given" in str(refuted)


def test_a_band_of_a_set_with_at_least_one_of_each_has_a_covering():
    assert holey_dist.solve("L3+L4 all-used", "band 2").covering


def test_a_corner_is_drawn_extended_and_checked(holey, tmp_path):
    (tmp_path / "corner.json").write_text(text := holey("solve 1110/1001 --corner 12 --json"))
    assert "Yes: copies cover a corner" in holey("draw corner.json")
    assert "a covering by" in holey("draw corner.json --output corner.svg")
    assert "given copies" in holey("solve 1110/1001 --corner 12 --given corner.json")
    record = json.loads(text)
    (tmp_path / "torn.json").write_text(json.dumps(record | {"covering": record["covering"][1:]}))
    assert "leaves (0, 0) open" in holey("verify torn.json", code=1)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("L4 --rect 4x4", "is not the piece"),
        ("L3 --rect 2x3", "outside the board"),
        ("L3 --corner 2", "covers no cell"),
        ("L3 --width 6", "go with a rectangle"),
        ("L3", "go with a rectangle"),
        ("L3 --rect 6x6 --engine beam", "use dfs or sat"),
        ("L3 --rect 6x6 --distinct", "symmetry"),
        ("L3 --rect 6x6 --list", "--given"),
    ],
)
def test_copies_that_cannot_be_given_are_refused(holey, tmp_path, line, cause):
    (tmp_path / "given.json").write_text('{"copies": [[[3, 3], [3, 4], [4, 3]]]}')
    assert cause in holey(f"solve {line} --given given.json", code=2)
