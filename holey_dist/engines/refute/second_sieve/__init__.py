"""The second method for the sieve of a large class. It is plain, and shares no search code with `refute/sieve/`.

It lists the pieces of a part again, on a grid with a byte for each cell (`listing.py`), and searches the corner of each
with lists of cells (`corner.py`). The few pieces that this does not refute go to the ordinary engines for bands and
corners (`search.py`). A piece that those do not refute either is a survivor of this method.

True survivors would take all the time that they are given. So a recheck names the survivors of the first method in the
memo that the search starts from. Those pieces are *excused* from the ordinary engines. That only spares work: unless
the plain search refutes it, such a piece is reported as a survivor, which claims nothing.
"""
