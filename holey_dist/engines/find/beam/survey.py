"""Finding what differs between the trials of a level.

Only the cells whose candidates differ are scored, since the other cells add the same amount to every score.
"""

from holey_dist.engines.compile.jit import inner, outline
from holey_dist.engines.find.beam.board import Layout
from holey_dist.engines.find.beam.space import (
    CELL,
    COUNTED_END,
    END,
    LANES,
    LISTED,
    MIXED,
    PACKINGS,
    START,
    TRIALS,
    Space,
)

URGENT = 4  # a cell with at most this many candidates is branched on, wherever it lies

# The slots of `Space.fits`. NONE serves the placements that fit in no trial, and ALL those that fit in every trial.
# From SOME on, each *mixed* placement, which may fit in only some trials, has a slot of its own.
NONE, ALL, SOME = range(3)

# The values of `Space.cell_states`, apart from 0. A placement's state is the bitwise "and" of the states of its cells.
SOMEWHERE, EVERYWHERE = 0b01, 0b11


@inner
def _note_cells(layout: Layout, s: Space) -> None:
    """Find the cells that are open in some packing, and the cells that are open in every trial."""
    for word in range(layout.words):
        somewhere = 0
        everywhere = -1
        for at in range(word * s.width, word * s.width + s.n[PACKINGS]):
            somewhere |= s.rows[at]
            everywhere &= s.rows[at]
        s.somewhere[word] = somewhere
        s.everywhere[word] = everywhere
    # A cell that the placement of any trial covers is not open in every trial. Mark those placements with -1.
    for trial in range(s.n[TRIALS]):
        s.slots[s.trial_moves[trial]] = -1
    for placement in range(layout.placements):
        if s.slots[placement] < 0:
            for at in range(placement * layout.n, placement * layout.n + layout.n):
                s.everywhere[layout.covered[at] >> 6] &= ~(1 << (layout.covered[at] & 63))
    for cell in range(layout.cells):
        is_open_somewhere = (s.somewhere[cell >> 6] >> (cell & 63)) & 1
        is_open_everywhere = (s.everywhere[cell >> 6] >> (cell & 63)) & 1
        s.cell_states[cell] = is_open_somewhere | (is_open_everywhere << 1)


@inner
def _note_placements(layout: Layout, s: Space) -> None:
    """Give each placement its slot, and list the mixed placements."""
    mixed = 0
    for placement in range(layout.placements):
        first = placement * layout.n
        state = s.cell_states[layout.covered[first]]
        if state:
            for at in range(first + 1, first + layout.n):
                state &= s.cell_states[layout.covered[at]]
        is_mixed = state == SOMEWHERE
        # The shift turns the state 0 into NONE, and EVERYWHERE into ALL.
        s.slots[placement] = SOME + mixed if is_mixed else state >> 1
        # To avoid a branch, each placement is written to the list, but counted only if it is mixed.
        s.mixed[mixed] = placement
        mixed += is_mixed
    s.n[MIXED] = mixed


@outline
def survey(layout: Layout, s: Space) -> None:
    """List the cells whose candidates differ between the trials, and the cells that a trial may branch on."""
    _note_cells(layout, s)
    _note_placements(layout, s)
    listed = at = 0
    passed = False  # whether we are past a cell that is open in all trials, and so past each trial's first open cell
    for cell in range(layout.cells):
        if not s.cell_states[cell]:
            continue
        is_open_everywhere = s.cell_states[cell] == EVERYWHERE
        start = at
        first, last = layout.starts[cell], layout.starts[cell + 1]
        # List the cell's mixed candidates first, and then those that fit in all trials. To avoid a branch, each
        # candidate is written, but counted only if it belongs there.
        for candidate in range(first, last):
            s.choices[at] = layout.candidates[candidate]
            at += s.slots[s.choices[at]] >= SOME
        mixed = at - start
        if is_open_everywhere:
            for candidate in range(first, last):
                s.choices[at] = layout.candidates[candidate]
                at += s.slots[s.choices[at]] == ALL
        # Skip a cell that adds the same to every score, and that no trial will branch on.
        if passed and not mixed and at - start > URGENT:
            at = start
            continue
        # The mixed candidates are counted eight at a time, so their number is rounded up.
        counted = start + ((mixed + LANES - 1) & -LANES)
        for choice in range(start, max(at, counted)):
            s.choice_slots[choice] = LANES * s.slots[s.choices[choice]] if choice < at else NONE
        s.listed[4 * listed + CELL] = cell
        s.listed[4 * listed + START] = start
        s.listed[4 * listed + COUNTED_END] = counted
        s.listed[4 * listed + END] = at
        listed += 1
        at = max(at, counted)
        passed = passed or is_open_everywhere
    s.n[LISTED] = listed
