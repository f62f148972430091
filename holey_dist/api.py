"""The functions that `holey_dist` offers to scripts and notebooks. See docs/python.md."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from holey_dist.answer import Answer, Tiling
from holey_dist.certificates.tiling import check_tiling
from holey_dist.errors import BadInput
from holey_dist.pieces.notation import parse
from holey_dist.pieces.piece import Piece
from holey_dist.quantities import duration
from holey_dist.questions.question import ANY, Question
from holey_dist.questions.spelling import parse_question

if TYPE_CHECKING:
    import pyarrow as pa

    from holey_dist.storage.sources import Source

ANY_SECONDS = 60


def solve(
    piece: Piece | str,
    question: Question | str = "any",
    *,
    engine: str | None = None,
    seconds: float | str | None = None,
) -> Answer:
    """Answer a question, such as "width 20" or "rect 6x6 count", in this process.

    `seconds` is a number or a time such as "10m". When it runs out, the answer is "undecided".
    """
    from holey_dist.campaign import in_process

    piece = piece if isinstance(piece, Piece) else parse(piece)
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
    from holey_dist.storage import reader as audit

    return audit.verify(os.fspath(subject))


def load(*paths: str | os.PathLike[str]) -> "pa.Table":
    """The merged bound table of run folders, published results and certificates: one row for each piece."""
    from holey_dist.report.table import arrow_table

    source = merged(paths)
    return arrow_table(source.facts, source.pieces, source.labels)


def merged(paths: Iterable[str | os.PathLike[str]]) -> "Source":
    """All that the paths hold. Where labels differ the first wins, and a title stays only if there is just one."""
    from holey_dist.storage.sources import Source, load_source

    sources = [load_source(os.fspath(path)) for path in paths]
    titles = {source.title for source in sources if source.title}
    return Source(
        [fact for source in sources for fact in source.facts],
        [piece for source in sources for piece in source.pieces],
        {piece: label for source in reversed(sources) for piece, label in source.labels.items()},
        titles.pop() if len(titles) == 1 else None,
    )
