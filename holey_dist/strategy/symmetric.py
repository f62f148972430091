"""The symmetric boards to try, and how beams share their time between them.

A large tiling is far easier to find with a symmetry, since only a half or a quarter of it has to be chosen.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from math import inf, isqrt, lcm, log, prod

from holey_dist.bounds.effort import is_worth_tiling
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import FOLD
from holey_dist.questions.question import Question
from holey_dist.strategy.options import BEAM_REACH, BEAM_STEP, DOMINATED_SHARE, FAR_SHARE, LOOSE_AREA, NEAR_GAP, TRACKS
from holey_dist.strategy.track import Race, Scope

FINDER = "beam"


def _boards(knowledge: Knowledge, sizes: Iterable[tuple[int, int]], symmetry: str) -> Iterator[Question]:
    area = prod(knowledge.best.size or ()) if knowledge.best else inf
    return (
        Question(RECT.name, size, symmetry) for size in sizes if prod(size) < area and not knowledge.excludes(*size)
    )


def _is_asymmetric(piece: Piece) -> bool:
    """Whether each member has eight orientations. No turn or mirror then maps a copy onto itself."""
    return all(len(member.orientations) == 8 for member in piece.members)


@cache
def crosses_mirrors(piece: Piece) -> bool:
    """Whether a copy can lie across a mirror line, either as its own image or without overlapping its image.

    If no copy can, the line acts as a wall.
    """
    for cells in map(set, piece.orientations):
        # `twice` is twice the column of the mirror line, which may lie between two columns.
        for twice in range(2 * max(column for _, column in cells) + 1):
            image = {(row, twice - column) for row, column in cells}
            if image == cells or image.isdisjoint(cells):
                return True
    return False


def _in_fours(piece: Piece, height: int, width: int) -> bool:
    """Whether the area allows a symmetry of order four, under which an asymmetric piece's copies come in fours."""
    unit = 4 * piece.unit if _is_asymmetric(piece) else piece.unit
    return (height * width) % unit == 0


def quarter_turns(knowledge: Knowledge, limit: int) -> Iterator[Question]:
    sides = (side for side in range(knowledge.max_side_above + 1, limit + 1) if _in_fours(knowledge.piece, side, side))
    return _boards(knowledge, ((side, side) for side in sides), "quarter")


def mirrors(knowledge: Knowledge, limit: int) -> Iterator[Question]:
    """The boards to try with two mirrors.

    Nearly square boards are chosen, since they have the most area for the length of their walls. Only a few are tried
    for each longer side, so that large sizes are reached quickly.
    """
    first_even_side = 2 * (knowledge.max_side_above // 2 + 1)
    sides = range(first_even_side, limit + 1, 2)
    sizes = ((h, w) for h in sides for w in range(h, max(h - 6, 0), -2) if _in_fours(knowledge.piece, h, w))
    if not crosses_mirrors(knowledge.piece):
        sizes = ((h, w) for h, w in sizes if not knowledge.excludes(h // 2, w // 2))
    return _boards(knowledge, sizes, "mirror")


def half_turns(knowledge: Knowledge, limit: int) -> Iterator[Question]:
    """The boards to try with a half turn while no rectangle is known.

    The longer side is even and a multiple of the piece's area, since such sizes pass most parity arguments.
    """
    step = lcm(knowledge.piece.unit, 2)
    longer = range(step * (knowledge.max_side_above // step + 1), limit + 1, step)
    sizes = ((h, w) for h in longer for w in range(h, max(h // 2, knowledge.min_side_above), -1) if w % 2 == 0)
    return _boards(knowledge, sizes, "half")


def smaller_half_turns(knowledge: Knowledge, limit: int) -> Iterator[Question]:
    """The nearly square sizes that are still open below the best rectangle. Sweeps do better on the other sizes."""
    return _boards(knowledge, ((w, h) for h, w in knowledge.open_sizes() if w <= min(3 * h // 2, limit)), "half")


def folds(knowledge: Knowledge, limit: int) -> Iterator[Question]:
    """The folds to try.

    At an odd width, the copies that cover the middle column must be their own mirror images. So an asymmetric piece
    needs an even width.
    """
    widest = min(limit, isqrt(prod(knowledge.best.size or ()) - 1)) if knowledge.best else limit
    widths: Iterable[int] = range(knowledge.min_side_above + 1, widest + 1)
    if not crosses_mirrors(knowledge.piece):
        widths = (width for width in widths if width % 2 == 0 and not knowledge.width_excluded(width // 2))
    return (Question(FOLD.name, (width,)) for width in widths if not (width % 2 and _is_asymmetric(knowledge.piece)))


def open_gaps(scope: Scope) -> dict[Question, int]:
    """The least gap that a beam has left on each board, in this run or an earlier one.

    Settled boards are left out, since a beam comes near on any small board. So are boards that are too large to matter.
    """
    gaps = dict(scope.earlier.gaps)
    for inquiry, gap in scope.progress.items():
        if inquiry.group == FINDER:
            gaps[inquiry.question] = min(gap, gaps.get(inquiry.question, gap))
    return {board: gap for board, gap in gaps.items() if is_worth_tiling(board, scope.knowledge)}


def is_loose(knowledge: Knowledge) -> bool:
    """Whether the best rectangle is so far above the least open area that a smaller one probably exists."""
    return bool(knowledge.best and prod(knowledge.best.size or ()) >= LOOSE_AREA * (knowledge.area_at_least or inf))


def _nearness(gap: int) -> float:
    """How near a beam is to a tiling: 1 for no gap, a quarter for a gap of `NEAR_GAP`, and towards 0 beyond that."""
    return (1 + gap / NEAR_GAP) ** -2


def best_nearness(scope: Scope) -> float:
    """How near any beam has come to a tiling, from 0 to 1. A piece that a beam almost tiles probably does tile."""
    return max(map(_nearness, open_gaps(scope).values()), default=0.0)


def beams(scope: Scope) -> Iterator[Race]:
    """The races of beams on symmetric boards.

    A beam never refutes a board, so it cannot take the boards one after another. It works on boards of all sizes at
    once: one for each symmetry and each range of areas.

    The squares with a quarter turn usually succeed first. So the other boards are spaced twice as far apart, until
    there is a rectangle to improve on.
    """
    knowledge = scope.knowledge
    gaps = open_gaps(scope)
    smallest = next(filter(scope.is_open, quarter_turns(knowledge, scope.limit)), None)
    longest = min(scope.limit, (smallest.size[0] if smallest else knowledge.max_side_above) + BEAM_REACH)
    boards = [*quarter_turns(knowledge, longest), *mirrors(knowledge, longest)]
    if knowledge.best:
        boards += half_turns(knowledge, longest)
    chosen: dict[tuple[str | None, int], Question] = {}
    for board in filter(scope.is_open, boards):
        step = BEAM_STEP if board.symmetry == "quarter" or knowledge.best else BEAM_STEP**2
        range_of_areas = int(log(prod(board.size), step))
        chosen.setdefault((board.symmetry, range_of_areas), board)
    any_will_do = not knowledge.best or (scope.long_run and is_loose(knowledge))
    for place, board in enumerate(chosen.values()):
        share = _share(board, place, gaps, any_will_do) if board in gaps else 1.0
        yield dict.fromkeys(scope.race(board, FINDER), share)


def fold_beams(scope: Scope) -> Iterator[Race]:
    """The races of beams on folds.

    A fold's gap is the number of columns in which its rows fail to meet. That gap shrinks only late in the search, so
    it counts for less here than the gap of a board.
    """
    gaps = open_gaps(scope)
    for fold in filter(scope.is_open, folds(scope.knowledge, scope.limit)):
        yield dict.fromkeys(scope.race(fold, FINDER), _nearness(gaps.get(fold, 0)) ** 0.5)


def _share(board: Question, place: int, gaps: dict[Question, int], any_will_do: bool) -> float:
    """A beam's share of the time on a board, which grows as its gap shrinks.

    The track gives less time to each later `place`. A small gap wins back some of that loss too. With
    `any_will_do`, a tiling of a large board would be nearly as welcome as one of a small board.
    """
    nearness = _nearness(gaps[board])
    larger = (gaps[one] for one in gaps if one.symmetry == board.symmetry and one.size > board.size)
    # A larger board with as small a gap has more ways to be completed, so this board then gets less time.
    is_dominated = any_will_do and min(larger, default=inf) <= gaps[board]
    share = nearness * DOMINATED_SHARE if is_dominated else nearness
    places_won = place * (1 - (1 - nearness) ** 2)
    return max(share, FAR_SHARE) * TRACKS["beams"].decay ** places_won
