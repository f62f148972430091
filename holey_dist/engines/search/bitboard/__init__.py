"""A plain depth-first search on bitboards. It learns nothing, but it takes any piece, and it can count and list.

The method is Knuth's Algorithm X for exact cover ("Dancing links"): branch on the cell that has the fewest ways to be
covered. In place of linked lists, the board is one long string of bits. Shifting it shows where an orientation fits, 64
places at a time, and bit-sliced counters add up the ways to cover 64 cells at once (`kernel.py`).

In a set with counts, a member may run out, and may be the better thing to branch on. For those sets each level of the
search keeps a list of the placements that are left (`lists.py`).

The search has no memo. When its time is up, each untried branch of its stack becomes a subproblem, so a count spreads
over any number of workers (`search.py`). It shares no kernel with the learning search, so each can confirm the other.
"""
