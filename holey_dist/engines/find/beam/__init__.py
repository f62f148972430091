"""A beam search from the walls inwards. It finds tilings of large rectangles, and refutes nothing.

A *beam* is a breadth-first search that keeps only the most promising packings of each number of copies. Its *width* is
how many it keeps. The *candidates* of an open cell are the copies that could still cover it. Each packing is extended
by each candidate of one cell: a cell with very few candidates if there is one, and otherwise the open cell that lies
farthest from the centre.

A packing's score estimates the logarithm of its number of ways to go on, as the sum of the logarithms of the numbers of
candidates of its open cells (`score.py`). The best packings alone would all be close relatives, and would die together.
So they are chosen by priority sampling (Duffield, Lund and Thorup), which lets a few poor packings stand for many
(`kernel.py`).

A beam *dies* when none of its packings can be extended, which proves nothing. Another beam follows, with a little more
work, either from the empty board or from most of the fullest recent packing (`series.py`).

Begin with `search.py`. `space.py` describes the arrays.
"""
