"""What the facts about one piece add up to."""

import json
from collections.abc import Iterable, Iterator
from math import inf

from holey_dist.bounds.exclusions import Exclusions, Size, least_height, refutes
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question


class Knowledge:
    """A piece's status and bounds. Facts may come in any order, and more than once."""

    def __init__(self, piece: Piece) -> None:
        self.piece = piece
        self.facts: list[Fact] = []
        self.best: Fact | None = None  # the tiling of least area
        self.refutation: Fact | None = None  # the fact that makes it impossible; one with a certificate if any has
        self._best_area: float = inf
        self._excluded = Exclusions(piece)
        self._asked: dict[Question, list[Fact]] = {}
        self._tiled: dict[Size, Fact] = {}
        self._mirrored: set[int] = set()  # the sides of tilings with both mirrors
        self._unfoldable: set[int] = set()  # the widths whose fold is "no"
        self._deepest_yes: dict[tuple[str, int], int] = {}  # by _ladder
        self._shallowest_no: dict[tuple[str, int], int] = {}
        self._without: dict[str, Exclusions] = {}

    def add(self, fact: Fact) -> None:
        """Take in a fact. One that contradicts the others raises `Failure` and changes nothing."""
        if fact.piece != self.piece:
            raise ValueError(f"a fact about {fact.piece} is not about {self.piece}")
        question = _upright(fact.question)
        if fact in self._asked.get(question, ()):
            return
        size = fact.size or (_sides(question) if fact.answer and question.kind == "rect" else None)
        self._refuse_contradiction(fact, size)
        self._excluded.add(fact)
        self.facts.append(fact)
        self._asked.setdefault(question, []).append(fact)
        self._without.clear()
        if size:
            self._tiled.setdefault(size, fact)
        if question.symmetry == "mirror" and fact.answer:
            self._mirrored.update(question.size)
        if question.kind == "fold" and not fact.answer:
            self._unfoldable.update(question.size)
        if size and fact.copies and size[0] * size[1] < self._best_area:
            self.best, self._best_area = fact, size[0] * size[1]
        if refutes(fact) and (not self.refutation or _awkwardness(fact) < _awkwardness(self.refutation)):
            self.refutation = fact
        if question.kind in ("corner", "band", "start"):
            ladder, depth = _ladder(question), question.size[-1]
            if fact.answer:
                self._deepest_yes[ladder] = max(depth, self._deepest_yes.get(ladder, depth))
            else:
                self._shallowest_no[ladder] = min(depth, self._shallowest_no.get(ladder, depth))

    def _refuse_contradiction(self, fact: Fact, size: Size | None) -> None:
        alone = Exclusions(self.piece, [fact])
        clashes = [other for tiled, other in self._tiled.items() if alone.excludes(*tiled)]
        if size and alone.excludes(*size):
            raise Failure(f"contradiction about {self.piece}: {_told(fact)}, but the piece cannot fill that size")
        if size and self.excludes(*size):
            clashes += [other for other in self.facts if Exclusions(self.piece, [other]).excludes(*size)]
        for other in self._asked.get(_upright(fact.question), ()):
            if other.answer != fact.answer or (None not in (other.count, fact.count) and other.count != fact.count):
                clashes.append(other)
        if clashes or self.answer(fact.question) == (not fact.answer):
            against = _told(clashes[0]) if clashes else "the other facts imply the opposite"
            raise Failure(f"contradiction about {self.piece}: {_told(fact)}, but {against}")

    @property
    def status(self) -> str:
        """`solved` (a tiling is in hand), `impossible` or `unknown`."""
        return "solved" if self.best else "impossible" if self.refutation else "unknown"

    @property
    def proof(self) -> str | None:
        """What settles the piece: `tiling`, a question such as `corner 7`, or `theorem: ` and its name."""
        fact = self.best or self.refutation
        if fact is None:
            return None
        if fact.engine == "theorem" and fact.evidence:
            return f"theorem: {json.loads(fact.evidence).get('theorem')}"
        return "tiling" if self.best else str(fact.question)

    @property
    def certified(self) -> bool:
        """Whether the status has a certificate, rather than resting on a search."""
        return bool(self.best or (self.refutation and self.refutation.evidence))

    def answer(self, question: Question) -> bool | None:
        """The answer, if it is known or implied. A count or a least height is part of the answer to its question."""
        question = _upright(question)
        kind, size = question.kind, question.size
        if question in self._asked:
            return self._asked[question][0].answer
        if kind == "colouring" or question.count:
            return None
        if kind in ("corner", "band", "start"):
            return self._coverable(question)
        if self.refutation:
            return False
        if kind == "any":
            return True if self.best else None
        if kind == "max-side":
            if any(max(tiled) <= size[0] for tiled in self._tiled):
                return True
            return False if size[0] <= self.max_side_above else None
        if kind == "width":
            heights = [sum(tiled) - size[0] for tiled in self._tiled if size[0] in tiled]
            if heights and all(self.excludes(h, size[0]) for h in range(1, min(heights))):
                return True
            return False if self.width_excluded(size[0]) else None
        if kind == "fold":
            if size[0] in self._mirrored:
                return True
            return False if self.width_excluded(size[0]) else None
        h, w = size
        # A tiling with both mirrors is a fold of either side.
        if self.excludes(h, w) or (question.symmetry == "mirror" and not self._unfoldable.isdisjoint(size)):
            return False
        repeats = any(h % a == w % b == 0 or h % b == w % a == 0 for a, b in self._tiled)
        return True if repeats and not question.symmetry else None

    def _coverable(self, question: Question) -> bool | None:
        ladder, depth = _ladder(question), question.size[-1]
        if depth >= self._shallowest_no.get(ladder, inf):
            return False
        # A tiled rectangle repeats to fill a quadrant, and any strip whose width one of its sides divides.
        repeats = any(ladder[1] % side == 0 for tiled in self._tiled for side in tiled)
        return True if repeats or depth <= self._deepest_yes.get(ladder, 0) else None

    def excludes(self, height: int, width: int) -> bool:
        """Whether this rectangle is known not to tile."""
        return self._excluded.excludes(height, width)

    def width_excluded(self, width: int) -> bool:
        """Whether no rectangle has this side."""
        return self._excluded.width_excluded(width)

    @property
    def min_side_above(self) -> int:
        """Both sides of any tiled rectangle are longer than this."""
        return self._excluded.min_side_above

    @property
    def max_side_above(self) -> int:
        """The longer side of any tiled rectangle is longer than this."""
        return self._excluded.max_side_above

    def open_sizes(self) -> Iterator[Size]:
        """The sizes h <= w that are not excluded and are smaller than the best, by growing area."""
        return self._excluded.open_sizes(self._best_area)

    @property
    def minimal(self) -> bool:
        """Whether there is a tiling and every smaller area is excluded."""
        return self.best is not None and next(self.open_sizes(), None) is None

    @property
    def area_at_least(self) -> int | None:
        """No smaller area tiles: how far a proof of minimality has come. None for an impossible piece."""
        first = next(self.open_sizes(), None)
        return first[0] * first[1] if first else int(self._best_area) if self.best else None

    @property
    def sizes_left(self) -> int | None:
        """How many smaller sizes stand between the best tiling and a proof that it is minimal."""
        return sum(1 for _ in self.open_sizes()) if self.best else None

    def confirmed(self, fact: Fact) -> bool:
        """Whether all that this fact excludes is excluded without its engine too. False if it excludes nothing."""
        if not bounds(fact):
            return False
        others, kind, size = self._distrusting(fact.engine), fact.question.kind, fact.question.size
        if others.impossible or refutes(fact):
            return others.impossible
        if height := least_height(fact):
            return all(others.excludes(lower, size[0]) for lower in range(1, height))
        if kind == "rect":
            return others.excludes(*size)
        return size[0] <= others.max_side_above if kind == "max-side" else others.width_excluded(size[0])

    @property
    def min_side_confirmed(self) -> int:
        """`min_side_above`, as far as it stands whichever one engine is distrusted."""
        return min(each.min_side_above for each in self._second_opinions())

    @property
    def max_side_confirmed(self) -> int:
        """`max_side_above`, as far as it stands whichever one engine is distrusted."""
        return min(each.max_side_above for each in self._second_opinions())

    @property
    def minimal_confirmed(self) -> bool:
        """`minimal`, whichever one engine is distrusted."""
        return self.minimal and not any(next(one.open_sizes(self._best_area), None) for one in self._second_opinions())

    def _second_opinions(self) -> list[Exclusions]:
        engines = {fact.engine for fact in self.facts if bounds(fact)}
        return [self._distrusting(engine) for engine in engines] or [self._excluded]

    def _distrusting(self, engine: str) -> Exclusions:
        if engine not in self._without:
            self._without[engine] = Exclusions(self.piece, (fact for fact in self.facts if fact.engine != engine))
        return self._without[engine]


def knowledge_of(facts: Iterable[Fact]) -> dict[Piece, Knowledge]:
    """The facts, piece by piece. Raises `Failure` if two contradict each other."""
    found: dict[Piece, Knowledge] = {}
    for fact in facts:
        if fact.piece not in found:
            found[fact.piece] = Knowledge(fact.piece)
        found[fact.piece].add(fact)
    return found


def bounds(fact: Fact) -> bool:
    """Whether this is a search's claim that some rectangles do not tile."""
    if fact.question.kind in ("any", "colouring") or fact.question.narrowed:
        return False
    return not fact.answer or least_height(fact) is not None


def _sides(question: Question) -> Size:
    return question.size[0], question.size[1]


def _upright(question: Question) -> Question:
    """H x W and W x H are one question."""
    if question.kind == "rect" and question.size[0] > question.size[1]:
        return Question("rect", question.size[::-1], question.symmetry, question.count)
    return question


def _ladder(question: Question) -> tuple[str, int]:
    """Questions that differ only in depth: a "no" holds for the deeper ones and a "yes" for the shallower."""
    return question.kind, question.size[0] if question.kind == "start" else 0


def _awkwardness(fact: Fact) -> tuple[bool, bool, int]:
    return fact.evidence is None, fact.engine != "theorem", len(fact.evidence or "")


def _told(fact: Fact) -> str:
    detail = "" if fact.count is None else f" ({fact.count} tilings)"
    if fact.size:
        detail += " with a {}x{} tiling".format(*fact.size)
    return f"{fact.engine} {fact.version} answers '{fact.question}' {'yes' if fact.answer else 'no'}{detail}"
