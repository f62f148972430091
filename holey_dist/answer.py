"""What `solve` returns."""

from dataclasses import dataclass, field, replace
from html import escape
from typing import Any

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.certificates.file import FORMAT, to_json
from holey_dist.engines.instant.answers import reason
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.picture import piece_svg
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.question import Question
from holey_dist.report.pictures.figure import lying_flat
from holey_dist.report.pictures.svg import tiling_svg
from holey_dist.report.pictures.terminal import tiling_text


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
        self._question, self._knowledge = question, Knowledge(piece, facts)
        settling, best = self._knowledge.refutation, self._knowledge.best
        if best and best.copies:
            settling = replace(best, question=ANY, copies=lying_flat(best.copies), count=None)
        self._fact = found = settling if question == ANY else next(iter(self._knowledge.about(question)), None)
        self.piece, self.question = piece, str(question)
        self.answer = "undecided" if found is None else "yes" if found.answer else "no"
        self.tiling = Tiling(piece, *found.size, found.copies) if found and found.size and found.copies else None
        self.count = found.count if found else None
        self.minimal = self._knowledge.minimal if question == ANY and self.tiling else None
        self._reason = reason(found) if found else None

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
        record |= {"order": len(self.tiling.copies)} if self.tiling else {}
        return record | ({"reason": self._reason} if self._reason else {})

    def __bool__(self) -> bool:
        raise TypeError('an answer may be "undecided", so it is neither true nor false: compare its .answer')

    def __str__(self) -> str:
        question, knowledge = self._question, self._knowledge
        if self.answer == "undecided" and question == ANY:
            bounds = f", and any that tiles has {knowledge.sides.replace(',', ' and')}" * (knowledge.max_side_above > 0)
            return f"undecided: no rectangle is found yet{bounds}."
        if self.answer == "undecided":
            return f"undecided: the search stopped before it settled '{question}'."
        size = (self.tiling.height, self.tiling.width) if self.tiling else None
        lines = [f"{self.answer}: {question.kind.wording(question, self.answer == 'yes', size)}."]
        if self._reason:
            lines.append(f"That is {self._reason}.")
        if self.tiling and self.count is None:
            lines.append(
                f"Order of the tiling: {len(self.tiling.copies)} cop{'ies' if self.tiling.copies[1:] else 'y'}."
            )
        if self.count is not None:
            lines.append(f"Tilings: {self.count}")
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
        if question == ANY and knowledge.proof != "tiling":
            lines.append(f"Proof: {knowledge.proof}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Answer {self.piece}, {self.question}: {self.answer}>"

    def _repr_html_(self) -> str:
        words = escape(str(self)).replace("\n", "<br>")
        tiling = self.tiling._repr_svg_() if self.tiling else ""
        return f"<div>{piece_svg(self.piece.cells, 16)}<p><code>{self.piece}</code> {words}</p>{tiling}</div>"
