"""What `solve` returns."""

from dataclasses import dataclass, field, replace
from html import escape
from typing import Any

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.certificates.file import FORMAT, to_json
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.picture import piece_svg
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import ANY, Question
from holey_dist.report.figure import lying_flat
from holey_dist.report.svg import tiling_svg
from holey_dist.report.terminal import tiling_text

# Each answer in words, with what it proves.
YES = {
    "any": "it tiles a {size} rectangle",
    "max-side": "it tiles a {size} rectangle, which fits within {0}x{0}",
    "corner": "copies cover a corner to depth {0}. That proves nothing about rectangles",
    "rect": "it tiles the {0}x{1} rectangle{turn}",
    "start": "copies cover the first {1} rows of a strip of width {0}. That proves nothing about rectangles",
    "width": "it tiles a {size} rectangle, and none of width {0} with a lower height",
    "fold": "it tiles a {size} rectangle, and the tiling's left half mirrors its right",
    "band": "at some width, copies cover the first {0} rows. That proves nothing about rectangles",
}
NO = {
    "any": "it tiles no rectangle",
    "max-side": "it tiles no rectangle within {0}x{0}, so max side > {0}",
    "corner": "no copies cover a corner to depth {0}, so it tiles no rectangle",
    "rect": "it does not tile the {0}x{1} rectangle{turn}",
    "start": "no copies cover the first {1} rows of a strip of width {0}, so it tiles no rectangle with a side {0}",
    "width": "it tiles no rectangle with a side {0}",
    "fold": "it tiles no rectangle of width {0} so that the left half mirrors the right",
    "band": "at no width do copies cover the first {0} rows, so it tiles no rectangle",
}
SYMMETRY = {
    None: "",
    "half": " with half-turn symmetry",
    "quarter": " with quarter-turn symmetry",
    "mirror": " with mirror symmetry in both midlines",
}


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


class Answer:
    """The answer to a question about a piece."""

    piece: Piece
    question: str  # such as "any" or "rect 9x12"
    answer: str  # "yes", "no" or "undecided"
    tiling: Tiling | None
    count: int | None  # of all tilings, if the question was a count
    minimal: bool | None  # for "any" with a tiling: whether every smaller area is excluded

    def __init__(self, piece: Piece, question: Question, facts: list[Fact]) -> None:
        self._question, self._knowledge = question, Knowledge(piece)
        for fact in facts:
            self._knowledge.add(fact)
        settling, best = self._knowledge.refutation, self._knowledge.best
        if best and best.copies:
            settling = replace(best, question=ANY, copies=lying_flat(best.copies), count=None)
        self._fact = found = settling if question == ANY else next(iter(facts), None)
        self.piece, self.question = piece, str(question)
        self.answer = "undecided" if found is None else "yes" if found.answer else "no"
        self.tiling = Tiling(piece, *found.size, found.copies) if found and found.size and found.copies else None
        self.count = found.count if found else None
        self.minimal = self._knowledge.minimal if question == ANY and self.tiling else None

    def to_json(self) -> dict[str, Any]:
        """What `holey solve --json` prints. With a tiling or a refutation, it is a certificate."""
        record = {"format": FORMAT, "piece": self.piece.name, "question": self.question, "answer": self.answer}
        if self._fact:
            record = to_json(self._fact)  # a "no" to "any" keeps the question that its certificate is for
        if self._question == ANY:
            record |= {"asked": "any", "proof": self._knowledge.proof, "minimal": self.minimal}
            if self.answer != "no":
                names = ("min_side_above", "max_side_above", "area_at_least")
                record |= {name: getattr(self._knowledge, name) for name in names}
        return record

    def __bool__(self) -> bool:
        raise TypeError('an answer may be "undecided", so it is neither true nor false: compare its .answer')

    def __str__(self) -> str:
        question, knowledge = self._question, self._knowledge
        if self.answer == "undecided" and question == ANY:
            bounds = f"min side > {knowledge.min_side_above} and max side > {knowledge.max_side_above}"
            return f"undecided: no rectangle is found yet, and any that tiles has {bounds}."
        if self.answer == "undecided":
            return f"undecided: the search stopped before it settled '{question}'."
        words = (YES if self.answer == "yes" else NO)[question.kind].format(
            *question.size,
            size=f"{self.tiling.height}x{self.tiling.width}" if self.tiling else "",
            turn=SYMMETRY[question.symmetry],
        )
        lines = [f"{self.answer}: {words}."]
        if self.count is not None:
            lines.append(f"Tilings: {self.count}")
        if question.narrowed and self.answer == "no":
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
        if question == ANY and knowledge.proof != "tiling":
            lines.append(f"Proof: {knowledge.proof}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Answer {self.piece}, {self.question}: {self.answer}>"

    def _repr_html_(self) -> str:
        words = escape(str(self)).replace("\n", "<br>")
        tiling = self.tiling._repr_svg_() if self.tiling else ""
        return f"<div>{piece_svg(self.piece.cells, 16)}<p><code>{self.piece}</code> {words}</p>{tiling}</div>"
