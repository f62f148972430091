"""The sieve of a large class. It lists the pieces of one part of the class, and refutes nearly all of them at once.

The pieces come from Redelmeier's enumeration of the fixed polyominoes ("Counting polyominoes: yet another attack",
1981), which `growth.py` has. Its tree is cut at the depth of a core, and `pieces/large_class.py` says which cores
belong to a part. For a class with k transparent cells, the polyominoes have n + k cells, and `holes.py` tries each way
to make k of them transparent. A piece is taken only where it lies in the orientation that names it (`turns.py`), so
each piece is taken once, and no list of pieces is ever held.

Each piece is then tested, with the cheapest test first (`kernel.py`). Most pieces fail within a few copies of a corner
(`corner.py`). Most of the others can be laid along a wall, but never so that they end at the next wall (`band.py`).
Both tests are exhaustive searches with a limit on their steps, and neither assumes that the piece is connected. A piece
*survives* if every search either finds a covering or reaches its limit. The limits count steps and not seconds, so the
survivors are the same on every machine.

The sieve writes no certificates. `refute/second_sieve/` is its independent check.
"""
