"""Keeping a run folder within its budget and its disk.

Memos are caches, so the oldest are dropped to make room. Facts and subproblems are never dropped.
"""

import shutil
from collections.abc import Callable, Collection
from math import inf

from holey_dist.quantities import in_bytes
from holey_dist.storage.ledger.archive import Archive
from holey_dist.storage.ledger.frontier import StoredFrontier
from holey_dist.storage.ledger.piles import Pile

# Fractions of `Room.size`. They leave some space free, because the last two checkpoints stay on the disk while a new
# one is written.
CHECKPOINT_SHARE = 0.6  # when a checkpoint would take more than this, the oldest memos are dropped
GROWTH_SHARE = 0.5  # when the states of sweeps take more than this, those sweeps wait
UNWRITTEN_SHARE = 1 / 16  # when this much waits in memory, the next checkpoint comes early
DISK_SHARE = 0.9  # a run takes at most this fraction of its own size plus the free space
USUAL_MEMOS = 8 << 30  # the most bytes of memos in a folder that has no budget
LOW_SPACE = 1 << 30  # the user is warned when the disk has fewer bytes free
_SMALL_MEMO = 1 << 12  # a smaller memo is kept: it may stand for much work, and would free next to nothing


class Room:
    """The space that a run folder may take."""

    def __init__(self, archive: Archive, budget: int | None, say: Callable[[str], None]) -> None:
        self._archive = archive
        self._budget = budget
        self._say = say
        self._topics_said: set[str] = set()
        self.size: float = budget or inf  # the budget, or less if the disk has less
        self.sweeps_must_wait = False  # true when the states of sweeps, which cannot be dropped, have no room to grow

    def make(self, frontiers: Collection[StoredFrontier], incoming: int) -> None:
        """Make room for a checkpoint that adds `incoming` bytes. `frontiers` begins with the least recently used."""
        self._measure_disk()
        self._drop_oldest_memos(frontiers, incoming)
        states = sum(self._bytes_on_disk(pile) for frontier in frontiers for pile in frontier.tables.values())
        self.sweeps_must_wait = states > GROWTH_SHARE * self.size
        if self.sweeps_must_wait:
            self._say_once("sweeps", f"sweeps wait, since their states take half of {self._limit()}; nothing is lost")

    def _drop_oldest_memos(self, frontiers: Collection[StoredFrontier], incoming: int) -> None:
        sizes = {frontier: self._bytes_on_disk(_droppable_memo(frontier)) for frontier in frontiers}
        memos = {frontier: size for frontier, size in sizes.items() if size >= _SMALL_MEMO}
        checkpoint = sum(entry.size for entry in self._archive.files.values()) + incoming
        excess = checkpoint - CHECKPOINT_SHARE * self.size
        if not self._budget:
            excess = max(excess, sum(memos.values()) - USUAL_MEMOS)
        for frontier, size in memos.items():
            if excess > 0 and not frontier.assigned:
                message = f"dropping the oldest memos, which costs only time, to keep within {self._limit()}"
                self._say_once("memos", message)
                _drop_memo(frontier)
                excess -= size

    def _measure_disk(self) -> None:
        store, used = self._archive.store, self._archive.used
        if store.on_disk:
            free = shutil.disk_usage(store.root).free
            self.size = min(self._budget or inf, DISK_SHARE * (used + free))
            if self.size != self._budget and free < max(LOW_SPACE, used):
                self._say_once("disk", f"warning: the disk of {store.label} is filling up: {in_bytes(free)} is free")

    def _bytes_on_disk(self, pile: Pile) -> float:
        """Estimate the size of the pile's written rows, assuming that all the rows of a file compress equally well."""
        total = 0.0
        for span in pile.spans:
            if isinstance(span.source, str):
                file = self._archive.files[span.source]
                total += span.weight * file.size / max(file.weight, 1)
        return total

    def _limit(self) -> str:
        """The limit that is being reached, in words."""
        if self.size == self._budget:
            return f"the budget of {in_bytes(self.size)} (--disk)"
        if self._budget or self.size * CHECKPOINT_SHARE < USUAL_MEMOS or self.sweeps_must_wait:
            return f"the {in_bytes(self.size)} that the disk has room for"
        return f"{in_bytes(USUAL_MEMOS)} of them (--disk allows more)"

    def _say_once(self, topic: str, message: str) -> None:
        if topic not in self._topics_said:
            self._topics_said.add(topic)
            self._say(message)


def _droppable_memo(frontier: StoredFrontier) -> Pile:
    """The rows that hold a memo which can be dropped without changing the answer. The pile is empty if none can.

    The memo that all subproblems of a question share is a pure cache, and can always be dropped.
    """
    if frontier.can_drop_own_memo and not frontier.memo_row.rows:
        return frontier.piles()[0]
    return frontier.memo_row


def _drop_memo(frontier: StoredFrontier) -> None:
    """Drop the memo that `_droppable_memo` has found."""
    if frontier.memo_row.rows:
        frontier.memo_row = Pile(frontier.memo_row.files)
    else:
        frontier.drop_own_memo()
