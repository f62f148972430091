"""The second, plain pass: once a search has refuted a piece, write a refutation that can be checked."""

import time
from collections.abc import Callable
from typing import Any

from holey_dist.certificates.refutation import MAX_DEPTH
from holey_dist.engines.engine import PastLimit
from holey_dist.engines.memo import Notes
from holey_dist.engines.memory import NoRoom
from holey_dist.engines.refute.prover import cover
from holey_dist.engines.refute.prover.closure import closed_states
from holey_dist.engines.refute.prover.columns import listed_states
from holey_dist.engines.refute.prover.frame import frame_evidence
from holey_dist.engines.refute.prover.proof import Proof, certificate_text
from holey_dist.errors import BadInput, FalseFact
from holey_dist.pieces.cells import extent
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import Kind
from holey_dist.questions.kinds.walls import BAND, CORNER, FRAME
from holey_dist.questions.question import Question

STATES = 200  # the most states to list one by one at first. The limit grows with the time that has been spent


def refute(piece: Piece, question: Question, seconds: float, notes: Notes | None = None) -> str | None:
    """The evidence that the answer is "no". Raises `FalseFact` if the answer is "yes".

    Returns None if time runs out, and a later call goes on from the same `notes`. Raises `PastLimit` if more time would
    not help.
    """
    writers: dict[Kind, Callable[..., dict[str, Any]]] = {CORNER: _corner, BAND: _band, FRAME: frame_evidence}
    if question.kind not in writers:
        raise BadInput(f"only a corner, a band or a frame has a refutation, not '{question}'")
    if question.size[0] > MAX_DEPTH:
        raise PastLimit(f"a certificate is at most {MAX_DEPTH} deep")
    size = question.kind.canonical(question).size
    try:
        evidence = writers[question.kind](piece, *size, time.monotonic() + seconds, {} if notes is None else notes)
    except TimeoutError:
        return None
    except cover.Covered:
        raise FalseFact(f"contradiction about {piece}: '{question}' was to be refuted, but it can be covered") from None
    return certificate_text(evidence)


def _corner(piece: Piece, depth: int, deadline: float, notes: Notes) -> dict[str, Any]:
    proof = Proof(cover.corner(piece, depth), [], deadline, notes)
    proof.prove([])
    proof.shorten([0])
    steps, _ = proof.written({})
    return {"steps": steps}


def _band(piece: Piece, depth: int, deadline: float, notes: Notes) -> dict[str, Any]:
    """The evidence for a band. Two methods take turns to find a closed set of states: patterns, and a plain list.

    Patterns make the smaller certificate. But they are found backwards from the far wall, so they gain nothing if only
    few states can follow the near wall. Each method has notes of its own, which hold "closed" once it has a set, or
    "failed".
    """
    began = time.monotonic()
    seconds = deadline - began
    turns = [("list", seconds / 2), ("patterns", seconds)]  # each with the seconds after `began` at which it ends
    if not notes:
        turns.insert(0, ("patterns", min(seconds / 4, 1)))
    notes["seconds"] = notes.get("seconds", 0) + seconds
    limit = min(STATES * (1 + notes["seconds"] / 20), 25 * STATES)
    turns.sort(key=lambda turn: "closed" not in notes.setdefault(turn[0], {}))  # a method that has its set goes first
    for method, share in turns:
        own = notes[method]
        until = began + share
        if "failed" in own:
            continue
        try:
            band = cover.band(piece, depth, 3 * piece.span if method == "list" else piece.span + 1)
            if "closed" not in own:
                if method == "list":
                    found = listed_states(band, depth, limit, until, own)
                else:
                    found = closed_states(band, until, own)
                own = {"closed": found, "proof": {}}
                notes[method] = own
            patterns = [tuple(((r, c), left) for (r, c), left in pattern) for pattern in own["closed"]]
            return _closure(band, patterns, deadline, own["proof"])
        except (PastLimit, NoRoom):
            notes[method] = {"failed": True}
        except TimeoutError:
            if "closed" in own:
                raise
    if "failed" in notes["list"] and "failed" in notes["patterns"]:
        raise PastLimit("neither a list of its states nor patterns of them lead to a proof")
    raise TimeoutError


def _closure(band: cover.Cover, patterns: list[cover.Pattern], deadline: float, notes: Notes) -> dict[str, Any]:
    """The evidence that the wall leads only to these patterns, and that each of them leads only to these patterns."""
    proof = Proof(band, [band.absent(pattern, 1) for pattern in patterns], deadline, notes)
    cells = len(band.cells)
    if not proof.goals:
        proof.prove([p for p, column in enumerate(band.first_column) if column < 0])
    # Goal 0 is for the wall. Each further goal is for a state that an earlier goal cites. A state is known by the
    # number of its clause, and those clauses come after the cells' clauses.
    states: list[int] = []
    for goal in proof.goals:  # the list grows as goals are proved
        for state in sorted(k for k in proof.cited(goal).difference(states) if k >= cells):
            states.append(state)
            if len(proof.goals) <= len(states):  # unless an earlier task has proved it
                proof.prove(band.absent(patterns[state - cells], 0))
    proof.shorten(list(range(len(proof.goals))))
    needed = _reached(proof, states)
    while len(needed) <= len(states):  # some state's goal is not needed any more
        proof.shorten(needed)
        states = [states[at - 1] for at in needed[1:]]
        needed = _reached(proof, states)
    steps, (wall, *closing) = proof.written({state: cells + at for at, state in enumerate(states)})
    listed = [[_spelt(patterns[state - cells]), step] for state, step in zip(states, closing, strict=True)]
    _, last_column = band.cells[-1]
    return {"columns": last_column + 1, "wall": wall, "states": listed, "steps": steps}


def _reached(proof: Proof, states: list[int]) -> list[int]:
    """The goals that the wall's goal still leads to. A shorter proof may cite fewer states."""
    place = {state: at for at, state in enumerate(states, 1)}
    reached = [0]
    for at in reached:
        reached += sorted({place[k] for k in proof.cited(proof.goals[at]) if k in place}.difference(reached))
    return reached


def _spelt(pattern: cover.Pattern) -> str:
    """A pattern as text: # for a cell that a copy from the left covers, . for one that none does, and ? for either."""
    marks = {cell: "#" if left else "." for cell, left in pattern}
    height, width = extent(marks)
    return "/".join("".join(marks.get((r, c), "?") for c in range(width)).rstrip("?") for r in range(height))
