"""Compiled operations on automata: the subset construction, the merging of nodes, and reversal.

Each works on one column at a time, so that its data fits the processor's cache. A large automaton takes seconds, and a
kernel cannot pause. So the slow kernels do only the columns from `low` up to `high` in one call, and the next call goes
on from the arrays that they have left.
"""

from typing import NamedTuple

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.compile.jit import highest_bit, inner, kernel, pointers, wrapping_product, wrapping_sum
from holey_dist.engines.sweep.automaton.words import SHIFT, TARGET, Automaton

MIX = 0x2545F4914F6CDD1D  # a large odd number, by which hash functions multiply

# What a search over the columns returns if it fails: there is no way through, or its arrays are too small to tell.
NO_WAY, NO_ROOM = -1, -2


class Scratch(NamedTuple):
    """Working space for the kernels. All the arrays are int32, apart from `keys`."""

    slots: Ints  # the hash table of one column. A free slot holds -1
    keys: Words  # the keys of a product's nodes. `subsets` uses only the first, to remember a count between calls
    lists: Ints  # many lists of numbers, end to end
    starts: Ints  # [list]: where it begins
    ends: Ints  # [list]: where it ends


@inner
def cleared(s: Scratch, entries: int) -> int:
    """Clear enough slots for a hash table of this many entries, and return its mask.

    The table has at most `3 * entries + 2` slots.
    """
    wanted = entries + entries // 2
    mask = (2 << highest_bit(wanted | 1)) - 1  # the 1 is for an empty table, since 0 has no highest bit
    for slot in range(mask + 1):
        s.slots[slot] = -1
    return mask


@inner
def _sort_distinct(lists: Ints, start: int, end: int) -> int:
    """Sort the list from `start` to `end` by Shell's method, drop its repeats, and return its new end."""
    if end - start < 2:
        return end
    gap = 1
    while 9 * gap < end - start:
        gap = 3 * gap + 1
    while gap:
        for i in range(start + gap, end):
            value = lists[i]
            at = i
            while at - gap >= start and lists[at - gap] > value:
                lists[at] = lists[at - gap]
                at -= gap
            lists[at] = value
        gap //= 3
    last = start
    for i in range(start + 1, end):
        last += lists[i] != lists[last]  # this saves a branch: a repeat only overwrites its equal
        lists[last] = lists[i]
    return last + 1


@inner
def _intern(s: Scratch, mask: int, lists: Ints, starts: Ints, item: int) -> int:
    """The number of the list in the hash table that equals list number `item`. If none does, `item` is added.

    List number n lies in `lists`, from `starts[n]` to `s.ends[n]`.
    """
    start = starts[item]
    length = s.ends[item] - starts[item]
    code = 0
    for i in range(start, start + length):
        code = wrapping_product(wrapping_sum(code, lists[i] + 1), MIX)
        code ^= code >> 32
    slot = (code >> 8) & mask
    while s.slots[slot] >= 0:
        other = s.slots[slot]
        if s.ends[other] - starts[other] == length:
            i = 0
            while i < length and lists[start + i] == lists[starts[other] + i]:
                i += 1
            if i == length:
                return other
        slot = (slot + 1) & mask
    s.slots[slot] = item
    return item


@kernel
def subsets(automaton: Automaton, result: Automaton, scratch: Scratch, low: int, high: int) -> bool:
    """Write the deterministic automaton with the same words to `result`. Returns False if room runs out.

    The nodes of each column come in the order of the least words that lead to them.
    """
    a, out, s = pointers(automaton), pointers(result), pointers(scratch)
    room = min(len(result.edges), TARGET)
    if low == 0:  # the first column has one subset, which holds the first node
        s.lists[0] = 0
        s.starts[0] = 0
        s.ends[0] = 1
        s.keys[0] = 1
        out.columns[0] = 0
        out.columns[1] = 1
        out.first[0] = 0
    used = out.first[out.columns[low]]  # the edges so far
    pooled = s.keys[0]  # the entries of `lists` that are in use
    for column in range(low, high):
        # Gather the edges of each subset's members into one sorted list. The targets of each run of one symbol in that
        # list are then a subset of the next column.
        following = out.columns[column + 1]  # the first node of the next column
        first_edge = used  # of this column
        most_pooled = min(len(result.edges), pooled + room)
        for subset in range(out.columns[column], following):
            start = pooled
            for member in range(s.starts[subset], s.ends[subset]):
                node = a.columns[column] + s.lists[member]
                if pooled + a.first[node + 1] - a.first[node] > most_pooled:
                    return False
                for edge in range(a.first[node], a.first[node + 1]):
                    s.lists[pooled] = a.edges[edge]
                    pooled += 1
            pooled = _sort_distinct(s.lists, start, pooled)
            out.first[subset] = used
            # For now, each new edge has a subset of its own, with the number `following + edge - first_edge`.
            symbol = -1
            for i in range(start, pooled):
                if (s.lists[i] >> SHIFT) != symbol:
                    symbol = s.lists[i] >> SHIFT
                    out.edges[used] = symbol << SHIFT
                    s.starts[following + used - first_edge] = i
                    used += 1
                s.lists[i] &= TARGET
                s.ends[following + used - first_edge - 1] = i + 1
        # Make equal subsets into one node, and point the edges at those nodes.
        mask = cleared(s, used - first_edge)
        count = following  # the nodes so far
        for edge in range(first_edge, used):
            own_subset = following + edge - first_edge
            s.starts[count] = s.starts[own_subset]
            s.ends[count] = s.ends[own_subset]
            subset = _intern(s, mask, s.lists, s.starts, count)
            out.edges[edge] |= subset - following
            count += subset == count  # only a new subset takes a number
        out.columns[column + 2] = count
    s.keys[0] = pooled
    out.first[out.columns[high]] = used
    out.first[out.columns[high + 1]] = used
    return True


@kernel
def merge(automaton: Automaton, scratch: Scratch, low: int, high: int) -> bool:
    """In place, drop the nodes that lead nowhere and merge those with the same edges.

    Returns False if no word is left. The calls must go through the columns backwards, from the last to the first.
    """
    a = pointers(automaton)
    s = pointers(scratch)
    width = len(automaton.columns) - 2
    numbers = s.lists  # each node's new number within its column, or -1 if it is dropped
    numbers[a.columns[width]] = 0
    # Go from the last column to the first, so that the targets of a node's edges already have their new numbers.
    for column in range(high - 1, low - 1, -1):
        following = a.columns[column + 1]
        mask = cleared(s, following - a.columns[column])
        count = 0
        for node in range(a.columns[column], following):
            start = a.first[node]
            end = start  # of the node's edges that are kept
            for edge in range(start, a.first[node + 1]):
                target = numbers[following + (a.edges[edge] & TARGET)]
                a.edges[end] = (a.edges[edge] & ~TARGET) | target
                end += target >= 0  # an edge to a dropped node is overwritten by the next edge
            numbers[node] = -1
            s.ends[node] = _sort_distinct(a.edges, start, end)
            if end > start:
                equal_node = _intern(s, mask, a.edges, a.first, node)
                if equal_node == node:
                    numbers[node] = count
                    count += 1
                else:
                    numbers[node] = numbers[equal_node]
                    s.ends[node] = start  # a node with no edges is dropped below
        if count == 0:
            return False
    if low > 0:
        return True
    # Close the gaps that the dropped nodes and edges have left.
    nodes = 0
    used = 0
    for column in range(width):
        first_node = a.columns[column]
        a.columns[column] = nodes
        for node in range(first_node, a.columns[column + 1]):
            start = a.first[node]
            a.first[nodes] = used
            for edge in range(start, s.ends[node]):
                a.edges[used] = a.edges[edge]
                used += 1
            nodes += s.ends[node] > start  # only a node with edges is kept
    a.columns[width] = nodes
    a.columns[width + 1] = nodes + 1
    a.first[nodes] = used
    a.first[nodes + 1] = used
    return True


@kernel
def reverse(automaton: Automaton, result: Automaton) -> None:
    """Write the automaton of the reversed words. `result.first` must be zeros, with one more entry than it needs."""
    a = pointers(automaton)
    out = pointers(result)
    width = len(automaton.columns) - 2
    for column in range(width + 2):
        out.columns[column] = a.columns[width + 1] - a.columns[width + 1 - column]
    # Sort the edges by their targets, with a counting sort: count them, add up the counts, and then place each edge.
    for column in range(width):
        for edge in range(a.first[a.columns[column]], a.first[a.columns[column + 1]]):
            out.first[out.columns[width - 1 - column] + (a.edges[edge] & TARGET) + 2] += 1
    for node in range(a.columns[width + 1]):
        out.first[node + 2] += out.first[node + 1]
    for column in range(width):
        for node in range(a.columns[column], a.columns[column + 1]):
            for edge in range(a.first[node], a.first[node + 1]):
                at = out.columns[width - 1 - column] + (a.edges[edge] & TARGET) + 1
                source = node - a.columns[column]
                out.edges[out.first[at]] = (a.edges[edge] & ~TARGET) | source
                out.first[at] += 1
