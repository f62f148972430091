"""The transfer-matrix method: counts as sequences, counts under a symmetry, and the lengths at which a strip closes.

The cells are taken in a line. A state is the set of covered cells from the present one on, and each cell has a *layer*
of states. An edge from one layer to the next either passes a covered cell or lays a copy on an open one (`layers.py`).
The tilings are then the paths through the layers, and they are counted by adding along the edges.

An endless strip needs only one layer for each column, since every row is like every other. Its states are listed once
(`strip.py`), and each further row of counts then costs only additions (`terms.py`). Those counts obey a linear
recurrence, which Berlekamp and Massey's method proposes and the theorem of Cayley and Hamilton proves
(`recurrence.py`). The lengths of the cycles through the flat state tell which heights can close (`search.py`).

A finite board keeps one layer at a time. Under a symmetry, orbits of copies cover orbits of cells, and Burnside's lemma
turns those counts into the number of tilings up to symmetry (`orbits.py`).

Stanley's "Enumerative Combinatorics", volume 1, section 4.7, describes the transfer-matrix method.
"""
