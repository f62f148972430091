"""One hard question on one worker and on several: speed-up, total work, and the share of checkpoints.

    python -m benchmarks.scaling [--workers 2] [--case ENGINE PIECE QUESTION]...

Times leave out the start of Ray. "Unsplit" is the engine alone, in one call with no time limit.
"""

import argparse
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from holey_dist.campaign.cluster.pool import Pool
from holey_dist.campaign.job.config import Config
from holey_dist.campaign.run.progress import Progress, columns
from holey_dist.campaign.run.start import prepare
from holey_dist.engines import table
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Subproblem
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store

# Each is a count or a "no": when a search for a "yes" ends is luck.
CASES = [
    ("dfs", "11", "rect 8x9 count"),
    ("sweep", "11000/01101", "width 31"),
    ("dfs", "1101/0101", "rect 80x80 quarter"),  # the search that learns
]


class Silent(Progress):
    def show(self, *_arguments: object) -> None:
        pass


@dataclass(frozen=True)
class Measure:
    answer: tuple[bool, int]
    seconds: float
    work: int
    checkpoint_seconds: float = 0.0


def unsplit(inquiry: Inquiry) -> Measure:
    began = time.monotonic()
    outcome = table.work(inquiry, Subproblem(), 1e6)
    assert not outcome.rest
    return Measure((outcome.found is not None, outcome.count), time.monotonic() - began, outcome.work)


def farmed(inquiry: Inquiry, workers: int, parent: Path) -> Measure:
    config = Config("scaling", (inquiry.piece,), (inquiry.engine,), (inquiry.question,))
    with Pool(workers) as pool:
        for seconds in (2, 1e6):  # the first, short run lets the workers load their kernels
            with tempfile.TemporaryDirectory(dir=parent) as folder, Ledger(Store.of(folder), config.memory) as ledger:
                scheduler = prepare(ledger, config, [], Silent())
                began, committing = time.monotonic(), ledger.commit_seconds
                scheduler.run(pool, began + seconds)
                elapsed = time.monotonic() - began
    (fact,) = (fact for fact in ledger.facts if fact.question == inquiry.question)
    return Measure((fact.answer, fact.count or 0), elapsed, scheduler.work, ledger.commit_seconds - committing)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--case", nargs=3, action="append", metavar=("ENGINE", "PIECE", "QUESTION"))
    parser.add_argument("--folder", type=Path, default=Path(), help="where run folders go; /tmp may not be a disk")
    args = parser.parse_args()
    table.warm_up()
    head = ("unsplit s", "1 worker s", f"{args.workers} workers s", "speed-up", "work / unsplit", "checkpoints")
    rows: list[tuple[str, ...]] = [("engine", "piece", "question", *head)]
    for engine, piece, question in args.case or CASES:
        inquiry = Inquiry(Piece.named(piece), Question.from_text(question), engine)
        alone, one, many = unsplit(inquiry), farmed(inquiry, 1, args.folder), farmed(inquiry, args.workers, args.folder)
        if not alone.answer == one.answer == many.answer:
            raise SystemExit(f"{piece}, {question}: the answers differ: {alone.answer}, {one.answer}, {many.answer}")
        times = (f"{measure.seconds:.1f}" for measure in (alone, one, many))
        ratios = f"{one.seconds / many.seconds:.2f}", f"{many.work / alone.work:.2f}"
        rows.append((engine, piece, question, *times, *ratios, f"{many.checkpoint_seconds / many.seconds:.2%}"))
    print(columns(rows))


if __name__ == "__main__":
    main()
