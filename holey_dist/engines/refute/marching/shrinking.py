"""Makes a whole proof smaller: it drops each notch that the others can do without, and then looks for fewer cases."""

from typing import Any

from holey_dist.engines.refute.marching.elimination import Proofs, reached
from holey_dist.engines.refute.marching.notches import tie_break
from holey_dist.engines.refute.marching.tables import Banned
from holey_dist.engines.refute.marching.window import Window

LOOKAHEAD = 16  # the number of cells that a search compares before it divides a case
DROP, REDO = "drop", "redo"

Job = tuple[str, str]  # DROP or REDO, and the name of a notch


def jobs_for(proofs: Proofs) -> list[Job]:
    """The jobs as a stack, so the last one in the list is done first.

    The attempts to drop a notch are done first, from the longest notch to the shortest. Then each proof is redone.
    The first of `proofs` is that of the plain corner, which is never dropped.
    """
    _, *others = proofs
    return [(REDO, name) for name in proofs] + [(DROP, name) for name in sorted(others, key=len)]


class Shrinking:
    """After every step, `proofs` is a whole proof."""

    def __init__(self, window: Window, proofs: Proofs, jobs: list[Job]) -> None:
        self.window = window
        self.proofs = proofs
        self.jobs = jobs
        self._corner = next(iter(proofs))
        self._banned = Banned()
        for name in proofs:
            self._banned.add(name)

    def step(self) -> None:
        job, name = self.jobs.pop()
        if name not in self.proofs:
            return
        if job == REDO:
            self._prove_again([name])
        else:
            self._banned.remove(name)
            self._prove_again([user for user, proof in self.proofs.items() if name in proof.uses and user != name])
            if name in self.proofs:
                self._banned.add(name)

    def _prove_again(self, names: list[str]) -> None:
        """Keep the new proofs if all of them are found, and if the whole does not grow."""
        trial = dict(self.proofs)
        last_try = self.window.tried + self.window.sizes.tries  # the searches share one limit, to keep the step short
        for name in names:
            proof = self.window.prove(name, self._banned, LOOKAHEAD, last_try - self.window.tried)
            if proof is None:
                return
            trial[name] = proof
        trial = reached(self._corner, trial)
        if _cases(trial) <= _cases(self.proofs):
            for name in self._banned.names - trial.keys():
                self._banned.remove(name)
            self.proofs = trial

    def evidence(self) -> dict[str, Any]:
        """A certificate breaks ties of rank by the order of its notches."""
        in_order = sorted(self.proofs, key=tie_break)
        return {"notches": [{"path": name, "cases": self.proofs[name].cases()} for name in in_order]}


def _cases(proofs: Proofs) -> int:
    return sum(len(proof.tree) for proof in proofs.values())
