"""Text with two readings is refused wherever it is given, and files of several pieces are read."""

import json

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import holey_dist as holey
from holey_dist.campaign.job.config import load_config
from holey_dist.cli.main import main
from holey_dist.errors import BadInput
from holey_dist.pieces.parsing import parse, pieces_in
from holey_dist.pieces.piece import Piece
from tests.pieces.test_notation import art, reads_as
from tests.pieces.test_pasted import matrix, shapes

AMBIGUOUS = [
    ("[[1,0],[1,1]]", "11", "11/10"),
    ("# # #/#", "10101/10000", "111/100"),
    ("11-10", "1101", "11/10"),
    ("111-10", "11101", "111/100"),
    ("### / #", "111/010", "111/100"),
    ('["# # #", "#"]', "10101/10000", "111/100"),
    ("1,1,0,0", "11", "10/01"),
    ("###\n\n###", "111/000/111", "111/111"),
    ("11/10\n11", "111/101", "11"),
    ("X\n###\n#", "010/111/010", "111/100"),
]


@pytest.fixture
def job(tmp_path):
    def load(text):
        (tmp_path / "job.yaml").write_text(text)
        return load_config(str(tmp_path / "job.yaml"))

    return load


def shown(message):
    """The pieces among the readings that a refusal offers."""
    return {member for line in message.strip().split("\n")[1:] for member in parse(line.split(": ")[-1]).members}


@pytest.mark.parametrize(("text", "one", "other"), AMBIGUOUS)
def test_both_readings_are_shown_by_every_way_in(text, one, other, job, tmp_path, capsys):
    (path := tmp_path / "it.txt").write_text(text)
    messages = []
    for words in (["draw", text], ["solve", "U", str(path)], ["solve", "1", "--region", text], ["extend", text]):
        assert main(words) == 2
        messages.append(capsys.readouterr().err)
    for way in (
        lambda: holey.parse(text),
        lambda: holey.piece_set(["U", text]),
        lambda: holey.solve("11", f"region {text}"),
        lambda: holey.solve("11", f"compatible {text}"),
        lambda: job(json.dumps({"pieces": [text]})),
        lambda: job(json.dumps({"sets": [["U", text]]})),
        lambda: job(json.dumps({"pieces": ["11"], "questions": [{"region": text}]})),
    ):
        with pytest.raises(BadInput) as refusal:
            way()
        messages.append(str(refusal.value))
    for message in messages:
        assert parse(one) in shown(message) and (parse(other) in shown(message) or "11/10\\n" in message), message


@given(shapes)
def test_a_text_is_read_as_meant_or_the_refusal_offers_that(cells):
    rows, grid = art(cells, "10"), matrix(cells)
    values = ["-".join(rows), "\n".join(map(" ".join, art(cells, "X "))), json.dumps(grid.tolist()), grid]
    for value in [*values, np.argwhere(grid), "\n".join(art(cells, "q."))]:
        try:
            assert parse(value) == Piece.of(cells), value
        except BadInput as error:
            spaced = isinstance(value, str) and "\n\n" in value.replace(" ", "")
            assert spaced or "reading" not in str(error) or reads_as(value, cells), value


@given(shapes)
def test_the_usual_notations_have_one_reading(cells):
    for value in (
        "/".join(art(cells, "10")),
        "\n".join(art(cells, "#.")),
        "\n".join(art(cells, "10")),
        str(cells),
        cells,
    ):
        assert parse(value) == Piece.of(cells), value


@pytest.mark.parametrize("words", [["1101", "0101"], ["oo", "o"], ["XX", "X"], ["-o-", "ooo"]])
def test_the_rows_of_a_piece_do_not_pass_for_a_set(words, capsys):
    assert main(["solve", *words, "--rect", "2x2"]) == 2 and "as several pieces" in capsys.readouterr().err
    with pytest.raises(BadInput, match="as the rows of one piece"):
        holey.piece_set(words)
    assert len(holey.piece_set(["1", "11", "101"]).members) == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("pieces:\n  - .##\n    ##.\n", "line 2: YAML takes '##.' as a comment"),
        ("pieces:\n  - .##\n\n    ##.\n", "takes '##.' as a comment"),
        ("pieces:\n  - ##.\n\n    .##\n", "takes '##.' as a comment"),
        ("pieces:\n  - ##.\n    .##\n", "takes '##.' as a comment"),
        ("pieces:\n  - .## # top\n    ### # bottom\n", "takes '### # bottom' as a comment"),
        ("pieces:\n  - |\n     #\n    ###\n", "takes '###' as a comment"),
        ("pieces: [\n  101,\n  ##.#,\n]", "takes '##.#,' as a comment"),
        ("pieces:\n  - - .##\n    - ##.\n", "a row is missing; YAML takes #"),
        ("sets:\n  - - U\n    - .##/ ##.\n", "as a comment"),
        ("pieces: [11]\nquestions:\n  - region: .##. / #### / #### / .##.\n", "line 3: .* as a comment"),
        ("pieces: [11]\nquestions:\n  - region .##./ #### count\n", "as a comment"),
        ("pieces: [[1,1,0,1], [0,1,0,1]]", "as one piece: 1101/0101\n  as several: .1101, 101"),
        ("sets: [U, X]", "as one set"),
        ("sets: [{once: true}]", "either the key 'pieces' or the key 'file'"),
        ("sets: [{file: absent.txt}]", "line 1: cannot read .*absent.txt"),
    ],
)
def test_a_job_is_not_read_in_part(job, text, cause):
    with pytest.raises(BadInput, match=cause):
        job(text)


@pytest.mark.parametrize(
    "rest",
    [
        " # a note\n",
        "  # .##.#\n",
        "\n  # - ##.\n",
        "\n########\n",
        "\n    # ------\n",
        "\n    #note\n",
        "\n  #\n",
        "\n\n  #####\n",
    ],
)
def test_a_comment_beside_art_stays_a_comment(job, rest):
    assert job(f"pieces:\n  - .##.#{rest}  - 101 ###\n").pieces == (parse("1101"), parse("101"))


@settings(max_examples=30)
@given(st.lists(shapes, min_size=2, max_size=4), st.sampled_from(["", "{}:\n", "Piece {}\n", "{} 7\n"]), st.booleans())
def test_a_file_of_several_pieces(many, heading, lettered):
    pieces = list(map(Piece.of, many))
    assume(
        all(
            len(art(cells, "10")) > 1 and "." in "".join(row[0] + row[-1] for row in art(cells, "#.")) for cells in many
        )
    )
    blocks = [
        heading.format(number) + "\n".join(art(cells, ("ABCD"[number] if lettered else "#") + "."))
        for number, cells in enumerate(many)
    ]
    for as_set in (True, False):
        assert pieces_in("\r\n\r\n".join(blocks), "file", False, as_set) == pieces
        # Skip the case where every name is a single row, since such names, one under another, also form one picture.
        if any("/" in piece.name for piece in pieces):
            names = "\n".join(piece.name for piece in pieces)
            assert pieces_in(f"# some pieces\n{names}", "file", False, as_set) == pieces


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("3 5\n***\n**\n\n***\n* *\n\n****\n *\n", "111/110 111/101 1111/0100"),
        ("0:\n.#.\n###\n.#.\n\n3x5: 2\n4x5: 2\n", "010/111/010"),
        ("AA\n\nBBB\nB\n\nC", "11 111/100 1"),
        ("A\n##\n#\n\nF\n###\n\nX\n.#.\n###", "11/10 111 111/010"),
        ("1\n##\n#\n\n2\n###", "11/10 111"),
        ("LLL\nL", "111/100"),
        ("L3\nT4\n\nU, X", "11/10 111/010 111/101 010/111/010"),
        ("11/10 111\n11", "11/10 111 11"),
        ("0 0\n0 2\n\n3 5\n3 6", "101 11"),
        ("1,1,1\n1,0,0\n,,\n1,1,1\n0,1,0", "111/100 111/010"),
    ],
)
def test_files_as_puzzlers_keep_them(text, names):
    assert [piece.name for piece in pieces_in(text, "file", False, True)] == names.split()


@pytest.mark.parametrize("as_set", [True, False])
@pytest.mark.parametrize(
    "text",
    [
        "oo-o\no-oo-o\n\no--o\no-o",
        "101\n1101\n\n##",
        "1101\n0101",
        "XX\nX\n\nX",
        "1\n11\n10\n\n2\n111\n010",
        "11-10\n111/1",
    ],
)
def test_a_file_of_several_pieces_with_two_readings(text, as_set):
    with pytest.raises(BadInput, match="more than one reading"):
        pieces_in(text, "file", False, as_set)


def test_a_set_comes_from_a_file_in_a_command_a_job_and_python(job, tmp_path, capsys, caplog):
    (path := tmp_path / "three.txt").write_text("3x3\nXXX\nX\n\nXX\nX\n\nXX\n")
    assert main(["solve", "--set", str(path), "--once", "--rect", "3x3", "--count"]) == 0
    assert "Tilings: 16" in capsys.readouterr().out and "line 1, '3x3'" in caplog.text
    assert main(["solve", str(path), "--once"]) == 2 and "--set" in capsys.readouterr().err
    assert job("sets: [{file: three.txt, once: true}]").pieces == (parse("L4+L3+11 once"),)
    assert holey.piece_set(path, once=True) == parse("L4+L3+11 once")
    assert main(["solve", "--rect", "3x3"]) == 2 and "required: PIECE" in capsys.readouterr().err


def test_each_piece_of_a_file_is_answered(tmp_path, capsys):
    (path := tmp_path / "two.txt").write_text("11\n10\n\n111\n")
    assert main(["solve", str(path), "--each", "--rect", "2x3", "--json"]) == 0
    (tmp_path / "both.json").write_text(out := capsys.readouterr().out)
    assert holey.verify(tmp_path / "both.json") == 2
    assert [(one["piece"], one["order"]) for one in map(json.loads, out.splitlines())] == [("11/10", 2), ("111", 2)]
    path.write_text("11/10\n1q1\n")
    assert main(["solve", str(path), "--each"]) == 2
    assert (said := capsys.readouterr()).out == "" and "line 2" in said.err


def test_an_answer_shows_its_figure(capsys):
    assert main(["solve", "11", "--region", "XXX/X"]) == 0 and "###\n#..\n" in capsys.readouterr().out
    assert "the figure 111/010" in str(holey.solve("11", "region T4"))


def test_a_header_that_puts_columns_first_keeps_the_hand():
    assert holey.piece_set(["col,row\n0,0\n1,0\n2,0\n0,1"], one_sided=True) == parse("111/100 one-sided")


@pytest.mark.parametrize("text", ["P\nP\n", "U\nU\n\nX5\n", "2 copies:\nXX\nX\n\n1 copy:\nXXX\n"])
def test_a_number_of_copies_is_never_misread(text):
    with pytest.raises(BadInput, match="more than one reading|cannot give a number of copies"):
        pieces_in(text, "file", False, True)


def test_a_name_may_be_repeated():
    assert [piece.name for piece in pieces_in("L3\nL3\n\ndomino\n", "file", False, True)] == ["11/10", "11/10", "11"]
