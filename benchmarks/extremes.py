"""Command lines of `holey solve`, drawn from every kind of question, with pieces and sizes up to the limits."""

import random
from collections.abc import Iterator
from itertools import product

from holey_dist.engines.table import engines_for, names
from holey_dist.errors import BadInput
from holey_dist.pieces.cells import spell
from holey_dist.pieces.parsing import piece_set
from holey_dist.pieces.piece import MAX_PIECE_CELLS, MAX_PIECE_SIDE
from holey_dist.pieces.sets import MAX_MEMBERS
from holey_dist.questions.kind import KINDS, MAX_LONG_SIDE, MAX_SIDE, Kind
from holey_dist.questions.question import Question

MEMORY = 2 << 30  # the bytes of address space within which each command must run


def lines(seed: int) -> Iterator[list[str]]:
    """Random command lines: one with no question, one for each kind that has an option, and some with more options."""
    chance = random.Random(seed)
    for kind in [None, *(kind for _, kind in sorted(KINDS.items()) if kind.help)]:
        pieces = _subject(chance, sets=not kind or len(kind.takes) > 1)
        yield ["solve", *pieces, *(_question(chance, kind, pieces) if kind else [])]
    side = str(_size(chance, MAX_SIDE))
    yield ["solve", *_subject(chance, sets=False), "--engine", chance.choice(names())]
    yield ["solve", *_subject(chance, sets=True), "--one-sided"]
    yield ["solve", *_subject(chance, sets=True), "--all-used"]
    yield ["solve", *_subject(chance, sets=True), "--once", "--pack", "--rect", f"{side}x{side}"]
    yield ["solve", *_subject(chance, sets=True) * chance.choice([1, 6]), "--once"]
    yield ["solve", *_subject(chance, sets=False), "--rect", f"{_size(chance, 32)}x{side}", "--count", "--distinct"]
    yield ["solve", *_subject(chance, sets=True), "--width", str(_size(chance, 32)), "--count", "--terms", side]
    yield ["solve", *_subject(chance, sets=True), "--primes", "all"]
    yield from longest_lines(seed)


def longest_lines(seed: int) -> Iterator[list[str]]:
    """Two command lines: a random question about a piece of the greatest span, and a rectangle of extreme length."""
    chance = random.Random(seed)
    kind = chance.choice([kind for _, kind in sorted(KINDS.items()) if kind.help])
    piece = [f"rows:{_piece(chance, chance.choice([5, 12, MAX_PIECE_CELLS]), MAX_PIECE_SIDE)}"]
    yield ["solve", *piece, *_question(chance, kind, piece)]
    pieces = _subject(chance, sets=True)
    # The length is a multiple of the first piece's cells. Otherwise the area alone would answer most questions.
    length = MAX_LONG_SIDE - MAX_LONG_SIDE % pieces[0].count("1")
    options = chance.choice([[], [], ["--count"], ["--symmetry", "half"], ["--all-used"]])
    yield ["solve", *pieces, "--rect", f"{_size(chance, MAX_SIDE)}x{length}", *options]


def _piece(chance: random.Random, cells: int, side: int) -> str:
    box = list(product(range(side), range(side)))
    return spell(tuple(sorted({box[0], box[-1], *chance.sample(box, min(cells, len(box)) - 2)})))


def _subject(chance: random.Random, sets: bool) -> list[str]:
    """The arguments that name a random piece or, if `sets` is true, perhaps a set.

    The choices include sparse pieces, which have the most placements for their number of cells. They also include
    pieces of up to 7 cells, for which the learning search needs only one word for each cell.
    """
    cells, side = (
        chance.choice([5, 7, 12, 12, 30, MAX_PIECE_CELLS]),
        chance.choice([4, 8, 9, 12, 16, 16, 16]),
    )
    number = chance.choice([1, 1, 1, 1, 2, 8, 64, MAX_MEMBERS]) if sets else 1
    return [f"rows:{_piece(chance, cells, side)}" for _ in range(number)]


def _size(chance: random.Random, limit: int) -> int:
    return chance.choice([limit, chance.randint(1, limit), round(limit ** chance.random())])


def _question(chance: random.Random, kind: Kind, pieces: list[str]) -> list[str]:
    size, cells = [_size(chance, kind.limit) for _ in kind.sizes], pieces[0].count("1")
    # Round the size to a multiple of the piece's cells. Otherwise the area alone would answer most questions.
    if size and size[0] >= cells:
        size[0] -= size[0] % cells
    words, shape = [f"--{kind.name}"], None
    if kind.shape == "figure":
        shape = "/".join(["1" * cells * (_size(chance, kind.limit // cells))] * _size(chance, kind.limit // 2))
    elif kind.shape:
        shape = _subject(chance, sets=False)[0]
    elif kind.name == "scale":
        size = [_size(chance, kind.limit // (pieces[0].count("/") + 1))]
    words += filter(None, [shape or "x".join(map(str, size))])
    count = kind.countable and chance.random() < 0.3
    symmetry = chance.choice([None, None, {"rect": "half", "period": "quarter"}.get(kind.name)]) if not count else None
    words += ["--count"] * count + ["--symmetry", symmetry or ""] * bool(symmetry)
    try:
        able = engines_for(Question(kind.name, tuple(size), symmetry, count, shape), piece_set(pieces))
    except BadInput:
        able = []
    engine = chance.choice([None, *able])
    return [*words, "--engine", engine] if engine else words


def brief(line: list[str]) -> str:
    pieces = [word for word in line[1:] if word.startswith("rows:")]
    rest = " ".join(word if len(word) < 20 else "..." for word in line[1:] if word not in pieces)
    return f"{len(pieces)} of {pieces[0].count('1')} cells in {pieces[0].count('/') + 1} rows {rest}".strip()
