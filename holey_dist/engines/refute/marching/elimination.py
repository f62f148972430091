"""Finds a set of notches of which each forces a later one, by allowing every notch that cannot be proved.

Wherever a long notch occurs, the shorter notches within it occur too. So the banned set stores a notch only once the
shorter ones within it have been allowed. Most stored notches never matter, so a notch is searched only once a proof
uses it.

Each *pass* starts at the shortest banned plain corner and visits the notches that its proof uses, those that their
proofs use, and so on. A pass in which no search fails has found a whole proof.
"""

from collections import deque
from collections.abc import Iterable

from holey_dist.engines.refute.marching.notches import SHORTEST, extensions, plain_corners, reductions
from holey_dist.engines.refute.marching.tables import Banned
from holey_dist.engines.refute.marching.window import Proof, Window

LOOKAHEAD = 4  # the number of cells that a search compares before it divides a case
# While many notches are still banned, a piece that this method suits has about as many searches succeed as fail.
# Other pieces, such as most disconnected ones, have many times more failures.
FAILURES_PER_SUCCESS = 1.5
SPARE_FAILURES = 40
# A suitable piece also has few ways to fill a notch, so that its searches try some hundreds of copies on average.
TRIES_PER_SEARCH = 2_500
SPARE_TRIES = 150_000
MAX_ALLOWED = 10_000  # this bounds the time and the memo of an attempt. No proof so far has needed half as many

Proofs = dict[str, Proof]


def reached(corner: str, proofs: Proofs) -> Proofs:
    """The proofs that the corner's proof leads to. The corner's own comes first."""
    found = {}
    todo = deque([corner])
    while todo:
        name = todo.popleft()
        if name in proofs and name not in found:
            found[name] = proofs[name]
            todo += proofs[name].uses
    return found


class Elimination:
    def __init__(self, window: Window, banned: Iterable[str] = (SHORTEST,), allowed: Iterable[str] = ()) -> None:
        self.window = window
        self.banned = Banned()
        self.allowed = set(allowed)
        for name in banned:
            self.banned.add(name)
        self.proofs: Proofs = {}  # a proof holds only as long as all the notches that it uses stay banned
        self.successes = 0  # the searches that have succeeded, including those whose proofs no longer hold
        self.complete = False  # whether `needed` is a whole proof
        self._corners = plain_corners(window.sizes.arm)
        self._begin_pass()

    def needed(self) -> Proofs:
        return reached(self.corner, self.proofs) if self.corner else {}

    def is_hopeless(self) -> bool:
        """Whether the searches go so badly that neither this attempt nor one with larger sizes is worth its time."""
        most_failures = FAILURES_PER_SUCCESS * self.successes + len(self._corners) + SPARE_FAILURES
        most_tries = TRIES_PER_SEARCH * (self.successes + len(self.allowed)) + SPARE_TRIES
        return len(self.allowed) > min(most_failures, MAX_ALLOWED) or self.window.tried > most_tries

    def step(self) -> None:
        """Search one notch, or find that the proof is complete. `corner` is None once every plain corner is allowed."""
        while self._todo:
            name = self._todo.popleft()
            proof = self.proofs.get(name)
            if proof and self.banned.names.issuperset(proof.uses):
                self._follow(proof)
                continue
            self._search(name)
            return
        if self._pass_has_failed:
            self._begin_pass()
        else:
            self.complete = True

    def _search(self, name: str) -> None:
        if proof := self.window.prove(name, self.banned, LOOKAHEAD, self.window.sizes.tries):
            self.proofs[name] = proof
            self.successes += 1
            self._follow(proof)
        else:
            self._allow(name)

    def _begin_pass(self) -> None:
        self.corner = next((corner for corner in self._corners if corner in self.banned), None)
        self._todo = deque([self.corner] if self.corner else [])
        self._seen = set(self._todo)
        self._pass_has_failed = self.corner is None

    def _follow(self, proof: Proof) -> None:
        for name in proof.uses:
            if name not in self._seen:
                self._seen.add(name)
                self._todo.append(name)
                self.banned.prefer(name)

    def _allow(self, name: str) -> None:
        self._pass_has_failed = True
        self.banned.remove(name)
        self.proofs.pop(name, None)
        self.allowed.add(name)
        for longer in extensions(name, self.window.sizes.arm, self.window.sizes.segments):
            if longer not in self.allowed and longer not in self.banned and reductions(longer) <= self.allowed:
                self.banned.add(longer)
