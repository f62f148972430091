"""Compiled operations on automata: the subset construction, the merging of nodes, and reversal.

Each works on one column at a time, so that its data fits the processor's cache. A large automaton takes seconds, and a
kernel cannot pause. So the slow kernels do only the columns from `low` up to `high` in one call, and the next call goes
on from the arrays that they have left.
"""

from typing import Any, NamedTuple

from holey_dist.engines.compile.jit import highest_bit, inner, kernel, pointers, wrapping_product, wrapping_sum
from holey_dist.engines.sweep.automaton.words import SHIFT, TARGET, Automaton

MIX = 0x2545F4914F6CDD1D

# What a search over the columns returns if it fails: there is no way through, or its arrays are too small to tell.
NO_WAY, NO_ROOM = -1, -2


class Scratch(NamedTuple):
    """Working space. Several kernels keep many lists of numbers end to end in one array."""

    slots: Any  # int32: a column's hash table, with -1 for free
    keys: Any  # int64
    words: Any  # int32
    starts: Any  # int32: where each list begins
    ends: Any  # int32: where each list ends


@inner
def cleared(s: Scratch, entries: int) -> int:
    """Clear enough slots for a hash table of this many entries, and return its mask.

    The table has at most `3 * entries + 2` slots.
    """
    mask = (2 << highest_bit(entries + entries // 2 | 1)) - 1
    for slot in range(mask + 1):
        s.slots[slot] = -1
    return mask


@inner
def _distinct(words: Any, start: int, end: int) -> int:
    """Sort a list by Shell's method, drop its repeats, and return its new end."""
    if end - start < 2:
        return end
    gap = 1
    while 9 * gap < end - start:
        gap = 3 * gap + 1
    while gap:
        for i in range(start + gap, end):
            word, at = words[i], i
            while at - gap >= start and words[at - gap] > word:
                words[at] = words[at - gap]
                at -= gap
            words[at] = word
        gap //= 3
    last = start
    for i in range(start + 1, end):
        last += words[i] != words[last]
        words[last] = words[i]
    return last + 1


@inner
def _intern(s: Scratch, mask: int, words: Any, starts: Any, item: int) -> int:
    """The first list in the hash table that equals the list `item`. If there is none, `item` is added and returned."""
    start, length, code = starts[item], s.ends[item] - starts[item], 0
    for i in range(start, start + length):
        code = wrapping_product(wrapping_sum(code, words[i] + 1), MIX)
        code ^= code >> 32
    slot = code >> 8 & mask
    while s.slots[slot] >= 0:
        other = s.slots[slot]
        if s.ends[other] - starts[other] == length:
            i = 0
            while i < length and words[start + i] == words[starts[other] + i]:
                i += 1
            if i == length:
                return other
        slot = slot + 1 & mask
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
        s.words[0] = s.starts[0] = out.columns[0] = out.first[0] = 0
        s.ends[0] = out.columns[1] = s.keys[0] = 1
    used = out.first[out.columns[low]]  # the edges so far
    pooled = s.keys[0]  # the entries of `words` that are in use
    for column in range(low, high):
        # Gather the edges of each subset's members into one sorted list. The targets of each run of one symbol in that
        # list are then a subset of the next column.
        following, begun, gathered = out.columns[column + 1], used, pooled
        for subset in range(out.columns[column], following):
            start = pooled
            for member in range(s.starts[subset], s.ends[subset]):
                node = a.columns[column] + s.words[member]
                if pooled + a.first[node + 1] - a.first[node] > min(len(result.edges), gathered + room):
                    return False
                for edge in range(a.first[node], a.first[node + 1]):
                    s.words[pooled] = a.edges[edge]
                    pooled += 1
            pooled, out.first[subset], symbol = _distinct(s.words, start, pooled), used, -1
            for i in range(start, pooled):
                if s.words[i] >> SHIFT != symbol:
                    symbol = s.words[i] >> SHIFT
                    out.edges[used], s.starts[following + used - begun] = symbol << SHIFT, i
                    used += 1
                s.words[i] &= TARGET
                s.ends[following + used - begun - 1] = i + 1
        # Make equal subsets into one node, and point the edges at those nodes.
        mask, count = cleared(s, used - begun), following
        for edge in range(begun, used):
            s.starts[count], s.ends[count] = s.starts[following + edge - begun], s.ends[following + edge - begun]
            subset = _intern(s, mask, s.words, s.starts, count)
            out.edges[edge] |= subset - following
            count += subset == count
        out.columns[column + 2] = count
    s.keys[0] = pooled
    out.first[out.columns[high]] = out.first[out.columns[high + 1]] = used
    return True


@kernel
def merge(automaton: Automaton, scratch: Scratch, low: int, high: int) -> bool:
    """In place, drop the nodes that lead nowhere and merge those with the same edges. False if no word is left.

    The first call must have the last columns.
    """
    a, s, width = pointers(automaton), pointers(scratch), len(automaton.columns) - 2
    numbers = s.words  # each node's new number within its column, or -1 if it is dropped
    numbers[a.columns[width]] = 0
    # Go from the last column to the first, so that the targets of a node's edges already have their new numbers.
    for column in range(high - 1, low - 1, -1):
        following = a.columns[column + 1]
        mask, count = cleared(s, following - a.columns[column]), 0
        for node in range(a.columns[column], following):
            start = end = a.first[node]
            for edge in range(start, a.first[node + 1]):
                target = numbers[following + (a.edges[edge] & TARGET)]
                a.edges[end] = a.edges[edge] & ~TARGET | target
                end += target >= 0
            numbers[node], s.ends[node] = -1, _distinct(a.edges, start, end)
            if end > start:
                twin = _intern(s, mask, a.edges, a.first, node)
                if twin == node:
                    numbers[node] = count
                    count += 1
                else:
                    numbers[node], s.ends[node] = numbers[twin], start
        if count == 0:
            return False
    if low > 0:
        return True
    # Close the gaps that the dropped nodes and edges have left.
    nodes = used = 0
    for column in range(width):
        begun, a.columns[column] = a.columns[column], nodes
        for node in range(begun, a.columns[column + 1]):
            start = a.first[node]
            a.first[nodes] = used
            for edge in range(start, s.ends[node]):
                a.edges[used] = a.edges[edge]
                used += 1
            nodes += s.ends[node] > start
    a.columns[width], a.columns[width + 1], a.first[nodes], a.first[nodes + 1] = nodes, nodes + 1, used, used
    return True


@kernel
def reverse(automaton: Automaton, result: Automaton) -> None:
    """Write the automaton of the reversed words. `result.first` must be zeros, with one more entry than it needs."""
    a, out, width = pointers(automaton), pointers(result), len(automaton.columns) - 2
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
                out.edges[out.first[at]] = a.edges[edge] & ~TARGET | node - a.columns[column]
                out.first[at] += 1
