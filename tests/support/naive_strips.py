"""Slow, obvious answers about half strips, strips, odd orders and squares. They share no code with holey's."""

from functools import cache
from itertools import combinations

from tests.support import naive


def _graph(piece, width):
    """A function that gives, for a state of the strip, the states that filling one more row can lead to.

    A state is the set of covered cells below the full rows.
    """
    row = [(0, c) for c in range(width)]

    @cache
    def following(state):
        laid = naive.coverings(piece, row, lambda r, c: r >= 0 and 0 <= c < width, state)
        return {frozenset((r - 1, c) for r, c in state.union(*copies) if r > 0) for copies in laid}

    return following


def _goes_on_for_ever(following, first_states):
    states, todo = set(first_states), list(first_states)
    while todo:
        new = following(todo.pop()) - states
        states |= new
        todo += new
    while dead_ends := {state for state in states if states.isdisjoint(following(state))}:
        states -= dead_ends
    return bool(states)


def half_strip(piece, width):
    return _goes_on_for_ever(_graph(piece, width), [frozenset()])


def strip(piece, width):
    """Whether the piece tiles the strip that is endless both ways.

    The search begins from every set of cells that could hang below a row, so it suits only tiny strips.
    """
    height = max(r for shape in naive.orientations(piece) for r, _ in shape)
    cells = [(r, c) for r in range(height) for c in range(width)]
    subsets = [frozenset(subset) for size in range(len(cells) + 1) for subset in combinations(cells, size)]
    return _goes_on_for_ever(_graph(piece, width), subsets)


def cylinder(piece, width, period):
    cells = frozenset((r, c) for r in range(period) for c in range(width))
    placements = [
        frozenset(((top + r) % period, left + c) for r, c in shape)
        for shape in naive.orientations(piece)
        for top, left in cells
        if len({(r % period, c) for r, c in shape}) == len(shape)
    ]

    @cache
    def covers(left):
        return not left or any(covers(left - one) for one in placements if min(left) in one and one <= left)

    return covers(cells)


def least_odd_area(piece, largest):
    for area in range(piece.n, largest + 1, 2 * piece.n):
        if any(naive.tiles(piece, area // w, w) for w in range(1, area + 1) if area % w == 0 and w * w <= area):
            return area
    return None


def least_square(piece, largest):
    sides = (side for side in range(1, largest + 1) if piece.adds_up_to(side * side))
    return next((side for side in sides if naive.tiles(piece, side, side)), None)
