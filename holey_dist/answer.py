"""What `solve` returns."""

import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from holey_dist.bounds.digest import digest
from holey_dist.bounds.findings.finding import WORDS
from holey_dist.bounds.findings.table import GOALS
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.certificates.file import FORMAT, to_json
from holey_dist.certificates.laid import holes
from holey_dist.certificates.numbers import digits, with_texts
from holey_dist.engines.engine import Glimpse
from holey_dist.engines.refute.instant.answers import reason
from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Cell, Copy
from holey_dist.pieces.picture import piece_svg
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.question import Question
from holey_dist.report.pictures.figure import lying_flat
from holey_dist.report.pictures.scenes import scene, unfinished
from holey_dist.report.pictures.svg import tiling_svg
from holey_dist.report.pictures.terminal import tiling_text
from holey_dist.report.proofs import meaning, summary
from holey_dist.report.series import series_lines
from holey_dist.text import noun_for

if TYPE_CHECKING:
    from holey_dist.campaign.looking import Extension, SearchResult


@dataclass(frozen=True)
class Tiling:
    """Copies of a piece that fill a rectangle. Each copy is its cells, as (row, column) from (0, 0)."""

    piece: Piece
    height: int
    width: int
    copies: tuple[Copy, ...] = field(repr=False)

    def __str__(self) -> str:
        return tiling_text(self.piece, self._as_tuples())

    def _repr_svg_(self) -> str:
        return tiling_svg(self.piece, self._as_tuples())

    def _as_tuples(self) -> tuple[Copy, ...]:
        """The copies as tuples, which pictures need. A user who makes a tiling may have given lists."""
        return tuple(tuple((r, c) for r, c in copy) for copy in self.copies)


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


def _lists(copies: tuple[Copy, ...]) -> list[list[list[int]]]:
    return [list(map(list, copy)) for copy in copies]


def _answering_fact(knowledge: Knowledge, question: Question) -> Fact | None:
    """The fact that answers the question, if one is known.

    For "any" that is the smallest tiling, or else a refutation. A refutation with a certificate is preferred.
    """
    if question != ANY:
        return next(iter(knowledge.about(question)), None)
    best = knowledge.best
    if best and best.copies:
        return replace(best, question=ANY, copies=lying_flat(best.copies, knowledge.piece.one_sided), count=None)
    return knowledge.refutation or next(iter(knowledge.unproved), None)


class Answer:
    """The answer to a question about a piece.

    Most attributes belong to one sort of answer, such as a tiled strip, and are None in other answers.
    """

    piece: Piece
    question: str  # such as "any" or "rect 9x12"
    answer: str  # "yes", "no" or "undecided"
    tiling: Tiling | None
    count: int | None  # the number of tilings, if the question was a count
    # For a "yes" to a question that seeks the smallest of something: whether everything smaller is excluded.
    minimal: bool | None
    copies: tuple[Copy, ...] | None  # of whatever is tiled: a rectangle, a figure, or one period
    # The copies of a packing. If the question is undecided, this is the fullest packing that was found.
    packing: tuple[Copy, ...] | None
    covering: tuple[Copy, ...] | None  # the copies of a "yes" to a corner, a start, a band or a frame
    cells: Copy | None  # of a tiled figure
    other_copies: tuple[Copy, ...] | None  # of a shared figure: those of the second piece
    lattice: tuple[Cell, ...] | None  # of a period: two (row, column) vectors
    scale: int | None  # of an enlarged copy
    primes: list[tuple[int, int]] | None
    complete: bool | None  # of `primes`, or of the hierarchy: whether every size, or every region, is decided
    terms: list[int] | None  # of a width's counts: those of heights 1, 2 and so on
    recurrence: list[int] | None  # of `terms`, if proved: the list c with a(n) = c[0] a(n - 1) + c[1] a(n - 2) + ...
    holds_from: int | None  # the first n for which the recurrence holds
    first_terms: list[int] | None  # if a width's counts are undecided: those that were found, from height 1
    height: int | None  # of a tiled rectangle
    width: int | None  # of a tiled rectangle, half strip or strip
    order: int | None  # the number of copies in a tiled rectangle
    start: tuple[Copy, ...] | None  # of a half strip: the copies that come before the first period
    period: int | None  # of a half strip or a strip: the rows by which `copies` repeat. Of primes: see docs/primes.md
    side: int | None  # of the least known square
    tiles: str | None  # the strongest region of Golomb's hierarchy that the piece is known to tile
    does_not_tile: str | None  # the weakest region that the piece is known not to tile
    proof: str | None
    reason: str | None  # of a "no" that needed no search
    evidence: dict[str, Any] | None  # of a "no" that has a certificate
    facts: list[dict[str, Any]] | None  # the other facts that the answer rests on, as JSON
    min_side_above: int | None
    max_side_above: int | None
    area_at_least: int | None
    side_at_least: int | None
    width_at_least: int | None
    scale_at_least: int | None
    generating_function: Any
    open_sizes: list[list[int]] | None
    open_widths: list[int] | None
    open_classes: list[list[int]] | None
    given: tuple[Copy, ...] | None
    asked: str | None
    format: int
    engine: str | None
    method: str | None
    version: str | None
    code: str | None
    work: int | None
    seconds: float | None

    def __init__(self, piece: Piece, question: Question, facts: list[Fact], glimpse: Glimpse | None = None) -> None:
        self._question = question
        self._knowledge = Knowledge(piece, facts)
        self._fullest_packing, first_terms = glimpse or Glimpse()
        self.first_terms = list(first_terms) or None
        self.piece = piece
        self.question = str(question)

        # The answer to some questions, such as "plane", is concluded from several facts. That conclusion is a finding.
        finding = GOALS[question.kind](self._knowledge, question) if question.kind in GOALS else None
        if finding:
            fact = finding.fact
            self.answer = WORDS[finding.answer]
        else:
            fact = _answering_fact(self._knowledge, question)
            self.answer = WORDS[fact.answer if fact else None]
        self._finding = finding
        self._fact = fact
        self.tiling = Tiling(piece, *fact.size, fact.copies) if fact and fact.size and fact.copies else None
        self.count = fact.count if fact else None
        self._reason = reason(fact) if fact else None

        # The other attributes are the fields of the JSON, with tuples for cells. A field that the JSON lacks is None.
        record = self.to_json()
        for name in ("copies", "packing", "covering", "cells", "other_copies", "lattice", "start", "given"):
            setattr(self, name, _tuples(record.get(name)))
        self.primes = list(_tuples(record["primes"])) if "primes" in record else None
        for name in (Answer.__annotations__.keys() | record.keys()) - vars(self).keys():
            setattr(self, name, record.get(name))
        self._grid = finding.grid if finding else []

    def save_picture(self, path: str | os.PathLike[str]) -> None:
        """Write the picture that `holey draw` would. The name ends in .svg, .png, .pdf, .tex or .tikz."""
        from holey_dist.report.picture_file import ENDINGS, picture_file
        from holey_dist.storage.writing import write_file

        name, ending = os.fspath(path), Path(path).suffix
        if ending.lower() not in ENDINGS:
            raise BadInput(f"the name of a picture ends in one of {', '.join(ENDINGS)}, and {name} does not")
        picture = picture_file(ending, self.piece, self._shown, self._scene)
        write_file(name, picture.encode() if isinstance(picture, str) else picture)

    @cached_property
    def _scene(self) -> tuple[Copy, ...]:
        """The copies that a picture of the answer shows."""
        if self._fullest_packing:
            return unfinished(self.piece, self._question, self._fullest_packing)
        return scene(self._shown) if self._shown else ()

    @property
    def _shown(self) -> Fact | None:
        return self._finding.shown if self._finding else self._fact

    @property
    def _proof(self) -> str | None:
        return self._knowledge.proof or (str(self._fact.question) if self._fact else None)

    def _supporting_facts(self) -> list[Fact]:
        """The facts, other than the answer's own, that its bounds rest on."""
        own = self._fact and (self._fact.question, self._fact.copies)
        shown = (self._knowledge.best, self._fact) if self._question == ANY else (self._fact,)
        # The answer's own fact may restate another fact under the question that was asked. The original is listed too
        # only if it claims more than its tiling shows, such as a count or a least height.
        copies = [fact.copies for fact in shown if fact and fact.copies]
        facts = (fact for fact in digest(self._knowledge, [self._question]) if (fact.question, fact.copies) != own)
        return [fact for fact in facts if fact.searched or fact.copies not in copies]

    def to_json(self) -> dict[str, Any]:
        """What `holey solve --json` prints. With a tiling or a refutation, it is a certificate."""
        record = {"format": FORMAT, "piece": self.piece.name, "question": self.question, "answer": self.answer}
        if self._fact:
            record = to_json(self._fact)  # a "no" to "any" keeps the question that its certificate is for
        if self._finding:
            record |= {"asked": self.question} | self._finding.fields
        if self._question == ANY:
            minimal = self._knowledge.minimal if self.tiling else None
            record |= {"asked": "any", "proof": self._proof, "minimal": minimal}
            if self.answer != "no":
                names = ("min_side_above", "max_side_above", "area_at_least")
                record |= {name: getattr(self._knowledge, name) for name in names}
        if self.tiling:
            record |= {"order": len(self.tiling.copies)}
        if self._fullest_packing:
            record |= {"packing": _lists(self._fullest_packing)}
        if self.first_terms:
            record |= with_texts({"first_terms": self.first_terms}, ["first_terms"])
        if self._reason:
            record |= {"reason": self._reason}
        supporting = self._supporting_facts() if self._finding or self._question == ANY else []
        if supporting:
            record |= {"facts": list(map(to_json, supporting))}
        return record

    def __bool__(self) -> bool:
        raise TypeError('an answer may be "undecided", so it is neither true nor false: compare its .answer')

    def __str__(self) -> str:
        question, knowledge = self._question, self._knowledge
        if self._finding:
            return "\n".join(self._finding.lines)
        if self.answer == "undecided" and question == ANY:
            bounds = ""
            if knowledge.max_side_above > 0:
                bounds = f", and any that tiles has {knowledge.sides.replace(',', ' and')}"
            return f"undecided: no rectangle is found yet{bounds}."
        if self.answer == "undecided":
            empty = len(holes(self.piece, question, self._fullest_packing)) if self._fullest_packing else 0
            progress = f"\nIts fullest packing leaves {empty} {noun_for(empty, 'cell')} open." if empty else ""
            if self.first_terms:
                progress = f"\nTilings, incomplete: {', '.join(map(digits, self.first_terms))}"
            return f"undecided: the search stopped before it settled '{question.brief}'.{progress}"
        size = (self.tiling.height, self.tiling.width) if self.tiling else None
        lines = [f"{self.answer}: {question.kind.wording(question, self.answer == 'yes', size)}."]
        if self._reason:
            lines.append(f"That is {self._reason}.")
        if self.tiling and self.count is None:
            order = len(self.tiling.copies)
            lines.append(f"Order of the tiling: {order} {noun_for(order, 'copy', 'copies')}.")
        if self.count is not None and question.count:
            up_to_symmetry = ", up to symmetry" if question.distinct else ""
            lines.append(f"{question.kind.counted}{up_to_symmetry}: {digits(self.count)}")
        if self._fact and self._fact.series:
            lines += series_lines(self._fact.series)
        if self.lattice:
            lines.append("These copies repeat by the shifts {} and {}.".format(*map(list, self.lattice)))
        if question.invariance and self.answer == "no" and not self._reason:
            lines.append(
                f"It may still tile {'that' if question.symmetry else 'such a'} rectangle without the symmetry."
            )
        if self.minimal:
            lines.append("That is minimal: no smaller area tiles.")
        elif self.minimal is not None:
            sizes_left = knowledge.sizes_left or 0
            lines.append(
                f"It is not proved minimal: {sizes_left} smaller {noun_for(sizes_left, 'size is', 'sizes are')} "
                f"still open. Every area below {knowledge.area_at_least} is excluded."
            )
        if question == ANY and self._proof != "tiling":
            in_plain_words = f" ({summary(knowledge)})" if meaning(knowledge) else ""
            lines.append(f"Proof: {self._proof}{in_plain_words}")
        if self._fact in knowledge.unproved:
            lines.append(
                "That rests on a search and has no certificate, so tables do not count the piece as impossible. "
                "More time may give a certificate."
            )
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Answer {self.piece}, {self._question.brief}: {self.answer}>"

    def _repr_html_(self) -> str:
        words = escape(str(self)).replace("\n", "<br>")
        tiling = tiling_svg(self.piece, self._scene) if self._scene else ""
        if self._grid:
            tiling += f"<pre>{'<br>'.join(self._grid)}</pre>"
        return f"<div>{piece_svg(self.piece.portrait, 16)}<p><code>{self.piece}</code> {words}</p>{tiling}</div>"


class GivenAnswer(Answer):
    """The answer when some copies are fixed in advance. A "no" or a count holds only with those copies in place."""

    def __init__(self, piece: Piece, question: Question, facts: list[Fact], extension: "Extension") -> None:
        self._extension = extension
        super().__init__(piece, replace(question, count=False), facts)
        self.question = str(question)
        self.answer = WORDS[extension.answer]
        self.count = extension.tilings

    @cached_property
    def _scene(self) -> tuple[Copy, ...]:
        return super()._scene or unfinished(self.piece, self._question, self._extension.given)

    def to_json(self) -> dict[str, Any]:
        given, answer, count = self._extension
        record = super().to_json() | {"answer": WORDS[answer], "given": _lists(given)}
        # Change the question's text, so that no release of holey can take this for an answer to the plain question.
        if not answer or count is not None:
            record["question"] = f"{replace(self._question, count=count is not None)}, given"
        return record if count is None else with_texts(record | {"count": count}, ["count"])

    def __str__(self) -> str:
        given, answer, count = self._extension
        copies = "the given copy" if len(given) == 1 else f"the {len(given)} given copies"
        if answer is None:
            return f"undecided: the search stopped before it settled '{self._question.brief}' with {copies}."
        if not answer:
            return f"no: '{self._question.brief}' has no solution with {copies}. It may have one with other copies."
        counted = "" if count is None else f"\n{self._question.kind.counted} with {copies}: {digits(count)}"
        return f"{super().__str__()}\nThat includes {copies}.{counted}"

    def __repr__(self) -> str:
        return f"<Answer {self.piece}, {self._question.brief}, with given copies: {self.answer}>"


def answer_of(piece: Piece, question: Question, search_result: "SearchResult") -> Answer:
    if search_result.extension:
        return GivenAnswer(piece, question, search_result.facts, search_result.extension)
    return Answer(piece, question, search_result.facts, search_result.glimpse)
