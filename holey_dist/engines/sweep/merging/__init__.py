"""Exact counts for sets whose members are much alike, such as the bars of every length.

The other counts choose a whole copy at its first cell. With twelve bars, each column can then stick out by any of
twelve amounts, and the states are too many. This count puts the choice off. It passes the cells one by one, and gives
each cell either to a new copy or to one that is *unfinished*.

All that matters about an unfinished copy is the set of ways in which it can still be completed on the board. Copies
with equal sets are equivalent, whatever they have covered so far. So those sets are the nodes of the minimal automaton
of the placements, which is also known as their zero-suppressed decision diagram (Minato, 1993). A state is a list of
nodes, one for each unfinished copy. If the bars are long enough to cross the board, then all the bars that reach down
into one cell have the same node, and so a column has two possibilities instead of twelve.

`diagram.py` builds the nodes, and `search.py` counts. The method shares no code with the other counts, so each is a
check on the others. For a single piece it merges next to nothing, and `engine.py` declines such questions.
"""
