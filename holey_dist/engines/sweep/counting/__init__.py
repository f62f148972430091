"""Exact counts of tilings, by dynamic programming over broken profiles.

The cells of a board are taken in reading order along its shorter side (`board.py`). A partial tiling covers every cell
before some first open cell, and a few after it. Those few are its *profile*. Partial tilings with the same profile have
the same completions, so each profile is kept once, with the number of ways to reach it. For a set whose pieces are
limited in number, the state also holds the copies that are still to be laid (`tally.py`).

A state waits in a pool until its first open cell is due (`pool.py`). At each cell the states that are due are merged in
a hash table, and each is extended by every copy that can begin there (`kernel.py`). A state that leaves one of the next
cells with no way to be covered is dropped first (`sifting.py`).

`search.py` counts the tilings of one board, and `terms.py` those of one width at every height. `lowest.py` finds the
least height at which a width uses every member of a set. This method shares no kernel with the transfer matrices, so
each is a check on the other.
"""
