"""Laying a row: the product of an automaton and a layer.

A node of the product is a pair of a node of the automaton and a state of the layer. Its *key* is
`state << SHIFT | the node's place in its column`. A first pass from the far wall finds the pairs that can reach that
wall, so that the second pass need not build the others. The state of such a pair is called *useful* at its node.

Most nodes have one edge or two, at random, so the processor would keep mispredicting a loop over a node's edges. Each
pass therefore has one flat loop over all the edges of a column.
"""

from typing import NamedTuple

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.compile.jit import bit_count, inner, kernel, lowest_bit, pointers, wrapping_product
from holey_dist.engines.compile.simd import lane_bits, load8
from holey_dist.engines.sweep.automaton.kernels import MIX, Scratch, cleared
from holey_dist.engines.sweep.automaton.layer import BLOCK, Layer
from holey_dist.engines.sweep.automaton.words import SHIFT, TARGET, Automaton


class Marks(NamedTuple):
    """Scratch arrays with an entry for each node of the automaton."""

    # The node's useful states, as bits. `_number_by_rank` replaces them by the states with which the node is reached.
    states: Words
    before: Ints  # int32: how many of the product's nodes in this column belong to earlier nodes of the automaton


@inner
def _mark_useful(a: Automaton, width: int, m: Layer, useful: Words) -> None:
    """For each node, set `useful` to the states from which the layer can read some path from there to the far wall."""
    for node in range(a.columns[width]):
        useful[node] = 0
    node = a.columns[width]
    useful[node] = 1  # no copy may cross the far wall, so only state 0 is useful there
    for column in range(width - 1, -1, -1):
        following = a.columns[column + 1]
        for edge in range(a.first[following] - 1, a.first[a.columns[column]] - 1, -1):
            # Go back to the node that this edge leaves. The first step needs no branch, and is nearly always enough.
            node -= edge < a.first[node]
            while edge < a.first[node]:  # past nodes with no edges
                node -= 1
            useful_after = useful[following + (a.edges[edge] & TARGET)]
            first_table = (a.edges[edge] >> SHIFT) * m.parts
            sources = 0
            for part in range(m.parts):
                byte = (useful_after >> (8 * part)) & 255
                sources |= m.sources[((first_table + part) << 8) | byte]
            useful[node] |= sources


@inner
def _number_by_rank(
    s: Scratch, edges: Ints, first_edge: int, used: int, target_keys: int, k: Marks, low: int, high: int
) -> int:
    """Number the nodes of the product's next column, point the edges at them, and return how many there are.

    The product's edges from `first_edge` to `used` are new. Their targets have the keys `s.keys[target_keys + edge]`.
    Those keys name the automaton's nodes from `low` to `high`. Each state must have a bit of its own. A pair's number
    is then found by counting the set bits before its own, with no hash table.
    """
    count = 0
    for node in range(low, high):
        k.states[node] = 0
    for edge in range(first_edge, used):
        key = s.keys[target_keys + edge]
        k.states[low + (key & TARGET)] |= 1 << (key >> SHIFT)
    for node in range(low, high):
        k.before[node] = count
        count += bit_count(k.states[node])
    for edge in range(first_edge, used):
        key = s.keys[target_keys + edge]
        node = low + (key & TARGET)
        lower_states = ~(-1 << (key >> SHIFT))
        number = k.before[node] + bit_count(k.states[node] & lower_states)
        s.keys[number] = key
        edges[edge] |= number
    return count


@inner
def _number_by_hash(s: Scratch, edges: Ints, first_edge: int, used: int, target_keys: int) -> int:
    """Like `_number_by_rank`, for a layer whose states share bits."""
    mask = cleared(s, used - first_edge)
    count = 0
    for edge in range(first_edge, used):
        key = s.keys[target_keys + edge]
        slot = (wrapping_product(key, MIX) >> 36) & mask
        while s.slots[slot] >= 0 and s.keys[s.slots[slot]] != key:
            slot = (slot + 1) & mask
        if s.slots[slot] < 0:
            s.slots[slot] = count
            s.keys[count] = key
            count += 1
        edges[edge] |= s.slots[slot]
    return count


@kernel
def product(
    automaton: Automaton, layer: Layer, marks: Marks, result: Automaton, scratch: Scratch, low: int, high: int
) -> bool:
    """Write the automaton of the words that the layer makes of the given words. Returns False if room runs out.

    One call writes the columns from `low` up to `high`, and goes on from the arrays that the call before has left.
    """
    a, m, out, s = pointers(automaton), pointers(layer), pointers(result), pointers(scratch)
    width = len(automaton.columns) - 2
    room = len(scratch.keys) // 2
    k = pointers(marks)
    # The first half of `keys` holds the keys of this column's nodes. The second half holds the keys of their edges'
    # targets.
    if low == 0:
        _mark_useful(a, width, m, k.states)
        s.keys[0] = m.start << SHIFT
        out.first[0] = 0
        out.first[1] = 0
        out.columns[0] = 0
        out.columns[1] = 1
        count = int(k.states[0] != 0)  # the nodes of this column
    else:
        count = out.columns[low + 1] - out.columns[low]
    used = out.first[out.columns[low]]  # the edges so far
    for column in range(low, high):
        first_edge = used
        most_used = min(len(result.edges), used + room)
        target_keys = room - used  # the key of a new edge's target is kept at `keys[target_keys + edge]`
        here, following = a.columns[column], a.columns[column + 1]
        ends = out.columns[column] + 1  # the edges of the product's node i end at `out.first[ends + i]`
        # Each pass of this loop takes one edge of the automaton: edge number `taken` of the product's node i.
        i = 0
        taken = 0
        while i < count:
            node = here + (s.keys[i] & TARGET)
            state = s.keys[i] >> SHIFT
            edge = a.first[node] + taken
            target = a.edges[edge] & TARGET
            useful_after = k.states[following + target]
            read = state * m.symbols + (a.edges[edge] >> SHIFT)
            block, end = m.first[read], m.first[read + 1]
            while True:
                # Of the next BLOCK moves, the useful ones lead to a state that can go on from the edge's target.
                before_end = (1 << min(end - block, BLOCK)) - 1
                useful = lane_bits((load8(m.bits, block) & useful_after) != 0) & before_end
                while True:  # to spare a branch, one move is written even if none is useful, and is then not counted
                    if used == most_used:
                        return False
                    move = m.moves[block + lowest_bit(useful | (1 << BLOCK))]
                    next_state, written = move >> 8, move & 255
                    s.keys[target_keys + used] = (next_state << SHIFT) | target
                    out.edges[used] = written << SHIFT
                    used += useful != 0
                    useful &= useful - 1  # clear the lowest bit
                    if not useful:
                        break
                block += BLOCK
                if block >= end:
                    break
            out.first[ends + i] = used
            # Go on to the node's next edge or, after its last edge, to edge 0 of the next node. This avoids a branch on
            # purpose: `is_last - 1` has no bit set after the last edge, and has all bits set otherwise.
            is_last = int(edge + 1 == a.first[node + 1])
            i += is_last
            taken = (taken + 1) & (is_last - 1)
        if m.exact:
            count = _number_by_rank(s, out.edges, first_edge, used, target_keys, k, following, a.columns[column + 2])
        else:
            count = _number_by_hash(s, out.edges, first_edge, used, target_keys)
        out.columns[column + 2] = out.columns[column + 1] + count
    if high == width:
        out.first[out.columns[width + 1]] = used
    return True
