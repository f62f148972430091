"""The functions that `holey_dist` offers to scripts and notebooks. See docs/python.md."""

import os
from typing import TYPE_CHECKING

from holey_dist.answer import Answer, Tiling
from holey_dist.certificates.tiling import check_tiling
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.notation import PieceLike, parse
from holey_dist.quantities import duration
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.question import Question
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

    piece = parse(piece)
    if not isinstance(question, Question | str):
        raise BadInput(f"a question is text, such as 'rect 6x6', not {type(question).__name__}")
    question = parse_question(question) if isinstance(question, str) else question
    seconds = duration(seconds) if isinstance(seconds, str) else seconds
    if seconds is not None and not seconds > 0:
        raise BadInput("the time must be more than zero")
    return Answer(piece, question, in_process.solve(piece, question, engine, time_limit(question, seconds)))


def time_limit(question: Question, seconds: float | None) -> float | None:
    """Whether any rectangle tiles may never be settled, so that question alone has a limit by default."""
    return ANY_SECONDS if question == ANY and seconds is None else seconds


def verify(subject: Tiling | str | os.PathLike[str]) -> int:
    """Check a tiling, or all at a path, and return the number of facts. Raises `Failure` if one does not hold."""
    if isinstance(subject, Tiling):
        check_tiling(subject.piece, subject.height, subject.width, subject.copies)
        return 1
    if not isinstance(subject, str | os.PathLike):
        raise BadInput(f"verify takes a tiling or a path, not {type(subject).__name__}")
    from holey_dist.storage.reader import Reader

    found = Reader(thorough=True).read([os.fspath(subject)])
    if found.problems:
        raise Failure("\n".join(map(str, found.problems)))
    return len(found.basis)


def load(*paths: str | os.PathLike[str]) -> "pa.Table":
    """The merged bound table of run folders, published results and certificates: one row for each piece."""
    from holey_dist.report.table import arrow_table
    from holey_dist.storage import reader

    found = reader.load(*(os.fspath(path) for path in paths))
    return arrow_table(found.facts, found.pieces, found.labels)
