"""Turns a proof of impossibility into a few cases that can be drawn.

The proof for a corner or a frame is a search tree. Each *leaf* of the tree is one way to begin the corner, and ends at
a cell that no copy can cover or at a wall that can never reach another corner. There may be too many leaves to draw, so
leaves that begin with the same copies are merged into one *case*.
"""

import json
from dataclasses import dataclass

from holey_dist.certificates import frame, rigid
from holey_dist.engines.refute.illustration import crystal
from holey_dist.engines.refute.illustration.corner import UNFOLLOWED, corner_leaves
from holey_dist.pieces.cells import Cell, Copy
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.arguments import RIGID
from holey_dist.questions.kinds.walls import CORNER, FRAME

MAX_CASES = 36  # the most cases in one picture
LEAVES = 80  # the search for the picture of a corner may follow this many leaves for each case that can be shown

# The copies that are laid, and then the name of the wall that cannot end or the cell that no copy can cover.
Leaf = tuple[tuple[Copy, ...], str | Cell]


@dataclass(frozen=True)
class Case:
    """One panel of the picture, which stands for one leaf or for several."""

    copies: tuple[Copy, ...]  # the copies that all its leaves have in common
    walls: frozenset[str]  # the walls, "top" or "left", at which one of its leaves fails
    cells: frozenset[Cell]  # the cells at which one of its leaves fails
    ways: int | None  # the number of its leaves, or None if there were too many to follow

    @property
    def caption(self) -> str:
        if self.ways != 1:
            return f"all {self.ways or 'the'} continuations fail"
        return f"the {min(self.walls)} wall cannot end" if self.walls else "no copy can cover ×"


@dataclass(frozen=True)
class Crystal(Case):
    """A corner that is filled with the copies which a proof by rigid corners allows. They form a periodic pattern."""

    side: int | None = None  # the column of the wall on its right, if this is the far corner, where the top wall ends

    @property
    def caption(self) -> str:
        gaps = "; no allowed copy fits ×" if self.cells else ""
        return f"{'the far corner' if self.side else 'a corner, as the table allows it'}{gaps}"


@dataclass(frozen=True)
class State(Case):
    """One state of a frame's certificate. A wall that reaches one of those states stays among them, and never ends.

    `copies` has a single entry, which is not a real copy but holds all the cells that the state covers.
    """

    depth: int  # the number of rows along the wall
    among: int  # the number of states in the certificate

    @property
    def caption(self) -> str:
        return f"1 of {self.among:,} traps for the wall"


def states(fact: Fact, most: int = MAX_CASES) -> list[Case]:
    """The states of the top wall in the refutation of a frame, the smallest first. Empty for any other fact."""
    if not (fact.refutes and fact.evidence and fact.question.kind is FRAME):
        return []
    depth = fact.question.size[0]
    texts = json.loads(fact.evidence)["states"]
    covered = (tuple(sorted(frame.state_of(text, depth))) for text in sorted(texts, key=len)[:most])
    return [State((cells,), frozenset(["top"]), frozenset(), None, depth, len(texts)) for cells in covered]


def cases(fact: Fact, most: int = MAX_CASES) -> list[Case]:
    """The cases of a refutation whose certificate has been checked. Empty if the fact has no cases to draw.

    For a corner or a frame, they cover every way to begin the corner. For rigid corners there are two: the first corner
    and the far one.
    """
    if not (fact.refutes and fact.evidence):
        return []
    if fact.question.kind is FRAME:
        found = frame.cases(fact.piece, fact.question.size[-1], json.loads(fact.evidence)["cases"])
        return _grouped([(tuple(map(tuple, copies)), verdict) for copies, verdict in found], most)
    if fact.question.kind is CORNER:
        return _grouped(list(corner_leaves(fact.piece, fact.question.size[0], LEAVES * most)), most)
    if fact.question == RIGID:
        table = rigid.Table(fact.piece, json.loads(fact.evidence))
        panels = (crystal.quadrant(table), None), (crystal.far_corner(table), crystal.side_of(table))
        return [Crystal(laid.copies, frozenset(), laid.gaps, None, side) for laid, side in panels]
    return []


def _grouped(leaves: list[Leaf], most: int) -> list[Case]:
    """Group the leaves by their first few copies. Use as many copies as possible, without making over `most` groups."""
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
    return Case(shared, walls, cells, None if UNFOLLOWED in verdicts else len(leaves))
