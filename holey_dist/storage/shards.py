"""The record of which shards of which jobs a folder holds, so that a report can say which are missing."""

from collections import defaultdict
from collections.abc import Iterable
from math import lcm
from typing import Any, NamedTuple

from holey_dist.pieces.shard import MAX_SHARDS, Shard
from holey_dist.text import one_line

WHOLE = Shard(1, 1)  # a run that takes all of its job
MOST_NAMED = 12  # of the missing shards of one job


class JobShard(NamedTuple):
    """One shard of one job."""

    job: str  # a digest of the whole job's pieces and questions, which is the same on every machine
    name: str  # of the job, for messages
    shard: Shard
    # Whether the job's pieces and parts were dealt to the shards in turn, like cards. Shards of different splits can
    # then stand in for each other: 1/4 and 3/4 together hold what 1/2 holds.
    is_dealt: bool = False


def to_records(shards: Iterable[JobShard]) -> list[dict[str, Any]]:
    """The shards as a manifest or a listing holds them."""
    return [
        {"job": one.job, "name": one.name, "shard": str(one.shard), "dealt": one.is_dealt} for one in sorted(shards)
    ]


def from_records(records: Any) -> set[JobShard]:
    """The inverse of `to_records`."""
    return {
        JobShard(str(one["job"]), str(one["name"]), Shard.parse(one["shard"]), one.get("dealt") is True)
        for one in records
    }


def of_shared_jobs(shards: set[JobShard]) -> set[JobShard]:
    """The shards of those jobs that were split. A job that was only ever run whole can have no missing shard."""
    shared = {one.job for one in shards if one.shard != WHOLE}
    return {one for one in shards if one.job in shared}


def missing_in_words(shards: Iterable[JobShard]) -> str:
    """A sentence for each job of which some shards are missing. It is empty if every job is whole."""
    by_job: dict[str, list[JobShard]] = defaultdict(list)
    for one in sorted(shards):
        by_job[one.job].append(one)
    sentences = []
    for held in by_job.values():
        if missing := _missing({one.shard for one in held}, all(one.is_dealt for one in held)):
            named = ", ".join(map(str, missing[:MOST_NAMED]))
            if len(missing) > MOST_NAMED:
                named += f" and {len(missing) - MOST_NAMED:,} more"
            subject = f"shard {named} is" if len(missing) == 1 else f"shards {named} are"
            # Shards of another split may have done the work of the missing ones.
            cover = "cover" if len({one.shard.count for one in held}) == 1 else "may cover"
            sentences.append(
                f"These totals {cover} only a part of the job {one_line(held[0].name)}: {subject} missing."
            )
    return " ".join(sentences)


def _missing(held: set[Shard], are_dealt: bool) -> list[Shard]:
    """The shards that one job lacks. If it was split in several ways, the split with the least work left counts."""
    counts = sorted({shard.count for shard in held})
    period = lcm(*counts)

    def numbers(shard: Shard) -> range:
        """The numbers of the items that the shard takes. After `period` items, every split repeats its pattern."""
        return range(shard.index - 1, period, shard.count)

    covered: set[int] = set()
    if are_dealt and period <= MAX_SHARDS:
        covered = {number for shard in held for number in numbers(shard)}

    def missing_of(count: int) -> list[Shard]:
        every = (Shard(index, count) for index in range(1, count + 1))
        return [shard for shard in every if shard not in held and any(one not in covered for one in numbers(shard))]

    return missing_of(min(counts, key=lambda count: len(missing_of(count)) / count))
