"""A memo for an engine whose progress is plain data: it keeps that in a dictionary, which is stored as JSON."""

import json
import zlib
from typing import Any

from holey_dist.questions.subproblem import Outcome, Subproblem

Notes = dict[str, Any]


def recall(tag: bytes, subproblem: Subproblem) -> Notes:
    return json.loads(zlib.decompress(subproblem.memo[len(tag) :])) if subproblem.memo.startswith(tag) else {}


def unfinished(tag: bytes, notes: Notes, work: int = 0, stuck: bool = False) -> Outcome:
    """The whole question is left, with these notes."""
    memo = tag + zlib.compress(json.dumps(notes, separators=(",", ":")).encode(), 1)
    return Outcome(rest=(Subproblem(memo=memo),), work=work, stuck=stuck)
