"""The sweep that holds all the states of a row in one automaton. It answers starts, widths, folds and rectangles.

A strip is filled row by row from its top wall. Once some rows are full, all that matters for the rest is the
*overhang*: the cells that the copies so far cover below those rows. A wide strip has billions of overhangs, because
choices that are far apart multiply. But an overhang can be read as a word, with one symbol for each column, and the set
of those words fits in a small acyclic automaton (`words.py`).

Laying one more row is a finite transducer, which reads an overhang and writes the next (`moves.py`, `layer.py`). So the
next row's automaton is the product of this row's with the transducer (`operations.py`). Every few rows the automaton is
minimised, which keeps it small and lets two rows be compared (`rows.py`). Minimising is the subset construction of
Rabin and Scott (1959), followed by Revuz's merging of the nodes of an acyclic automaton, from the last column to the
first (1992).

There are two ways to use the rows:

- `one_wall.py` goes down from the top wall, and splits a row that does not fit in memory (`shares.py`). `starts.py`
  asks only whether a given row is reached. `sides.py` looks for a row that holds the flat overhang. `half_strips.py`
  looks for an overhang that recurs.
- `rectangles.py` uses each row for the top wall and, turned over, for the bottom wall. It finds a rectangle at half of
  its height, by filling the gap between two overhangs (`meeting.py`, `gap.py`).

The rows hold no copies. Those of an answer are traced back through the earlier rows (`history.py`).
"""
