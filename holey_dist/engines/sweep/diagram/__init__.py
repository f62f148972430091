"""The second method for wide strips. It shares no search code and no table with `automaton/`, whose "no" it checks.

**Overhangs.** Take a strip with a wall at its top, left and right, and cover it row by row. Once some rows are full,
the *overhang* is the set of cells below them that their copies cover. It is written as a word with one *symbol* for
each column, whose bit i is set if the cell i rows further down is covered. At the top wall the overhang is *flat*: all
its symbols are 0. The search computes the set of all overhangs after 1, 2, 3, ... rows.

**Why a "no" is right.**

1. The copies of any covering can be grouped by the row that holds their top cells. The group of the next row must avoid
   the overhang, must stay between the walls, and must fill what the overhang leaves open in that row. Nothing else
   about the earlier rows matters. `machine.py` lists every way to choose such a group, one column at a time. It never
   assumes that a copy is connected, or that it may be flipped.
2. `rows.py` holds a set of overhangs as a *diagram*: a graph whose paths from wall to wall spell the words. To lay a
   row, it follows every path together with every run of the machine. It leaves out only what cannot reach the far wall,
   and it merges two nodes only if the same words lead to both. So each row's set is exact. Every few rows the diagram
   is made minimal, by Brzozowski's method of reversing it twice.
3. If the set of some row is empty, the rows down to that one cannot be covered, which answers a start.
4. A rectangle is tiled just if some row after the wall has the flat overhang. If no row so far has had it, and the
   newest set is empty or equals an earlier one, then no later row has it either. That answers a side.
   Rows are compared by the SHA-256 digests of their minimal diagrams.
5. A search may be *split*. The set of one row is then shared out between two parts, and each of its overhangs goes to
   at least one of them. An overhang's successors do not depend on the rest of the set, so the parts together reach all
   that the whole would. The question is answered "no" only when every part has ended without a "yes".
6. A part keeps the digests of the rows before its split, and also ends if its set equals one of those. That loses no
   "yes". Suppose that some rectangle tiles, take the lowest, and follow a part that holds its overhang in each row. If
   that part's set equalled the set of an earlier row, the same overhang could be reached in fewer rows, and a lower
   rectangle would tile. So that part goes on until it finds the flat overhang.

**What a "no" rests on.**

- `machine.py`, `rows.py` with its inner loops in `kernels.py`, and the loop over the rows in `search.py`.
- Minimising, in `rows.py`. The minimal diagram replaces the row, so it must spell exactly the same words.
- For a side, SHA-256: two different diagrams are taken never to have the same digest.
- Code that the first sweep uses too, so that a fault in it could mislead both: the piece's orientations, the bit
  helpers `lowest_bit` and `wrapping_product`, the memos in which a row is saved and passed on, and the scheduler, which
  must lose no part of a split.

`tiling.py` only finds the copies of a "yes" to a side, and those are checked like any other tiling.
"""
