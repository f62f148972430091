"""The open work that can be taken from a run folder, some of whose files may be damaged.

The row of a question in a checkpoint is complete in itself: its count covers exactly the subproblems that its frontier
no longer holds. So each question may go on from its own checkpoint. But a row is taken whole or not at all. With a
part of its frontier missing, a question would end in a false "no" or in a count that is too low.
"""

from dataclasses import dataclass, field
from typing import Any

from holey_dist.storage.ledger.inspection import Inspection
from holey_dist.storage.ledger.manifest import Manifest
from holey_dist.storage.upgrade import formats as upgrade

Row = dict[str, Any]  # of the table `frontier.INQUIRIES`


@dataclass
class OpenWork:
    rows: list[Row] = field(default_factory=list)
    setbacks: list[str] = field(default_factory=list)  # for the user: what the damage has cost


def salvage_open_work(folder: Inspection) -> OpenWork:
    """For each open question, the newest row whose files are whole. A question with no such row begins again."""
    for manifest in folder.manifests:
        for name in reversed(manifest.files):  # the newest files first, since the audit may not reach them all
            if name.startswith(("frontier/", "states/", "inquiries/")):
                folder.is_whole(name)
    newest = _rows(folder, folder.newest)
    has_damaged_row = bool(folder.damage) and any(_is_damaged(folder, row) for row in newest or ())
    if newest is not None and not has_damaged_row:
        return OpenWork(newest)

    previous = _rows(folder, folder.previous)
    if newest is None and previous is None:
        return OpenWork([], ["no checkpoint of the open work can be read, so the open questions begin again"])
    work = OpenWork()
    if newest is None:
        work.setbacks.append("the open work falls back to the checkpoint before")
    earlier = {_key(row): row for row in previous or ()}
    fallen_back = without_memo = restarted = 0
    latest_rows = list(earlier.values()) if newest is None else newest
    for row in latest_rows:
        earlier_row = earlier.get(_key(row))
        if not _is_damaged(folder, row):
            work.rows.append(row)
        elif earlier_row and not _is_damaged(folder, earlier_row):
            work.rows.append(earlier_row)
            fallen_back += 1
        elif not _is_damaged(folder, row | {"memo": []}):  # the memo that its subproblems share is only a cache
            work.rows.append(row | {"memo": []})
            without_memo += 1
        else:
            restarted += 1
    fates = {
        "fall back to the checkpoint before": fallen_back,
        "lose their memos": without_memo,
        "begin again from the start": restarted,
    }
    work.setbacks += [f"open questions that {fate}: {number:,}" for fate, number in fates.items() if number]
    return work


def files_of(row: Row) -> set[str]:
    """The files that hold the question's subproblems, its memo and its tables."""
    piles = [row["frontier"], row["memo"], *(table["spans"] for table in row["tables"])]
    return {span["file"] for spans in piles for span in spans}


def _rows(folder: Inspection, manifest: Manifest | None) -> list[Row] | None:
    """The open questions of a checkpoint, or None if they cannot be read."""
    if manifest is None:
        return None
    rows: list[Row] = []
    for name in manifest.holding("inquiries"):
        table = folder.table(name)
        if table is None:
            return None
        rows += map(upgrade.inquiry_row, table.to_pylist())
    return rows


def _is_damaged(folder: Inspection, row: Row) -> bool:
    return not files_of(row).isdisjoint(folder.damage)


def _key(row: Row) -> tuple[str, str, str]:
    return row["piece"], row["question"], row["engine"]
