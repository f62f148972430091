"""Questions as Boolean formulas, answered by the SAT solver CaDiCaL (Biere and others).

The formula has a variable for each placement of a copy. Its clauses say that each cell is covered, and that no two
copies overlap (`cnf.py`). It is built in plain Python that shares no geometry with the compiled engines. That makes
this engine their second opinion, and the same formula is what `holey export` writes for any other solver.

CaDiCaL can neither be interrupted nor save what it has learnt. So it runs in short slices (`solver.py`), and a search
that runs out of time is split into parts, each of which assumes some copies. A checkpoint holds only the parts that are
still open. Assumptions leave the formula as it is, so one solver stays in memory and serves all the parts of a question
(`search.py`).

`overlay.py` seeks a figure that two pieces tile. It keeps its open parts in its memo, with the help of `turns.py`.
"""
