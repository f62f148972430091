"""A slow, obvious tiler that every engine must agree with.

It shares no code with the engines, and treats pieces as plain sets of cells.
"""

from itertools import count

from hypothesis import strategies as st

from holey_dist.pieces.piece import Piece
from holey_dist.pieces.sets import set_of


def orientations(piece):
    shapes = set()
    for cells in (member.cells for member in piece.members):
        for _ in range(4):
            cells = [(c, -r) for r, c in cells]
            shapes |= {at_origin(cells), at_origin(cells if piece.one_sided else [(r, -c) for r, c in cells])}
    return sorted(shapes)


def at_origin(cells):
    top, left = min(r for r, _ in cells), min(c for _, c in cells)
    return tuple(sorted((r - top, c - left) for r, c in cells))


def coverings(piece, required, inside, taken=frozenset(), orbit=lambda copy: {copy}):
    """Every set of disjoint copies, inside the board and clear of `taken`, that covers the required cells."""
    shapes = orientations(piece)

    def extend(copies, taken):
        cell = next((cell for cell in required if cell not in taken), None)
        if cell is None:
            yield copies
            return
        for shape in shapes:
            for r0, c0 in shape:
                copy = frozenset((cell[0] + r - r0, cell[1] + c - c0) for r, c in shape)
                if not copy & taken and all(inside(r, c) for r, c in copy):
                    cells = [cell for image in orbit(copy) for cell in image]
                    if len(set(cells)) == len(cells):
                        yield from extend(copies | orbit(copy), taken | set(cells))

    return extend(frozenset(), taken)


def mirrored(copy, width):
    return frozenset((r, width - 1 - c) for r, c in copy)


def board(question):
    """The cells to cover, the test of whether a cell is on the board, and the orbit of a copy."""
    first, last = question.size[0], question.size[-1]

    def orbit(copy):
        images = {copy}
        for _ in range(3):
            if question.symmetry == "half":
                copy = frozenset((first - 1 - r, last - 1 - c) for r, c in copy)
            if question.symmetry == "quarter":
                copy = frozenset((c, first - 1 - r) for r, c in copy)
            images.add(copy)
        if question.symmetry == "mirror":
            images.add(frozenset((first - 1 - r, c) for r, c in copy))
            images |= {mirrored(image, last) for image in images}
        return images

    if question.name == "corner":
        return [(r, d - r) for d in range(first) for r in range(d + 1)], lambda r, c: r >= 0 and c >= 0, orbit
    if question.name == "start":
        cells = [(r, c) for r in range(last) for c in range(first)]
        return sorted(cells, key=sum), lambda r, c: r >= 0 and 0 <= c < first, orbit
    cells = [(r, c) for r in range(first) for c in range(last)]
    return sorted(cells, key=sum), lambda r, c: 0 <= r < first and 0 <= c < last, orbit


def solutions(piece, question):
    """Every answer to a corner, start or rectangle, each a set of copies and each copy a set of cells."""
    required, inside, orbit = board(question)
    return coverings(piece, required, inside, orbit=orbit)


def is_solution(piece, question, copies):
    required, inside, orbit = board(question)
    cells = [cell for copy in copies for cell in copy]
    shapes = {
        tuple(sorted((r - min(r for r, _ in copy), c - min(c for _, c in copy)) for r, c in copy)) for copy in copies
    }
    laid = set(map(frozenset, copies))
    return (
        shapes <= set(orientations(piece))
        and len(set(cells)) == len(cells)
        and set(required) <= set(cells)
        and all(inside(r, c) for r, c in cells)
        and all(orbit(copy) <= laid for copy in laid)
    )


def tiles(piece, height, width):
    cells = sorted(((r, c) for r in range(height) for c in range(width)), key=sum)
    return any(True for _ in coverings(piece, cells, lambda r, c: 0 <= r < height and 0 <= c < width))


def least_height(piece, width, folded=False):
    """The least height of a tiled rectangle of this width, or None.

    The search goes row by row. A state is the set of covered cells below the full rows.
    """
    row = [(0, c) for c in range(width)]
    level, seen = {frozenset()}, set()

    def orbit(copy):
        return {copy, mirrored(copy, width)} if folded else {copy}

    for height in count(1):
        level = {
            frozenset((r - 1, c) for r, c in state.union(*copies) if r > 0)
            for state in level
            for copies in coverings(piece, row, lambda r, c: r >= 0 and 0 <= c < width, state, orbit)
        } - seen
        if frozenset() in level:
            return height
        if not level:
            return None
        seen |= level


def band(piece, depth):
    """Whether the first `depth` rows of a half strip of some width can be covered.

    The search goes column by column. A state is the set of covered cells near the next column.
    """
    span = 1 + max(max(cell) for shape in orientations(piece) for cell in shape)
    column = [(r, 0) for r in range(depth)]
    wall = frozenset((r, c) for r in range(depth + span) for c in range(1 - span, 0))
    level, seen = {wall}, set()
    while level:
        level = {
            frozenset((r, c - 1) for r, c in state.union(*copies) if c - 1 > -span)
            for state in level
            for copies in coverings(piece, column, lambda r, c: r >= 0, state)
        } - seen
        if any(all(c < 0 for _, c in state) for state in level):
            return True  # the second wall can stand here
        seen |= level
    return False


def wall_ends(piece, depth, covered, transposed=False):
    """Whether the first `depth` rows along a wall can be filled up to a straight end, given the `covered` cells.

    The parts of copies that lie below those rows are ignored.
    """
    shapes = [[cell[:: -1 if transposed else 1] for cell in shape] for shape in orientations(piece)]
    parts = {tuple((y + r, c) for r, c in shape if y + r < depth) for shape in shapes for y in range(depth)}
    todo = [frozenset((r, c) for r, c in covered if r < depth)]
    seen = set(todo)
    while todo:
        state = todo.pop()
        if not state:
            return True
        row = next((row for row in range(depth) if (row, 0) not in state), None)
        if row is None:
            following = {frozenset((r, c - 1) for r, c in state if c)}
        else:
            laid = ({(r, c - x) for r, c in part} for part in parts for y, x in part if y == row)
            following = {state | cells for cells in laid if min(c for _, c in cells) == 0 and not cells & state}
        todo += sorted(following - seen, key=len, reverse=True)
        seen |= following
    return False


def frame(piece, depth, corner):
    required = [(r, d - r) for d in range(corner) for r in range(d + 1)]
    for copies in coverings(piece, required, lambda r, c: r >= 0 and c >= 0):
        cells = [cell for copy in copies for cell in copy]
        if wall_ends(piece, depth, cells) and wall_ends(piece, depth, [(c, r) for r, c in cells], True):
            return True
    return False


def answer(piece, question):
    """The yes or no of a rectangle, corner, start, max-side, width, fold, frame or band."""
    size = question.size[0]
    if question.name == "max-side":
        return any(tiles(piece, height, width) for width in range(1, size + 1) for height in range(1, width + 1))
    if question.name in ("width", "fold"):
        return least_height(piece, size, question.name == "fold") is not None
    if question.name == "frame":
        return frame(piece, size, question.size[-1])
    if question.name == "band":
        return band(piece, size)
    return any(True for _ in solutions(piece, question))


def tiling_count(piece, question):
    return sum(1 for _ in solutions(piece, question))


@st.composite
def pieces(draw, min_cells=1, max_cells=5, max_side=4):
    """A random piece within a box.

    Half of the pieces are grown from neighbour to neighbour, and so are connected. The others are scattered over the
    box, and may have empty rows or columns.
    """
    n = draw(st.integers(min_cells, max_cells))
    rows = draw(st.integers(-(-n // max_side), max_side))
    columns = draw(st.integers(-(-n // rows), max_side))
    box = [(r, c) for r in range(rows) for c in range(columns)]
    connected, cells = draw(st.booleans()), [draw(st.sampled_from(box))]
    while len(cells) < n:
        near = [(r, c) for r, c in box if not connected or any(abs(r - y) + abs(c - x) == 1 for y, x in cells)]
        cells.append(draw(st.sampled_from([cell for cell in near if cell not in cells])))
    return Piece.of(cells)


@st.composite
def kits(draw, once=False, max_cells=5, max_side=3):
    """A one-sided piece, or a set of pieces of any sizes, one-sided or not."""
    drawn = draw(st.lists(pieces(2, max_cells, max_side), min_size=1, max_size=3))
    one_sided = draw(st.booleans()) or len(drawn) == 1
    return set_of({Piece.of(piece.cells, one_sided) for piece in drawn}, once)
