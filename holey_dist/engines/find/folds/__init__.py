"""Two finders for folds, which are rectangles of a given width whose left half mirrors their right half.

A sweep lays such a strip row by row from its top wall. Its *states* are the ways in which copies can hang below the
last full row. A rectangle is found when one state fits against another that has been turned over. Above some width,
the states of many pieces multiply from row to row, until no full sweep can keep them all.

But to find a tiling, it is enough to keep some. Any two of the rows that have been laid may meet, so the number of
pairs that are tried grows as the square of the time, as in the birthday paradox. `thinning.py` holds each row as an
automaton, and keeps only the edges that the most states use. If that gets no further, `survivors.py` lists states one
by one and follows a random sample of each row. Both drop states, so neither can ever say "no".
"""
