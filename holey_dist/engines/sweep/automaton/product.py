"""Laying a row: the product of an automaton and a layer.

A node of the product is a pair of a node of the automaton and a state of the layer. Its *key* is
`state << SHIFT | the node's place in its column`. A first pass from the far wall finds the pairs that can reach that
wall, so that the second pass need not build the others.

Most nodes have one edge or two, at random, so the processor would keep mispredicting a loop over a node's edges. Each
pass therefore has one flat loop over all the edges of a column.
"""

from typing import Any, NamedTuple

from holey_dist.engines.compile.jit import bit_count, inner, kernel, lowest_bit, pointers, wrapping_product
from holey_dist.engines.compile.simd import lane_bits, load8
from holey_dist.engines.sweep.automaton.kernels import MIX, Scratch, cleared
from holey_dist.engines.sweep.automaton.layer import BLOCK, Layer
from holey_dist.engines.sweep.automaton.words import SHIFT, TARGET, Automaton


class Marks(NamedTuple):
    """Scratch arrays with an entry for each node of the automaton."""

    states: Any  # int64: the set of states that can go on from it to the far wall, and later those that reach it
    before: Any  # int32: the number of the product's nodes that come before its own in the column


@inner
def _prospects(a: Automaton, width: int, m: Layer, hopes: Any) -> None:
    """For each node, set `hopes` to the states from which the layer can read some path from there to the far wall."""
    for node in range(a.columns[width]):
        hopes[node] = 0
    node = a.columns[width]
    hopes[node] = 1
    for column in range(width - 1, -1, -1):
        following = a.columns[column + 1]
        for edge in range(a.first[following] - 1, a.first[a.columns[column]] - 1, -1):
            node -= edge < a.first[node]
            while edge < a.first[node]:  # past nodes with no edges
                node -= 1
            beyond, read, hope = hopes[following + (a.edges[edge] & TARGET)], (a.edges[edge] >> SHIFT) * m.parts, 0
            for part in range(m.parts):
                hope |= m.sources[(read + part) << 8 | beyond >> 8 * part & 255]
            hopes[node] |= hope


@inner
def _number_by_rank(s: Scratch, edges: Any, begun: int, used: int, reached: int, k: Marks, low: int, high: int) -> int:
    """Number the nodes of the product's next column, point the edges at them, and return how many there are.

    The edges lead to the automaton's nodes from `low` to `high`. Each state must have a bit of its own. A pair's number
    is then found by counting the set bits before its own, with no hash table.
    """
    count = 0
    for node in range(low, high):
        k.states[node] = 0
    for edge in range(begun, used):
        key = s.keys[reached + edge]
        k.states[low + (key & TARGET)] |= 1 << (key >> SHIFT)
    for node in range(low, high):
        k.before[node] = count
        count += bit_count(k.states[node])
    for edge in range(begun, used):
        key = s.keys[reached + edge]
        node = low + (key & TARGET)
        number = k.before[node] + bit_count(k.states[node] & ~(-1 << (key >> SHIFT)))
        s.keys[number] = key
        edges[edge] |= number
    return count


@inner
def _number_by_hash(s: Scratch, edges: Any, begun: int, used: int, reached: int) -> int:
    """Like `_number_by_rank`, for a layer whose states share bits."""
    mask, count = cleared(s, used - begun), 0
    for edge in range(begun, used):
        key = s.keys[reached + edge]
        slot = wrapping_product(key, MIX) >> 36 & mask
        while s.slots[slot] >= 0 and s.keys[s.slots[slot]] != key:
            slot = slot + 1 & mask
        if s.slots[slot] < 0:
            s.slots[slot], s.keys[count] = count, key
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
    width, room = len(automaton.columns) - 2, len(scratch.keys) // 2
    k = pointers(marks)
    # The first half of `keys` holds the keys of this column's nodes. The second half holds the keys of their edges'
    # targets.
    if low == 0:
        _prospects(a, width, m, k.states)
        s.keys[0] = m.start << SHIFT
        out.columns[0] = out.first[0] = out.first[1] = 0
        out.columns[1] = 1
        count = int(k.states[0] != 0)  # the nodes of this column
    else:
        count = out.columns[low + 1] - out.columns[low]
    used = out.first[out.columns[low]]  # the edges so far
    for column in range(low, high):
        begun, most, reached = used, min(len(result.edges), used + room), room - used
        here, following, ends = a.columns[column], a.columns[column + 1], out.columns[column] + 1
        # Each pass of this loop takes one edge of the automaton: edge number `taken` of the product's node i.
        i = taken = 0
        while i < count:
            node, state = here + (s.keys[i] & TARGET), s.keys[i] >> SHIFT
            edge = a.first[node] + taken
            target, read = a.edges[edge] & TARGET, state * m.symbols + (a.edges[edge] >> SHIFT)
            hope, block, end = k.states[following + target], m.first[read], m.first[read + 1]
            while True:
                # Of the next BLOCK moves, the useful ones lead to a state that can go on from the edge's target.
                useful = lane_bits(load8(m.bits, block) & hope != 0) & (1 << min(end - block, BLOCK)) - 1
                while True:  # to spare a branch, one move is written even if none is useful, and is then not counted
                    if used == most:
                        return False
                    move = m.moves[block + lowest_bit(useful | 1 << BLOCK)]
                    s.keys[reached + used], out.edges[used] = move >> 8 << SHIFT | target, (move & 255) << SHIFT
                    used, useful = used + (useful != 0), useful & useful - 1
                    if not useful:
                        break
                block += BLOCK
                if block >= end:
                    break
            # Without a branch: after a node's last edge go to the next node and reset `taken`, and else add 1 to it.
            last = int(edge + 1 == a.first[node + 1])
            out.first[ends + i], i, taken = used, i + last, taken + 1 & last - 1
        if m.exact:
            count = _number_by_rank(s, out.edges, begun, used, reached, k, following, a.columns[column + 2])
        else:
            count = _number_by_hash(s, out.edges, begun, used, reached)
        out.columns[column + 2] = out.columns[column + 1] + count
    if high == width:
        out.first[out.columns[width + 1]] = used
    return True
