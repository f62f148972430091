"""The inner loops of `rows.py`. Each works on the edges of one column.

An edge is the number `source << 32 | symbol << 24 | target`. A column's edges are sorted, so those of one source lie
together. A kernel that fills an array `out` returns how many entries it has, or would have if it were long enough.
"""

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.compile.jit import inner, kernel, lowest_bit, wrapping_product

SYMBOL = (1 << 8) - 1
TARGET = (1 << 24) - 1
SYMBOL_AND_TARGET = (1 << 32) - 1
HASH_FACTOR = 0x5851F42D4C957F2D


@kernel
def index_edges(edges: Words, first_edge: Ints) -> None:
    """Fill an array of zeros, so that the edges of a node lie from `first_edge[node]` to `first_edge[node + 1]`."""
    for edge in edges:
        first_edge[(edge >> 32) + 1] += 1
    for node in range(1, len(first_edge)):
        first_edge[node] += first_edge[node - 1]


@kernel
def mark_useful(edges: Words, origins: Words, useful_after: Words, useful: Words) -> None:
    """A state is useful at an edge's source if it has a move for that edge to a state that is useful at the target."""
    words = useful.shape[1]
    for edge in edges:
        source = edge >> 32
        symbol = (edge >> 24) & SYMBOL
        target = edge & TARGET
        for word_after in range(words):
            for word in range(words):
                states = useful_after[target, word_after]
                found = 0
                while states:
                    found |= origins[symbol, 64 * word_after + lowest_bit(states), word]
                    states ^= 1 << lowest_bit(states)
                useful[source, word] |= found


@kernel
def follow_moves(
    edges: Words,
    first_edge: Ints,
    pairs: Ints,
    new_nodes: Ints,
    useful_after: Words,
    state_bits: int,
    first_move: Ints,
    written: Ints,
    next_state: Ints,
    out: Words,
) -> int:
    """List every useful step from the `pairs`, each as an edge that points backwards.

    A pair is `node << state_bits | state`, and `pairs[i]` has become the node `new_nodes[i]` of the new diagram. A step
    is an edge of the node together with a move that reads its symbol. The step leads from `pairs[i]` to a pair on
    the next line. Its entry in `out` is an edge in the opposite direction: the source is the pair on the next line, the
    target is `new_nodes[i]`, and the symbol is the one that the move writes.
    """
    count = 0
    for i in range(len(pairs)):
        node, state = pairs[i] >> state_bits, pairs[i] & ((1 << state_bits) - 1)
        for edge in range(first_edge[node], first_edge[node + 1]):
            symbol, target = (edges[edge] >> 24) & SYMBOL, edges[edge] & TARGET
            key = (symbol << state_bits) | state
            for move in range(first_move[key], first_move[key + 1]):
                reached = next_state[move]
                if count < len(out):
                    next_pair = (target << state_bits) | reached
                    out[count] = (next_pair << 32) | (written[move] << 24) | new_nodes[i]
                # The entry counts only if its state is useful. Adding that bit is faster than testing it.
                count += (useful_after[target, reached >> 6] >> (reached & 63)) & 1
    return count


@kernel
def follow_members(edges: Words, first_edge: Ints, members: Words, out: Words) -> int:
    """For each member `subset << 32 | node` and each edge of its node, list `(subset << 8 | symbol) << 32 | target`."""
    count = 0
    for member in members:
        subset, node = member >> 32, member & TARGET
        for edge in range(first_edge[node], first_edge[node + 1]):
            symbol, target = (edges[edge] >> 24) & SYMBOL, edges[edge] & TARGET
            if count < len(out):
                out[count] = (((subset << 8) | symbol) << 32) | target
            count += 1
    return count


@kernel
def merge_sources(edges: Words, slots: Ints, first_edge: Ints, sources: Ints, numbers: Ints) -> tuple[int, int]:
    """Number the sources of sorted edges from 0, with one number for all the sources that have the same edges.

    The edges are rewritten in place with those numbers, and without repeats. `sources[i]` gets the number `numbers[i]`.
    Returns how many sources there were, and how many edges are left. `slots` is a hash table of the numbers. It must be
    filled with -1, and its length must be a power of two.
    """
    position = 0
    source_count = 0
    number = 0
    first_edge[0] = 0
    while position < len(edges):
        # Write out the next source's edges under the next free number.
        source = edges[position] >> 32
        end = first_edge[number]
        code = 0
        previous = -1
        while position < len(edges) and (edges[position] >> 32) == source:
            rest = edges[position] & SYMBOL_AND_TARGET
            position += 1
            if rest != previous:
                edges[end] = (number << 32) | rest
                end += 1
                code = wrapping_product(code ^ rest, HASH_FACTOR)
                previous = rest
        first_edge[number + 1] = end
        # Keep that number, unless an earlier one has the same edges.
        slot = (code >> 32) & (len(slots) - 1)
        while slots[slot] >= 0 and not _have_same_edges(edges, first_edge, slots[slot], number):
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] < 0:
            slots[slot] = number
            number += 1
        sources[source_count] = source
        numbers[source_count] = slots[slot]
        source_count += 1
    return source_count, first_edge[number]


@inner
def _have_same_edges(edges: Words, first_edge: Ints, one: int, other: int) -> bool:
    count = first_edge[one + 1] - first_edge[one]
    if count != first_edge[other + 1] - first_edge[other]:
        return False
    for i in range(count):
        if (edges[first_edge[one] + i] ^ edges[first_edge[other] + i]) & SYMBOL_AND_TARGET:
            return False
    return True
