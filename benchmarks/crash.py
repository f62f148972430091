"""How much work `kill -9` loses, for each engine.

    python -m benchmarks.crash [--seconds 25] [--only NAME]

A real `holey run` on one worker is watched ten times a second. At each look, the loss is the time since the search
began less the seconds of search in the newest checkpoint. Then the run is killed, and its folder opened again.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from holey_dist.storage.ledger.layout import NEWEST
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store

# Each case runs long enough for several checkpoints. In the case "certificate", the engine begins to write certificates
# after about 10 s.
CASES = {
    "dfs, learning": ("dfs", "110101/010000", "start 31x24"),
    "dfs, bitboard": ("dfs", "11", "rect 12x12 count"),
    "dfs, frame": ("dfs", "1110/1001 1101/0101", "frame 28"),
    "sweep, width": ("sweep", "1110/0001/0010", "width 42"),
    "sweep, fold": ("sweep", "1101/0001/1000", "fold 66"),
    "sweep, start": ("sweep", "1110/0001/0010", "start 60x60"),
    "sweep, count": ("sweep", "11/10", "rect 21x60 count"),
    "sat": ("sat", "1101/0101", "rect 100x100 quarter"),
    "shared figure": ("dfs sat", "11011", "compatible 010/101/010"),
    "beam": ("beam", "1101/0101", "rect 100x100 quarter"),
    "invariant": ("invariant", "1101/0101 1110/1001 11000/01101 1110/0001/0010", ""),
    "weights": ("weights", "11000/01001 10111101 110000011 100101001 101111101 1011101", ""),
    "rigid": ("rigid", "11111/11100/01100 11001/01010 11101/00110", ""),
    "marching": ("marching", "11111/11111/10000 11111/11111/11111/11100", ""),
    "certificate": ("dfs", "111110111 111111011", "frame 14"),
}
ROW = "{:<16}{:>10}{:>14}{:>14}"


def saved_seconds(folder: Path) -> float:
    with suppress(OSError):
        return json.loads((folder / NEWEST).read_bytes())["summary"].get("core_seconds", 0.0)
    return 0.0


def crash(engines: str, pieces: str, question: str, seconds: float, parent: Path) -> tuple[float, float, float]:
    """Watch a run and then kill it.

    Returns the seconds for which it was watched, the most seconds of search that were unsaved at any look, and the
    seconds of search that the kill has lost.
    """
    with tempfile.TemporaryDirectory(dir=parent) as name:
        job, folder = Path(name, "job.yaml"), Path(name, "run")
        asked = {"questions": [question]} if question else {}
        job.write_text(json.dumps({"pieces": pieces.split(), "engines": engines.split(), **asked}))
        command = [sys.executable, "-m", "holey_dist", "run", str(job), "--out", str(folder), "--workers", "1"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as run:
            assert run.stderr
            if not any("1 worker," in line for line in run.stderr):
                raise SystemExit(f"{engines}, {question}: the run did not begin")
            began, worst = time.monotonic(), 0.0
            while (watched := time.monotonic() - began) < seconds and run.poll() is None:
                worst = max(worst, watched - saved_seconds(folder))
                time.sleep(0.1)
            run.kill()
        with Ledger(Store.of(str(folder)), 1 << 30) as ledger:
            return watched, worst, watched - ledger.summary.get("core_seconds", 0.0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=25)
    parser.add_argument("--only", choices=CASES, action="append")
    parser.add_argument("--folder", type=Path, default=Path(), help="where run folders go; /tmp may not be a disk")
    args = parser.parse_args()
    print(ROW.format("engine", "watched s", "worst loss s", "at the kill"))
    for name in args.only or CASES:
        figures = crash(*CASES[name], args.seconds, args.folder)
        print(ROW.format(name, *(f"{figure:.1f}" for figure in figures)), flush=True)


if __name__ == "__main__":
    main()
