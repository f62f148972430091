"""Why a piece is impossible, as a few cases: the copies laid in each, and where it fails."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from operator import or_

from holey_dist.certificates import frame, rigid
from holey_dist.pieces.cells import Cell, Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.arguments import RIGID
from holey_dist.questions.kinds.walls import CORNER, FRAME
from holey_dist.report.pictures import crystal

MAX_CASES = 36  # beyond that, cases that begin alike are shown as one
LEAVES = 80  # for each case, that are worked out for the picture of a corner

Leaf = tuple[tuple[Copy, ...], str | Cell]  # the copies, then the wall that cannot end or the cell that none can cover


@dataclass(frozen=True)
class Case:
    copies: tuple[Copy, ...]
    walls: frozenset[str]  # "top" and "left": those that can never end, in some way on
    cells: frozenset[Cell]  # those that no copy can cover, in some way on
    ways: int | None  # the leaves that it stands for; None if they are too many to follow

    @property
    def caption(self) -> str:
        if self.ways != 1:
            return f"all {self.ways or 'the'} ways on fail"
        return f"the {min(self.walls)} wall cannot end" if self.walls else "no copy can cover ×"


@dataclass(frozen=True)
class Crystal(Case):
    """Copies that the table of rigid corners allows."""

    side: int | None = None  # the column of the wall on its right, if it is a far corner

    @property
    def caption(self) -> str:
        gaps = "; no allowed copy fits ×" if self.cells else ""
        return f"{'the far corner' if self.side else 'a corner, as the table allows it'}{gaps}"


@dataclass(frozen=True)
class State(Case):
    """One of the states that a frame's wall can never leave. Its one copy is all that is covered."""

    depth: int
    among: int

    @property
    def caption(self) -> str:
        return f"one of {self.among:,} endless states"


def states(fact: Fact, most: int = MAX_CASES) -> list[Case]:
    """Those of a frame's top wall, the smallest first."""
    if not (fact.refutes and fact.evidence and fact.question.kind is FRAME):
        return []
    depth, texts = fact.question.size[0], json.loads(fact.evidence)["states"]
    covered = (tuple(sorted(frame.state_of(text, depth))) for text in sorted(texts, key=len)[:most])
    return [State((cells,), frozenset(["top"]), frozenset(), None, depth, len(texts)) for cells in covered]


def cases(fact: Fact, most: int = MAX_CASES) -> list[Case]:
    """Every way to begin the corner, or the two corners of a table. Only a checked refutation has any."""
    if not (fact.refutes and fact.evidence):
        return []
    if fact.question.kind is FRAME:
        found = frame.cases(fact.piece, fact.question.size[-1], json.loads(fact.evidence)["cases"])
        return _grouped([(tuple(map(tuple, copies)), verdict) for copies, verdict in found], most)
    if fact.question.kind is CORNER:
        return _grouped(list(_corner_leaves(fact.piece, fact.question.size[0], LEAVES * most)), most)
    if fact.question == RIGID:
        table = rigid.Table(fact.piece, json.loads(fact.evidence))
        panels = (crystal.quadrant(table), None), (crystal.far_corner(table), crystal.side_of(table))
        return [Crystal(laid.copies, frozenset(), laid.gaps, None, side) for laid, side in panels]
    return []


def _corner_leaves(piece: Piece, depth: int, most: int) -> Iterator[Leaf]:
    """A certificate's steps are shared and reordered, so the picture follows a plain search, breadth first."""
    on: dict[Cell, list[Copy]] = {}
    for y, x in ((r, total - r) for total in range(depth) for r in range(total + 1)):
        copies = (tuple((y + r - r0, x + c - c0) for r, c in one) for one in piece.orientations for r0, c0 in one)
        on[y, x] = sorted(copy for copy in copies if min(map(min, copy)) >= 0)
    stride = depth + piece.span
    copy_of = {sum(1 << r * stride + c for r, c in copy): copy for copies in on.values() for copy in copies}
    mask_of = {copy: mask for mask, copy in copy_of.items()}
    root = {cell: [mask_of[copy] for copy in copies] for cell, copies in on.items()}
    reach = {cell: reduce(or_, masks, 0) for cell, masks in root.items()}
    todo: list[tuple[tuple[Copy, ...], dict[Cell, list[int]]]] = [((), root)]  # each with its parent's candidates
    for laid, before in todo:
        if len(todo) > most:
            yield laid, "unfollowed"
            continue
        last, left = mask_of[laid[-1]] if laid else 0, {}
        for cell, masks in before.items():
            if not reach[cell] & last:
                left[cell] = masks
            elif cell not in laid[-1]:
                left[cell] = [mask for mask in masks if not mask & last]
                if not left[cell]:
                    break
        cell = min(left, key=lambda cell: len(left[cell]))
        todo += [((*laid, copy_of[mask]), left) for mask in left[cell]]
        if not left[cell]:
            yield laid, cell


def _grouped(leaves: list[Leaf], most: int) -> list[Case]:
    """The finest division by first copies that has few enough cases."""
    groups = [leaves]
    for length in range(1, max(len(copies) for copies, _ in leaves) + 1):
        finer: dict[tuple[Copy, ...], list[Leaf]] = {}
        for leaf in sorted(leaves, key=lambda leaf: leaf[0]):
            finer.setdefault(leaf[0][:length], []).append(leaf)
        if len(finer) > most:
            break
        groups = list(finer.values())
    return list(map(_case, groups))


def _case(leaves: list[Leaf]) -> Case:
    shared = tuple(copy for copy in leaves[0][0] if all(copy in copies for copies, _ in leaves))
    verdicts = {verdict for _, verdict in leaves}
    walls = frozenset(wall for wall in ("top", "left") if wall in verdicts)
    cells = frozenset(verdict for verdict in verdicts if not isinstance(verdict, str))
    return Case(shared, walls, cells, None if "unfollowed" in verdicts else len(leaves))
