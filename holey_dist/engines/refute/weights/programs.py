"""The linear programs that look for weights, solved by HiGHS.

The turns and flips of a square map copies onto copies, so the weights may be taken to have those symmetries too. A
cell's weight then depends only on its *place*: its distances from the nearest wall, the nearest diagonal and the
nearest midline.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from typing import Any, NamedTuple

import highspy
import numpy as np

from holey_dist.certificates.weights import TERMS
from holey_dist.pieces.cells import extent
from holey_dist.questions.region import Tiles

Rows = tuple[np.ndarray, np.ndarray]  # linear expressions, as [row, entry] arrays of variables and of their factors


class Form(NamedTuple):
    """A family of weights.

    Each of a place's three distances is split into a class and a count of whole periods. Each triple of classes has its
    own quadratic polynomial in the three counts. The coefficients are the variables of the linear program.
    """

    margin: int  # distances below this are each a class of their own
    period: int

    @property
    def classes(self) -> tuple[int, int, int]:
        return (self.margin + self.period,) * 3

    def terms(self, places: np.ndarray) -> Rows:
        """The weight of each place, as a linear expression in the coefficients."""
        counts = np.maximum(places - self.margin, 0) // self.period
        classes = np.ravel_multi_index(tuple(np.moveaxis(places - self.period * counts, -1, 0)), self.classes)
        factors = np.stack([counts[..., list(axes)].prod(axis=-1) for axes in TERMS], axis=-1)
        return classes[..., None] * len(TERMS) + np.arange(len(TERMS)), factors


def _places(half: np.ndarray | int, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The places of these cells in a square of side `2 * half`."""
    rows, columns = (np.minimum(x, 2 * half - 1 - x) for x in (rows, columns))
    return np.stack([np.minimum(rows, columns), abs(rows - columns), half - 1 - np.maximum(rows, columns)], axis=-1)


def square_has_weights(tiles: Tiles, half: int, seconds: float) -> bool:
    """Whether the square of side `2 * half` has weights under which it is negative and no copy is.

    If it has none, then no square whose side is a multiple of that has any. Raises `TimeoutError`.
    """
    program = _Program(half * half)

    def cells(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return _places(half, rows, columns)[..., :2] @ (half, 1)

    for shape in tiles.orientations:
        height, width = extent(shape)
        anchors = np.indices((2 * half - height + 1, 2 * half - width + 1)).reshape(2, -1, 1)
        copies = cells(*(anchors + np.array(shape).T[:, None]))
        program.at_least(0, copies, np.ones_like(copies))
    quarter = cells(*np.indices((half, half))).reshape(1, -1)
    program.at_least(1, quarter, -np.ones_like(quarter))
    return program.solve(seconds, "ipm") is not None


def weights_for_all_squares(tiles: Tiles, form: Form, seconds: float) -> np.ndarray | None:
    """Coefficients that meet the checker's conditions, as an array [class, class, class, term], or None.

    Raises `TimeoutError`.
    """
    program = _Program(int(np.prod(form.classes)) * len(TERMS))
    for rows in _copy_conditions(tiles, form):
        program.at_least(0, *rows)
    # The weight of a large square is a polynomial of degree at most 4 in its side. It stays negative if the first of
    # five successive values is negative, and none of their differences is positive.
    totals = []
    for step in range(5):
        half = form.period * (3 * form.margin + 6 + step)
        variables, factors = form.terms(_places(half, *np.indices((half, half))))
        totals.append(np.bincount(variables.ravel(), factors.ravel(), program.size).astype(np.int64))
    for order in range(5):
        first_difference = np.diff(np.array(totals), order, axis=0)[:1]  # of this order. For order 0, the first value
        program.at_least(1 if order == 0 else 0, np.arange(program.size)[None], -first_difference)
    solution = program.solve(seconds, "simplex")  # the simplex method ends at a vertex, which has simple fractions
    return None if solution is None else solution.reshape(*form.classes, len(TERMS))


def _copy_conditions(tiles: Tiles, form: Form) -> Iterator[Rows]:
    """The expressions that must not be negative, so that no copy in any square has a negative weight.

    They are the weights of copies in small squares, and the differences of those weights from one period to the next.
    `certificates/weights.py` says why that is enough.
    """
    far = form.margin + 2 * (tiles.span - 1)
    anchors = np.indices((far + form.period,) * 3).reshape(3, -1).T
    anchors = anchors[(anchors.sum(axis=1) + 1) % form.period == 0]
    shape = np.array(min(tiles.orientations))
    for signs, order in product(product((1, -1), repeat=2), (1, -1)):
        offsets = ((shape - shape[0]) * signs)[:, ::order]
        half, *cells = _laid(anchors, offsets)
        inside = anchors[((np.minimum(*cells) >= 0) & (np.maximum(*cells) < 2 * half)).all(axis=1)]
        for axes in TERMS:
            chosen = inside[(inside[:, list(axes)] >= far).all(axis=1)]
            factors = 0
            for steps in product((0, 1), repeat=len(axes)):
                moved = chosen + form.period * np.bincount(axes, steps, 3).astype(np.int64) if axes else chosen
                variables, terms = form.terms(_places(*_laid(moved, offsets)))
                factors = factors + terms * (-1) ** steps.count(0)
            yield variables.reshape(len(chosen), -1), np.reshape(factors, (len(chosen), -1))


def _laid(anchors: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For a copy at each place: half the side of the square, and the rows and columns of its cells."""
    wall, diagonal = anchors[:, :1], anchors[:, 1:2]
    return anchors.sum(axis=1, keepdims=True) + 1, wall + offsets[:, 0], wall + diagonal + offsets[:, 1]


class _Program:
    """A system of linear inequalities in `size` variables of either sign. Repeated inequalities are kept once."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._rows: dict[tuple[tuple[int, int], ...], int] = {}

    def at_least(self, bound: int, variables: np.ndarray, factors: np.ndarray) -> None:
        """Require each row's sum of variables times factors to be at least `bound`."""
        distinct_rows = {row.tobytes(): row for row in np.stack([variables, factors], axis=-1)}
        for row in distinct_rows.values():
            sums: dict[int, int] = {}
            for variable, factor in row[row[:, 1] != 0].tolist():
                sums[variable] = sums.get(variable, 0) + factor
            key = tuple(sorted((variable, factor) for variable, factor in sums.items() if factor))
            self._rows[key] = max(bound, self._rows.get(key, bound))

    def solve(self, seconds: float, method: str) -> np.ndarray | None:
        """A solution, or None if there is none. Raises `TimeoutError` if the solver gives up, for whatever cause."""
        highs = highspy.Highs()
        rows = sorted(self._rows)
        options: dict[str, Any] = {"output_flag": False, "threads": 1, "time_limit": seconds, "solver": method}
        for option, value in options.items():
            highs.setOptionValue(option, value)
        highs.addVars(self.size, np.full(self.size, -np.inf), np.full(self.size, np.inf))
        variables, factors = np.array([entry for row in rows for entry in row]).T
        starts = np.cumsum([0, *map(len, rows[:-1])])
        bounds = np.array([self._rows[row] for row in rows], float), np.full(len(rows), np.inf)
        highs.addRows(len(rows), *bounds, len(variables), starts, variables, factors.astype(float))
        # HiGHS fixes its number of threads at its first run on each calling thread, and later fails on any other
        # number. A new thread has had no earlier run.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(highs.run).result()
        status = highs.getModelStatus()
        statuses = highspy.HighsModelStatus
        if status == statuses.kOptimal:
            return np.array(highs.getSolution().col_value)
        if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):  # nothing is unbounded without a cost
            return None
        raise TimeoutError(highs.modelStatusToString(status))
