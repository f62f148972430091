"""Files in which a row could pass for a comment, a label for cells, or several pieces for one.

The counts come from a plain search that shares no code with holey.
"""

import json
from pathlib import Path

import pytest

import holey_dist
from holey_dist.campaign.job.config import load_config
from holey_dist.errors import BadInput
from holey_dist.pieces.parsing import parse, pieces_in

FRAME = "####\n#00#\n####\n"
SPREADSHEET = "1,1,1\n1,,\n,,\n1,1,\n1,,\n,,\n1,1,\n"
LABELLED = "O\nOO\nOO\n\nT\nTTT\n.T.\n"
SIDE_BY_SIDE = " #    ##   #\n###   #    #\n\n ##   #\n ##   #\n      #\n"
LETTERED = "aabbb\nacccb\naddcb\ndddee\n"


@pytest.fixture
def job(tmp_path):
    def load(text):
        (tmp_path / "job.yaml").write_text(text)
        return load_config(str(tmp_path / "job.yaml"))

    return load


def block(text, indent):
    """The text as a YAML block scalar, which keeps its line breaks."""
    return "|\n" + "".join(f"{' ' * indent}{line}\n" for line in text.splitlines())


def refusal_of(read):
    with pytest.raises(BadInput) as refusal:
        read()
    return str(refusal.value)


@pytest.mark.parametrize(("text", "name"), [("###\n#0#\n###\n", "111/101/111"), ("####\n0#00\n", "1111/0100")])
def test_a_row_that_begins_with_a_hash_is_no_comment(holey, job, text, name):
    Path("piece.txt").write_text(text)
    assert name in holey("draw piece.txt")
    assert parse(text).name == name
    assert job(f"pieces:\n  - {block(text, 4)}").pieces == (parse(name),)


def test_a_ring_tiles_nothing(holey):
    Path("ring.txt").write_text("###\n#0#\n###\n")
    answer = json.loads(holey("solve ring.txt --json"))
    assert (answer["piece"], answer["answer"]) == ("111/101/111", "no")


def test_a_frame_keeps_its_middle_row(holey, job):
    Path("frame.txt").write_text(FRAME)
    assert json.loads(holey("solve domino --region frame.txt --count --json"))["count"] == 2
    assert holey_dist.solve("domino", f"region {FRAME} count").count == 2
    (question,) = job(f"pieces: [domino]\nquestions:\n  - region: {block(FRAME, 6)}").questions
    assert question.shape == "1111/1001/1111"


@pytest.mark.parametrize("row", ["#oo#", "#11#", "#ab#", "#oo"])
def test_a_row_with_another_mark_is_refused(holey, job, row):
    text = FRAME.replace("#00#", row)
    Path("frame.txt").write_text(text)
    assert "line 2" in holey("solve domino --region frame.txt --count", 2)
    assert "line 2" in refusal_of(lambda: holey_dist.solve("domino", f"region {text} count"))
    assert "line 2" in refusal_of(lambda: job(f"pieces: [domino]\nquestions:\n  - region: {block(text, 6)}"))


def test_yaml_does_not_take_a_row_that_has_zeros(job):
    assert "YAML takes '##0' as a comment" in refusal_of(lambda: job("pieces:\n  - 0##\n    ##0\n"))


@pytest.mark.parametrize(
    ("text", "members", "board", "count"),
    [(SPREADSHEET, "L4+L3+11", "3x3", 16), (LETTERED, "L4+L4+111/100/100+111/110+11", "4x5", 168)],
)
def test_a_set_that_has_one_sensible_reading(holey, job, text, members, board, count):
    Path("set.txt").write_text(text)
    meant = parse(f"{members} once")
    answer = json.loads(holey(f"solve --set set.txt --once --rect {board} --count --json"))
    assert (answer["piece"], answer["count"]) == (meant.name, count)
    assert holey_dist.piece_set(Path("set.txt"), once=True) == meant
    assert job("sets: [{file: set.txt, once: true}]").pieces == (meant,)


@pytest.mark.parametrize(
    ("text", "as_pictures", "meant"),
    [
        (LABELLED, "111/110+110/011/010", "11/11+111/010"),
        (SIDE_BY_SIDE, "111000100001/010000110001+110001/110001/000001", "111/010+11/10+11+11/11+111"),
    ],
)
def test_a_set_that_has_two_is_refused_with_both(holey, job, text, as_pictures, meant):
    Path("set.txt").write_text(text)
    for message in (
        holey("solve --set set.txt --once", 2),
        refusal_of(lambda: holey_dist.piece_set(Path("set.txt"))),
        refusal_of(lambda: job("sets: [{file: set.txt}]")),
    ):
        offers = [line.rpartition(": ")[2] for line in message.splitlines()[1:]]
        assert as_pictures in offers and meant in offers


def test_an_offer_can_replace_the_file(holey):
    Path("set.txt").write_text(SIDE_BY_SIDE)
    Path("set.txt").write_text(holey("solve --set set.txt --once", 2).rpartition(": ")[2])
    assert json.loads(holey("solve --set set.txt --once --rect 4x4 --count --json"))["count"] == 24


def test_a_marked_cell_of_a_matrix_is_named(holey, job):
    text = "[[1,2,0,1],[0,1,0,0]]"
    for message in (
        holey(f"draw '{text}'", 2),
        refusal_of(lambda: parse(json.loads(text))),
        refusal_of(lambda: job(f"pieces: [{text}]")),
    ):
        assert "'2' in" in message and "visible cell: 1101/0100" in message


def test_a_wide_piece_from_the_catalogue_of_drakou111(holey, job):
    assert "1111111111/0100000000" in holey("draw hex:xffc0.4000")
    assert job("pieces: [hex:xffc0.4000]").pieces == (parse("hex:xffc0.4000"),) == (parse("1111111111/01"),)


@pytest.mark.parametrize(
    ("text", "offer"),
    [
        ("121\n111\n\n11\n10", "111+11/10"),  # a row with a wrong digit, or a label
        ("11/10\n#####\n111/1", "11/10+11111+111/100"),  # a bar, or a rule between pieces
        ("aab\nbba\nbaa", "11+11/10+1+11/10"),  # a letter that is used for several pieces
        ("XXO\nXOO", "11/10"),  # a board in two letters, or O for a gap
        ("1,1,,1\n1,,,1\n\n1,1", "11/10+11+11"),  # an empty column of a spreadsheet
        ("1,1,1\n1,0,0\n0,0,0\n1,1,0", "111/100+11"),  # a row of zeros in the only picture
        ("Q5\nT4\nL3", "(no piece)"),  # a label, or a mistyped name
        ("1\n11/10\n\n2\n111/1", "11/10+111/100"),  # a label, or the monomino
    ],
)
def test_nothing_in_a_set_is_dropped_or_joined_on_a_guess(text, offer):
    message = refusal_of(lambda: pieces_in(text, "file", False, True))
    assert offer in [line.rpartition(": ")[2] for line in message.splitlines()[1:]]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("L\nL\nL\nLL\n\nVVV\nV\nV", "1111/1000 111/100/100"),
        ("# 1\n##.#\n.#.#\n\n# 2\n###\n.#.", "1101/0101 111/010"),
        ("#####\n# my set\n#####\n\n11/10\n# 111/1\n#1101\n101", "11/10 101"),
        ("Left\nXXXX\nX...\n\nRight\nXXX\n..X", "1111/1000 111/100"),
        ("a,a,b\na,b,b", "11/10 11/10"),
        ("(0,0) (0,1)\n(0,0) (0,2)", "11 101"),
    ],
)
def test_the_only_sensible_reading_is_taken(text, names):
    assert [piece.name for piece in pieces_in(text, "file", False, True)] == names.split()
