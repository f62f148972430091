"""The constants that steer the search. None of them can change an answer."""

from typing import NamedTuple


class Mode(NamedTuple):
    restart_gap: int  # dead ends between restarts
    growth: float  # how much more each dead end counts towards a cell's activity than the one before
    random_chance: float  # the chance of choosing a candidate at random, and not by when it was last made
    wall_pull: float  # a cell's rank halves with each 1 / wall_pull cells from the nearest wall
    corner_pull: float  # the same, for the distance from the top left corner


# The search takes turns between these modes, since the one that refutes a board fastest almost never fills one.
# If a piece covers a wall in only a few rigid ways, the wall fails where the patterns from its two ends meet. So the
# refuting mode favours no corner.
REFUTING = Mode(restart_gap=1000, growth=1.02, random_chance=1.0, wall_pull=0.2, corner_pull=0.0)
FROM_CORNER = Mode(restart_gap=5000, growth=1.002, random_chance=0.01, wall_pull=0.5, corner_pull=0.1)
FROM_WALLS = Mode(restart_gap=5000, growth=1.002, random_chance=0.01, wall_pull=1.0, corner_pull=0.0)
MODES = (REFUTING, FROM_CORNER, REFUTING, FROM_WALLS)
TURN = 20_000  # dead ends in one mode

SLICE = 5000  # dead ends between looks at the clock
# A reduction keeps KEPT_NOGOODS nogoods, and KEPT_GROWTH times the square root of the number of dead ends more.
KEPT_NOGOODS = 15_000
KEPT_GROWTH = 30
# A nogood of two copies is copied along the walls only if it took so many dead ends to derive. A cheaper one costs less
# to learn again than to watch everywhere.
SHARED_PAIR_COST = 10
MINIMISING_DEPTH = 200  # how far the test of whether a nogood can do without a copy may go

SWAPS_AFTER = 20_000  # the dead ends after which pairs that can be swapped are banned. Most searches end sooner
SWAPS_ORIENTATIONS = 16  # with more orientations than this, it takes too long to look for such pairs
MOST_SWAPS = 50_000  # with more pairs than this on the board, it costs too much to watch them

PEER_WORDS = 1 << 18  # the words of nogoods that a task takes from the memos of all its peers together
PROBE = 200  # the dead ends that a new part of a split must survive in order to become a subproblem
SPLIT_WALL = 0.9  # a cell's rank for a split is multiplied by this for each cell between it and the nearest wall

REPAIRING = Mode(restart_gap=5000, growth=1.002, random_chance=0.01, wall_pull=1.5, corner_pull=0.0)
REPAIR_AFTER = 300_000  # repairs begin only once the main search has met so many dead ends
# They also need the main search to have covered this share of the board. Otherwise the difficulty lies at the walls.
REPAIR_FROM = 0.55
REPAIR_SHARE = 0.5  # their share of the time. Repairs and the main search each fill boards that the other does not
REPAIR_EFFORT = 40_000  # the dead ends of one attempt
REPAIR_DEPTH = 14  # the distance from the hole within which the first attempt takes copies up
REPAIR_SLACK = 5  # a packing may be so many copies less full than the last, and still replace it
REPAIR_PATIENCE = 80  # the attempts with no fuller packing, after which the repairs begin again
