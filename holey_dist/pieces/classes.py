"""Class (n,k): the pieces with n visible cells that need k more, at the least, to be edge-connected."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import count, islice

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy, extent, normalised
from holey_dist.pieces.piece import MAX_PIECE_SIDE, Piece

MAX_CLASS_PIECES = 100_000  # this includes the pieces of a lower k, since those are listed on the way
MAX_ROW_LENGTH = 14  # the limit for `one_row`, which then lists about 4,000 pieces
MAX_PARTS = 9  # finding k is a Steiner tree problem, whose cost triples with each connected part
# For a piece in more parts than that, k is found only if k and n + k are within these limits. They must cover every
# class that can be sieved, since the totals of a sieve need the class of each of its pieces.
FEW_HOLES = 6
SMALL_HULL = 24
# A shape as an integer: cell (r, c) is bit r * STRIDE + c. A row has room for a piece, and for a new cell as far to its
# left or to its right as the piece may be long.
STRIDE = 3 * MAX_PIECE_SIDE


def members(n: int, k: int) -> list[Piece]:
    """The pieces of class (n,k), by fewest rows, then fewest columns, then greatest name."""
    check_class(n, k)
    return sorted((Piece.of(cells) for cells, own in _up_to(n, k) if own == k), key=listing_order)


def class_size(n: int, k: int) -> int:
    """The number of pieces in class (n,k)."""
    check_class(n, k)
    return sum(own == k for _, own in _up_to(n, k))


def check_class(n: int, k: int) -> None:
    """Refuse a class that does not exist or is too large to list. Its size is estimated from the smaller classes."""
    if n < 1 or k < 0:
        raise BadInput(f"there is no class ({n},{k}): n must be at least 1, and k at least 0")
    if n + k > MAX_PIECE_SIDE:
        limit = f"it has a piece that is {n + k} long, and the limit is {MAX_PIECE_SIDE}"
        raise BadInput(f"class ({n},{k}) is too large to list: {limit}")
    for fewer in range(3, n):
        size = len(_up_to(fewer, k))
        before = len(_up_to(fewer - 1, k))
        # The factor of growth from one n to the next falls as n grows. So each step after the next one is taken to grow
        # by only the square root of the present factor.
        if size * (size / before) ** ((n - fewer + 1) / 2) > MAX_CLASS_PIECES:
            limit = f"the limit is about {MAX_CLASS_PIECES:,} pieces, counting those of a lower k too"
            raise BadInput(f"class ({n},{k}) is too large to list: {limit}")


def one_row(length: int) -> list[Piece]:
    """The pieces of one row that have a gap and are at most so long, shortest first."""
    if not 3 <= length <= MAX_ROW_LENGTH:
        raise BadInput(f"the length of one-row pieces must be from 3 to {MAX_ROW_LENGTH}, not {length}")
    rows = (f"{bits:b}" for bits in range(1, 1 << length, 2))
    return sorted({Piece.named(row) for row in rows if "0" in row}, key=listing_order)


def listing_order(piece: Piece) -> tuple[tuple[int, int], Copy]:
    """The order of pieces within a class."""
    return extent(piece.portrait), piece.portrait


@lru_cache(maxsize=65536)
def holes(piece: Piece) -> int | None:
    """The piece's k. It is None for a set, and for a piece that is past the limits above."""
    if piece.members != (piece,):
        return None
    shape = _bits(piece.cells)
    height, width = extent(piece.cells)
    root, *others = _parts(shape)
    # The bounding box suffices, since clamping a connected set to it keeps it connected.
    full_row = (1 << width) - 1
    box = sum(full_row << (r * STRIDE) for r in range(height))
    if len(others) >= MAX_PARTS:
        most = min(FEW_HOLES, SMALL_HULL - piece.n)
        return next((k for k in range(most + 1) if _can_connect([root, *others], box & ~shape, k)), None)
    return next(k for k, reach in enumerate(_reach(shape, others or [root], box)) if reach & root)


def _can_connect(parts: list[int], free: int, most: int) -> bool:
    """Whether at most `most` of the free cells connect the parts. The search is quick if `most` is small.

    A connection has a cell beside every part. So the search takes the part with the fewest free neighbours, and tries
    each of those in turn.
    """
    if len(parts) == 1:
        return True
    if len(parts) - 1 > 3 * most:  # a cell has four neighbours, so it lowers the number of parts by at most three
        return False
    choices = min((_grown(part) & free for part in parts), key=int.bit_count)
    for place in _places(choices):
        cell = 1 << place
        free ^= cell  # the later attempts do without this cell, since this attempt covers every connection that has it
        around = _grown(cell)
        joined = cell | sum(part for part in parts if part & around)
        if _can_connect([joined, *(part for part in parts if not part & around)], free, most - 1):
            return True
    return False


def _reach(shape: int, parts: list[int], room: int) -> Iterator[int]:
    """For k = 0, 1, 2, ..., the cells that can be connected to all these parts by adding k other transparent cells.

    Only cells within `room` are used. This is Dreyfus and Wagner's recurrence for Steiner trees, which runs over the
    subsets of the parts. A set of cells is held as bits, so all cells are handled at once.
    """
    reach: list[list[int]] = [[] for _ in range(1 << len(parts))]  # [subset][k]
    for k in count():
        for subset in range(1, len(reach)):
            # A tree may go one cell further than a tree for k - 1.
            cells = _grown(reach[subset][-1]) & room if k else 0
            # A subset with a single part begins at that part.
            if subset.bit_count() == 1:
                cells |= parts[subset.bit_length() - 1]
            # Or two trees meet at the cell: try each way to split the subset in two, and to share k between the halves.
            half = (subset - 1) & subset  # this goes through the proper subsets of `subset`, from the greatest down
            while half > (subset ^ half):
                for one, other in zip(reach[half], reversed(reach[subset ^ half]), strict=True):
                    cells |= one & other
                half = (half - 1) & subset
            # Spread through visible cells, which cost nothing, until nothing changes.
            before = None
            while cells != before:
                before = cells
                cells |= _grown(cells & shape) & room
            reach[subset].append(cells)
        yield reach[-1][-1]


def _grown(cells: int) -> int:
    """The cells together with their four neighbours."""
    return cells | (cells << 1) | (cells >> 1) | (cells << STRIDE) | (cells >> STRIDE)


def _parts(shape: int) -> list[int]:
    """The connected parts of the shape. Each is grown from the lowest bit that is left."""
    parts = []
    while shape:
        part = shape & -shape
        before = 0
        while part != before:
            before = part
            part = _grown(part) & shape
        parts.append(part)
        shape ^= part
    return parts


@lru_cache(maxsize=2 * MAX_PIECE_SIDE)
def _up_to(n: int, most: int) -> list[tuple[Copy, int]]:
    """One orientation of each piece of n cells whose k is at most `most`, each with its k.

    The pieces are built by adding a cell to those of n - 1 cells. That finds them all: the tree that connects a piece
    has a visible cell as a leaf, and removing that cell does not raise k.
    """
    if n == 1:
        return [(((0, 0),), 0)]
    found = []
    seen: set[int] = set()
    for smaller, _ in _up_to(n - 1, most):
        # Move the shape away from row 0 and column 0, to leave room for the new cell.
        shape = _bits(smaller) << ((most + 1) * (STRIDE + 1))
        taken = shape  # the cells that the shape has, or that have been tried with a lower k
        for k, reach in enumerate(islice(_reach(shape, _parts(shape), -1), most + 1)):
            for place in _places(reach & ~taken):
                grown = shape | (1 << place)
                if _shifted(grown) not in seen:
                    cells = normalised(divmod(one, STRIDE) for one in _places(grown))
                    found.append((cells, k))
                    seen.update(_images(cells))
            taken |= reach
    return found


def _images(shape: Copy) -> Iterator[int]:
    """The eight orientations of the shape as bits, each in the form that `_shifted` gives."""
    for down, across in ((STRIDE, 1), (STRIDE, -1), (1, STRIDE), (-1, STRIDE)):
        places = [r * down + c * across for r, c in shape]
        low, high = min(places), max(places)
        yield sum([1 << (place - low) for place in places])
        yield sum([1 << (high - place) for place in places])  # the same after a half turn


def _bits(shape: Copy) -> int:
    return sum(1 << (r * STRIDE + c) for r, c in shape)


def _shifted(bits: int) -> int:
    """The shape moved so that its first cell is bit 0. The result does not depend on where the shape lay."""
    lowest_place = (bits & -bits).bit_length() - 1
    return bits >> lowest_place


def _places(bits: int) -> Iterator[int]:
    """The positions of the set bits, from the lowest."""
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1
