"""From states to their children, which are all the ways to choose the copies of the next layer.

`strip.py` explains layers and states, and `window.py` explains frames.
"""

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.compile.jit import inner, kernel, pointers
from holey_dist.engines.sweep.strip.seen import Table, locate
from holey_dist.engines.sweep.strip.window import (
    FITS,
    UNCLAIMED,
    Window,
    ban,
    candidate,
    copy_frame,
    most_constrained,
    place,
    propagate,
)

# The entries of `progress`: how many states have been begun, frames are on the stack, and nodes have been searched.
BEGUN, DEPTH, NODES = range(3)
NO_TEST = -1  # in place of a depth to return to: neither a lookahead nor a probe is under way


@inner
def _load(w: Window, states: Words, row: int) -> None:
    """Set the first frame up with the filled cells of `states[row]`."""
    copy_frame(w, w.blank, 0, 0)
    column_mask = (1 << w.state_rows) - 1
    word, shift = 0, 0  # where the next column lies in the state
    for lane in range(w.margin, w.margin + w.width):
        if shift + w.state_rows > 64:
            word += 1
            shift = 0
        filled = (states[row, word] >> shift) & column_mask
        w.frames[lane] &= ~filled
        w.frames[UNCLAIMED * w.pitch + lane] = w.frames[lane]
        shift += w.state_rows


@inner
def _child_column(w: Window, at: int) -> int:
    """One column of the state at the next cut, from its lane of UNCLAIMED. That cut is one row further down."""
    return (~w.frames[at] >> 1) & ((1 << w.state_rows) - 1)


@inner
def _write_child(w: Window, frame: int, t: Table) -> None:
    """Write the state at the next cut into the table's spare row. Of two mirror images, write the lesser."""
    first = frame + UNCLAIMED * w.pitch + w.margin
    step = 1  # -1 if the columns are to be read from right to left
    if w.mirrors:
        for column in range(w.width // 2):
            left = _child_column(w, first + column)
            right = _child_column(w, first + w.width - 1 - column)
            if left != right:
                if right < left:
                    first += w.width - 1
                    step = -1
                break
    word = t.size[0] * t.words
    shift = 0
    bits = 0
    for column in range(w.width):
        if shift + w.state_rows > 64:
            t.states[word] = bits
            word += 1
            shift = 0
            bits = 0
        bits |= _child_column(w, first + step * column) << shift
        shift += w.state_rows
    t.states[word] = bits


@kernel
def expand(window: Window, states: Words, table: Table, parents: Ints, progress: Ints, nodes: int) -> None:
    """Search about `nodes` more nodes, or until all the states are expanded or the table of children is full.

    Each new child gets a *lookahead*, a short search that tries to cover the rows below it. The child's entry in
    `parents` is its parent, or -1 if those rows cannot be covered. Such a child is on no way to a rectangle, because a
    tiled rectangle repeats, and so each of its states can go on for ever.

    A branch that has long given no live child gets a *probe*, which is the same test for the whole branch. If the probe
    fails, the branch is dropped without listing its children.
    """
    w, t = pointers(window), pointers(table)
    frame_size = (FITS + w.orientations) * w.pitch
    depth = progress[DEPTH]
    visited = 0
    return_depth = NO_TEST  # during a lookahead or a probe: the depth at which the search goes on afterwards
    give_up_at = 0  # the node at which that test is given up
    probing = False  # whether that test is a probe
    last_alive = 0  # the node at which the branch last passed a test
    while True:
        # The lookahead or the probe has run out of choices, so its child or its branch is dead.
        if depth <= return_depth:
            if probing:
                depth -= 1
            else:
                parents[t.size[0] - 1] = -1
            return_depth, probing = NO_TEST, False
        if return_depth < 0 and depth > 0 and visited - last_alive > w.probe_nodes:
            # Begin a probe, on a copy of the current frame.
            copy_frame(w, w.frames, (depth - 1) * frame_size, depth * frame_size)
            return_depth = depth
            give_up_at = visited + w.probe_nodes
            probing = True
            depth += 1
        if return_depth < 0 and (visited >= nodes or t.size[0] + 1 >= len(table.states)):
            break
        if depth == 0:
            if progress[BEGUN] == len(states):
                break
            _load(w, states, progress[BEGUN])
            progress[BEGUN] += 1
            depth = 1
            last_alive = visited
        frame = (depth - 1) * frame_size
        visited += 1
        if not propagate(w, frame):
            depth -= 1
            continue
        lane, cell = most_constrained(w, True) if return_depth < 0 else (0, 0)
        if lane == 0 and return_depth < 0:
            # No more copies of this layer can be laid, so the child is complete.
            _write_child(w, frame, t)
            if locate(t, True) >= 0:  # this child has been found before
                depth -= 1
                continue
            parents[t.size[0] - 1] = progress[BEGUN] - 1
            return_depth = depth - 1
            give_up_at = visited + w.lookahead_nodes
        if return_depth >= 0:
            lane, cell = most_constrained(w, False)
            if lane == 0 or visited > give_up_at:  # the rows are covered, or we give up. Keeping a state is always safe
                depth = return_depth
                return_depth = NO_TEST
                probing = False
                last_alive = visited
                continue
        # Branch on one copy. The next frame has the copy placed. When that frame is done, this one goes on with the
        # copy banned.
        orientation, left, top = candidate(w, frame, lane, cell, return_depth < 0)
        ban(w, frame, orientation, left, top)
        copy_frame(w, w.frames, frame, frame + frame_size)
        place(w, frame + frame_size, orientation, left, top)
        depth += 1
    progress[DEPTH] = depth
    progress[NODES] += visited


@kernel
def turn_over(states: Words, width: int, state_rows: int, mirrors: bool, columns: Words, partners: Words) -> None:
    """Write each state's complement, upside down, into `partners`. `columns` is scratch space."""
    per_word = 64 // state_rows
    for row in range(len(states)):
        for column in range(width):
            shift = (column % per_word) * state_rows
            empty = ~states[row, column // per_word] >> shift
            columns[column] = 0
            for bit in range(state_rows):
                columns[column] = (columns[column] << 1) | ((empty >> bit) & 1)
        # Of two mirror images only the lesser is stored, so find the first column in which the two differ.
        column = 0
        while column < width // 2 and columns[column] == columns[width - 1 - column]:
            column += 1
        mirrored = mirrors and columns[width - 1 - column] < columns[column]
        for word in range(partners.shape[1]):
            partners[row, word] = 0
        for column in range(width):
            bits = columns[width - 1 - column if mirrored else column]
            shift = (column % per_word) * state_rows
            partners[row, column // per_word] |= bits << shift
