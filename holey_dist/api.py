"""The functions that `holey_dist` offers to scripts and notebooks. See docs/python.md."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from holey_dist.answer import Answer
from holey_dist.errors import BadInput
from holey_dist.pieces.notation import parse
from holey_dist.pieces.piece import Piece
from holey_dist.quantities import duration
from holey_dist.questions.question import ANY, Question
from holey_dist.questions.spelling import parse_question
from holey_dist.text import quoted, suggestion

if TYPE_CHECKING:
    import pyarrow as pa

    from holey_dist.campaign.sources import Source

ANY_SECONDS = 60  # "any" has no end for a hard piece, so it alone has a time limit by default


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
    from holey_dist.campaign import local
    from holey_dist.engines.dispatch import ENGINES, answers

    piece = parse(piece) if isinstance(piece, str) else piece
    question = parse_question(question) if isinstance(question, str) else question
    seconds = duration(seconds) if isinstance(seconds, str) else seconds
    if seconds is not None and not seconds > 0:
        raise BadInput("the time must be more than zero")
    if engine is not None and engine not in ENGINES:
        raise BadInput(f"unknown engine {quoted(engine)}; {suggestion(engine, ENGINES)}")
    if engine and question != ANY and not answers(engine, question):
        able = " or ".join(other for other in ENGINES if answers(other, question))
        raise BadInput(f"the {engine} engine does not answer '{question}'; use {able}")
    if question == ANY and seconds is None:
        seconds = ANY_SECONDS
    return Answer(piece, question, local.solve(piece, question, engine, seconds))


def load(*paths: str | os.PathLike[str]) -> "pa.Table":
    """The merged bound table of run folders, published results and certificates: one row for each piece."""
    from holey_dist.report.table import arrow_table

    source = merged(paths)
    return arrow_table(source.facts, source.pieces, source.labels)


def merged(paths: Iterable[str | os.PathLike[str]]) -> "Source":
    """All that the paths hold. Where labels differ the first wins, and a title stays only if there is just one."""
    from holey_dist.campaign.sources import Source, load_source

    sources = [load_source(os.fspath(path)) for path in paths]
    titles = {source.title for source in sources if source.title}
    return Source(
        [fact for source in sources for fact in source.facts],
        [piece for source in sources for piece in source.pieces],
        {piece: label for source in reversed(sources) for piece, label in source.labels.items()},
        titles.pop() if len(titles) == 1 else None,
    )
