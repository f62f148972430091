import gzip
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from holey_dist.cli.values import read_piece
from holey_dist.errors import BadInput
from holey_dist.pieces.classes import members
from holey_dist.pieces.parsing import parse
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.theorems import extend

cell_sets = st.sets(st.tuples(st.integers(0, 4), st.integers(0, 7)), min_size=2, max_size=9)
ALPHABETS = ["10", "#.", "X ", "x.", "■□", "o-", "# "]


def turned(cells, turn):
    cells = [(c, r) if turn & 1 else (r, c) for r, c in cells]
    return [(7 - r if turn & 2 else r, 7 - c if turn & 4 else c) for r, c in cells]


def art(cells, alphabet, ragged=False):
    height, width = (max(axis) + 1 for axis in zip(*cells, strict=True))
    rows = ["".join(alphabet[(r, c) not in cells] for c in range(width)) for r in range(height)]
    return [row.rstrip(alphabet[1]) for row in rows] if ragged else rows


def reads_as(written, cells, read=parse):
    """Whether the text is read as this piece, or is refused with this piece among the readings that are offered."""
    try:
        return read(written) == Piece.of(cells)
    except BadInput as error:
        return any(line.endswith(f": {Piece.of(cells)}") for line in str(error).split("\n")[1:])


@given(cell_sets, st.integers(0, 7), st.sampled_from(ALPHABETS), st.sampled_from("/,\n"), st.booleans())
def test_every_kind_of_art_gives_the_same_piece(cells, turn, alphabet, separator, ragged):
    assert reads_as(separator.join(art(turned(cells, turn), alphabet, ragged)), cells)


@given(cell_sets, st.integers(0, 7), st.integers(-9, 9))
def test_coordinates_and_hex_rows_give_the_same_piece(cells, turn, shift):
    moved = [(r + shift, c - shift) for r, c in turned(cells, turn)]
    for text in (
        str(moved),
        str(set(moved)),
        str([list(cell) for cell in moved]),
        " ".join(f"({r},{c})" for r, c in moved),
        " ".join(f"{r},{c}" for r, c in moved),
        ";".join(f"{r},{c}" for r, c in moved),
        "cells:" + "\n".join(f"{r} {c}" for r, c in moved),
        "hex:" + "".join(f"{int(row.ljust(8, '0'), 2):02x}" for row in art(turned(cells, turn), "10")),
    ):
        assert reads_as(text, cells), text


@given(cell_sets, st.sampled_from(ALPHABETS), st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]), st.data())
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, cells, alphabet, encoding, data):
    lines = ["", "# my piece, café no. 1", "", *art(cells, alphabet), "", "#the end", ""]
    path = tmp_path / "piece.txt"
    path.write_bytes(data.draw(st.sampled_from(["\n", "\r\n", "\r", " \r\n"])).join(lines).encode(encoding))
    assert reads_as(str(path), cells, read_piece)


@given(st.text(alphabet="01#.Xo-■ /,;\n\t()[]2:hexT4'", max_size=14))
def test_any_text_is_a_piece_or_bad_input(text):
    try:
        piece = parse(text)
    except BadInput as error:
        assert str(error)
    else:
        assert parse(piece.name) == piece


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("0101", "101"),
        ("1,0", "1"),
        ("1,0,1", "101"),
        ("11, 10", "11/10"),
        ("rows:11\n\n1", "101/100"),
        ("11//1", "101/100"),
        ("11/10/", "11/10"),
        ("'11/10", "11/10"),
        ("##\n# a comment is no row\n#", "11/10"),
        ("# L tromino\n#\n##", "11/10"),
        ("# one\n#\n# two\n1101", "1101"),
        ("# 1\n##\n#", "11/10"),
        ("[1 1 1\n 1 0 0]", "111/100"),
        ("##.#  # the top row\n.#.#", "1101/0101"),
        ("#####\n1101\n#####", "1101"),
        ("#1111\n101", "101"),
        ("rows:# #", "101"),
        ("LLL\nL", "111/100"),
        ("□□ □□", "11011"),
        ("# # . #\n. # . #", "1101/0101"),
        ("    1101\n    0101", "1101/0101"),
        ("1,1,0,1\n0,1,0,1", "1101/0101"),
        ("1\t1\t0\t1\n0\t1\t0\t1", "1101/0101"),
        ("[[1, 1, 0, 1], [0, 1, 0, 1]]", "1101/0101"),
        ("{{1, 1, 0, 1}, {0, 1, 0, 1}}", "1101/0101"),
        ("(0,0), (0,\u22121), (0,2)", "1101"),
        ("[[1 1 0 1]\n [0 1 0 1]]", "1101/0101"),
        ("1;1;0;1\n0;1;0;1", "1101/0101"),
        ("[1,1,0,1; 0,1,0,1]", "1101/0101"),
        ('"1","1","0","1"\n"0","1","0","1"', "1101/0101"),
        ('["XXX", " X"]', "111/010"),
        ("[\n [\n  0,\n  0\n ],\n [\n  0,\n  2\n ]\n]", "101"),
        ("# ------\n##.#", "1101"),
        ("1 1 1\n1 0 0", "111/100"),
        ("0,0\n0,1", "11"),
        ("rows: 1,0\n1,1", "11/10"),
        ("cells: 1,0\n1,1", "11"),
        ("hex:f840", "11111/01000"),
        ("HEX:FF+80", "111111111/100000000"),
        ("hex:80{40}", "1000000001"),
        ("t4", "111/010"),
        ("T pentomino", "111/010/010"),
        ("L-tromino", "11/10"),
        ("skew tetromino", "110/011"),
        ("domino", "11"),
        ("X", "010/111/010"),
        ("rows:X", "1"),
        ("O", "11/11"),
        ("o", "1"),
        ("y", "1111/0100"),
    ],
)
def test_the_rules_for_what_collides(text, name):
    assert parse(text).name == name


def test_the_names_are_all_the_tetrominoes_and_pentominoes():
    assert sorted(parse(f"{letter}4").name for letter in "IOTLS") == sorted(piece.name for piece in members(4, 0))
    assert sorted(parse(f"{c}5").name for c in "FILNPTUVWXYZ") == sorted(piece.name for piece in members(5, 0))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no piece"),
        ("# only a comment", "no piece"),
        ("000/000", "visible cell"),
        ("T", "T4 for the tetromino, T5"),
        ("Q5", "not the name"),
        ("pentomino", "not the name"),
        ("f840", "hex:"),
        ("hex:f84", "two hex digits"),
        ("11\n12", "line 2: '2'"),
        ("1,2", "neither"),
        ("1,1,2,1", "pairs"),
        ("1.0/1.0", "both '0' and '.'"),
        ("1O1", "both '1' and 'O'"),
        ("1,0\n1,1", "as coordinates: 11\n  as rows: 11/10"),
        ("1101 0101", "a space"),
        ("111\n 1", "line 2: the indent"),
        ("XX\tX", "a tab"),
        ("X\tX", "each tab: 11\n  with each tab as a gap: 101"),
        ("1 1\n1 1", "11/11\n.*transparent cell: 101/101"),
        ("[[0,0],[0,2]", "brackets"),
        ("# title\n#\n##.\n.##", "with line 2 as a comment: 110/011"),
        ("# one\n#\n# two\n##.#", "1101/1000\n  with line 2 as a comment: 1101"),
        ("(0,0) (0,2) (0,0)", "twice"),
        ("(0,0) (1,2,3)", "pair"),
        ("(0,0) (0,999999999)", "limit is 32"),
        ("1" * 33, "limit is 32"),
        ("/".join(["1" * 9] * 9), "limit is 64"),
        pytest.param(" " * 3000 + "1", "2000 characters", id="wide"),
        pytest.param("1" * 100_000, "limit is 64 KiB", id="long"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(BadInput, match=cause):
        parse(text)


def test_an_argument_that_spells_one_piece_and_names_the_file_of_another_is_refused(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "X").write_text("101")
    with pytest.raises(BadInput, match="spelt: 010/111/010\n.*holds 101: ./X"):
        read_piece("X")
    (tmp_path / "Y").write_text("my notes")
    assert read_piece("Y").n == 5
    assert read_piece("./X").name == read_piece("file:X").name == "101"
    with pytest.raises(BadInput, match="cannot read piece.txt"):
        read_piece("piece.txt")


def test_a_code_page_is_refused_only_where_it_matters(tmp_path):
    path = tmp_path / "piece.txt"
    path.write_bytes("# café\n1101\n".encode("cp1252"))
    assert read_piece(str(path)).name == "1101"
    path.write_bytes("\n■■.■\n".encode("cp437"))
    with pytest.raises(BadInput, match="line 2: this is not UTF-8"):
        read_piece(str(path))


def test_cells_from_numpy_become_plain_ints() -> None:
    piece = Piece.of(np.argwhere(np.array([[1, 1, 0, 1]])))
    assert piece == parse("1101")
    assert {type(number) for cell in piece.cells for number in cell} == {int}


def test_a_piece_to_extend_may_be_text() -> None:
    assert extend("##.##") == parse("11011/00100")


def test_a_compressed_file_is_said_to_be_no_text(tmp_path):
    for content in (b"<puzzle/>", random.Random(1).randbytes(200_000)):
        (tmp_path / "a.xmpuzzle").write_bytes(gzip.compress(content))
        with pytest.raises(BadInput, match="a.xmpuzzle is not a text file"):
            read_piece(str(tmp_path / "a.xmpuzzle"))
