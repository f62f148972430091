"""What a page shows beyond rectangles, besides its tables."""

from collections.abc import Sequence

from holey_dist.bounds.findings.finding import Finding
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import Kind
from holey_dist.report.entries import Entry
from holey_dist.report.pictures.scenes import scene
from holey_dist.report.pictures.svg import tiling_svg

SHOWN = 4  # pictures of each kind


def gallery(entries: Sequence[Entry]) -> list[tuple[Piece, str, str]]:
    """The largest of each kind: its piece, its SVG and its caption."""
    by_kind: dict[Kind, list[Fact]] = {}
    for entry in entries:
        for fact in [*(finding.fact for finding in entry.findings.values()), *entry.boards]:
            if fact and fact.copies:
                by_kind.setdefault(fact.question.kind, []).append(fact)
    shown = [fact for facts in by_kind.values() for fact in sorted(facts, key=lambda f: -len(f.copies or ()))[:SHOWN]]
    return [(fact.piece, tiling_svg(fact.piece, scene(fact)), _caption(fact)) for fact in shown]


def _caption(fact: Fact) -> str:
    return f"{fact.question.kind.wording(fact.question, True)}; {len(fact.copies or ()):,} copies"


def prime_lists(entries: Sequence[Entry]) -> list[tuple[Piece, Finding]]:
    """Those that have a grid of sizes."""
    found = ((entry.piece, entry.findings[entry.primes]) for entry in entries if entry.primes)
    return [(piece, finding) for piece, finding in found if finding.grid]
