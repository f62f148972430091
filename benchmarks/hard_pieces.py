"""Draw the pieces for the benchmark of long runs.

    python -m benchmarks.hard_pieces results > benchmarks/hard_pieces.csv

There are two groups: the pieces that are open, and those that tile a rectangle which is not proved minimal. Each group
is shuffled with a fixed seed and dealt into two halves. The half `apart` has no part in tuning. The drawn list is
stored, since the published results change.
"""

import argparse
import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random

from holey_dist.pieces.piece import Piece
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.storage.listing import LISTING, Listing
from holey_dist.storage.store import Store

STORED = Path(__file__).with_suffix(".csv")
GROUPS = ("open", "tiled")
HALVES = ("tune", "apart")
# These pieces were studied before the draw, so they always go to the half `tune`.
STUDIED = {"1110/1001", "1000/1001/0001", "1111111/0111000", "11000/01101", "1110/0001/0010", "1101/0100/0100"}


def stored(group: str, half: str, most: int | None = None) -> list[Piece]:
    """The first pieces of one half of a group, in the order in which they were drawn."""
    with STORED.open(newline="") as file:
        names = [row["piece"] for row in csv.DictReader(file) if (row["group"], row["half"]) == (group, half)]
    return [Piece.named(name) for name in names[:most]]


def _published_rows(results: Path) -> Iterator[dict[str, str]]:
    """The rows of the published tables, for those pieces of which a job has asked whether they tile a rectangle."""
    for folder in sorted(path.parent for path in results.glob(f"*/{LISTING}")):
        listing = Listing.read(Store.of(str(folder)))
        assert listing
        asked = {piece.name for piece, questions in listing.asked.items() if ANY in questions}
        with (folder / "table.csv").open(newline="") as file:
            for row in csv.DictReader(file):
                row["piece"] = row["piece"].removeprefix("'")  # the mark that keeps a spreadsheet from reading a number
                if row["piece"] in asked:
                    yield row


def _groups(results: Path) -> dict[str, set[str]]:
    """The names of the pieces in each group. A piece that is in several folders counts with its best result."""
    rows = list(_published_rows(results))
    solved = {row["piece"] for row in rows if row["status"] == "solved"}
    finished = {row["piece"] for row in rows if row["status"] == "impossible" or row["minimal"] == "true"}
    return {"open": {row["piece"] for row in rows} - solved - finished, "tiled": solved - finished}


def draw(results: Path) -> Iterator[tuple[str, str, str]]:
    """The group, the half and the name of each piece."""
    for group, names in _groups(results).items():
        unseen = sorted(names - STUDIED)
        Random(group).shuffle(unseen)
        yield from ((group, "tune", name) for name in unseen[::2] + sorted(names & STUDIED))
        yield from ((group, "apart", name) for name in unseen[1::2])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("results", type=Path, help="a folder of published folders")
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerows([("group", "half", "piece"), *draw(parser.parse_args().results)])


if __name__ == "__main__":
    main()
