"""The states of a strip, and the step from one level of them to the next.

Each orientation has a *pivot* row, and the copies whose pivots lie in one row of the strip are a *layer*. The state at
a cut between two rows is the cells near the cut that the layers above have filled. It has `state_rows` bits for each
column, with the top row lowest, and the columns are packed into words from the left.

If turning a copy over keeps its pivot, then the copies below a cut, turned over, make a state too. Two states that fit
together then close a rectangle, so every rectangle is found at half its height. One-sided copies cannot be turned over
or mirrored, so their sweep runs from wall to wall and does not merge mirror images.

A band is swept along its wall, so its depth is the strip's width, and the columns past that depth may stay empty. A
fold is swept in its left half. The few columns past the crease that a copy can reach hold the mirror image.
"""

import time
from dataclasses import dataclass
from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np

from holey_dist.engines.sweep.strip.expand import BEGUN, DEPTH, NODES, expand, turn_over
from holey_dist.engines.sweep.strip.seen import StateSet, writable
from holey_dist.engines.sweep.strip.window import FITS, UNCLAIMED, Window
from holey_dist.pieces.cells import Cell, Copy, extent, normalised
from holey_dist.questions.region import EndlessStrip, Tiles


class Lookahead(NamedTuple):
    rows: int  # the number of rows below the layer that a child must be able to cover
    nodes: int  # the most nodes that this test may take for one child


LOOKAHEAD = Lookahead(4, 200)
FOLD_LOOKAHEAD = Lookahead(4, 20)  # in a fold, keeping a doubtful child is cheaper than deciding it
PROBE_NODES = 200  # the nodes without a live child, after which a whole branch gets the same test
SLICE = 20_000  # nodes between looks at the clock
# The cost of a node is the cells of all orientations times the columns. Above this cost, a slice gets fewer nodes.
USUAL_NODE = 2_000
MAX_CHILDREN = 1 << 21  # the most children that one call tries, which bounds its memory


@dataclass(frozen=True)
class Expansion:
    """The children of `states[:done]`.

    The search of the last of those states may have been cut short. Its open frames are then saved as *fragments*, and
    expanding each fragment gives the remaining children.
    """

    children: np.ndarray
    parents: np.ndarray  # [child]: the index of its parent in `states`
    done: int
    fragments: tuple[bytes, ...]
    work: int  # the nodes that were searched


class LaidLayer(NamedTuple):
    above: list[int]  # the state before the layer, column by column, in the mirror image that the tiling has
    copies: list[Copy]


def _central_pivots(tiles: Tiles) -> list[int] | None:
    """A pivot row near the middle of each orientation, such that mirroring or flipping a copy keeps its pivot.

    Returns None if a shape of even height is its own flip or half turn, since it has no such row.
    """
    pivots = []
    for shape in tiles.orientations:
        last_row = shape[-1][0]
        upright = _lesser_mirror_image(shape)
        flipped = _lesser_mirror_image(tuple((-r, c) for r, c in shape))
        has_even_height = last_row % 2 == 1
        if has_even_height and upright == flipped:
            return None
        # With two middle rows, a shape and its flip must choose opposite ones. Their order decides which.
        pivots.append((last_row + 1) // 2 if upright > flipped else last_row // 2)
    return pivots


def _lesser_mirror_image(shape: Copy) -> Copy:
    return min(normalised(shape), normalised((r, -c) for r, c in shape))


def _lane_type(rows: int) -> type[np.integer]:
    """The narrowest integers that have a bit for each of so many rows.

    The widest are signed, since numba would turn a mixture of them and other whole numbers into floats.
    """
    if rows <= 16:
        return np.uint16
    return np.uint32 if rows <= 32 else np.int64


class Strip:
    @staticmethod
    @lru_cache(maxsize=64)
    def of(tiles: Tiles, strip: EndlessStrip) -> "Strip":
        return Strip(tiles, strip)

    def __init__(self, tiles: Tiles, strip: EndlessStrip, lookahead: Lookahead | None = None) -> None:
        self.tiles = tiles
        self.is_band = strip.open_side
        self._fewest = min(map(len, tiles.orientations))  # the cells of the smallest copy
        self._blocks = ceil(len(tiles.orientations) / 8)  # a fragment has one block for each 8 orientations
        needed = strip.width  # the columns that must be covered
        self.width = needed + tiles.span - 1 if self.is_band else needed  # the columns that a state holds
        self._unfolded = needed if strip.folded else 0  # the whole width of a fold
        if self._unfolded:
            needed = (needed + 1) // 2
            self.width = min(self.width, needed + tiles.span - 1)
        pivots = None if self.is_band or tiles.one_sided or self._fewest == 1 else _central_pivots(tiles)
        self.meets = pivots is not None  # whether two states can close a rectangle at half of its height
        self.pivots = pivots or [0] * len(tiles.orientations)
        self.above = max(self.pivots)  # the rows of a state that lie above its cut
        self.state_rows = 2 * self.above if self.meets else max(1, tiles.span - 1)
        self.per_word = 64 // self.state_rows  # the columns in one word of a state
        self.words = ceil(self.width / self.per_word)
        self._shifts = np.arange(self.per_word, dtype=np.uint64) * np.uint64(self.state_rows)
        # A fragment has a word for each column of a frame. Its top 8 bits are for orientations, and the others for the
        # filled rows, which are those of a state and one more.
        self._fragment_word = np.dtype("<u4" if self.state_rows < 24 else "<u8")
        self._fragment_rows = 8 * self._fragment_word.itemsize - 8
        self._needed = needed
        self._cost = max(1.0, sum(map(len, tiles.orientations)) * self.width / USUAL_NODE)
        self.window = self._window(lookahead or (FOLD_LOOKAHEAD if strip.folded else LOOKAHEAD))
        self._depth = len(self.window.frames)

    def _window(self, lookahead: Lookahead) -> Window:
        # A copy that covers a required cell must lie within the bits of a lane, or a live state could look dead.
        rows = self.above + 1 + lookahead.rows
        lane = _lane_type(rows + self.tiles.span - 1)
        bits = 8 * lane().itemsize
        lanes = 512 // bits
        # The margin is whole vectors, and at least the piece's span. The next plane's margin serves on the right.
        margin = lanes * ceil(self.tiles.span / lanes)
        pitch = margin + lanes * ceil(self.width / lanes)
        inside = slice(margin, margin + self.width)
        cells = np.concatenate(self.tiles.orientations)
        first = np.cumsum([0, *map(len, self.tiles.orientations)])
        layer = np.array([1 << (self.above - pivot) for pivot in self.pivots], lane)
        blank = np.zeros((FITS + len(layer), pitch), lane)
        required = np.zeros(pitch, lane)
        blank[:FITS, inside] = ~lane(0)
        # Only copies that touch a band, or the left half of a fold, count: the others cover nothing that is required.
        # The negative of a single bit has that bit and all higher ones, which are this layer and all later layers.
        blank[FITS : FITS + len(layer), margin : margin + self._needed] = np.negative(layer)[:, None]
        required[margin : margin + self._needed] = (1 << rows) - 1
        images = np.zeros((len(layer), 2), np.int64)
        for orientation, shape in enumerate(self.tiles.orientations if self._unfolded else ()):
            mirrored = self.tiles.orientations.index(normalised((r, -c) for r, c in shape))
            images[orientation] = mirrored, 2 * margin + self._unfolded - extent(shape)[1]
            for left in range(max(0, self._needed - self.tiles.span), self._needed):
                if not self._with_image(tuple((r, left + c) for r, c in shape)):  # it would overlap its own image
                    blank[FITS + orientation, margin + left] = 0
        crease = 2 * margin + self._unfolded - 1 if self._unfolded else 0
        depth = self.width * (rows + self.tiles.span) // self._fewest + 4  # a frame for each copy placed, and a probe
        return Window(
            width=self.width,
            margin=margin,
            pitch=pitch,
            lanes=lanes,
            orientations=len(layer),
            first=first,
            rows=cells[:, 0].astype(lane),
            columns=np.ascontiguousarray(cells[:, 1]),
            layer=layer,
            required=required,
            blank=blank,
            frames=np.zeros((depth + 1, *blank.shape), lane),
            tally=np.zeros((5, pitch), lane),
            state_rows=self.state_rows,
            mirrors=not (self.is_band or crease or self.tiles.one_sided),
            crease=crease,
            images=images,
            lookahead_nodes=lookahead.nodes,
            probe_nodes=PROBE_NODES,
            dead_end=np.array([margin]),
        )

    def _with_image(self, copy: Copy) -> list[Copy]:
        """A copy and, in a fold, its mirror image. Nothing if the two differ and overlap: no tiling holds both."""
        image = tuple(sorted((r, self._unfolded - 1 - c) for r, c in copy))
        if not self._unfolded or image == copy:
            return [copy]
        return [copy, image] if set(copy).isdisjoint(image) else []

    def _packed(self, columns: np.ndarray) -> np.ndarray:
        padded = np.zeros((len(columns), self.words * self.per_word), np.uint64)
        padded[:, : self.width] = columns
        return np.bitwise_or.reduce(padded.reshape(-1, self.words, self.per_word) << self._shifts, axis=2)

    def _columns(self, states: np.ndarray) -> np.ndarray:
        fields = (states[:, :, None] >> self._shifts) & np.uint64((1 << self.state_rows) - 1)
        return fields.reshape(len(states), self.words * self.per_word)[:, : self.width]

    def root(self) -> np.ndarray:
        """The state at a wall: all above it filled, all below it empty."""
        return self._packed(np.full((1, self.width), (1 << self.above) - 1))

    def partners(self, states: np.ndarray) -> np.ndarray:
        """For each state, its *partner*: the state that, turned over, fills just the cells that it leaves empty."""
        if not self.meets:
            return np.repeat(self.root(), len(states), axis=0)
        partners = np.empty(states.shape, np.uint64)
        scratch = np.empty(self.width, np.int64)
        mirrors = self.window.mirrors
        turn_over(writable(states), self.width, self.state_rows, mirrors, scratch, partners.view(np.int64))
        return partners

    def expand(self, states: np.ndarray, seconds: float, ways: int = 1, fragment: bytes = b"") -> Expansion:
        """The children of as many states as time allows.

        With a `fragment`, `states` must be the one state whose search was cut short, and that search goes on. If a
        search is cut short now, what is left of it is shared out between at most `ways` fragments.
        """
        deadline = time.monotonic() + seconds
        states = writable(states)
        progress = np.zeros(3, np.int64)
        if fragment:
            self._restore(np.frombuffer(fragment, self._fragment_word).reshape(-1, self._blocks, self.width), progress)
        found = StateSet(self.words)
        parents = np.empty(0, np.int64)
        nodes = 8 + int(min(SLICE, seconds * 1e6) / self._cost)  # for each call of the kernel
        while True:
            found.reserve(max(256, len(found) // 4))
            if len(parents) < len(found.table.states):
                parents = np.concatenate([parents, np.empty(len(found.table.states) - len(parents), np.int64)])
            expand(self.window, states, found.table, parents, progress, nodes)
            finished = progress[BEGUN] == len(states) and progress[DEPTH] == 0
            if finished or len(found) >= MAX_CHILDREN or time.monotonic() >= deadline:
                break
        fragments = self._fragments(progress[DEPTH], ways)
        live = np.flatnonzero(parents[: len(found)] >= 0)
        return Expansion(found.states[live], parents[live], int(progress[BEGUN]), fragments, int(progress[NODES]))

    def _fragments(self, depth: int, ways: int) -> tuple[bytes, ...]:
        """The `depth` frames on the stack, shared out between at most `ways` fragments.

        Each column of a frame becomes one word: the top 8 bits for the orientations that the layer may still put there,
        and the others for the filled rows. Each further 8 orientations have a block of columns of their own.
        """
        if depth == 0:
            return ()
        w, word = self.window, self._fragment_word
        frames = w.frames[:depth, :, w.margin : w.margin + self.width].astype(word)
        saved = np.zeros((len(frames), self._blocks, self.width), word)
        saved[:, 0] = ~frames[:, UNCLAIMED] & ((2 << self.state_rows) - 1)
        for orientation, bit in enumerate(w.layer.tolist()):
            is_allowed = (frames[:, FITS + orientation] & bit) != 0
            saved[:, orientation // 8] |= is_allowed.astype(word) << (self._fragment_rows + orientation % 8)
        return tuple(saved[part::ways].tobytes() for part in range(min(ways, len(saved))))

    def _restore(self, saved: np.ndarray, progress: np.ndarray) -> None:
        """Put the frames of a fragment back on the stack."""
        w = self.window
        if len(w.frames) < len(saved) + self._depth:
            w = w._replace(frames=np.zeros((len(saved) + self._depth, *w.blank.shape), w.blank.dtype))
            self.window = w
        w.frames[: len(saved)] = w.blank
        frames = w.frames[: len(saved), :, w.margin : w.margin + self.width]
        filled = saved[:, :1] & ((1 << self._fragment_rows) - 1)
        frames[:, :FITS] &= ~filled.astype(frames.dtype)
        for orientation, bit in enumerate(w.layer):
            is_banned = ((saved[:, orientation // 8] >> (self._fragment_rows + orientation % 8)) & 1) == 0
            frames[:, FITS + orientation] &= ~(is_banned * bit)
        progress[BEGUN] = 1
        progress[DEPTH] = len(saved)

    def tiling(self, upper: np.ndarray, lower: np.ndarray) -> tuple[Copy, ...] | None:
        """The rectangle of two chains of states, each from the root, that end in partners. A band has none."""
        if self.is_band:
            return None
        chain = np.reshape(upper, (-1, self.words))
        # The lower chain is followed backwards, without its last state, whose partner ends the upper chain.
        rest = np.reshape(lower, (-1, self.words))[-2::-1]
        layers = self.layers(np.concatenate([chain, self.partners(rest)]))
        return tuple(copy for layer in layers for copy in layer.copies)

    def layers(self, chain: np.ndarray) -> list[LaidLayer]:
        """The copies that lead along a chain of states from the root. The last state has an entry with no copies."""
        columns = self._columns(chain).tolist()
        if self._unfolded:
            columns = [state[: self._needed] + state[: self._unfolded // 2][::-1] for state in columns]
        layers: list[LaidLayer] = []
        before = columns[0]
        for row, state in enumerate(columns[1:]):
            images = [state, state[::-1]] if self.window.mirrors else [state]  # the sweep has kept only one of the two
            for after in images:
                # The cells of this layer are the new state and the row that has become full, less the old state.
                filled = [old ^ ((new << 1) | 1) for old, new in zip(before, after, strict=True)]
                cells = {
                    (row - self.above + r, c)
                    for c, bits in enumerate(filled)
                    for r in range(bits.bit_length())
                    if (bits >> r) & 1
                }
                grows = all((old & bits) == 0 for old, bits in zip(before, filled, strict=True))
                layer = self._layer(frozenset(cells), row) if grows else None
                if layer is not None:
                    break
            else:
                raise AssertionError("a state does not follow from its parent")
            layers.append(LaidLayer(before, layer))
            before = after
        return [*layers, LaidLayer(before, [])]

    def _layer(self, cells: frozenset[Cell], row: int) -> list[Copy] | None:
        """Copies with their pivots in a row that cover just these cells."""
        if not cells:
            return []
        column = min(c for _, c in cells)
        first = min(cell for cell in cells if cell[1] == column)
        for shape, pivot in zip(self.tiles.orientations, self.pivots, strict=True):
            copy = tuple((row - pivot + r, column + c) for r, c in shape)
            if first in copy and cells.issuperset(copy) and (laid := self._with_image(copy)):
                others = self._layer(cells.difference(*laid), row)
                if others is not None:
                    return laid + others
        return None
