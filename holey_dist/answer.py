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
from holey_dist.report.series import series_lines

if TYPE_CHECKING:
    from holey_dist.campaign.looking import Extension, Sight


@dataclass(frozen=True)
class Tiling:
    """Copies of a piece that fill a rectangle. Each copy is its cells, as (row, column) from (0, 0)."""

    piece: Piece
    height: int
    width: int
    copies: tuple[Copy, ...] = field(repr=False)

    def __str__(self) -> str:
        return tiling_text(self.piece, self.copies)

    def _repr_svg_(self) -> str:
        return tiling_svg(self.piece, self.copies)


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


def _lists(copies: tuple[Copy, ...]) -> list[list[list[int]]]:
    return [list(map(list, copy)) for copy in copies]


class Answer:
    """The answer to a question about a piece."""

    piece: Piece
    question: str  # such as "any" or "rect 9x12"
    answer: str  # "yes", "no" or "undecided"
    tiling: Tiling | None
    count: int | None  # of all tilings, if the question was a count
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
    recurrence: list[int] | None  # of `terms`, if one is proved: c, with a(n) = c[0] a(n - 1) + c[1] a(n - 2) + ...
    holds_from: int | None  # the first n for which the recurrence holds
    first_terms: list[int] | None  # if a width's counts are undecided: those that were found, from height 1
    height: int | None  # of a tiled rectangle
    width: int | None  # of a tiled rectangle, half strip or strip
    order: int | None  # the number of copies in a tiled rectangle
    start: tuple[Copy, ...] | None  # of a half strip: the copies that come before the first period
    period: int | None  # of a half strip or a strip: the rows by which `copies` repeat. Of primes: see docs/primes.md
    side: int | None  # of the least known square
    tiles: str | None  # the strongest region of Golomb's hierarchy that it is known to tile
    does_not_tile: str | None  # the weakest region that it is known not to tile
    proof: str | None
    reason: str | None  # of a "no" that needed no search
    evidence: dict[str, Any] | None  # of a "no" that has a certificate
    facts: list[dict[str, Any]] | None  # the other facts that it rests on, as JSON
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
        self._fullest, first_terms = glimpse or Glimpse()
        self.first_terms = list(first_terms) or None
        settling = self._knowledge.refutation or next(iter(self._knowledge.unproved), None)
        best = self._knowledge.best
        if best and best.copies:
            settling = replace(best, question=ANY, copies=lying_flat(best.copies, piece.one_sided), count=None)
        found = settling if question == ANY else next(iter(self._knowledge.about(question)), None)
        self._finding = finding = GOALS[question.kind](self._knowledge, question) if question.kind in GOALS else None
        self._fact = found = finding.fact if finding else found
        self.piece, self.question = piece, str(question)
        self.answer = WORDS[finding.answer if finding else found.answer if found else None]
        self.tiling = Tiling(piece, *found.size, found.copies) if found and found.size and found.copies else None
        self.count = found.count if found else None
        self._reason = reason(found) if found else None
        record = self.to_json()
        self.copies, self.packing, self.covering = (
            _tuples(record.get(name)) for name in ("copies", "packing", "covering")
        )
        self.minimal, self.scale, self.complete = map(record.get, ("minimal", "scale", "complete"))
        self.cells, self.other_copies, self.lattice = (
            _tuples(record.get(name)) for name in ("cells", "other_copies", "lattice")
        )
        self.primes = list(_tuples(record["primes"])) if "primes" in record else None
        self.terms, self.recurrence, self.holds_from = map(record.get, ("terms", "recurrence", "holds_from"))
        self.start = _tuples(record.get("start"))
        self.given = _tuples(record.get("given"))
        # Every other field of the JSON is an attribute as it stands. One that this answer lacks is None.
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
        """The copies that its picture shows."""
        if self._fullest:
            return unfinished(self.piece, self._question, self._fullest)
        return scene(self._shown) if self._shown else ()

    @property
    def _shown(self) -> Fact | None:
        return self._finding.shown if self._finding else self._fact

    @property
    def _proof(self) -> str | None:
        return self._knowledge.proof or (str(self._fact.question) if self._fact else None)

    def _beside(self) -> list[Fact]:
        """The other facts that its bounds rest on."""
        own = self._fact and (self._fact.question, self._fact.copies)
        shown = (self._knowledge.best, self._fact) if self._question == ANY else (self._fact,)
        # The answer's own fact may be a copy of another, restated under the question that was asked. The original is
        # listed too only if it claims more than the copies show, such as a count or a least height.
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
        record |= {"order": len(self.tiling.copies)} if self.tiling else {}
        record |= {"packing": _lists(self._fullest)} if self._fullest else {}
        record |= with_texts({"first_terms": self.first_terms}, ["first_terms"]) if self.first_terms else {}
        record |= {"reason": self._reason} if self._reason else {}
        beside = self._beside() if self._finding or self._question == ANY else []
        return record | ({"facts": list(map(to_json, beside))} if beside else {})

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
            left = len(holes(self.piece, question, self._fullest)) if self._fullest else 0
            nearest = f"\nIts fullest packing leaves {left} cells open." if left else ""
            if self.first_terms:
                nearest = f"\nTilings, incomplete: {', '.join(map(digits, self.first_terms))}"
            return f"undecided: the search stopped before it settled '{question.brief}'.{nearest}"
        size = (self.tiling.height, self.tiling.width) if self.tiling else None
        lines = [f"{self.answer}: {question.kind.wording(question, self.answer == 'yes', size)}."]
        if self._reason:
            lines.append(f"That is {self._reason}.")
        if self.tiling and self.count is None:
            lines.append(
                f"Order of the tiling: {len(self.tiling.copies)} cop{'ies' if self.tiling.copies[1:] else 'y'}."
            )
        if self.count is not None and question.count:
            lines.append(f"{question.kind.counted}{', up to symmetry' * question.distinct}: {digits(self.count)}")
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
            lines.append(
                f"It is not proved minimal: no area below {knowledge.area_at_least} tiles, "
                f"and the smaller sizes still open number {knowledge.sizes_left}."
            )
        if question == ANY and self._proof != "tiling":
            lines.append(f"Proof: {self._proof}")
        if self._fact in knowledge.unproved:
            lines.append("That rests on a search and has no certificate, so tables show the piece as open.")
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
            return f"no: '{self._question.brief}' has no answer with {copies}. That says nothing of other copies."
        counted = "" if count is None else f"\n{self._question.kind.counted} with {copies}: {digits(count)}"
        return f"{super().__str__()}\nThat includes {copies}.{counted}"

    def __repr__(self) -> str:
        return f"<Answer {self.piece}, {self._question.brief}, with given copies: {self.answer}>"


def answer_of(piece: Piece, question: Question, sight: "Sight") -> Answer:
    if sight.extension:
        return GivenAnswer(piece, question, sight.facts, sight.extension)
    return Answer(piece, question, sight.facts, sight.glimpse)
