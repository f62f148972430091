"""Rigid corners: by induction from its corner, a tiled quadrant follows a periodic table that makes no far corner.

Some pieces can fill a corner only with a periodic pattern, like a crystal. A *table* says which copies the pattern
allows, by their distances from the wall and from the diagonal, each taken modulo a period (`quadrant.py`). The
induction goes outwards from the corner, and shows that there can be no first copy that the table bans.

Each step is a *lemma*, which is proved by a clause-learning search in a small window (`window.py`, `lemma.py`). Because
the table is periodic, finitely many places stand for all. One more lemma shows that the allowed copies cannot form the
corner at the other end of the wall, so no rectangle tiles.

The table is found as in Flanagan and Leino's Houdini (2001): ban everything, and allow each class of copies that cannot
be refuted (`induction.py`). Its periods are guessed from a survey of the corner (`periods.py`).
docs/rigid-corners.md gives the whole argument.
"""
