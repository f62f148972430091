"""One of several disjoint parts of a job, so that colleagues or the tasks of a Slurm array can share the job.

Shard I of N takes the items whose number leaves the remainder I - 1 on division by N. An item's number is its place
in a list that is the same on every machine. Stored runs rely on this rule, so it must never change.
"""

import re
from dataclasses import dataclass

from holey_dist.errors import BadInput
from holey_dist.text import quoted

MAX_SHARDS = 10_000


@dataclass(frozen=True, order=True)
class Shard:
    """Part number `index` of `count` parts. The first part has the index 1."""

    index: int
    count: int

    def __post_init__(self) -> None:
        if not 1 <= self.count <= MAX_SHARDS:
            raise BadInput(f"the number of shards must be from 1 to {MAX_SHARDS:,}, not {self.count}")
        if not 1 <= self.index <= self.count:
            raise BadInput(f"there is no shard {self}: shards are numbered from 1 to {self.count}")

    @staticmethod
    def parse(text: str) -> "Shard":
        """The shard that is written as `2/8`."""
        match = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", text)
        if not match:
            raise BadInput(f"{quoted(text)} is not a shard, such as 2/8 for the second of eight parts")
        return Shard(int(match[1]), int(match[2]))

    def takes_number(self, n: int) -> bool:
        """Whether item number `n` of a fixed list belongs to this shard. The items are dealt in turn, from number 0."""
        return n % self.count == self.index - 1

    def __str__(self) -> str:
        return f"{self.index}/{self.count}"
