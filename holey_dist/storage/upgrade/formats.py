"""The tables, manifests and listings of older formats, brought up to date as they are read."""

import json
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Any

import pyarrow as pa

from holey_dist.errors import BadInput
from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.piece import Piece
from holey_dist.questions.asked import Asked, merged, of_facts, target_of
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.figures import LOCAL
from holey_dist.questions.kinds.rectangles import ANY, COLOURING
from holey_dist.questions.methods import GROUPS, joined
from holey_dist.questions.question import Question

# How the pages of a published folder began before format 5.
_PAGE_BEGINNINGS = {
    "table.md": rb"# .*\s+## .*\s+\| (class|piece|copies in a period) \|",
    "table.csv": rb"piece,n,k,status,height,width,minimal,proof,",
    "index.html": rb"(?s).*Content-Security-Policy.*<footer.*holey [0-9]",
}


def fact_table(table: pa.Table) -> pa.Table:
    """Before format 5, a fact named neither its method nor its code. Those columns are added, empty."""
    for name in ("method", "code"):
        if name not in table.column_names:
            table = table.append_column(name, pa.nulls(len(table), pa.string()))
    return table


def inquiry_row(row: dict[str, Any]) -> dict[str, Any]:
    """A row of the table of inquiries, with the columns of today's format."""
    if "tables" in row:
        return row
    # Formats 1 to 4 lack some of these columns.
    filled = {
        "method": joined(*GROUPS.get(row["engine"], ())),  # any of the group's kernels may have worked on it
        "code": "unrecorded",
        "memo": [],
        "progress": row.get("gap") or row.get("depth"),
        **row,
    }
    # Formats 1 to 5 have columns for the sweep that is spread by levels, in place of `tables` and `notes`.
    tables = []
    notes = {}
    if row["levels"] is not None:
        tables = [{"name": name, "spans": row[name]} for name in ("states", "unsifted")]
        notes = {name: row[name] for name in ("levels", "closer", "meeting")}
    return filled | {"engine": _engine_id(filled), "tables": tables, "notes": json.dumps(notes)}


def _engine_id(row: dict[str, Any]) -> str:
    """The id of the engine that did the row's work.

    Formats 1 to 5 name only a group of engines, or a kernel. The work was begun by the first engine of that name that
    takes the question.
    """
    from holey_dist.engines.table import able

    name = row["engine"]
    with suppress(BadInput):  # the question may be of a kind from another package
        piece = subject_named(row["piece"])
        question = Question.from_text(row["question"])
        engines = [engine for engine in able(question, piece) if name in (engine.group, engine.method)]
        # That engine may have handed over to a later one, without a change of name. The rest of the row shows it.
        if row["levels"] is not None:
            engines = [engine for engine in engines if engine.spreads]
        elif name in ("sweep", "transfer"):
            engines = [engine for engine in engines if engine.method == row["method"]] or engines
        if engines:
            return engines[0].id
    return name


def piece_row(row: dict[str, Any]) -> dict[str, Any]:
    """Before format 5, the table of pieces did not say what was asked of each. `asked` works that out."""
    return {"asked": [], **row}


def asked(recorded: Asked, facts: list[Fact], questions: Iterable[Question] = ()) -> Asked:
    """For each piece, the targets that the folder's jobs have asked about, such as rectangles or the plane.

    A folder of format 5 or later stores this, and `recorded` is returned as it is. In an older folder, `recorded` names
    the pieces but no targets, so the targets are inferred from the `facts` and from the `questions` of the last job.
    Every piece is then also taken to have been asked about rectangles, unless only other targets were found.
    """
    if any(recorded.values()):
        return recorded
    from_job = frozenset(map(target_of, questions))
    from_facts = of_facts(fact for fact in facts if not _serves_any_target(fact))
    targets = from_job.union(*from_facts.values())
    if not targets or not all(target.kind.beyond for target in targets):
        from_job |= {ANY}
    pieces = [*recorded, *(fact.piece for fact in facts)]
    return merged(dict.fromkeys(pieces, from_job), from_facts)


def _serves_any_target(fact: Fact) -> bool:
    """Corners, colourings and theorems are found on the way to many targets, so they do not show what was asked."""
    kind = fact.question.kind
    return not kind.beyond and (kind in (*LOCAL, COLOURING.kind) or bool(fact.theorem))


def has_other_job_file(
    summary: dict[str, Any], held: Collection[Piece], file_digest: str, title: str | None, pieces: Iterable[Piece]
) -> bool:
    """Whether a run folder, with this summary and the pieces `held`, was last written from another job file.

    Before format 5, a folder did not record its file. An edit of the same file is then taken to keep the title, and
    to add no piece.
    """
    if "job_file" in summary:
        return summary["job_file"] != file_digest
    return summary.get("title") != title or any(piece not in held for piece in pieces)


def listing(body: dict[str, Any]) -> dict[str, Any]:
    """The JSON of `published.json`. Format 5 added the checksums of pages, the archive, and what was asked."""
    claims = {name: {"asked": [], **claim} for name, claim in body["claims"].items()}
    if body["format"] < 5:
        # Such a listing could call a piece impossible without a certificate. Today that piece counts as open.
        for claim in claims.values():
            if not claim["certified"]:
                claim["status"] = "unknown"
    return {"pages": {}, "archive": False, **body, "claims": claims}


def is_page_without_checksum(name: str, text: bytes) -> bool:
    """Whether a page looks like one that holey published before format 5, when listings had no checksums of pages."""
    return bool(re.match(_PAGE_BEGINNINGS[name], text))
