"""All the weights and time limits of the strategy.

The weights of tracks govern a piece's *opening*, which is its first 30 seconds. `python -m benchmarks.planner` shows
the effect of changing one. After the opening, the rules in `aims.py` and `widths.py` decide most of the time, and a
track's weight counts only within its aim. `python -m benchmarks.long_runs` measures those rules.
"""

from typing import NamedTuple


class Weight(NamedTuple):
    """How much time a track gets. Among a piece's tracks, the one with the least `turn` goes next."""

    # The track's share of the piece's time at the start, relative to the other tracks.
    share: float
    window: int = 1  # how many races are open at once, so that a hard one does not block those behind it
    decay: float = 2  # each race gets the time of the race before it, divided by this
    # The share towards which `share` moves as the track uses time. It is usually lower, for a method that succeeds
    # either quickly or not at all.
    later: float | None = None
    halfway: float = 1  # the seconds after which the share has moved half way to `later`
    delay: float = 0  # this track begins once a track of share 1 would have had this many seconds

    def turn(self, seconds: float, boost: float) -> float:
        """The time that the track has had, divided by its share, plus its delay.

        A small fixed cost is added to the time, so that a track with a small share also begins later.
        """
        later = self.later or self.share
        share = later + (self.share - later) / (1 + max(seconds, 0) / self.halfway)
        return self.delay + (FACT_SECONDS + seconds) / (share * boost)


TRACKS = {
    # Proofs that no rectangle tiles. Most pieces of a class fail in a shallow corner, so that goes first.
    "certificates": Weight(100, 4, 1, later=30, delay=-0.02),
    "corners": Weight(10, later=1, halfway=0.03, delay=-0.0008),
    "bands": Weight(8, later=0.7, halfway=0.1, delay=0.002),
    "frames": Weight(10, later=1, halfway=0.1, delay=0.003),
    "invariants": Weight(3, delay=0.05),  # these four soon run out of things to try
    "weights": Weight(3, delay=0.1),
    "rigid corners": Weight(60, later=5, halfway=30, delay=0.03),
    "marching corners": Weight(15, later=3, halfway=5, delay=0.01),
    # Bounds, and rectangles.
    "widths": Weight(9, 3, 6, delay=0.001),
    "ladder of widths": Weight(9, decay=6),  # in a long run. Its window is the number of workers
    "widths as a finder": Weight(1.5),  # in a long run without the aim `bound`
    "rectangles": Weight(0.5, 4),
    "folds": Weight(20, 3, 4, later=7, halfway=1),
    "fold beams": Weight(14, 6, 1.4, delay=0.05),
    "quarter turns": Weight(10, 5, 1.3, later=3, halfway=0.5),
    "mirrors": Weight(2, 8, 1.15),
    "half turns": Weight(1, 8, 1.2),
    "beams": Weight(36, 24, 1.5, later=10, halfway=30, delay=0.008),
    # Once there is a rectangle. The other finders keep their weights, times SOLVED_SHARE in the opening.
    "smaller widths": Weight(4, 3, 6),
    "smaller rectangles": Weight(3, 4, later=1),
    "smaller half turns": Weight(2, 5, 1.2, later=20, halfway=3),  # they are settled long before the plain boards
    "smaller beams": Weight(2, 24, 1.5, later=0.5, halfway=3, delay=0.25),  # only in the opening
    # The ways to answer one listed question. The first way runs alone for a moment, in which most questions end.
    "direct": Weight(1),
    "width sweep": Weight(3),
    "swept instead": Weight(1, delay=0.02),
    "low rectangles": Weight(1, delay=0.02),
    "beam instead": Weight(0.7, delay=0.15),
    "members alone": Weight(1, delay=0.15),
    "shallow starts": Weight(0.5, delay=0.02),
    "side": Weight(10),
    "spare side": Weight(0.2, delay=1),
    "finder": Weight(0.3),  # the beam on a set with counts, which is quick when it works at all
    "second engine": Weight(0.12, delay=0.06),
    # Other goals.
    "set boards": Weight(8, 8, 1),
    "least set boards": Weight(8, 4),
    "set widths": Weight(24, 3, 6),  # one width settles dozens of boards
    "periods": Weight(30, 6),
    "turning periods": Weight(8, 3),
    "patches": Weight(15),
    "scales": Weight(20, 6, 1.5),
    "shared figures": Weight(1),
    "overlays": Weight(1, 3),
    "sizes": Weight(8, 8, 1.5),
    "symmetric sizes": Weight(2, 6, 1.5),
    "size beams": Weight(2, 4, 1.5, delay=0.25),
    "heights": Weight(4, 3, 3),
    "walls": Weight(1, 3),
    "half strips": Weight(10, 4),
    "half strip starts": Weight(10, 4),
    "stretches": Weight(10, 4),
    "cylinders": Weight(10, 4),
    "strips from half strips": Weight(3, 4),
    "slow rigid corners": Weight(2, delay=0.1),  # for half strips, where this is one refutation among several
    "second opinions": Weight(1, 4, 1.5),  # the job's `recheck` is their share
}

# The shares of the engines within a race. An engine that is not listed has a share of 1.
SHARES = {"sat": 1 / 60}  # SAT is slow to set up, and seldom finishes first
# For a second opinion, the share of SAT, and of an engine that is not the first choice of its group.
OPINION_SHARE = 1 / 6
# The second opinion on a side goes to one sweep alone, since other methods seldom beat it. They join in once it has had
# HEAD_START_FACTOR times as long as the first opinion took, and HEAD_START_SECONDS more.
HEAD_START_FACTOR = 10
HEAD_START_SECONDS = 30.0
# The share of the other ways in a race, relative to the way that has won the largest hard race of its kind.
RUNNER_UP_SHARE = 1 / 5
# A race counts as hard if its winner took at least this long.
HARD_SECONDS = 0.1

# The long run.
OPENING_SECONDS = 30.0  # the time that a piece gets, in all runs together, before its time is shared by aims
# A run that has left no record of its effort is taken to have lasted this many times as long as its facts cost.
RUN_PER_FACT_SECOND = 10
# An aim's share is its weight, divided by AIM_GRACE_SECONDS plus the seconds that it has had since its last progress.
# The weight is 1 for `bound`, and the boost of the piece's finders for `find`. For `refute` it is less, since a proof
# that is within reach is usually found in the opening.
AIM_GRACE_SECONDS = 15.0
REFUTE_WEIGHT = 1 / 4
AIM_FLOOR = 1 / 20  # the least share of any aim
GAP_PROGRESS = 0.9  # a beam makes progress if its gap is at most this fraction of the piece's least gap so far
RECENT_WIDTHS = 5  # the number of hard widths whose winners decide the shares of the methods on the next
# A search of a width is overdue once it has had this many times the greatest cost of those recent widths. The sweep
# then gets at least this many times as much time as that search.
OVERDUE_FACTOR = 3
# Without the aim `bound`, one task of a sweep may run on for only this fraction of the time that its piece has had.
FINDING_SWEEP_SHARE = 1 / 20
# The most widths that are searched at once. Further workers split these, since a wider width would cost far more.
MOST_OPEN_WIDTHS = 12

# The shares of the pieces. A piece with no rectangle and no sign of one has a share of 1. `strategy/rectangle.py`
# explains the two signs: the *nearness* of its beams, from 0 to 1, and a *growing fold*.
SOLVED_SHARE = 0.15
# A rectangle is *loose* if it has at least this many times the least area that is not excluded. In a long run, a piece
# with a loose rectangle has the share of an open piece.
LOOSE_AREA = 2
NEARNESS_SHARE = 14.0  # an open piece has the share 1 + NEARNESS_SHARE * nearness²
# The boost of a piece's finders is 1 + NEARNESS_BOOST * nearness. It multiplies the shares of its widths, folds,
# quarter turns and beams, and in a long run the weight of the aim `find`.
NEARNESS_BOOST = 3.0
# These two favour a piece with a growing fold. In a long run, its aim `find` also has the greatest boost.
GROWING_FOLD_NEARNESS = 0.3  # its share is worked out as if its nearness were at least this
GROWING_FOLD_BOOST = 6.0  # this is added to the boost of its folds

# Beams.
NEAR_GAP = 8  # a board with a gap of this many copies gets a quarter of the time of a board with almost none
FAR_SHARE = 1 / 30  # the least share of any board, since a wider beam may yet get past its walls
# The share of a board is multiplied by this if a beam comes as near on a larger board, which has more ways to be
# completed.
DOMINATED_SHARE = 1 / 5
BEAM_REACH = 60  # beams try sides up to this much longer than the smallest open square with a quarter turn
BEAM_STEP = 1.25  # the ratio between the areas of two successive squares

# When a step is worth its cost.

# Search a piece for this many seconds before computing all its colourings, which cost more than most searches do.
COLOURING_AFTER = 1.0
CERTIFICATE_SECONDS = 300.0  # after this long, the attempt to write a certificate for a "no" is given up
COVERING_SECONDS = 10.0  # the time that is always allowed for finding the copies that show a "yes"
MAX_SEARCHED_ROWS = 25  # the most rows of a start that goes to a search. A deeper start costs as much as a rectangle
MANY_SUBSETS = 1 << 12  # a search does better than a sweep on a set that has at least this many different subsets
# Periods with a quarter turn are tried only above this area. Below it the plain search is quick, and finds the fewest
# copies.
TURNING_AFTER = 80
# Overlays are tried only above this number of copies. For so few, the exact search takes less time than writing a
# formula.
OVERLAY_AFTER = 4
SYMMETRIC_FROM = 200  # a board of fewer cells is searched just as quickly without a symmetry
MAX_WALL = 16  # the greatest depth at which a wall is asked about

# The lengths of tasks. Each task sets its search up anew, so tasks get longer the more time their inquiry has had.
FIRST_SECONDS = 0.02  # the shortest task
TASK_SECONDS = 4.0  # the longest task, which is what a crash may lose
# A task's length as a fraction of the time that its inquiry has had. The fraction is smaller for a listed question: its
# few ways should alternate often, since the first to finish settles it.
GROWTH = 1.0
QUESTION_GROWTH = 0.5
RESTART_SECONDS = 1.0  # the shortest task of an engine that begins its step again in each task
FACT_SECONDS = 0.002  # what even the easiest question costs to hand out
# What one task may cost the driver and Ray. So that the driver keeps up, a task that is cut short in order to split
# still gets this much for each task that is running.
DISPATCH_SECONDS = 0.004
QUEUE_BELOW_SECONDS = 1.0  # while tasks are shorter than this on average, each worker has a second one queued
# The longest task when no subproblem is spare, since a worker that runs out of work must wait for another to split.
SCARCE_SECONDS = 1.0
SPLIT_SECONDS = 0.1  # the longest task when some workers are idle already
# For subproblems that learn from each other:
SHARING_SECONDS = 0.3  # the longest task
MOST_WAYS = 6  # the most parts into which one task splits
# A search forgets its last choices between tasks, which costs most on rigid walls. So the tasks of racers grow to the
# fraction RACING_GROWTH of each worker's time on the question, up to RACING_SECONDS.
RACING_SECONDS = 1.0
RACING_GROWTH = 0.25
BATCH_SECONDS = 1.0  # the longest batch of a sweep. A longer batch returns more states than the driver should hold
MOST_RACERS = 7  # the most racers beside a question's own task. More would mostly learn the same things
CHORES_AT_ONCE = 4  # the most questions for which the driver does work of its own in one round
