"""The sides and sizes that must be excluded to prove a piece's min side, max side, least area, odd order and square."""

from collections.abc import Container, Iterator
from math import prod
from typing import NamedTuple

from holey_dist.bounds import least
from holey_dist.bounds.exclusions import Exclusions
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.pieces.piece import ONCE
from holey_dist.questions.claims import Size
from holey_dist.questions.kinds.least import ODD, SQUARE
from holey_dist.questions.question import Question


class Minimum(NamedTuple):
    """A rectangle that is claimed to be the smallest of odd order, or the smallest square."""

    question: Question
    size: Size
    smaller: set[Size]  # the sizes that must not tile, without those that the area or the piece's box excludes


def claimed_exclusions(knowledge: Knowledge) -> tuple[set[int], set[Size]]:
    """The sides and sizes that the bounds exclude, without those that the area or the piece's box excludes already."""
    plain = Exclusions(knowledge.piece)  # what is excluded without any fact
    area = knowledge.area_at_least or 0
    longest = knowledge.max_side_above
    sides = {side for side in range(1, knowledge.min_side_above + 1) if not plain.width_excluded(side)}
    sizes = {(h, w) for w in range(1, longest + 1) for h in range(1, w + 1) if not plain.excludes(h, w)}
    if ONCE in knowledge.piece.traits and not area:  # no size is left, so all sizes up to the set's area are claimed
        area = knowledge.piece.n + 1
    return sides, sizes | set(plain.open_sizes(area))


def claimed_minima(knowledge: Knowledge, asked: Container[Question]) -> Iterator[Minimum]:
    """The odd order and the least square, each only if it was asked for and the facts make it minimal."""
    plain = Exclusions(knowledge.piece)
    odd = least.best_odd(knowledge) if ODD in asked else None
    if odd and odd.size and not any(least.open_odd_sizes(knowledge)):
        two_copies = 2 * knowledge.piece.n
        smaller = {size for size in plain.open_sizes(prod(odd.size)) if prod(size) % two_copies}
        yield Minimum(ODD, (min(odd.size), max(odd.size)), smaller)
    squares = least.Squares(knowledge) if SQUARE in asked else None
    if squares and squares.side and not any(squares.open_sides()):
        smaller = {(side, side) for side in range(1, squares.side) if not plain.excludes(side, side)}
        yield Minimum(SQUARE, (squares.side, squares.side), smaller)
