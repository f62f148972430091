"""Periodic tilings of the plane, for one piece or for millions at once.

A tiling is periodic if the shifts of a lattice map it onto itself. It is then the same thing as an exact cover of the
torus that the lattice makes. An area has only finitely many lattices (`lattices.py`), and a depth-first search tries
each of their tori, always branching on the cell with the fewest ways to be covered, as in Knuth's Algorithm X
(`kernel.py` and `periods.py`).

If a quarter turn also maps the tiling onto itself, there is only a quarter as much to decide. A SAT solver reaches far
larger periods of that kind (`turning.py`).

A *census* seeks a period for every piece of a given number of cells that fits in a given box. It goes through the
lattices in order of area, and tries each on all the pieces that have no period yet (`census.py`).

A "no" from any of these searches is about one area alone: it never shows that no tiling exists.
"""
