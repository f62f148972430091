"""A question laid out as bitboards, and the translation between copies and the kernel's placements."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from holey_dist.engines.clock import expect, watched
from holey_dist.engines.geometry import Grid
from holey_dist.engines.memory import require
from holey_dist.engines.search.bitboard.kernel import COVERED, Search
from holey_dist.engines.search.bitboard.lists import NO_LISTS, Lists, lists_of
from holey_dist.pieces.cells import Cell, Copy, extent, normalised
from holey_dist.questions.region import Region, Tiles

LIST_BYTES = 48  # the memory that `Lists` takes for each cell of each placement
BYTE_SECONDS = 1e-9  # the time that it takes to build one byte of those lists


class BitBoard:
    """The tables that all subproblems of a question share. `kernel.Search` describes most of them."""

    def __init__(self, tiles: Tiles, region: Region) -> None:
        required = Grid(tiles, region).required
        self.shapes = tiles.orientations
        self.symmetry = region.symmetry
        self.height, self.width = required.shape
        # Bits run along the shorter side. A copy then spans few words, and where cells tie, the search fills short rows
        # first.
        self.strides = (self.width, 1) if self.width <= self.height else (1, self.height)
        self.sizes = np.array([len(shape) for shape in self.shapes])
        self.surplus = tiles.surplus(region)
        # The member of each orientation. This is empty unless the numbers of copies are limited on this board.
        self.owners = np.array(tiles.owners if region.is_whole else (), np.int64)
        self.least = np.array([least for least, _ in tiles.uses], int)
        self.prices = np.array(tiles.prices, int)
        self.packed = region.packed
        padded = [shape + shape[:1] * (tiles.n - len(shape)) for shape in self.shapes]
        self.offsets = np.array(padded, np.int64) @ np.array(self.strides)
        self.reach = int(self.offsets.max())
        # Each bitboard has a margin of empty words at both ends. `origin` is the bit of the first cell.
        self.origin = 64 * (self.reach // 64 + 2)
        self.bits = 2 * self.origin + 64 * ((required.size + 63) // 64)
        self.bit_of = self.origin + np.tensordot(self.strides, np.indices(required.shape), 1)
        self.required = self._bitboard(self.bit_of[required])
        self._required = self.bit_of[required]
        self.depth = int(required.sum())  # each level of the stack covers a required cell

        placement_bytes = 18 if self.symmetry else 10
        require(placement_bytes * len(self.shapes) * self.bits, "the table of its placements")
        self.allowed = np.zeros(len(self.shapes) * self.bits, bool)
        self.turned = np.zeros(len(self.allowed) if self.symmetry else 0, np.int64)
        for o, shape in watched(enumerate(self.shapes)):
            height, width = extent(shape)
            rows, columns = self.height - height + 1, self.width - width + 1
            if rows < 1 or columns < 1:
                continue
            anchors = self.bit_of[:rows, :columns]
            under = [required[r : r + rows, c : c + columns] for r, c in shape]
            touches = np.all(under, axis=0) if region.exact else np.any(under, axis=0)
            self.allowed[o * self.bits + anchors[touches]] = True
            if self.symmetry:
                self.turned[o * self.bits + anchors] = self._next_in_orbit(shape, anchors)
        if self.symmetry:
            self._forbid_overlapping_orbits(tiles.span)

    def _bitboard(self, bits: np.ndarray) -> np.ndarray:
        flags = np.zeros(self.bits, bool)
        flags[bits] = True
        return np.packbits(flags, bitorder="little").view("<u8")

    def _next_in_orbit(self, shape: Copy, anchors: np.ndarray) -> np.ndarray:
        """For each placement of a shape, the next placement in its orbit.

        Following these leads round the whole orbit.
        """

        def image(cells: Iterable[Cell], anchors: np.ndarray) -> np.ndarray:
            return self.shapes.index(normalised(cells)) * self.bits + anchors

        rows, columns = anchors.shape
        if self.symmetry == "quarter":
            return image(((c, -r) for r, c in shape), self.bit_of[:columns, :rows].T[::-1])
        opposite = image(((-r, -c) for r, c in shape), anchors[::-1, ::-1])
        if self.symmetry == "half":
            return opposite
        # Repeating one symmetry cannot reach all four mirror images, so take them in the cyclic order of their numbers.
        own = image(shape, anchors)
        mirrored = image(((r, -c) for r, c in shape), anchors[:, ::-1])
        flipped = image(((-r, c) for r, c in shape), anchors[::-1])
        orbit = np.array([own, mirrored, flipped, opposite])
        # The next image is the least that is greater than the placement or, if there is none, the least of all.
        later = np.where(orbit > own, orbit, orbit + len(self.allowed))
        return later.min(axis=0) % len(self.allowed)

    def _forbid_overlapping_orbits(self, span: int) -> None:
        """Forbid each placement that partly overlaps one of its own images.

        Such a copy holds both a cell and that cell's image, so those two lie within one bounding box, whether or not
        the piece is connected. Only the copies near the centre or a mirror line therefore need the test.
        """
        rows, columns = (abs(np.arange(side) - side // 2) <= 2 * span for side in self.bit_of.shape)
        near = rows[:, None] | columns if self.symmetry == "mirror" else rows[:, None] & columns
        for o, anchor in watched(product(range(len(self.shapes)), self.bit_of[near].tolist())):
            placement = o * self.bits + anchor
            if self.allowed[placement]:
                cells = self._cells(self.orbit(placement))
                self.allowed[placement] = len(set(cells.tolist())) == len(cells)

    def _cells(self, placements: Iterable[int]) -> np.ndarray:
        orientations, anchors = np.divmod(np.fromiter(placements, np.int64), self.bits)
        cells = self.offsets[orientations] + anchors[:, None]
        return cells[np.arange(cells.shape[1]) < self.sizes[orientations, None]]

    def orbit(self, placement: int) -> list[int]:
        """The placement and its other images under the board's symmetry."""
        images = [placement]
        if self.symmetry:
            image = int(self.turned[placement])
            while image != placement:
                images.append(image)
                image = int(self.turned[image])
        return images

    def copy(self, placement: int) -> Copy:
        """The cells of a placement."""
        orientation, anchor = divmod(placement, self.bits)
        if self.width <= self.height:
            top, left = divmod(anchor - self.origin, self.width)
        else:
            left, top = divmod(anchor - self.origin, self.height)
        return tuple((top + r, left + c) for r, c in self.shapes[orientation])

    def placement(self, copy: Copy) -> int | None:
        """The inverse of `copy`. Returns None if no answer to the question can hold this copy."""
        shape = normalised(copy)
        top, left = min(r for r, _ in copy), min(c for _, c in copy)
        if shape not in self.shapes or not (0 <= top < self.height and 0 <= left < self.width):
            return None
        placement = self.shapes.index(shape) * self.bits + int(self.bit_of[top, left])
        return placement if self.allowed[placement] else None

    def search(self, placed: Iterable[Copy], banned: Iterable[Copy]) -> tuple[Search, set[int]] | None:
        """A fresh search, and the placements that are already on its board.

        Returns None if the placed copies clash with each other, with a ban, or with the set's numbers of copies.
        """
        allowed = self.allowed.copy()
        for copy in banned:
            placement = self.placement(copy)
            if placement is not None:
                allowed[self.orbit(placement)] = False
        laid: set[int] = set()
        for copy in placed:
            placement = self.placement(copy)
            if placement is None or not allowed[placement]:
                return None
            laid.update(self.orbit(placement))
        covered = self._cells(laid)
        least = self.least.copy()
        surplus = 0
        if len(self.owners):
            surplus = self.surplus
            for placement in laid:
                member = self.owners[placement // self.bits]
                least[member] -= 1
                if least[member] < 0:
                    surplus -= int(self.prices[member])
        if len(set(covered.tolist())) < len(covered) or surplus < 0:
            return None
        words = self.bits // 64
        search = Search(
            offsets=self.offsets,
            sizes=self.sizes,
            reach=self.reach,
            turned=self.turned,
            required=self.required,
            allowed=np.packbits(allowed, bitorder="little").view("<u8").reshape(-1, words),
            free=~self._bitboard(covered),
            fits=np.zeros((len(self.shapes), words), np.uint64),
            tightest=np.full(words, COVERED, np.int64),
            stale=np.ones(words, bool),
            # All of a level's choices cover its cell, so no deeper level lists them again. That bounds their number.
            choices=np.empty(len(allowed) + self.depth + 1, np.int64),
            bounds=np.zeros(self.depth + 1, np.int64),
            current=np.empty(self.depth, np.int64),
            before=np.empty(self.depth, np.int64),
            witness=np.empty(self.depth, np.int64),
            tally=np.zeros(5, np.int64),
            lists=self._lists(allowed, covered, least, surplus),
        )
        return search, laid

    def _lists(self, allowed: np.ndarray, covered: np.ndarray, least: np.ndarray, surplus: int) -> Lists:
        if not len(self.owners):
            return NO_LISTS
        cells = np.setdiff1d(self._required, covered)
        item_at = np.full(self.bits, -1)  # for each bit of the board, the number of its cell among the open cells
        item_at[cells] = np.arange(len(cells))
        placements = np.flatnonzero(allowed)
        size = len(placements) * (LIST_BYTES * self.offsets.shape[1] + len(cells) // 8)
        require(size, "the list of its placements")
        expect(size * BYTE_SECONDS)
        orientations, anchors = np.divmod(placements, self.bits)
        items = item_at[self.offsets[orientations] + anchors[:, None]]
        owners = self.owners[orientations]
        may_be_laid = (least > 0) | (self.prices <= surplus)  # for each member
        fits = (items >= 0).all(axis=1) & may_be_laid[owners]
        return lists_of(
            items[fits], owners[fits], placements[fits], len(cells), least, self.prices, surplus, self.packed
        )
