"""The automaton sweep under the subproblem rule.

A memo is a tag, then little-endian 32-bit words: the rows done, each column's number of edges, and the sources,
symbols and targets of all edges. Without its memo a subproblem is the whole question again.
"""

import time
from dataclasses import replace

import numpy as np

from holey_dist.engines.automaton.rows import Automaton, Edges, TooLarge, floor, halves, layer_of, next_row
from holey_dist.errors import BadInput
from holey_dist.questions.region import (
    Region,
    Tiles,
)
from holey_dist.questions.subproblem import Outcome, Subproblem

TAG = b"aut1"
MAX_EDGES = 12_000_000  # in one pass of one row: this bounds a task's memory, and how far it overruns its budget


def work(tiles: Tiles, region: Region, subproblem: Subproblem, seconds: float, ways: int) -> Outcome:
    """Whether any overhang is left after the region's rows. A "yes" comes without its copies."""
    if subproblem.placed or subproblem.banned:
        raise BadInput("the sweep answers a start only whole")
    deadline, width, rows = time.monotonic() + seconds, region.width, region.height
    row, automaton = _recall(subproblem.memo, width)
    layer, edges = layer_of(tiles), 0
    while True:
        try:
            automaton = next_row(automaton, layer, MAX_EDGES if _size(automaton) > width else np.inf)
        except TooLarge:
            ways = max(ways, 2)
            break
        row, edges = row + 1, edges + _size(automaton)
        if not automaton or row == rows:
            return Outcome(found=() if automaton else None, work=edges)
        if time.monotonic() >= deadline:
            break
    parts = [automaton]
    while len(parts) < ways and _size(parts[0]) > width:
        parts = sorted(halves(parts[0]) + parts[1:], key=_size, reverse=True)
    return Outcome(rest=tuple(replace(subproblem, memo=_save(row, part)) for part in parts), work=edges)


def _size(automaton: Automaton) -> int:
    """Its edges. With just one a column, it has one member and cannot be split."""
    return sum(len(edges.source) for edges in automaton)


def _save(row: int, automaton: Automaton) -> bytes:
    lengths = [len(edges.source) for edges in automaton]
    return TAG + np.concatenate([[row], lengths, np.hstack(automaton).ravel()]).astype("<i4").tobytes()


def _recall(memo: bytes, width: int) -> tuple[int, Automaton]:
    if not memo.startswith(TAG):
        return 0, floor(width)
    words = np.frombuffer(memo, "<i4", offset=len(TAG)).astype(np.int64)
    columns = np.split(words[1 + width :].reshape(3, -1), np.cumsum(words[1:width]), axis=1)
    return int(words[0]), [Edges(*column) for column in columns]
