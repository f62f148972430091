"""Laying a row, column by column. What is *pending* is the cells that copies begun further left cover from here on."""

from holey_dist.questions.region import Tiles


class RowMoves(dict[int, list[tuple[int, int]]]):
    """From what is pending, each way to begin copies in this column: the column's bits, and what is pending next."""

    def __init__(self, tiles: Tiles) -> None:
        self._span = tiles.span
        self._shapes = [sum(1 << tiles.span * c + r for r, c in shape) for shape in tiles.orientations]

    def __missing__(self, pending: int) -> list[tuple[int, int]]:
        choices = [pending]
        for shape in self._shapes:
            choices += [cells | shape for cells in choices if not cells & shape]
        self[pending] = [(cells & (1 << self._span) - 1, cells >> self._span) for cells in choices]
        return self[pending]
