"""Slow, obvious twins of the searches beyond rectangles. They share no code with the engines."""

from itertools import product

from tests.support.naive import at_origin, coverings, orientations

TURNS = list(product((1, -1), (1, -1), (False, True)))


def turned(cells, turn):
    down, right, swap = turn
    return [(c * right, r * down) if swap else (r * down, c * right) for r, c in cells]


def tilings(piece, figure):
    """Every tiling of a figure, given as a set of cells, that uses each member an allowed number of times."""
    for copies in coverings(piece, sorted(figure), lambda r, c: (r, c) in figure):
        used = [sum(at_origin(copy) in orientations(member) for copy in copies) for member in piece.members]
        if all(least <= number <= (most or number) for number, (least, most) in zip(used, piece.uses, strict=True)):
            yield copies


def packings(piece, figure):
    """Every packing of a figure by a set that is used once: each way to place all its pieces without overlap."""

    def places(member):
        copies = ({(y + r - s[0][0], x + c - s[0][1]) for r, c in s} for s in orientations(member) for y, x in figure)
        return [frozenset(copy) for copy in copies if copy <= figure]

    partial = [frozenset()]
    for member, uses in zip(piece.members, piece.uses, strict=True):
        free = places(member)
        for _ in range(uses.least):
            partial = {laid | {copy} for laid in partial for copy in free if not any(copy & one for one in laid)}
    return partial


def classes(piece, figure, solutions=tilings):
    """The number of solutions up to symmetry.

    The symmetries are the rotations and reflections that preserve both the figure and the piece's set of orientations.
    """
    shapes = set(orientations(piece))

    def image(copies, turn):
        top, left = map(min, zip(*turned(figure, turn), strict=True))
        return sorted(sorted((r - top, c - left) for r, c in turned(copy, turn)) for copy in copies)

    kept = [turn for turn in TURNS if {at_origin(turned(shape, turn)) for shape in shapes} == shapes]
    kept = [turn for turn in kept if at_origin(turned(figure, turn)) == at_origin(figure)]
    # A symmetry may change how often each member is used. It then maps a solution to something that is no solution, so
    # it never puts two solutions into one class.
    return len({str(min(image(copies, turn) for turn in kept)) for copies in solutions(piece, figure)})


def has_period(piece, area):
    for height in (height for height in range(1, area + 1) if area % height == 0):
        width = area // height
        for shift in range(width):
            box = frozenset(product(range(height), range(width)))
            copies = [
                [((y + r) % height, (x + c - (y + r) // height * shift) % width) for r, c in shape]
                for shape in orientations(piece)
                for y, x in box
            ]
            if _splits(box, {frozenset(copy) for copy in copies if len(set(copy)) == len(copy)}):
                return True
    return False


def _splits(cells, parts):
    first = min(cells, default=None)
    return not cells or any(_splits(cells - part, parts) for part in parts if first in part and part <= cells)


def has_patch(piece, margin):
    for member in piece.members:
        rows, columns = (range(-margin, max(axis) + margin + 1) for axis in zip(*member.cells, strict=True))
        cells = sorted(
            product(rows, columns), key=lambda cell: min(abs(cell[0] - r) + abs(cell[1] - c) for r, c in member.cells)
        )
        if any(True for _ in coverings(piece, cells, lambda r, c: True, frozenset(member.cells))):
            return True
    return False


def share_a_figure(piece, other, most):
    """Whether both pieces tile some figure that takes at most `most` copies of the first piece.

    The search begins from each orientation of the first copy.
    """
    shapes = orientations(piece), orientations(other)

    def grow(layers):
        if len(layers[0] | layers[1]) > most * piece.n:
            return False
        if layers[0] == layers[1]:
            return True
        y, x = min(layers[0] ^ layers[1])
        side = (y, x) in layers[0]
        copies = ({(y + r - r0, x + c - c0) for r, c in shape} for shape in shapes[side] for r0, c0 in shape)
        grown = (layers[side] | copy for copy in copies if not copy & layers[side])
        return any(grow((layers[0], new) if side else (new, layers[1])) for new in grown)

    return any(grow((set(shape), set())) for shape in shapes[0])


def primes(piece, side):
    sizes = list(product(range(1, side + 1), repeat=2))
    tiled = {(h, w) for h, w in sizes if any(True for _ in tilings(piece, set(product(range(h), range(w)))))}
    cut = {(a + h, w) for a, w in tiled for h, v in tiled if v == w}
    return sorted((h, w) for h, w in tiled if h <= w and (h, w) not in cut and (w, h) not in cut)
