"""The finder for a set with counts, such as all the hexominoes once each. It refutes nothing.

It is a beam search that works as people do on such a puzzle. Each step covers the first open cell in reading order. A
copy scores for each edge at which it touches what is already there, which keeps the border of the covered part
smooth. It also scores for its own perimeter, so the awkward pieces are laid while there is still much choice, and the
compact pieces are left for the end. The beam is narrow at first, and reaches its full width only for the last moves.

A *round* is one beam from the empty board. The pieces that a round fails to lay score more in the next one, which is
also wider (`search.py`). Every other round lays the board out on a slant, so that it ends in a corner (`board.py`).
"""
