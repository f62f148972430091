"""Sweeps, which go row by row along a strip and keep every way in which the last row can end.

Three folders decide whether a strip or a rectangle can be tiled:

- `automaton/` holds all the states of a row in one automaton, and so reaches wide strips.
- `diagram/` is an independent second method for wide strips.
- `strip/` lists the states one by one. It suits narrow strips, bands, and pieces that are too scattered for automata.

Three folders count tilings:

- `counting/` is dynamic programming over broken profiles.
- `transfer/` uses transfer matrices. It also proves recurrences, and counts up to symmetry.
- `merging/` is for sets whose members are much alike.
"""
