"""The functions that `holey_dist` offers to scripts and notebooks. See docs/python.md."""

import os
from collections.abc import Iterable, Iterator
from operator import index
from typing import TYPE_CHECKING, NamedTuple

from holey_dist import quantities
from holey_dist.answer import Answer, Tiling, answer_of
from holey_dist.bounds.effort import Effort
from holey_dist.bounds.knowledge import STATUSES
from holey_dist.certificates.tiling import check_tiling
from holey_dist.collector import rare_collections
from holey_dist.errors import BadInput, Failure, say
from holey_dist.pieces.cells import Cell, Copy
from holey_dist.pieces.parsing import PieceLike, parse
from holey_dist.pieces.piece import NO_FLIPS, Piece
from holey_dist.pieces.shard import Shard
from holey_dist.platforms import explaining_missing_modules
from holey_dist.quantities import duration
from holey_dist.questions.aims import aims_named
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.questions.spelling import parse_question

if TYPE_CHECKING:
    import pyarrow as pa

ANY_SECONDS = 60  # the default time limit of a question that has no size, such as "any"

Path = str | os.PathLike[str]
Paths = Path | Iterable[Path]


class Run(NamedTuple):
    """What `run` returns: the run's folder, and whether its job is finished."""

    folder: str
    finished: bool  # nothing is left to do


class Known(NamedTuple):
    """What some paths hold about one piece."""

    facts: list[Fact]
    effort: Effort | None = None


@explaining_missing_modules()
def solve(
    piece: PieceLike,
    question: Question | str = "any",
    *,
    engine: str | None = None,
    seconds: float | str | None = None,
    known: Paths = (),
    without: Iterable[str] = (),
    given: Iterable[Iterable[Cell]] | None = None,
    aims: str | Iterable[str] = (),
) -> Answer:
    """Answer a question, such as "width 20" or "rect 6x6 count", in this process.

    `seconds` is a number or a time such as "10m". When that time runs out, the answer is "undecided". The search
    begins with the facts at the paths in `known`, or with the `given` copies in place. For the question "any", `aims`
    limits the search to some of "find", "refute", "bound" and "confirm".
    """
    from holey_dist.campaign import looking

    piece, question = _read(piece, question)
    limit = time_limit(question, _seconds(seconds))
    aims = aims_named(aims)
    if given is None:
        facts, effort = read_known(known, [piece], without)[piece]
        search_result = looking.look(piece, question, engine, limit, facts, aims=aims, effort=effort)
        return answer_of(piece, question, search_result)
    if _listed(known) or aims:
        raise BadInput("given copies do not go with known facts, or with aims")
    return answer_of(piece, question, looking.extend(piece, question, _copies(given), engine, limit))


def _copies(given: Iterable[Iterable[Cell]]) -> list[Copy]:
    try:
        return [tuple(sorted((index(r), index(c)) for r, c in copy)) for copy in given]
    except (TypeError, ValueError):
        raise BadInput("given is a list of copies, each a list of (row, column) cells") from None


def _seconds(time: float | str | None) -> float | None:
    seconds = duration(time) if isinstance(time, str) else time
    if seconds is not None and not seconds > 0:
        raise BadInput("the time must be more than zero")
    return seconds


def _listed(paths: Paths) -> list[str]:
    try:
        return [os.fspath(paths)] if isinstance(paths, str | os.PathLike) else [os.fspath(path) for path in paths]
    except TypeError:
        raise BadInput(f"a path is text or a Path, and {str(paths)[:60]} is not a path or a list of paths") from None


def read_known(paths: Paths, pieces: list[Piece], without: Iterable[str]) -> dict[Piece, Known]:
    """What these paths hold about each piece. The facts are checked as they would be for a run."""
    if not (listed := _listed(paths)):
        return {piece: Known([]) for piece in pieces}
    from holey_dist.storage.reader import Reader

    found = Reader(certifying=True, only=set(pieces), without=without).read(listed).sound()
    if trusted := found.on_trust():
        say(trusted)
    return {piece: Known(found.knowledge(piece).facts, found.efforts.get(piece)) for piece in pieces}


def _read(piece: PieceLike, question: Question | str) -> tuple[Piece, Question]:
    """Parse a piece and a question. If the piece is written as one-sided, so is a second piece in the question."""
    parsed = parse(piece)
    if not isinstance(question, Question | str):
        raise BadInput(f"a question is text, such as 'rect 6x6', not {type(question).__name__}")
    one_sided = parsed.one_sided or (isinstance(piece, str) and piece.rstrip().lower().endswith(NO_FLIPS))
    return parsed, parse_question(question, one_sided) if isinstance(question, str) else question


def time_limit(question: Question, seconds: float | None) -> float | None:
    """The time limit. Only a question with no size and no board gets one by default, since it may never be settled."""
    return ANY_SECONDS if seconds is None and not (question.size or question.region) else seconds


@explaining_missing_modules()
def tilings(piece: PieceLike, question: Question | str, *, distinct: bool = False) -> Iterator[tuple[Copy, ...]]:
    """Yield each tiling of a board, such as "rect 3x20" or "scale 2". A tiling is given as the tuple of its copies.

    With `distinct`, tilings that a symmetry of the board maps to each other are listed only once.
    """
    from holey_dist.campaign.listing import Listing

    piece, question = _read(piece, question)
    return iter(Listing(piece, question, distinct or question.distinct))


@explaining_missing_modules()
def verify(
    subject: Answer | Tiling | Path,
    *,
    pieces: str | Piece | Iterable[PieceLike] = (),
    recheck: bool = False,
    only_unconfirmed: bool = False,
    up_to: int | str | None = None,
    seconds: float | str | None = None,
    workers: int | None = 1,
    address: str | None = None,
) -> int:
    """Check an answer, a tiling, or all the facts at a path, and return their number. Raises `Failure` if one fails.

    The options are those of `holey verify`. A recheck prints its plan and its outcome on standard error.
    """
    if not recheck and (only_unconfirmed or workers != 1 or (up_to, seconds, address) != (None, None, None)):
        raise BadInput("only_unconfirmed, up_to, seconds, workers and address go with recheck=True")
    named = tuple(dict.fromkeys(map(parse, [pieces] if isinstance(pieces, str | Piece) else pieces)))
    if isinstance(subject, Tiling):
        copies = [[(r, c) for r, c in copy] for copy in subject.copies]  # a user's cells may be lists
        check_tiling(subject.piece, subject.height, subject.width, copies)
        return 1
    if not isinstance(subject, Answer | str | os.PathLike):
        raise BadInput(f"verify takes a tiling or a path, not {type(subject).__name__}")
    from holey_dist.publishing.sieve_sample import check_samples
    from holey_dist.storage.reader import Reader

    reader = Reader(thorough=True, only=set(named) or None)
    if isinstance(subject, Answer):
        found = reader.add_answer(subject.to_json()).read([]).require(named)
    else:
        found = reader.read([os.fspath(subject)]).require(named)
    if not found.problems:
        check_samples(found)
    if recheck and not found.problems:
        from holey_dist.publishing.recheck import recheck as seek_opinions
        from holey_dist.publishing.recheck_plan import RECHECK_SECONDS, Recheck

        limit = None if up_to is None else quantities.side_limit(str(up_to))
        cores = None if workers is None else quantities.workers(str(workers))
        request = Recheck(named, only_unconfirmed, limit, _seconds(seconds) or RECHECK_SECONDS, cores, address)
        say("\n".join(seek_opinions(found, request, say)))
    if found.problems:
        raise Failure("\n".join(map(str, found.problems)))
    return 1 if isinstance(subject, Answer) else len(found.basis)


@explaining_missing_modules()
@rare_collections()
def load(*paths: Path, without: Iterable[str] = ()) -> "pa.Table":
    """The merged bound table of run folders, published results and certificates: one row for each piece.

    The claims that rest on the methods in `without` are left out.
    """
    from holey_dist.report.entries import entries_of
    from holey_dist.report.table import arrow_table, missing_from_table
    from holey_dist.storage import reader

    table = arrow_table(entries_of(reader.load(*(os.fspath(path) for path in paths), without=without)))
    say(missing_from_table(table))
    return table


@explaining_missing_modules()
def run(
    job: Path,
    *,
    out: Path | None = None,
    seconds: float | str | None = None,
    known: Paths = (),
    only: str | None = None,
    workers: int | None = None,
    address: str | None = None,
    disk: str | None = None,
    without: Iterable[str] = (),
    aims: str | Iterable[str] = (),
    shard: str | None = None,
) -> Run:
    """Start or resume a job, as `holey run` does. A signal saves the work, and then raises `KeyboardInterrupt`."""
    from holey_dist.campaign.run import start

    if only not in (None, *STATUSES):
        raise BadInput(f"only takes {', '.join(STATUSES)} or None, not {only!r}")
    cores = None if workers is None else quantities.workers(str(workers))
    folder = None if out is None else os.fspath(out)
    disk_bytes = None if disk is None else quantities.disk(str(disk))
    own_shard = None if shard is None else Shard.parse(str(shard))
    ending = start.run(
        os.fspath(job),
        out=folder,
        seconds=_seconds(seconds),
        workers=cores,
        address=address,
        known=_listed(known),
        disk=disk_bytes,
        without=without,
        only=only,
        aims=aims,
        shard=own_shard,
    )
    if ending.signal:
        raise KeyboardInterrupt
    ending.check()
    return Run(ending.folder, ending.finished)


@explaining_missing_modules()
def publish(
    *paths: Path,
    out: Path,
    title: str | None = None,
    seconds: float | str = 600,
    archive: bool = False,
    certified: bool = False,
    without: Iterable[str] = (),
) -> "pa.Table":
    """Add the facts at these paths to a published folder, as `holey publish` does, and return its bound table."""
    from holey_dist.publishing.publish import publish_paths
    from holey_dist.report.table import arrow_table

    if not paths:
        raise BadInput("publish takes at least one path")
    limit = _seconds(seconds) or 0
    return arrow_table(publish_paths(_listed(paths), os.fspath(out), limit, say, certified, title, archive, without))
