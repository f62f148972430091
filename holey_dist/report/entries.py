"""What a report says about each piece, as plain data and in words."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import isqrt
from typing import Any

from holey_dist.bounds.knowledge import Knowledge, knowledge_of
from holey_dist.goals.goal import Finding
from holey_dist.goals.table import findings
from holey_dist.pieces.classes import holes, listing_order
from holey_dist.pieces.piece import BOX, Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.figures import FIGURE, LOCAL, REPTILE
from holey_dist.questions.kinds.plane import PLANE
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.question import Question
from holey_dist.report.paper import PaperBounds, paper

# The columns of the CSV, JSON and Parquet forms. docs/reports.md explains each.
COLUMNS = {
    "piece": str,
    "n": int,
    "k": int,
    "status": str,
    "height": int,
    "width": int,
    "minimal": bool,
    "proof": str,
    "min_side_above": int,
    "max_side_above": int,
    "area_at_least": int,
    "sizes_left": int,
    "certified": bool,
    "minimal_confirmed": bool,
    "min_side_confirmed": int,
    "max_side_confirmed": int,
    "paper_min_side_above": int,
    "paper_max_side_above": int,
    "label": str,
    "order": int,
    "plane": bool,
    "period": int,
    "scale": int,
    "scale_at_least": int,
}


@dataclass(frozen=True)
class Entry:
    """One piece in a report."""

    knowledge: Knowledge
    label: str = ""

    @property
    def piece(self) -> Piece:
        return self.knowledge.piece

    @property
    def group(self) -> tuple[int, int | None]:
        """The class (n,k). What has traits is in none, so that it never counts towards the paper's totals."""
        return (0, None) if self.piece.traits else (self.piece.n, holes(self.piece))

    @property
    def paper(self) -> PaperBounds | None:
        """The paper's bounds, if the paper left this piece unknown."""
        return paper().bounds.get(self.piece)

    @property
    def size(self) -> tuple[int, int] | None:
        """The sides of the best rectangle, the shorter first."""
        size = self.knowledge.best.size if self.knowledge.best else None
        return (min(size), max(size)) if size else None

    @property
    def order(self) -> int | None:
        """The copies in the best rectangle."""
        return len(self.knowledge.best.copies or ()) if self.knowledge.best else None

    @cached_property
    def findings(self) -> dict[Question, Finding]:
        return findings(self.knowledge)

    @property
    def boards(self) -> list[Fact]:
        """Its drawn figures, and the counts that are not of all tilings of a rectangle."""
        counts = (fact for fact in self.knowledge.facts if fact.question.count and fact.question.kind is not FIGURE)
        figures = [fact for fact in self.knowledge.facts if fact.question.kind is FIGURE]
        return figures + [fact for fact in counts if fact.question.distinct or fact.question.kind is not RECT]

    @cached_property
    def rectangular(self) -> bool:
        """False if it was asked only about other targets, so that "unknown" would mean no more than "unasked"."""
        facts = self.knowledge.facts
        steps = (fact for fact in facts if not (fact.question.kind.beyond or fact.theorem))
        if BOX in self.piece.traits or not any(fact.question.kind.beyond for fact in facts):
            return BOX not in self.piece.traits
        return any(fact.question.kind not in LOCAL for fact in steps)

    @property
    def counts(self) -> dict[tuple[int, ...], int]:
        """The number of tilings of each rectangle that was counted."""
        whole = (fact for fact in self.knowledge.facts if fact.question.kind is RECT and not fact.question.distinct)
        counted = {fact.question.size: fact.count for fact in whole if fact.count is not None}
        return dict(sorted(counted.items()))

    def record(self) -> dict[str, Any]:
        """The values of COLUMNS; None where one does not apply."""
        knowledge = self.knowledge
        record: dict[str, Any] = dict.fromkeys(COLUMNS)
        record |= {"piece": self.piece.name, "n": self.piece.n, "k": holes(self.piece), "status": knowledge.status}
        names = ["proof", "certified"] if knowledge.status != "unknown" else []
        if knowledge.status != "impossible" and self.rectangular:
            names += ["min_side_above", "max_side_above", "min_side_confirmed", "max_side_confirmed", "area_at_least"]
        if self.size:
            names += ["minimal", "minimal_confirmed", "sizes_left"]
            record["height"], record["width"], record["order"] = *self.size, self.order
        if plane := self.findings.get(PLANE):
            record["plane"], record["period"] = (
                plane.answer,
                len(plane.fact.copies or ()) or None if plane.fact else None,
            )
        if (reptile := self.findings.get(REPTILE)) and reptile.answer is not False:
            record["scale"] = isqrt(len(reptile.fact.copies or ())) if reptile.fact else None
            record["scale_at_least"] = reptile.fields["scale_at_least"]
        if self.paper:
            record["paper_min_side_above"] = self.paper.min_side_above
            record["paper_max_side_above"] = self.paper.max_side_above
        return record | {name: getattr(knowledge, name) for name in names} | {"label": self.label or None}

    def minimality(self) -> str:
        """Whether the rectangle is proved minimal, or else how far that proof has come."""
        if self.knowledge.minimal:
            return "proved"
        left = self.knowledge.sizes_left
        return f"area ≥ {self.knowledge.area_at_least}, {left} size{'s' * (left != 1)} left"

    def agreement(self) -> str:
        """What searches have shown that stands whichever one engine is distrusted."""
        knowledge = self.knowledge
        if knowledge.status == "impossible":
            return "agree" if knowledge.refutation and knowledge.confirmed(knowledge.refutation) else ""
        unsearched = Knowledge(self.piece)  # what follows from the area, the piece's box and colourings alone
        for fact in knowledge.facts:
            if not fact.bounds:
                unsearched.add(fact)
        if knowledge.minimal_confirmed and (unsearched.area_at_least or 0) < (knowledge.area_at_least or 0):
            return "minimal"
        sides = (
            ("min", knowledge.min_side_confirmed, unsearched.min_side_above),
            ("max", knowledge.max_side_confirmed, unsearched.max_side_above),
        )
        return ", ".join(f"{side} > {confirmed}" for side, confirmed, plain in sides if confirmed > plain)

    def against_paper(self) -> str:
        """How the bounds compare with the paper's."""
        if not self.paper:
            return ""
        if self.knowledge.status != "unknown":
            return "settled"
        gains = (
            self.knowledge.min_side_above - self.paper.min_side_above,
            self.knowledge.max_side_above - self.paper.max_side_above,
        )
        return "not yet" if min(gains) < 0 else "beaten" if max(gains) > 0 else "met"


def entries(
    facts: Iterable[Fact], pieces: Iterable[Piece] = (), labels: Mapping[Piece, str] | None = None
) -> list[Entry]:
    """One entry for each piece that has a fact or is among `pieces`, class by class."""
    found = {piece: Knowledge(piece) for piece in pieces} | knowledge_of(facts)
    order = sorted(
        found, key=lambda piece: (bool(piece.traits), piece.n, holes(piece) is None, holes(piece), listing_order(piece))
    )
    return [Entry(found[piece], (labels or {}).get(piece, "")) for piece in order]


def class_name(group: tuple[int, int | None]) -> str:
    return f"({group[0]},{'?' if group[1] is None else group[1]})" if group[0] else "other"
