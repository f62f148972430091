"""For each list of primes on a page, what it proves, with its grid of sizes."""

from collections.abc import Callable, Sequence
from html import escape

from holey_dist.pieces.piece import Piece
from holey_dist.report.entries import Entry


def prime_grids(entries: Sequence[Entry], shown: Callable[[Piece], str]) -> str:
    parts = []
    for entry in entries:
        if entry.primes and (finding := entry.findings[entry.primes]).grid:
            words, grid = ("<br>".join(map(escape, lines)) for lines in (finding.lines, finding.grid))
            body = f'<p>{words}</p><div class="wide"><pre>{grid}</pre></div>'
            parts.append(f"<details><summary>{shown(entry.piece)}</summary>{body}</details>")
    return "<h2>Which rectangles tile</h2>" * bool(parts) + "".join(parts)
