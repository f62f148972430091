"""One level of the beam: each state covers its first open cell in every way, and the best results are kept."""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.arrays import Floats, Ints, Words
from holey_dist.engines.compile.jit import bit_count, inner, kernel, lowest_bit, pointers, wrapping_product

_MIX = 0x2545F4914F6CDD1D  # an odd multiplier for hashing


class Moves(NamedTuple):
    """The table of the orientations. Offsets and masks are counted from a copy's first cell."""

    members: int  # their number. The last member is the empty cell, and its stock is the surplus
    packed: bool  # whether this is a packing, in which the surplus cells stay empty
    prices: Ints  # [member]: as in `Tiles.prices`
    words: int  # the number of words in a board
    window: int  # the number of words in a mask
    firsts: Ints  # member m has the orientations from firsts[m] to firsts[m + 1]
    owners: Ints  # [orientation]: its member
    starts: Ints  # orientation o has offsets[starts[o]:starts[o + 1]]
    offsets: Ints  # the cells of all the orientations, one orientation after another
    legal: Words  # [orientation, word of the board]: the cells on which its first cell may lie
    masks: Words  # [orientation, word]: its cells
    rims: Words  # [orientation, side, word]: the cells that it touches on that side
    behind: Ints  # [orientation]: how many of its edges touch a cell before its first, which is always covered


class States(NamedTuple):
    """The states of one level of the beam."""

    boards: Words  # [state, word] the cells that are covered, or off the board
    stocks: Ints  # [state, member] the number of copies that it still lacks
    cells: Ints  # [state]: its first open cell
    scores: Floats


class Successors(NamedTuple):
    """The moves that the states could make. `keep_best` builds new states from the best of them."""

    parents: Ints  # [successor]: the state that makes the move
    orientations: Ints  # [successor]: the orientation that it lays on that state's first open cell
    scores: Floats


@inner
def _bits(words: Words, first: int, bit: int) -> int:
    """Read the 64 bits from position `bit` on, in the string of bits that begins at `words[first]`."""
    at = first + (bit >> 6)
    shift = bit & 63
    low = np.uint64(words[at]) >> np.uint64(shift)
    # This shifts left by 64 - shift. It takes two steps, since a single shift by 64 is undefined.
    high = (np.uint64(words[at + 1]) << np.uint64(1)) << np.uint64(63 - shift)
    return np.int64(low | high)  # type: ignore[return-value]


@inner
def _end(moves: Moves, states: States, stock: int, member: int) -> int:
    """The index after the member's last orientation, or 0 if no more copies of the member may be laid.

    `stock` is the index at which the state's row of `stocks` begins.
    """
    surplus = stock + moves.members - 1
    allowed = states.stocks[stock + member] > 0 or moves.prices[member] <= states.stocks[surplus]
    return moves.firsts[member + 1] if allowed else 0


@kernel
def list_successors(table: Moves, beam: States, states: int, worth: Floats, results: Successors, ahead: Words) -> int:
    """List every move of the beam's first `states` states in `results`, and return the number of moves.

    A move scores 1 for each edge at which it touches a covered cell or a wall. It also scores `worth[0]` of its
    orientation, or `worth[1]` if its member already has its least number of copies. `ahead` is scratch space.
    """
    moves, old, successors = pointers(table), pointers(beam), pointers(results)
    window = moves.window
    playable_members = moves.members if moves.packed else moves.members - 1  # only a packing may leave a cell empty
    end = 0
    for state in range(states):
        cell = old.cells[state]
        stock = state * moves.members
        # `ahead` gets the board from the first open cell on, so that it lines up with the masks.
        for w in range(window):
            ahead[w] = _bits(old.boards, state * moves.words, cell + 64 * w)
        for member in range(playable_members):
            needed = old.stocks[stock + member] > 0
            for o in range(moves.firsts[member], _end(moves, old, stock, member)):
                overlap = 0
                for w in range(window):
                    overlap |= moves.masks[o * window + w] & ahead[w]
                if overlap:
                    continue
                is_legal = (moves.legal[o * moves.words + (cell >> 6)] >> (cell & 63)) & 1
                if not is_legal:
                    continue
                touching = moves.behind[o]
                for side in range(4 * o, 4 * o + 4):
                    for w in range(window):
                        touching += bit_count(moves.rims[side * window + w] & ahead[w])
                successors.parents[end] = state
                successors.orientations[end] = o
                successors.scores[end] = old.scores[state] + worth[0 if needed else 1, o] + touching
                end += 1
    return end


@inner
def _has_few_dead_cells(moves: Moves, new: States, state: int) -> bool:
    """Whether the pieces that are left can cover each of the next 64 cells, apart from as many as may stay empty."""
    board = state * moves.words
    stock = state * moves.members
    cell = new.cells[state]
    lost = ~_bits(new.boards, board, cell)  # the open cells for which no copy has been found yet
    spare = new.stocks[stock + moves.members - 1] if moves.packed else 0
    for member in range(moves.members - 1):
        if bit_count(lost) <= spare:
            break
        for o in range(moves.firsts[member], _end(moves, new, stock, member)):
            anchors = _bits(moves.legal, o * moves.words, cell)
            for k in range(moves.starts[o], moves.starts[o + 1]):
                anchors &= ~_bits(new.boards, board, cell + moves.offsets[k])
            for k in range(moves.starts[o], moves.starts[o + 1]):
                if moves.offsets[k] < 64:
                    lost &= ~(anchors << moves.offsets[k])
    return bit_count(lost) <= spare


@kernel
def keep_best(table: Moves, beam: States, results: Successors, order: Ints, following: States, seen: Words) -> int:
    """Build states from the successors, in the given order, until `following` is full. Returns the number of states.

    The successors that are kept move to the front of `order`. `seen` holds only hashes, so a new state may be mistaken
    for a repeat and dropped. That does no harm in a search that never says "no".
    """
    moves, old, successors, new = pointers(table), pointers(beam), pointers(results), pointers(following)
    kept = 0
    for at in range(len(order)):
        successor = order[at]
        parent = successors.parents[successor]
        o = successors.orientations[successor]
        board = kept * moves.words
        stock = kept * moves.members
        cell = old.cells[parent]
        for w in range(moves.words):
            new.boards[board + w] = old.boards[parent * moves.words + w]
        for k in range(moves.starts[o], moves.starts[o + 1]):
            covered = cell + moves.offsets[k]
            new.boards[board + (covered >> 6)] |= 1 << (covered & 63)
        # The copy comes from its member's stock. If that is used up, the surplus pays for the copy.
        payer = moves.owners[o]
        price = 1
        if not old.stocks[parent * moves.members + payer]:
            price = moves.prices[payer]
            payer = moves.members - 1
        code = 0  # a hash of the stocks and of the board
        for member in range(moves.members):
            paid = price if member == payer else 0
            new.stocks[stock + member] = old.stocks[parent * moves.members + member] - paid
            code = wrapping_product(code, _MIX) + new.stocks[stock + member]
        # This loop runs backwards, so that `cell` ends up as the first open cell.
        for w in range(moves.words - 1, -1, -1):
            word = new.boards[board + w]
            code = wrapping_product(code ^ (code >> 29) ^ word, _MIX)
            if ~word:
                cell = 64 * w + lowest_bit(~word)
        slot = (code >> 20) % len(seen)
        if seen[slot] == code:
            continue
        seen[slot] = code
        new.cells[kept] = cell
        new.scores[kept] = successors.scores[successor]
        if _has_few_dead_cells(moves, new, kept):
            order[kept] = successor
            kept += 1
            if kept == len(following.cells):
                break
    return kept
