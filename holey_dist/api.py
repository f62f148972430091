"""The functions that `holey_dist` offers to scripts and notebooks. See docs/python.md."""

import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from holey_dist.answer import Answer, Tiling
from holey_dist.certificates.tiling import check_tiling
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.parsing import PieceLike, parse
from holey_dist.pieces.piece import NO_FLIPS, Piece
from holey_dist.quantities import duration
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.spelling import parse_question

if TYPE_CHECKING:
    import pyarrow as pa

ANY_SECONDS = 60


def solve(
    piece: PieceLike,
    question: Question | str = "any",
    *,
    engine: str | None = None,
    seconds: float | str | None = None,
) -> Answer:
    """Answer a question, such as "width 20" or "rect 6x6 count", in this process.

    `seconds` is a number or a time such as "10m". When it runs out, the answer is "undecided".
    """
    from holey_dist.campaign import in_process

    piece, question = _read(piece, question)
    seconds = duration(seconds) if isinstance(seconds, str) else seconds
    if seconds is not None and not seconds > 0:
        raise BadInput("the time must be more than zero")
    return Answer(piece, question, in_process.solve(piece, question, engine, time_limit(question, seconds)))


def _read(piece: PieceLike, question: Question | str) -> tuple[Piece, Question]:
    """If the piece is written as one-sided, so is the second piece of the question."""
    parsed = parse(piece)
    if not isinstance(question, Question | str):
        raise BadInput(f"a question is text, such as 'rect 6x6', not {type(question).__name__}")
    one_sided = parsed.one_sided or (isinstance(piece, str) and piece.rstrip().lower().endswith(NO_FLIPS))
    return parsed, parse_question(question, one_sided) if isinstance(question, str) else question


def time_limit(question: Question, seconds: float | None) -> float | None:
    """A question without a size or a board may never be settled, so those alone have a limit by default."""
    return ANY_SECONDS if seconds is None and not (question.size or question.region) else seconds


def tilings(piece: PieceLike, question: Question | str, *, distinct: bool = False) -> Iterator[tuple[Copy, ...]]:
    """Each tiling of a board, such as "rect 3x20" or "scale 2", as its copies.

    With `distinct`, just one of those that a symmetry of the board exchanges.
    """
    from holey_dist.engines.bitboard import listing

    piece, question = _read(piece, question)
    if not question.kind.countable or question.symmetry:
        raise BadInput("only the tilings of a rectangle, a scale or a region can be listed, and with no symmetry")
    if objection := question.kind.objection(question, piece):
        raise BadInput(objection)
    board = question.board(piece)
    found = listing.tilings(Tiles.of(piece), board, distinct or question.distinct)
    return found if board.packed or piece.adds_up_to(board.area) else iter(())


def verify(subject: Answer | Tiling | str | os.PathLike[str]) -> int:
    """Check an answer, a tiling, or all the facts at a path, and return how many. Raises `Failure` if one fails."""
    if isinstance(subject, Tiling):
        check_tiling(subject.piece, subject.height, subject.width, subject.copies)
        return 1
    if not isinstance(subject, Answer | str | os.PathLike):
        raise BadInput(f"verify takes a tiling or a path, not {type(subject).__name__}")
    from holey_dist.storage.reader import Reader

    reader = Reader(thorough=True)
    found = (
        reader.add_answer(subject.to_json()).read([])
        if isinstance(subject, Answer)
        else reader.read([os.fspath(subject)])
    )
    if found.problems:
        raise Failure("\n".join(map(str, found.problems)))
    return 1 if isinstance(subject, Answer) else len(found.basis)


def load(*paths: str | os.PathLike[str], without: Iterable[str] = ()) -> "pa.Table":
    """The merged bound table of run folders, published results and certificates: one row for each piece.

    What rests on the methods in `without` is set aside.
    """
    from holey_dist.report.entries import entries_of
    from holey_dist.report.table import arrow_table
    from holey_dist.storage import reader

    return arrow_table(entries_of(reader.load(*(os.fspath(path) for path in paths), without=without)))
