"""Rounds of the beam, each wider than the last. The pieces that one round leaves over are worth more in the next."""

import time
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np

from holey_dist.engines.clock import watched
from holey_dist.engines.engine import Finished, PastLimit, Search, Turn
from holey_dist.engines.find.assembly.board import Board
from holey_dist.engines.find.assembly.kernel import States, Successors, keep_best, list_successors
from holey_dist.engines.memo import Memo
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import Region, Tiles

FIRST_WIDTH = 4
GROWTH = 1.4  # the factor by which the width grows from round to round
MAX_WIDTH = 1 << 15
# The most work of a round: its number of states, times the words that each state costs. A round cannot pause, and this
# limit keeps it to about a second.
ROUND_WORK = 1 << 27
END = 20  # only this many last moves get the beam's full width, since the earlier moves have much choice
TRIED = 16  # the successors that are tried for each place in the beam. Most of the best leave a dead cell
PERIMETER_SCORE = 2.0  # what a piece scores for each edge of its perimeter. An edge that touches scores 1 more
LEFT_OVER_SCORE = 1.0  # the score that a member gains if none of a round's last states has laid it
NOISE = 0.3  # the standard deviation of a random score for each orientation, which makes the rounds differ

_board = lru_cache(maxsize=4)(Board)  # a board never changes, so searches can share it


class Rounds(Search):
    """The memo is the number of rounds so far, and the worth that each member has gained in them."""

    def __init__(self, tiles: Tiles, region: Region) -> None:
        if tiles.surplus(region) < 0:
            raise PastLimit("the pieces have more cells than the board")
        self._tiles = tiles
        self._region = region
        self._rounds = 0
        self._gained = np.zeros(len(tiles.uses) + 1)  # the last member is the empty cell

    def load(self, memo: Memo) -> None:
        self._rounds = memo.notes["rounds"]
        self._gained[:] = memo.arrays[0]

    def save(self) -> Memo:
        return Memo({"rounds": self._rounds}, [self._gained])

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        while True:
            board = _board(self._tiles, self._region, self._rounds % 2)
            result = _round(board, self._worth(board, turn.seed), self._widths())
            self.steps += result.visited
            if result.copies:
                return Finished(result.copies)
            self._rounds += 1
            self._gained += LEFT_OVER_SCORE * result.left_over
            if time.monotonic() >= deadline:
                return None

    def _worth(self, board: Board, seed: int) -> np.ndarray:
        """The score of each orientation: one row for a copy that its member still lacks, and one for a further copy."""
        noise = np.random.default_rng([seed, self._rounds]).normal(0, NOISE, len(board.shapes))
        needed = PERIMETER_SCORE * board.perimeters + self._gained[board.owners]
        further = -board.perimeters / 2
        return np.array([needed, further]) + noise

    def _widths(self) -> list[int]:
        """The width of the next round's beam at each level. They never decrease."""
        board = _board(self._tiles, self._region, 0)
        moves_left = np.arange(board.least_moves, 0, -1)
        taper = np.minimum(1, END / moves_left) ** 2
        cost_of_a_state = len(board.shapes) * moves_left / board.least_moves + board.moves.words + len(board.stock)
        affordable = ROUND_WORK / (taper * cost_of_a_state).sum()
        width = min(FIRST_WIDTH * GROWTH ** min(self._rounds, 64), MAX_WIDTH, affordable)
        return (width * taper + 2 + width**0.5).astype(int).tolist()


class _Result(NamedTuple):
    copies: tuple[Copy, ...] | None  # the answer, if the round has laid all the pieces
    left_over: np.ndarray  # for each member, the share of its copies that the last states have not laid
    visited: int  # the number of states


class _Level(NamedTuple):
    """How the states of one level came about: for each, its parent and the move from there."""

    parents: np.ndarray
    cells: np.ndarray
    orientations: np.ndarray


def _round(board: Board, worth: np.ndarray, widths: list[int]) -> _Result:
    """One beam from the empty board, until it has laid all the pieces or has died."""
    moves, widest = board.moves, widths[-1]
    old, new = _empty_boards(board, widest), _empty_boards(board, widest)
    most_successors = widest * len(board.shapes)
    successors = Successors(
        parents=np.empty(most_successors, np.int32),
        orientations=np.empty(most_successors, np.int32),
        scores=np.empty(most_successors),
    )
    seen = np.zeros(8 * TRIED * widest + 1, np.int64)
    scratch = np.zeros(moves.window, np.int64)
    history: list[_Level] = []
    states = visited = 1
    for level in watched(count()):
        # A packing is done once its pieces are laid. A tiling must also use up the surplus, which is the last stock.
        stocks = old.stocks[:states, :-1] if board.packed else old.stocks[:states]
        unfinished = stocks.any(axis=1)
        if not unfinished.all():
            break
        listed = list_successors(moves, old, states, worth, successors, scratch)
        width = widths[min(level, len(widths) - 1)]
        order = _best_first(successors.scores[:listed], TRIED * (width + 16))
        kept = keep_best(moves, old, successors, order, new._replace(cells=new.cells[:width]), seen)
        if not kept:
            left_over = old.stocks[:states].mean(axis=0) / np.maximum(board.stock, 1)
            return _Result(None, left_over, visited)
        parents = successors.parents[order[:kept]]
        history.append(_Level(parents, old.cells[parents], successors.orientations[order[:kept]]))
        old, new = new, old
        states = kept
        visited += kept
    return _Result(_traced_back(board, history, int(unfinished.argmin())), np.zeros(len(board.stock)), visited)


def _empty_boards(board: Board, number: int) -> States:
    first_open = np.unpackbits(board.covered.view(np.uint8), bitorder="little").argmin()
    return States(
        boards=np.tile(board.covered, (number, 1)),
        stocks=np.tile(board.stock, (number, 1)),
        cells=np.full(number, first_open, np.int64),
        scores=np.zeros(number),
    )


def _best_first(scores: np.ndarray, most: int) -> np.ndarray:
    """The positions of the highest scores, in falling order of score."""
    losses = -scores
    best = np.argpartition(losses, most)[:most] if most < len(losses) else np.arange(len(losses))
    return best[losses[best].argsort()]


def _traced_back(board: Board, history: list[_Level], state: int) -> tuple[Copy, ...]:
    """The copies that lead to a state of the last level."""
    empty_cell = len(board.shapes) - 1
    copies = []
    for level in reversed(history):
        if level.orientations[state] != empty_cell:
            copies.append(board.copy(int(level.cells[state]), level.orientations[state]))
        state = level.parents[state]
    return tuple(sorted(copies))
