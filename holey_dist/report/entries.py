"""What a report says about each piece, as plain data and in words."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf, prod
from typing import TYPE_CHECKING, Any

from holey_dist.bounds import targets
from holey_dist.bounds.exclusions import Exclusions
from holey_dist.bounds.findings.finding import Finding
from holey_dist.bounds.findings.prime_words import listed
from holey_dist.bounds.findings.table import findings
from holey_dist.bounds.hierarchy import Place
from holey_dist.bounds.knowledge import STATUSES, Knowledge, knowledge_of, report_order
from holey_dist.bounds.sieve import Sieve, sieves_in
from holey_dist.certificates.series import series_numbers
from holey_dist.pieces.classes import holes, listing_order
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import BOX, Bulk, Piece
from holey_dist.questions.asked import Asked, of_facts
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.endless import HALF_STRIP, STRIP
from holey_dist.questions.kinds.figures import FIGURE, REPTILE
from holey_dist.questions.kinds.hierarchy import HIERARCHY
from holey_dist.questions.kinds.least import ODD, SQUARE
from holey_dist.questions.kinds.packing import PACKINGS
from holey_dist.questions.kinds.plane import PLANE
from holey_dist.questions.kinds.rectangles import ANY, PRIMES, RECT
from holey_dist.questions.question import Question
from holey_dist.questions.series import Series
from holey_dist.report.classes import Group, groups
from holey_dist.report.paper import PaperBounds, paper
from holey_dist.report.series import field_text

if TYPE_CHECKING:
    from holey_dist.storage.reading import Reading


# What a table says of a minimum that needs no search, that two methods prove, and that only one method proves.
PROVED, CONFIRMED, ONE_METHOD = "proved", "confirmed", "one method"

# The questions that ask for a least strip or rectangle. Each has columns of its own.
_LEAST = (Question(HALF_STRIP.name), Question(STRIP.name), ODD, SQUARE)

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
    "rectangles": str,
    "unproved_no": str,
    "primes": str,
    "primes_within": int,
    "primes_complete": bool,
    "counts": str,
    "other_counts": str,
    "sequences": str,
    "counts_confirmed": bool,
    "tiles": str,
    "does_not_tile": str,
    "half_strip": bool,
    "half_strip_width": int,
    "half_strip_minimal": bool,
    "strip": bool,
    "strip_width": int,
    "strip_minimal": bool,
    "odd": bool,
    "odd_order": int,
    "odd_minimal": bool,
    "square": bool,
    "square_side": int,
    "square_minimal": bool,
    "least_depth": int,
    "sieved": int,
    "sieve_complete": bool,
    "sieve_confirmed": bool,
    "whole_class": bool,
}


@dataclass(frozen=True)
class Entry:
    """What is reported about one piece. Every table, page, total and message takes its figures from here."""

    knowledge: Knowledge
    label: str
    asked: frozenset[Question]
    group: Group
    shown: bool = True  # False if the piece is counted in the totals, but left out of the tables of rectangles
    missing: str = ""  # the shards that the report lacks, in words. This is the same in all entries of a report
    sieved: int = 0  # for a large class: how many of its pieces are refuted by the sieve and by nothing else
    is_sieved: bool = False  # for a piece: its own facts leave it open, but the sieve of its class has refuted it

    @property
    def piece(self) -> Piece:
        return self.knowledge.piece

    @cached_property
    def sieve(self) -> Sieve | None:
        """The sieve, if this entry stands for a large class and not for one piece."""
        return Sieve(self.piece, self.knowledge.facts) if isinstance(self.piece, LargeClass) else None

    @property
    def status(self) -> str:
        """The piece's status. It is `sieved` for a large class, and for a piece that only a sieve refutes."""
        return "sieved" if self.sieve or self.is_sieved else self.knowledge.status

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
        """The number of copies in the best rectangle."""
        return len(self.knowledge.best.copies or ()) if self.knowledge.best else None

    @property
    def rectangles(self) -> str:
        """The sizes of all the known rectangles that tie for the least area, as text."""
        return ", ".join("{}×{}".format(*size) for size in self.knowledge.least)

    @cached_property
    def findings(self) -> dict[Question, Finding]:
        return findings(self.knowledge, self.asked)

    @cached_property
    def place(self) -> Place:
        return Place(self.knowledge)

    @property
    def boards(self) -> list[Fact]:
        """The facts about drawn figures and packings, and all counts but the plain counts of a rectangle."""
        drawn = (FIGURE, *PACKINGS)
        counts = (fact for fact in self.knowledge.facts if fact.question.count and fact.question.kind not in drawn)
        figures = [fact for fact in self.knowledge.facts if fact.question.kind in drawn]
        return figures + [fact for fact in counts if not _is_plain(fact.question)]

    @property
    def rectangular(self) -> bool:
        """Whether anybody has asked which rectangles the piece tiles."""
        return not isinstance(self.piece, Bulk) and not all(question.kind.beyond for question in self.asked)

    @property
    def unproved(self) -> str:
        """The question to which a search says "no", where that has no certificate and so leaves the piece open."""
        return next((str(fact.question) for fact in self.knowledge.unproved), "")

    @property
    def note(self) -> str:
        """For an open piece, what a reader should know beside its bounds."""
        if self.unproved:
            return f'a search says "no" to {self.unproved}, with no certificate'
        return "" if self.rectangular or self.status != "unknown" else "not asked"

    @property
    def counts(self) -> dict[tuple[int, ...], int]:
        """The number of tilings of each rectangle that was counted."""
        facts = self.knowledge.facts
        counted = {one.question.size: one.count for one in facts if one.count is not None and _is_plain(one.question)}
        return dict(sorted(counted.items()))

    @property
    def sequences(self) -> dict[int, Series]:
        """For each width whose heights were counted: the most terms, and the generating function if any fact has it."""
        found: dict[int, Series] = {}
        with_series = [fact for fact in self.knowledge.facts if fact.question.kind.has_series]
        for fact in sorted(with_series, key=lambda fact: fact.question.size):
            if series := fact.series:
                function = series if series.denominator else found.get(fact.question.size[0], series)
                found[fact.question.size[0]] = replace(function, terms=series.terms)
        return found

    @property
    def primes(self) -> Question | None:
        """Of the questions about the piece's prime rectangles, the one that allows the longest sides."""
        return max((one for one in self.asked if one.kind is PRIMES), key=lambda one: one.size or (inf,), default=None)

    def tables(self) -> dict[str, dict[str, Any]]:
        """The values of the columns that hold several counts. Formats other than JSON hold each as JSON text."""
        return {
            "counts": {"{}x{}".format(*size): count for size, count in self.counts.items()},
            "other_counts": {str(fact.question): fact.count for fact in self.boards if fact.count is not None},
            "sequences": {str(width): series_numbers(series) for width, series in self.sequences.items()},
        }

    def record(self) -> dict[str, Any]:
        """The values of COLUMNS; None where one does not apply. `table.records` fills in `whole_class`."""
        knowledge = self.knowledge
        record: dict[str, Any] = dict.fromkeys(COLUMNS)
        if sieve := self.sieve:
            record |= {"piece": self.piece.name, "n": sieve.subject.n, "k": sieve.subject.k, "status": self.status}
            record |= {"sieve_complete": sieve.is_complete, "sieve_confirmed": sieve.is_all_confirmed}
            return record | {"sieved": self.sieved}
        record |= {"piece": self.piece.name, "n": self.piece.n, "k": holes(self.piece), "status": self.status}
        names = []  # the columns whose values are the attributes of `knowledge` with the same names
        if knowledge.status != "unknown":
            record["proof"], record["certified"] = knowledge.proof, True
        if self.status in ("solved", "unknown") and self.rectangular:
            names += ["min_side_above", "max_side_above", "min_side_confirmed", "max_side_confirmed", "area_at_least"]
        if self.size:
            names += ["minimal", "minimal_confirmed", "sizes_left"]
            record["height"], record["width"] = self.size
            record["order"] = self.order
            record["rectangles"] = self.rectangles.replace("×", "x")
        record["least_depth"] = knowledge.least_depth
        record["unproved_no"] = self.unproved or None
        plane = targets.plane(knowledge)
        record["plane"], record["period"] = plane.answer, plane.least
        if BOX in self.piece.traits and PLANE in self.findings:
            record["plane"] = self.findings[PLANE].answer
        enlarged = targets.scale(knowledge)
        record["scale"] = enlarged.least
        if enlarged.answer or (enlarged.answer is None and REPTILE in self.asked):
            record["scale_at_least"] = targets.scale_at_least(knowledge)
        if knowledge.tallies.counts:
            record |= {name: field_text(table) for name, table in self.tables().items() if table}
            if counted := [fact for fact in knowledge.facts if fact.counted]:
                record["counts_confirmed"] = all(map(knowledge.confirmed, counted))
        if self.primes:
            fields = self.findings[self.primes].fields
            record["primes"], record["primes_complete"] = listed(fields["primes"]), fields["complete"]
            record["primes_within"] = min(self.primes.size, default=None)
        if not HIERARCHY.kind.objection(HIERARCHY, self.piece):
            record["tiles"], record["does_not_tile"] = self.place.tiled, self.place.not_tiled
        record |= self._least_columns()
        if self.paper:
            record["paper_min_side_above"] = self.paper.min_side_above
            record["paper_max_side_above"] = self.paper.max_side_above
        return record | {name: getattr(knowledge, name) for name in names} | {"label": self.label or None}

    def _least_columns(self) -> dict[str, Any]:
        """For each least strip or rectangle that was asked for: the answer, the size, and whether that is minimal."""
        columns: dict[str, Any] = {}
        for question in _LEAST if self.findings else ():
            if finding := self.findings.get(question):
                name = question.name.replace("-", "_")
                columns |= {name: finding.answer, f"{name}_minimal": finding.fields.get("minimal")}
                if question == SQUARE:
                    columns["square_side"] = finding.fields.get("side")
                elif finding.fact and finding.fact.copies and question == ODD:
                    columns["odd_order"] = len(finding.fact.copies)
                elif finding.fact and finding.fact.copies:
                    columns[f"{name}_width"] = finding.fact.question.size[0]
        return columns

    def minimality(self) -> str:
        """What shows that the rectangle is minimal, or else how far that proof has come."""
        knowledge = self.knowledge
        if not knowledge.minimal:
            left = knowledge.sizes_left
            return f"area ≥ {knowledge.area_at_least}, {left} {'size' if left == 1 else 'sizes'} left"
        if not knowledge.minimal_confirmed:
            return ONE_METHOD
        without_search = Exclusions(self.piece, (fact for fact in knowledge.facts if not fact.searched))
        return CONFIRMED if next(without_search.open_sizes(prod(self.size or ())), None) else PROVED

    def confirmed_sides(self) -> str:
        """How much of the bounds on the two sides is confirmed."""
        return f"min > {self.knowledge.min_side_confirmed}, max > {self.knowledge.max_side_confirmed}"

    @property
    def may_fail_sooner(self) -> bool:
        """Whether the piece's proof has a depth, and a smaller depth might work too."""
        rung = self.knowledge.proof_rung
        return rung is not None and rung.depth != self.knowledge.least_depth

    def least_depth(self) -> int | str:
        """For a proof that has a depth: the least depth, or the words that it is not known."""
        return (self.knowledge.least_depth or "not known") if self.knowledge.proof_rung else ""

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


def _is_plain(question: Question) -> bool:
    """Whether the question is about all the tilings of a rectangle, with no regard to symmetry."""
    return question.kind is RECT and not (question.distinct or question.symmetry)


def entries(
    facts: Iterable[Fact],
    pieces: Iterable[Piece] = (),
    labels: Mapping[Piece, str] | None = None,
    asked: Asked | None = None,
    missing: str = "",
) -> list[Entry]:
    """One entry for each piece that has a fact, is among `pieces`, was asked about or has survived a sieve.

    The entries come class by class. A class that is sieved has an entry of its own, before those of its pieces.
    """
    facts = sorted(facts, key=report_order)
    return _entries(knowledge_of(facts), pieces, labels, of_facts(facts) if asked is None else asked, missing)


def _entries(
    known: Mapping[Piece, Knowledge],
    pieces: Iterable[Piece],
    labels: Mapping[Piece, str] | None,
    asked: Asked,
    missing: str,
) -> list[Entry]:
    found = {piece: known.get(piece) or Knowledge(piece) for piece in (*pieces, *asked, *known)}
    sieves = sieves_in(found)
    found = {piece: Knowledge(piece) for sieve in sieves for piece in sieve.survivors} | found
    group = groups(found)
    for sieve in sieves:
        group |= dict.fromkeys([sieve.subject, *sieve.survivors], Group(*sieve.subject.numbers))
    # A fact that settles nothing, such as a tiling of the plane, does not take a piece out of the sieved ones.
    unsettled = {piece for piece, knowledge in found.items() if knowledge.status == "unknown"}
    only_sieved = {piece for sieve in sieves for piece in unsettled if sieve.refutes(piece)}
    sieved: dict[Piece, int] = {sieve.subject: sieve.refuted_beside(found.keys() - only_sieved) for sieve in sieves}

    def place(piece: Piece) -> tuple[object, ...]:
        n, k, one_sided = group[piece]
        # Sets and boxes come last, and so does an unknown k among the pieces of one size.
        return not n, piece.n, k is None, k or 0, one_sided, listing_order(piece), piece.name

    return [
        Entry(
            found[piece],
            (labels or {}).get(piece, ""),
            asked.get(piece) or frozenset([ANY]),
            group[piece],
            missing=missing,
            sieved=sieved.get(piece, 0),
            is_sieved=piece in only_sieved,
        )
        for piece in sorted(found, key=place)
    ]


def entries_of(found: "Reading") -> list[Entry]:
    if found.in_report_order:
        return _entries(found.knowledge_of, found.pieces, found.labels, found.asked, found.missing)
    return entries(found.facts, found.pieces, found.labels, found.asked, found.missing)


def missing_from(entries: Sequence[Entry]) -> str:
    """The shards that these entries lack, in words. It is empty if they lack none."""
    return entries[0].missing if entries else ""


def about_rectangles(entries: Sequence[Entry]) -> list[Entry]:
    """The rows of the tables of rectangles: none if nobody asked, and otherwise every piece that is not sieved."""
    asked = any(entry.rectangular for entry in entries)
    return [entry for entry in entries if asked and not (isinstance(entry.piece, Bulk) or entry.is_sieved)]


def tally(entries: Iterable[Entry]) -> dict[str, int]:
    """How many of the entries have each status."""
    statuses = Counter(entry.knowledge.status for entry in entries)
    return {status: statuses[status] for status in STATUSES}
