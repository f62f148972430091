"""Answers that need no search: theorems and colourings.

The theorems are those of Kamenetsky and Cooke, "Tiling rectangles with holey polyominoes" (2014). They settle the
pieces of two cells, those with no visible corner, and those with a gap that no second copy can fill (`facts.py`).

A colouring gives each cell of the plane a weight, in a periodic pattern. If the weights of copies can never add up to
the weight of a board, the board has no tiling. There are three kinds: two colours (`parity.py`), weights modulo a
number (`weighing.py`), and roots of unity, as in de Bruijn's "Filling boxes with bricks" (1969; `roots.py`).

`answers.py` applies all of these to one question, and puts the reason into words.
"""
