"""`holey status`: the open pieces of a folder, what has been tried on them, and the open questions of a run."""

import argparse
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from holey_dist.bounds.effort import Effort, Efforts, efforts_in
from holey_dist.bounds.forecast import Forecast, time_on_widths
from holey_dist.bounds.knowledge import STATUSES, Knowledge
from holey_dist.cli.legend import legend
from holey_dist.cli.values import read_piece
from holey_dist.columns import columns
from holey_dist.errors import BadInput, say
from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.quantities import workers
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry
from holey_dist.resources import usable_cores
from holey_dist.text import noun_for

if TYPE_CHECKING:
    from holey_dist.report.entries import Entry
    from holey_dist.storage.store import Store

# `status` tests the checksums of at most this many bytes of subproblems and states. A run that resumes tests them all.
_AUDIT_BYTES = 256 << 20
_MAX_ROWS = 20  # the most open questions that are listed


class _OpenQuestion(NamedTuple):
    inquiry: Inquiry
    row: dict[str, Any]  # the inquiry's row in the checkpoint


@dataclass
class _Folder:
    """What a folder holds. Only a run folder has open questions."""

    heading: str
    entries: list["Entry"]
    efforts: Efforts
    title: str | None = None
    questions: list[Question] = field(default_factory=list)  # those that the job lists
    open_questions: list[_OpenQuestion] = field(default_factory=list)
    is_running: bool = False


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = "a run folder, whose run may be going on, or a folder of published results; a path or a URI"
    parser.add_argument("folder", metavar="DIR", help=what)
    parser.add_argument("--only", choices=STATUSES, help="keep to the pieces with this status")
    parser.add_argument("--piece", metavar="PIECE", help="show all that has been tried on this piece, and its forecast")
    parser.add_argument(
        "--workers", type=workers, metavar="N", help="make the forecasts for this many cores (default: this machine's)"
    )
    parser.epilog = """examples:
  holey status results/runs/unknown_pieces
  holey status results/unexplored --only unknown
  holey status results/unknown_pieces --piece 1110/1001 --workers 64"""


def execute(args: argparse.Namespace) -> int:
    from pyarrow.fs import FileType

    from holey_dist.storage.ledger.layout import holds_run
    from holey_dist.storage.store import Store

    if args.only and args.piece is not None:
        raise BadInput("--only chooses among all the pieces, so it does not go with --piece")
    piece = None if args.piece is None else read_piece(args.piece)
    store = Store.of(args.folder)
    if store.kind() == FileType.NotFound:
        raise BadInput(f"{store.label} does not exist")
    if store.kind() != FileType.Directory:
        raise BadInput(f"{store.label} is not a folder; `holey report` reads single files")
    folder = _read_run(store) if holds_run(store, store.entries()) else _read_results(args.folder, store, piece)
    cores = args.workers or usable_cores()
    parts = _about_one(folder, piece, store.label, cores) if piece else _about_all(folder, args.only, cores)
    definitions = "\n".join(legend("\n".join(parts)))
    print("\n\n".join(filter(None, [folder.heading, *parts, definitions])))
    return 0


def _read_run(store: "Store") -> _Folder:
    from holey_dist.campaign.run.progress import clock, counted
    from holey_dist.report.entries import entries
    from holey_dist.storage.ledger.snapshot import read_snapshot
    from holey_dist.storage.lock import writer
    from holey_dist.storage.reader import Reader
    from holey_dist.storage.shards import from_records, missing_in_words

    snapshot = read_snapshot(store, _AUDIT_BYTES)
    holder = writer(store)  # the process that is writing the folder now, if there is one
    manifest = snapshot.manifest
    summary = manifest.summary
    say(Reader().add_run(store, snapshot.facts).read([]).sound().on_trust())
    heading = f"{store.label}: running ({holder})\n" if holder else f"{store.label}: not running\n"
    if not manifest.checkpoint and not snapshot.facts:
        return _Folder(heading + "It has no checkpoint yet.", [], {})
    age = clock(max(time.time() - manifest.time, 0))
    checkpoint = f"Checkpoint {manifest.checkpoint:,}, {age} ago" if manifest.checkpoint else "No checkpoint"
    heading += (
        f"{checkpoint}: "
        f"{counted(len(snapshot.facts), 'fact')}, {counted(len(snapshot.inquiries), 'open question')}, "
        f"{counted(sum(row['open'] for row in snapshot.inquiries), 'open subproblem')}, "
        f"{clock(summary.get('core_seconds', 0))} of core time"
    )
    labels = {piece: label for piece, label in snapshot.pieces.items() if label}
    missing_shards = missing_in_words(from_records(summary.get("shards", ())))
    rows = entries(snapshot.facts, (), labels, snapshot.asked, missing_shards)
    questions = [Question.from_text(text) for text in summary.get("questions", ())]
    open_questions = [
        _OpenQuestion(Inquiry(subject_named(row["piece"]), Question.from_text(row["question"]), row["engine"]), row)
        for row in snapshot.inquiries
    ]
    efforts = efforts_in(summary)
    # Add the time of the open questions to the record of efforts. They may be older than that record, or come from a
    # job that keeps no such record.
    for inquiry, row in open_questions:
        spent = Effort(widths=time_on_widths([(inquiry.question, row["seconds"])]))
        efforts[inquiry.piece] = spent.merged(efforts.get(inquiry.piece, spent))
    return _Folder(heading, rows, efforts, summary.get("title"), questions, open_questions, bool(holder))


def _read_results(path: str, store: "Store", piece: Piece | None) -> _Folder:
    from holey_dist.campaign.run.progress import counted
    from holey_dist.report.entries import entries_of
    from holey_dist.storage.reader import Reader

    subjects = [piece, LargeClass.holding(piece) or piece] if piece else None
    found = Reader(only=subjects).read([path]).sound()
    say(found.on_trust())
    facts = sum(piece in (None, fact.piece) for fact in found.basis)
    heading = f"{store.label}: {counted(facts, 'fact')}" + (f" about {piece}" if piece else "")
    rows = [entry for entry in entries_of(found) if subjects is None or entry.piece in subjects]
    # The path may hold several folders. One of them may have settled a board or a width that another still lists.
    useful = {entry.piece: found.efforts.get(entry.piece, Effort()).still_useful(entry.knowledge) for entry in rows}
    return _Folder(heading, rows, {piece: effort for piece, effort in useful.items() if effort}, found.title)


def _about_all(folder: _Folder, only: str | None, cores: int) -> list[str]:
    from holey_dist.cli.outlook import one_line_each
    from holey_dist.report.table import render

    if not folder.entries:
        return []
    rows = [entry for entry in folder.entries if only in (None, entry.status)]
    if not rows:
        return [f"None of its pieces is {only}."]
    # With `--only solved`, what is open about a piece is whether its rectangle is minimal.
    listed_status = "solved" if only == "solved" else "unknown"
    searched = (entry.knowledge for entry in rows if ANY in entry.asked and entry.status != "sieved")
    unsettled = [knowledge for knowledge in searched if knowledge.status == listed_status and not knowledge.minimal]
    if folder.questions:
        # A job that lists its questions does not try to settle its pieces. So show only the pieces with a forecast.
        unsettled = list(filter(Forecast.of, unsettled))
    return [
        one_line_each(unsettled, folder.efforts, cores) if unsettled else "",
        render(rows, title=folder.title).rstrip(),
        answers({entry.piece: entry.knowledge for entry in rows}, folder.questions) if folder.questions else "",
        _open_questions(folder, rows),
    ]


def _about_one(folder: _Folder, piece: Piece, label: str, cores: int) -> list[str]:
    from holey_dist.cli.outlook import all_that_was_tried

    entry = next((entry for entry in folder.entries if entry.piece == piece), None)
    sieve = next((one.sieve for one in folder.entries if one.sieve and one.sieve.refutes(piece)), None)
    if sieve and (entry is None or entry.is_sieved):
        return [
            f"{piece}: sieved. The sieve of {sieve.subject} has found that it tiles no rectangle.\n"
            f"No certificate is stored. To get one:  holey solve {piece}"
        ]
    if entry is None:
        raise BadInput(f"{label} holds nothing about {piece}")
    effort = folder.efforts.get(piece, Effort())
    return [all_that_was_tried(entry.knowledge, effort, cores), _open_questions(folder, [entry])]


def answers(knowledge_of: Mapping[Piece, Knowledge], questions: Iterable[Question]) -> str:
    """A table of the questions that a job lists, each with its answer and its count or the size of its tiling."""
    from holey_dist.bounds.findings.finding import WORDS
    from holey_dist.bounds.findings.table import GOALS
    from holey_dist.certificates.numbers import digits

    rows = [("piece", "question", "answer", "")]
    questions = list(questions)
    for piece, knowledge in knowledge_of.items():
        for question in questions:
            if goal := GOALS.get(question.kind):
                finding = goal(knowledge, question)
                rows.append((piece.name, question.brief, WORDS[finding.answer], finding.brief))
                continue
            fact = next(iter(knowledge.about(question)), None)
            detail = ""
            if fact and fact.count is not None and question.count:
                detail = f"{digits(fact.count)} {noun_for(fact.count, 'tiling')}"
            elif fact and fact.size and not question.region:
                detail = "{}x{}".format(*sorted(fact.size))
            rows.append((piece.name, question.brief, WORDS[knowledge.answer(question)], detail))
    return columns(rows)


def _open_questions(folder: _Folder, entries: list["Entry"]) -> str:
    """A table of the open questions about these pieces: first the running ones, and then by the time spent on each."""
    from holey_dist.campaign.run.progress import reached, rounded

    entry_of = {entry.piece: entry for entry in entries}
    chosen = [one for one in folder.open_questions if one.inquiry.piece in entry_of]
    if not chosen:
        return ""
    chosen.sort(key=lambda one: (not (folder.is_running and one.row["running"]), -one.row["seconds"]))
    rows = [("piece", "open question", "engine", "subproblems", "running", "states", "seconds", "steps/s", "")]
    for inquiry, row in chosen[:_MAX_ROWS]:
        states = sum(span["stop"] - span["start"] for table in row["tables"] for span in table["spans"])
        remark = "second opinion" if _is_second_opinion(inquiry.question, entry_of[inquiry.piece]) else ""
        rows.append(
            (
                row["piece"],
                inquiry.question.brief,
                inquiry.group,
                f"{row['open']:,}",
                str(row["running"]) if folder.is_running and row["running"] else "",
                f"{states:,}" if states else "",
                f"{row['seconds']:,.1f}",
                rounded(row["work"] / row["seconds"]) if row["seconds"] else "",
                ", ".join(filter(None, (reached(inquiry, row["progress"]), remark))),
            )
        )
    more = len(chosen) - _MAX_ROWS
    if more <= 0:
        return columns(rows)
    return f"{columns(rows)}\nand {more:,} more that {'has' if more == 1 else 'have'} had less time"


def _is_second_opinion(question: Question, entry: "Entry") -> bool:
    """Whether the question can serve only to confirm what is known.

    A start or a corner that tells nothing new about rectangles may still decide a half strip or an enlarged copy. So
    if the job asks about such a target, a start or a corner counts as a second opinion only once it has an answer.
    """
    knowledge = entry.knowledge
    has_other_targets = any(target.kind.beyond for target in entry.asked)
    may_serve_another = has_other_targets and question.kind.partial and not knowledge.about(question)
    return knowledge.needless(question) and not (knowledge.refutation or may_serve_another)
