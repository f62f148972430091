"""A fact as one JSON object: what `holey solve --json` prints and `holey verify` reads."""

import json
import re
from dataclasses import replace
from typing import Any

from holey_dist.certificates.laid import check_covering
from holey_dist.certificates.numbers import refuse_rounded, restored, with_texts
from holey_dist.certificates.series import SERIES_FIELDS, series_from_json, series_to_json
from holey_dist.certificates.tiling import check_tiling_once
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.cells import Copy
from holey_dist.questions.claims import Periodic, Scaled, StripTiled
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.packing import PACKINGS
from holey_dist.questions.question import Question

FORMAT = 1
FIELDS = {"format", "piece", "question", "answer", "engine", "version", "work", "seconds", "count", "evidence"}
FIELDS |= {"height", "width", "copies", "cells", "scale", "method", "code", "count_text"}
BESIDE_COPIES = ("lattice", "other_copies")  # evidence that stands beside the copies, where a reader looks for it
# The fields that commands print beside a fact. The fact must answer the question in `asked`, and each item of `facts`
# is a certificate of its own.
REMARKS = {"asked", "proof", "reason", "minimal", "min_side_above", "max_side_above", "area_at_least", "contains"}
REMARKS |= {"order", "scale_at_least", "facts", "covering", "given", "side", "side_at_least", "width_at_least"}


def to_json(fact: Fact) -> dict[str, Any]:
    """The fact as plain data."""
    record: dict[str, Any] = {
        "format": FORMAT,
        "piece": fact.piece.name,
        "question": str(fact.question),
        "answer": "yes" if fact.answer else "no",
        "engine": fact.engine,
        "version": fact.version,
        "work": fact.work,
        "seconds": fact.seconds,
    }
    record |= {name: value for name, value in (("method", fact.method), ("code", fact.code)) if value}
    if fact.count is not None:
        record = with_texts(record | {"count": fact.count}, ["count"])
    if fact.copies and fact.size:
        record["height"], record["width"] = fact.size
    if fact.copies:
        record |= {name: value for name, value in _derived(fact).items() if value is not None}
        record[fact.question.kind.field] = [[list(cell) for cell in copy] for copy in fact.copies]
    if fact.covering:
        record["covering"] = [[list(cell) for cell in copy] for copy in fact.covering]
    if fact.series:
        record |= series_to_json(fact.series)
    elif fact.evidence and fact.copies and fact.question.kind.shows:
        record |= json.loads(fact.evidence)
    elif fact.evidence:
        record["evidence"] = json.loads(fact.evidence)
    return record


def certificate_text(fact: Fact) -> str:
    """The text of a certificate's file. It has one field on each line, which is compact and still easy to scan."""
    fields = (f'"{key}": {json.dumps(value, separators=(",", ":"))}' for key, value in to_json(fact).items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _derived(fact: Fact) -> dict[str, Any]:
    """The fields that follow from the copies. A field that does not apply has the value None."""
    tiled = fact.question.kind.shows and fact.question.kind not in PACKINGS
    figure = tiled and not any(isinstance(claim, Periodic | StripTiled) for claim in fact.claims)
    widths = [claim.width for claim in fact.claims if isinstance(claim, StripTiled)]
    strip = {"width": widths[0]} if widths else {}  # a rectangle's width is not derived here
    return strip | {
        "scale": next((claim.scale for claim in fact.claims if isinstance(claim, Scaled)), None),
        "cells": sorted(list(cell) for copy in fact.copies or () for cell in copy) if figure else None,
    }


def from_json(record: Any, source: str = "") -> Fact:
    """The inverse of `to_json`. A tiling needs only `piece`, `height`, `width` and `copies`, and is checked here.

    Raises `BadInput` for data that is no certificate, and `Failure` for a tiling that does not hold.
    """
    if not isinstance(record, dict):
        raise BadInput("a certificate is a JSON object")
    if _field(record, "format", int, FORMAT) != FORMAT:
        raise BadInput(f"the certificate has format {record['format']}; this version of holey reads format {FORMAT}")
    if "given" in record and (record.get("answer") != "yes" or "count" in record):
        raise BadInput("it has given copies, so it is about those alone, and certifies nothing")
    refuse_rounded(record, ["count"])
    record = restored(record, ["count"])
    piece = subject_named(_field(record, "piece", str))
    question = Question.from_text(_field(record, "question", str, "plane" if "lattice" in record else "any"))
    tiled = record.get(question.kind.field) is not None
    answer = _field(record, "answer", str, "yes" if tiled else None)
    if answer not in ("yes", "no"):
        raise BadInput(f"the answer is {answer[:40]!r}, so there is nothing to certify")
    copies = None
    if tiled:
        copies = copies_in(record, question.kind.field)
    if copies is not None and not question.kind.shows:
        height, width = _field(record, "height", int), _field(record, "width", int)
        check_tiling_once(piece, height, width, copies, question.invariance)
    evidence = None if record.get("evidence") is None else _field(record, "evidence", dict)
    beside = {name: record[name] for name in (*BESIDE_COPIES, *question.kind.beside) if name in record}
    if question.kind.shows and beside:
        evidence = (evidence or {}) | beside
    if question.kind.has_series:
        evidence = json.loads(series_from_json(record).evidence)
    fact = Fact(
        piece,
        question,
        answer == "yes",
        _field(record, "engine", str, "unknown"),
        copies,
        None if record.get("count") is None else _field(record, "count", int),
        None if evidence is None else evidence_text(evidence),
        _field(record, "work", int, 0),
        float(_field(record, "seconds", (int, float), 0.0)),
        _field(record, "version", str, "unknown"),
        _field(record, "method", str, ""),
        _field(record, "code", str, ""),
        source,
    )
    asked = Question.from_text(_field(record, "asked", str, str(question)))
    if not _answers(fact, asked):
        raise Failure(f"a \"{answer}\" to '{question.brief}' is not one to '{asked.brief}'")
    if "covering" in record:
        if not (fact.answer and question.kind.partial):
            raise Failure('a covering goes only with a "yes" to a corner, a start, a band or a frame')
        fact = replace(fact, covering=copies_in(record, "covering"))
        check_covering(piece, question, fact.covering)
    if "primes" in record:
        raise BadInput("a list of primes is no certificate without the facts that it rests on")
    if copies and question.kind.shows:
        _check_derived(record, fact)
    _check_order_and_side(record, fact)
    # An unknown field might restrict what the fact claims. That is harmless only if a checker proves all its claims.
    own = SERIES_FIELDS if question.kind.has_series else {question.kind.field}
    unknown = sorted(record.keys() - FIELDS - REMARKS - own)
    if unknown and fact.searched:
        raise BadInput(f"the field {unknown[0][:40]!r} is unknown, so what the certificate claims is not clear")
    return fact


def _check_derived(record: dict[str, Any], fact: Fact) -> None:
    """Raise `Failure` if a field that follows from the copies is given with another value."""
    for name, value in _derived(fact).items():
        given = record.get(name, value)
        if name == "cells" and value:
            given = sorted(map(list, _copy(given)))  # the cells may be listed in any order
        if given != value:
            raise Failure(f"the certificate's {name!r} is not that of its copies")


def _check_order_and_side(record: dict[str, Any], fact: Fact) -> None:
    """Raise `Failure` if the stated number of copies, or the stated side of a square, is not that of the tiling.

    A square that is too large to be written out has no copies. Its side is checked against the facts beside it.
    """
    if not fact.copies:
        return
    if _field(record, "order", int, len(fact.copies)) != len(fact.copies):
        raise Failure(f"the certificate's 'order' is {record['order']}, but it has {len(fact.copies)} copies")
    if record.get("side") is not None:
        side = _field(record, "side", int)
        if fact.size != (side, side):
            raise Failure(f"the certificate's 'side' is {side}, but its copies do not tile the square of that side")


def _answers(fact: Fact, asked: Question) -> bool:
    if asked.kind.canonical(asked) == fact.question.kind.canonical(fact.question):
        return True
    return asked.kind.is_shown_by(asked, fact) if fact.answer else asked.kind.is_refuted_by(asked, fact)


def evidence_text(evidence: dict[str, Any]) -> str:
    """Evidence as a fact stores it. There is only one spelling, so a fact that is read back equals the original."""
    return json.dumps(evidence, separators=(",", ":"))


def _field(record: dict[str, Any], key: str, kind: type | tuple[type, ...], default: Any = None) -> Any:
    """The value of a field, which must have this type. Without a default, the field must be there."""
    value = record.get(key)
    if type(value) is kind:
        return value
    if value is None:
        value = default
    if value is None:
        raise BadInput(f"the certificate has no {key!r}")
    if isinstance(value, str) and kind in (int, (int, float)) and re.fullmatch(r" *-?[0-9.]{1,20} *", value):
        raise BadInput(f"the certificate's {key!r} is a number in quotes: write {value.strip()} without them")
    if not isinstance(value, kind) or isinstance(value, bool):
        raise BadInput(f"the certificate's {key!r} cannot be {str(value)[:40]!r}")
    return value


def copies_in(record: dict[str, Any], key: str) -> tuple[Copy, ...]:
    return tuple(map(_copy, _field(record, key, list)))


def _copy(cells: Any) -> Copy:
    if isinstance(cells, list):
        pairs = [
            (cell[0], cell[1])
            for cell in cells
            if isinstance(cell, list) and len(cell) == 2 and type(cell[0]) is type(cell[1]) is int
        ]
        if len(pairs) == len(cells):
            return tuple(sorted(pairs))
    raise BadInput(f"a copy is a list of [row, column] pairs, not {str(cells)[:60]}")
