"""A depth-first search that learns from its dead ends. It is the default engine for one board.

The method is conflict-driven clause learning, as in the SAT solvers GRASP (Marques-Silva and Sakallah) and Chaff
(Moskewicz and others), but it works on the board itself and builds no formula. Each cell has one bit for each copy that
could still cover it. Placing a copy clears bits in the cells around it. A cell with one candidate left forces that
copy, and a cell with none is a dead end.

At a dead end the search derives a *nogood*: a few of the placed copies that together cause it. The search then jumps
back to the earliest level at which the nogood forbids a copy. While it keeps the nogood, it never places all of those
copies together again. It branches on the cells that took part in recent dead ends, restarts often, and from time to
time forgets its least useful nogoods. In this folder, a covering is called a *cover*.

Four things go beyond a SAT solver. A nogood whose derivation used only one wall is copied along all the walls
(`lemmas.py`). Of two pairs of copies that cover the same cells, a long search tries only one (`swaps.py`).
A board that stays hard gets repairs, which keep the outside of the fullest packing and search its inside
again (`repair.py`). And for idle workers the search splits at its most active cell, as in cube-and-conquer (Heule,
Kullmann, Wieringa and Biere), while the parts go on reading each other's nogoods (`cubes.py` and `memo.py`).

Begin with `search.py`, which drives one `Solver`. `state.py` describes the arrays, and `kernel.py` is the main loop.
"""
