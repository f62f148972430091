"""Karl Dahlke's trec, run from a program that the user has built.

Its source assumes a 32-bit `long` where it marks a cached node with `|= 0x80000000`. Built for 64 bits it stops with
"disk read error", unless that constant is extended to the sign bit.
"""

import os
import re
import resource
import subprocess
import tempfile
from pathlib import Path

from benchmarks.clock import Timing, cpu_seconds
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece


def least_height(program: Path, piece: Piece, width: int, limit: float) -> Timing:
    """trec's answer for one width, and its CPU time.

    trec would go on searching, so it is killed as soon as it prints a rectangle or finishes the width.
    """
    name = "".join(f"{int(row.ljust(8, '0'), 2):02x}" for row in piece.name.split("/"))
    # These are trec's own defaults: at most 4000 copies, 2 million cached nodes, no threads, a lookahead of 1, and no
    # known factors. The "a" after the width makes trec also report a rectangle that is lower than it is wide.
    settings = (name, f"{width}a", 4000, 2, 0, 1, 1, 1, "-")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "dotile").mkdir()
        Path(folder, name).write_text("".join(f"{setting}\n" for setting in settings))
        before = cpu_seconds(resource.RUSAGE_CHILDREN)
        with subprocess.Popen(
            [program.resolve(), name],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (int(limit), int(limit))),
        ) as process:
            assert process.stdout
            output, found = b"", None
            while not found and (chunk := os.read(process.stdout.fileno(), 4096)):
                output += chunk
                found = re.search(rb"\[(\d+)x(\d+)\D| :\d+\n", output)
            process.kill()
        after = cpu_seconds(resource.RUSAGE_CHILDREN)
    if not found and (after - before >= int(limit) - 0.1 or b"Cache overflow" in output):
        return Timing(None, limit)
    if not found or (found[1] and width not in (int(found[1]), int(found[2]))):
        raise Failure(f"trec has no answer for width {width}: {output[-200:].decode(errors='replace').strip()}")
    return Timing(int(found[1]) + int(found[2]) - width if found[1] else False, after - before)
