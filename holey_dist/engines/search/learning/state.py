"""The arrays of one search.

Cells are numbered along the rows of a padded board. A *placement* is the number of a copy, which is
`(first cell << shift) | orientation`. On a symmetric board, one placement stands for a whole *orbit*: a copy and its
images under the symmetry.

The *candidates* of a cell are the placements that could still cover it. Each cell has one bit for each candidate. A
word holds 63 of those bits, so a large piece needs several words for each cell. The first words of all cells make the
first *plane*, their second words make the second plane, and so on. A piece of up to 7 cells needs only the first plane.
With 8 orientations, a cell's word in that plane is:

    bit 63            ...  bits 15..8   bits 7..0
    must be covered        as cell 1    as cell 0 of the copy, one bit for each orientation

A cell is *open* while its bit 63 is set. A placement is *alive* while its first cell has the bit of its orientation.
Further planes leave bit 63 clear.

Each decision of the search opens a new *level*. Level 0, before any decision, is the *root*.

A *nogood* is a set of placements that no covering holds all together. A nogood *rests on* a wall if its derivation
relies on the rule that no copy crosses that wall. The same can be said of a forced copy, or of the loss of a candidate.
The search keeps track of this, so that `lemmas.py` can reuse nogoods elsewhere.
"""

from typing import NamedTuple

from holey_dist.engines.arrays import Floats, Ints, Words
from holey_dist.questions.region import ALL_WALLS

PLANE_BITS = 63
MAX_PLANES = 4  # each plane slows every step, and with more candidates than this a plain search does as well
OPEN = -(1 << PLANE_BITS)  # bit 63, so the first word of an open cell is negative
CANDIDATES = ~OPEN

IMPOSED = -2  # the reason for a placement that is fixed at the root

# What a search returns.
UNDECIDED, FOUND, EXHAUSTED = range(3)  # EXHAUSTED means that no cover holds the assumed placements

# Indices into `State.n`.
TRAIL, LOG, UNITS, ARENA, WATCH_END, MARKED = range(6)  # how much of each array is in use
HEAD, UNIT_HEAD, SHARED = range(6, 9)  # how far the trail, the units and the arena have been dealt with
LEVEL = 9  # the current level
CONFLICTS, PLACED = 10, 11  # the numbers of dead ends and of placements made, since the search began
RANDOM = 12  # the state of the generator of random numbers
DEAD_END = 13  # 0 for none, or a cell with no candidate left, or ~nogood if all its placements are made
NEW_RESTS_ON, NEW_COST = 14, 15  # RESTS_ON and COST of the nogood being derived
MOST_PLACED = 16  # the length of `fullest`
ASSUMED = 17  # the length of `assumed`
COUNTERS = 18

# The *arena* holds the nogoods end to end. Each is a header, and then placements that cannot all be made. The first two
# placements are watched. USED is the number of the last dead end that used the nogood, and COST is the number of dead
# ends in its derivation.
SIZE, USED, RESTS_ON, COST = range(4)
HEADER = 4  # the length of the header

# RESTS_ON says which features of the board a derivation has used. It has a bit for each wall, and the bit FIXED for
# anything that ties the nogood to its place, such as a fixed placement, a ban or the board's symmetry.
FIXED = ALL_WALLS + 1


class State(NamedTuple):
    """The fields are numpy arrays in Python. Inside a kernel they are pointers to the arrays' data."""

    # The piece. A mask removes candidates from eight cells in a row.
    planes: int
    shift: int  # the number of bits for the orientation in a placement
    mask_bits: Words  # [mask, plane, 8]: the candidates that it removes
    mask_offset: Ints  # [mask]: the offset of its first cell from the placement's first cell
    mask_start: Ints  # [orientation]: the first mask for making a placement. Then the same for striking one out
    candidate_offset: Ints  # [plane, 64]: add this to `cell << shift` to get the placement of a candidate bit

    # The board.
    order: int  # the number of turns in its symmetry: 1, 2 or 4
    orbit: Ints  # [placement]: the placement that stands for its orbit
    images: Ints  # [placement, order]: the copies of an orbit that can affect a required cell, then -1
    cells: int  # the number of cells, with the padding
    origin: int  # the number of the cell in row 0 and column 0
    stride: int  # the difference between the numbers of a cell and of the cell below it
    height: int
    width: int
    root_losses: Words  # [plane, cell, 8]: for each bit of RESTS_ON, the candidates whose loss at the root rests on it
    slides: Ints  # [slide, 3]: the ways in which a lemma may be copied. See `lemmas.slide_table`
    turned: Ints  # [orientation, turn, 3]: what a turn does to a copy. See `lemmas.turned_shapes`
    hashes: Ints  # hashes of short nogoods, so that none is added twice
    scan: Ints  # the first cells of runs of eight that hold all required cells, then -1

    # The current node of the search tree.
    n: Ints  # the counters
    candidates: Words  # [plane, cell]
    last_change: Ints  # [cell]: 8 * the log record that last changed it + its lane, or -1
    level: Ints  # [placement]: the level at which it was made, or -1
    reason: Ints  # [placement]: `last_change` of the cell that forced it; -1 for a decision, or IMPOSED
    forced_at: Ints  # [placement]: the cell that it was made to cover
    trail: Ints  # placements in the order made
    fullest: Ints  # the longest trail so far that propagated without a dead end
    level_trail: Ints  # [level]: the length of the trail when the next level began
    level_log: Ints  # [level]: the same for the log
    # A queue of the cells that have one candidate left. An entry stands for up to eight cells in a row. It is
    # `first cell << 8`, plus one bit for each of the eight that is in the queue.
    units: Ints

    # The log, for undoing and explaining: one record for each mask applied.
    log_candidates: Words  # [record, plane, 8]: the cells' words before the mask
    log_change: Ints  # [record, 8]: the cells' `last_change` before the mask
    log_cell: Ints  # [record]: the first of its eight cells
    log_mask: Ints  # [record]: the mask that was applied
    log_turn: Ints  # [record]: which copy of the orbit the mask belongs to
    log_cause: Ints  # [record]: the placement that was made, or ~nogood for a nogood that struck one out

    # Learning.
    arena: Ints  # the nogoods, end to end
    # Each entry is `(nogood << 32) | placement`. While that placement is not alive, the nogood cannot apply.
    watches: Words
    watch_list: Ints  # [placement, 3]: start in `watches`, length, capacity
    mark: Ints  # [placement]: see `analyse.py`
    marked: Ints  # the placements that have a mark
    learnt: Ints  # the nogood that is being derived
    stack: Ints  # scratch space for `analyse.py` and `lemmas.py`
    level_seen: Ints  # [level]: the last dead end that blamed a copy of this level
    unexplained: Words  # [plane]: the candidates of a cell whose loss has yet to be explained

    # Choosing.
    assumed: Ints  # placements that are made as the first decisions, so that any nogood that needs one names it
    activity: Floats  # [cell]: how much it has taken part in recent dead ends
    activity_bits: Words  # the same memory as int64
    bias: Ints  # [cell]: a number that is added to its rank when the search chooses a cell
    bump: Floats  # [1]: what a dead end adds to the activity of its cells
    last_made: Ints  # [placement]: the value of n[PLACED] when it was last made
