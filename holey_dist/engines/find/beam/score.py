"""Scoring 512 trials at once.

The numbers here are bit-sliced. A *slice* is a vector with one bit for each trial, and a number has a slice for each of
its binary digits. So one logical operation on slices does a step of arithmetic for all the trials.

A score estimates the logarithm of a packing's number of ways to go on. Each open cell adds the logarithm of its number
of candidates, in units such that a doubling adds 4. A covered cell counts as a cell with all its candidates. So only
the open cells near a wall or a copy lower a score.
"""

from holey_dist.engines.arrays import Lanes, Words
from holey_dist.engines.compile.jit import highest_bit, inner, lowest_bit, outline
from holey_dist.engines.compile.simd import blend, lane_bits, load8, store, without
from holey_dist.engines.find.beam.board import Layout
from holey_dist.engines.find.beam.space import BATCH, CELL, COUNTED_END, END, LANES, LISTED, MIXED, START, Space
from holey_dist.engines.find.beam.survey import ALL, SOME

# A *verdict* is one word for each trial. Its lowest bits hold the score. The next bits say which cell to branch on, as
# its entry in `Space.listed` plus 1, or hold 0 if no cell is open. DEAD_BIT is set if an open cell has no candidate.
SCORE_BITS, ENTRY_BITS = 24, 20
DEAD_BIT = 63


@outline
def _transpose(words: Words, first: int) -> None:
    """Turn 512 words, one for each trial, into 64 slices, or turn the slices back into words.

    In each lane, the 64 vectors make a square of 64 x 64 bits. The square is transposed by swapping ever smaller
    blocks.
    """
    mask = (1 << 32) - 1
    for stage in range(6):
        step = 32 >> stage
        for pair in range(32):
            row = 2 * pair - (pair & (step - 1))  # the pair's number, with a 0 inserted at the bit `step`
            at = first + LANES * row
            upper, lower = load8(words, at), load8(words, at + LANES * step)
            masks = (upper & 0) | mask  # the mask in every lane
            store(words, at, blend(masks, upper, lower << step))
            store(words, at + LANES * step, blend(masks, upper >> step, lower))
        mask ^= mask << (step >> 1)


@inner
def _lay_out(layout: Layout, s: Space, first: int, trials: int) -> None:
    """Fill in the slices that say in which trials each cell is open (`cells`) and each placement fits (`fits`)."""
    for word in range(layout.words):
        if s.somewhere[word] != s.everywhere[word]:
            for trial in range(BATCH):
                parent = s.trial_parents[first + min(trial, trials - 1)]  # a short batch repeats its last trial
                s.cells[BATCH * word + trial] = s.rows[word * s.width + parent]
            _transpose(s.cells, BATCH * word)
        elif first == 0:
            # These cells are the same in all trials of the level, so only the first batch has to set them.
            for cell in range(64 * word, 64 * word + 64):
                is_open = (s.somewhere[word] >> (cell & 63)) & 1
                # The first slice of `fits` is all zeros, and `-is_open` is all ones or all zeros.
                store(s.cells, LANES * cell, load8(s.fits, 0) | -is_open)
    # Cover the cells of each trial's own placement. Trial t is bit `t // 8` of lane `t % 8`.
    for trial in range(trials):
        move = s.trial_moves[first + trial] * layout.n
        for at in range(move, move + layout.n):
            s.cells[LANES * layout.covered[at] + (trial & (LANES - 1))] &= ~(1 << (trial >> 3))
    # `load8(...) | -1` makes a vector of ones.
    store(s.fits, LANES * ALL, load8(s.fits, 0) | -1)
    for slot in range(s.n[MIXED]):
        move = s.mixed[slot] * layout.n
        fits = load8(s.cells, LANES * layout.covered[move])
        for at in range(move + 1, move + layout.n):
            fits = fits & load8(s.cells, LANES * layout.covered[at])
        store(s.fits, LANES * (SOME + slot), fits)


@inner
def _add(one: Lanes, other: Lanes, third: Lanes) -> tuple[Lanes, Lanes]:
    """A full adder: the sum of three binary digits, and the carry."""
    return one ^ other ^ third, (one & other) | (third & (one | other))


@inner
def _add_four(s: Space, at: int, ones: Lanes, twos: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Add four choices' slices of `fits` to a count. Returns its two lowest digits, and the carry into the fours."""
    ones, carry = _add(ones, load8(s.fits, s.choice_slots[at]), load8(s.fits, s.choice_slots[at + 1]))
    ones, another = _add(ones, load8(s.fits, s.choice_slots[at + 2]), load8(s.fits, s.choice_slots[at + 3]))
    twos, fours = _add(twos, carry, another)
    return ones, twos, fours


@inner
def _digit(zero: Lanes, number: int, place: int) -> Lanes:
    """One binary digit of a number that is the same in all trials, as a slice."""
    return zero | -((number >> place) & 1)


@inner
def _candidates(s: Space, entry: int, zero: Lanes) -> tuple[Lanes, ...]:
    """The number of candidates of a listed cell, as eight digits. They are summed by Harley and Seal's method."""
    start = s.listed[4 * entry + START]
    counted = s.listed[4 * entry + COUNTED_END]
    rest = max(s.listed[4 * entry + END] - counted, 0)  # these choices fit in all trials, so they need no counting
    d0 = d1 = d2 = d3 = d4 = d5 = d6 = d7 = zero
    if rest:
        d0, d1, d2, d3 = _digit(zero, rest, 0), _digit(zero, rest, 1), _digit(zero, rest, 2), _digit(zero, rest, 3)
        d4, d5, d6, d7 = _digit(zero, rest, 4), _digit(zero, rest, 5), _digit(zero, rest, 6), _digit(zero, rest, 7)
    for at in range(start, counted, 8):
        d0, d1, fours = _add_four(s, at, d0, d1)
        d0, d1, more = _add_four(s, at + 4, d0, d1)
        d2, carry = _add(d2, fours, more)
        d3, carry = d3 ^ carry, d3 & carry
        d4, carry = d4 ^ carry, d4 & carry
        d5, carry = d5 ^ carry, d5 & carry
        d6, d7 = d6 ^ carry, d7 | (d6 & carry)
    return d0, d1, d2, d3, d4, d5, d6, d7


@inner
def _logarithm(d: tuple[Lanes, ...]) -> tuple[Lanes, ...]:
    """Four times the binary logarithm of a number, as five digits with the lowest first. It is 0 for 0.

    This is Mitchell's approximation. The two lowest digits of the result are the two that follow the number's leading
    1. The other three digits give the position of that 1.
    """
    # Go up through the digits. Each 1 takes over as the leading 1, and brings the two digits that follow it.
    half, quarter = blend(d[2], d[1], d[1] & d[0]), d[2] & d[0]
    half, quarter = blend(d[3], d[2], half), blend(d[3], d[1], quarter)
    half, quarter = blend(d[4], d[3], half), blend(d[4], d[2], quarter)
    half, quarter = blend(d[5], d[4], half), blend(d[5], d[3], quarter)
    half, quarter = blend(d[6], d[5], half), blend(d[6], d[4], quarter)
    half, quarter = blend(d[7], d[6], half), blend(d[7], d[5], quarter)
    # The binary digits of the position of the leading 1.
    ones = d[7] | without(d[5] | without(d[3] | without(d[1], d[2]), d[4]), d[6])  # it is at 1, 3, 5 or 7
    twos = d[7] | d[6] | without(d[3] | d[2], d[4] | d[5])  # it is at 2, 3, 6 or 7
    fours = d[7] | d[6] | d[5] | d[4]
    return quarter, half, ones, twos, fours


@inner
def _accumulate(total: Words, place: int, digit: Lanes, carry: Lanes) -> Lanes:
    """Add a digit and a carry to one digit of a total in memory, and return the new carry."""
    digit, carry = _add(load8(total, LANES * place), digit, carry)
    store(total, LANES * place, digit)
    return carry


@inner
def _carry_over(s: Space, zero: Lanes) -> None:
    """Add the subtotal to the scores, and clear it.

    The subtotal's eight digits can hold the logarithms of eight cells.
    """
    carry = zero
    for place in range(8):
        carry = _accumulate(s.verdicts, place, load8(s.subtotal, LANES * place), carry)
        store(s.subtotal, LANES * place, zero)
    for place in range(8, highest_bit(s.n[LISTED] | 1) + 6):
        carry = _accumulate(s.verdicts, place, zero, carry)


@inner
def _score(layout: Layout, s: Space, zero: Lanes) -> int:
    """Fill `leads`, and the scores and dead bits of the verdicts. Returns an offset to add to every score."""
    octaves = highest_bit(layout.full)
    full = 4 * octaves + (((4 * layout.full) >> octaves) & 3)  # the logarithm that a covered cell counts as
    skipped = 0  # the listed cells that are covered in all trials of the batch
    pending = 0  # the cells that have been added to the subtotal so far
    # `any_two` has the trials that have met a cell with at most two candidates, and so on.
    dead = any_one = any_two = any_three = any_four = any_open = zero
    for entry in range(s.n[LISTED]):
        is_open = load8(s.cells, LANES * s.listed[4 * entry + CELL])
        if not lane_bits(is_open != 0):
            store(s.leads, LANES * entry, zero)
            skipped += 1
            continue
        digits = _candidates(s, entry, zero)
        logarithm = _logarithm(digits)
        # The trials in which this cell is open and has at most seven candidates, at most three, and so on.
        seven = without(is_open, logarithm[4] | digits[3])
        three = without(seven, digits[2])
        two = without(three, digits[1] & digits[0])
        one = without(three, digits[1])
        four = three | without(seven, digits[1] | digits[0])
        # The cell takes the lead if it has at most four candidates and fewer than every earlier cell, or if it is the
        # trial's first open cell.
        lead = without(one, any_one) | without(two, any_two) | without(three, any_three) | without(four, any_four)
        store(s.leads, LANES * entry, lead | without(is_open, any_open))
        dead = dead | without(one, digits[0])
        any_one = any_one | one
        any_two = any_two | two
        any_three = any_three | three
        any_four = any_four | four
        any_open = any_open | is_open
        carry = zero
        for place in range(5):
            digit = blend(is_open, logarithm[place], _digit(zero, full, place))
            carry = _accumulate(s.subtotal, place, digit, carry)
        for place in range(5, 8):
            carry = _accumulate(s.subtotal, place, zero, carry)
        pending += 1
        if (pending & 7) == 0:
            _carry_over(s, zero)
    _carry_over(s, zero)
    store(s.verdicts, LANES * DEAD_BIT, dead)
    return full * (skipped - s.n[LISTED])


@inner
def _include(words: Words, number: int, trials: Lanes) -> None:
    """Set the bits of these trials in the slice with this number."""
    store(words, LANES * number, load8(words, LANES * number) | trials)


@inner
def _choose(s: Space) -> None:
    """Write into the verdict of each living trial which cell it branches on, and which of that cell's choices fit.

    That cell is the last one to have taken the lead: the cell with the fewest candidates if it has at most four, and
    otherwise the first open cell.
    """
    done = load8(s.verdicts, LANES * DEAD_BIT)
    for entry in range(s.n[LISTED] - 1, -1, -1):
        taken = without(load8(s.leads, LANES * entry), done)
        if lane_bits(taken != 0):
            done = done | taken
            digits = entry + 1
            start = s.listed[4 * entry + START]
            while digits:
                _include(s.verdicts, SCORE_BITS + lowest_bit(digits), taken)
                digits &= digits - 1
            for choice in range(s.listed[4 * entry + END] - start):
                _include(s.verdicts, 64 + choice, taken & load8(s.fits, s.choice_slots[start + choice]))


@outline
def judge(layout: Layout, s: Space, first: int, trials: int) -> int:
    """Judge a batch of trials. Returns an offset to add to their scores.

    The first BATCH words of `verdicts` get the verdict of each trial. Each further BATCH words get 64 bits for each
    trial, which say which choices of its cell fit.
    """
    zero = load8(s.fits, 0) & 0
    for at in range(0, BATCH * (1 + s.choice_words), LANES):
        store(s.verdicts, at, zero)
    _lay_out(layout, s, first, trials)
    offset = _score(layout, s, zero)
    _choose(s)
    for word in range(1 + s.choice_words):
        _transpose(s.verdicts, BATCH * word)
    return offset
