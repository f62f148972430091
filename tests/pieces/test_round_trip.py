"""Text in a documented notation is read as the shape that was written, or the refusal offers that reading."""

import random
from collections import Counter

import pytest

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import unspell
from holey_dist.pieces.parsing import parse, parse_figure, pieces_in
from holey_dist.pieces.piece import Piece
from tests.pieces import writer

ROUNDS = 2  # the number of random cases for each pair of marks


def offers(refusal):
    """The texts of the readings that a refusal shows."""
    return [line.rpartition(": ")[2] for line in str(refusal).split("\n")[1:]]


def copied(read, offer, *arguments):
    """Read an offered text, as if the user had copied it. Return None if it is empty or too large for a piece."""
    if offer == "(no piece)":
        return None
    try:
        return read(offer, *arguments)
    except BadInput as refusal:
        assert "the limit is" in str(refusal), offer
        return None


def dressed(rng, lines, share_with_comments=0.5):
    if rng.random() < share_with_comments:
        lines = writer.with_comments(rng, lines)
    if rng.random() < 0.3:
        lines = writer.padded(rng, lines)
    return rng.choice(["\n", "\r\n"]).join(lines) + rng.choice(["", "\n"])


def cases(seed):
    rng = random.Random(seed)
    return ((rng, marks) for marks in writer.MARKS for _ in range(ROUNDS))


def transposed(cells):
    return sorted((c, r) for r, c in cells)


@pytest.mark.parametrize("notation", writer.NOTATIONS)
def test_a_piece_and_a_figure(notation):
    outcomes = Counter()
    for rng, marks in cases(notation.__name__):
        cells = writer.random_shape(rng)
        text = dressed(rng, notation(rng, cells, marks))
        try:
            assert parse(text) == Piece.of(cells), text
            outcomes["read"] += 1
        except BadInput as refusal:
            assert Piece.of(cells) in [copied(parse, offer) for offer in offers(refusal)], (text, refusal)
            outcomes["refused"] += 1

        # The docs say that `1,0,1` is a column, but a spreadsheet writes a row in that way. So accept either for one
        # row.
        meant = [cells, transposed(cells)] if all(r == 0 for r, _ in cells) else [cells]
        try:
            assert list(parse_figure(text)) in meant, text
        except BadInput as refusal:
            assert any(list(parse_figure(offer)) in meant for offer in offers(refusal)), (text, refusal)
    assert outcomes["read"] > outcomes["refused"]


def read_or_offered(text, shapes, as_set):
    """True if the file is read as these shapes, and False if a refusal offers them. Anything else fails."""
    meant = [Piece.of(cells) for cells in shapes]
    try:
        assert pieces_in(text, "file", False, as_set) == meant, text
        return True
    except BadInput as refusal:
        offered = [copied(pieces_in, offer, "offer", False, as_set) for offer in offers(refusal)]
        # Where the whole file has too many readings, the refusal is about one of its blocks.
        wanted = [meant] if "the file has" in str(refusal) else [meant, *([piece] for piece in meant)]
        is_about_a_label = "as a label: (no piece)" in str(refusal)
        assert any(pieces in wanted for pieces in offered) or is_about_a_label, (text, refusal)
        return False


@pytest.mark.parametrize("notation", writer.NOTATIONS)
def test_a_file_of_many_pieces(notation):
    outcomes = Counter()
    for rng, marks in cases(notation.__name__):
        shapes = [writer.random_shape(rng, without_empty_rows=True) for _ in range(rng.randint(2, 4))]
        style = rng.choice([None, None, None, *writer.LABELS])
        # A size label above a list of coordinates would be read as one more cell.
        if style == "size" and notation is writer.coordinates:
            style = None
        has_own_letters = rng.random() < 0.2
        lines = []
        for index, cells in enumerate(shapes):
            own_marks = "ABCDE"[index] + marks[1] if has_own_letters else marks
            lines += [writer.label(style, index, cells)] if style else []
            lines += [*notation(rng, cells, own_marks), ""]
        # Add comments to few files, since a comment within a picture makes the picture ambiguous.
        text = dressed(rng, lines, share_with_comments=0.25)
        outcomes[read_or_offered(text, shapes, as_set=rng.random() < 0.5)] += 1
    # The required share is low, because one ambiguous picture is enough for a whole file to be refused.
    assert outcomes[True] > outcomes.total() / 4


def test_a_list_of_names_is_never_refused():
    rng = random.Random(0)
    for _ in range(100):
        shapes = [writer.random_shape(rng) for _ in range(rng.randint(1, 6))] + [unspell("11/10")]
        rng.shuffle(shapes)
        lines = [Piece.of(cells).name for cells in shapes]
        assert read_or_offered(dressed(rng, lines), shapes, as_set=rng.random() < 0.5)


def test_pictures_side_by_side_are_never_one_piece():
    for rng, marks in cases("side by side"):
        shapes = [writer.random_shape(rng, without_empty_rows=True) for _ in range(rng.randint(2, 3))]
        if all(len({r for r, _ in cells}) > 1 for cells in shapes):
            read_or_offered("\n".join(writer.side_by_side(shapes, marks, gap=5)), shapes, as_set=True)


@pytest.mark.parametrize("between", ["# another", "#next", "# ---", "-------", "======="])
def test_pictures_with_only_a_comment_or_a_ruler_between_them_are_never_one_piece(between):
    rng = random.Random(between)
    for marks in ["X.", "#.", "10", "o-", "■□"] * 6:
        shapes = [writer.random_shape(rng, without_empty_rows=True) for _ in range(2)]
        if all(len({r for r, _ in cells}) > 1 and len({c for _, c in cells}) > 1 for cells in shapes):
            first, second = (writer.drawn(cells, marks) for cells in shapes)
            lines = [*first, between, *second, "", "11/10"]
            with pytest.raises(BadInput) as refusal:
                pieces_in("\n".join(lines), "file", False, True)
            names = "+".join(Piece.of(cells).name for cells in shapes)
            assert {names, f"{names}+11/10"} & set(offers(refusal.value)), lines


@pytest.mark.parametrize("note", ["  <- top", " (Y)", "   Y pentomino", "\tfirst row", "  1"])
def test_a_row_of_hashes_with_a_note_is_never_dropped(note):
    rng = random.Random(note)
    for gap in ". " * 15:
        cells = writer.random_shape(rng, without_empty_rows=True)
        rows = writer.drawn(cells, "#" + gap, ragged=True)
        rows[rng.randrange(len(rows))] += note
        text = "\n".join(rows)
        for read in (parse, lambda text: pieces_in(text, "file", False, True)):
            with pytest.raises(BadInput):
                pytest.fail(f"{rows} is read as {read(text)}")


def test_a_bar_with_a_note_may_be_a_piece_but_a_heading_is_not():
    tromino = unspell("11/10")
    assert not read_or_offered("XX\nX\n\n####  I tetromino", [tromino, unspell("1111")], as_set=True)
    assert read_or_offered("## Trominoes\n\nXX\nX", [tromino], as_set=True)


def test_a_spreadsheet_with_decimal_commas():
    rng = random.Random(0)
    for _ in range(100):
        cells = writer.random_shape(rng, without_empty_rows=True)
        separator, field = rng.choice([(";", "{},0"), (";", "{},00"), ("\t", "{},0"), (",", '"{},0"')])
        rows = writer.grid(cells, "10")
        if len(rows) > 1 and len(rows[0]) > 2:
            assert list(parse_figure("\n".join(separator.join(map(field.format, row)) for row in rows))) == cells


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("####  <- top\n#..#\n####", "1111/1001/1111"),
        ("#### (Y)\n.#..", "1111/0100"),
        ("####   Y pentomino\n #", "1111/0100"),
        ("###\n # stem", "111/010"),
        ("###\n# #  <- legs", "111/101"),
        ("11/10,11/10", "11/10+11/10"),
        ("11,10;11,10", "11/10+11/10"),
        ('["11/10","11/10"]', "11/10+11/10"),
        ('[["11","10"],["11","10"]]', "11/10+11/10"),
        ("[[(0,0),(0,1)],[(2,0),(2,1)]]", "11+11"),
        ("0,0;1,0\n1,0;0,0", "10/01"),
    ],
)
def test_a_doubtful_text_is_refused_with_what_was_meant_on_offer(text, meant):
    for read in (parse, lambda text: pieces_in(text, "file", False, True)):
        with pytest.raises(BadInput) as refusal:
            read(text)
        assert meant in offers(refusal.value)


@pytest.mark.parametrize(
    "text", ["# L\nXX\nX\n# another\nXX\nX", "# L\n##\n#\n# another\n##\n#", "11/10\n# L\nXX\nX", "XX/X XX/X"]
)
def test_two_trominoes_are_on_offer(text):
    for as_set in (True, False):
        assert not read_or_offered(text, [unspell("11/10")] * 2, as_set)


def test_a_board_in_letters():
    rng = random.Random(0)
    for _ in range(300):
        height, width, letters = rng.randint(2, 5), rng.randint(2, 6), rng.sample("abcdoxLPTUXY", 4)
        board = [[letters[0]] * width for _ in range(height)]
        for letter in letters[1:]:
            r, c = rng.randrange(height - 1), rng.randrange(width - 1)
            for dr, dc in rng.sample([(0, 0), (0, 1), (1, 0), (1, 1)], rng.randint(2, 4)):
                board[r + dr][c + dc] = letter
        order = dict.fromkeys(mark for row in board for mark in row)
        shapes = [[(r, c) for r in range(height) for c in range(width) if board[r][c] == mark] for mark in order]
        if len({mark.upper() for mark in order}) > 1:
            text = dressed(rng, list(map(rng.choice(["", "", " ", ","]).join, board)))
            read_or_offered(text, shapes, as_set=True)
