"""The counts that facts state. A count has no certificate, so it is compared with all other counts of its board."""

from holey_dist.questions.claims import NotTiled, Size, Tiled
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.question import Question

# What a count is about. The plain count of a rectangle has its size as the key, with the shorter side first. Any other
# count, such as one with a symmetry, has its question as the key.
Board = Size | Question


def counts_in(fact: Fact) -> dict[Board, int]:
    """The counts that the fact states. A sequence states one for each height."""
    question = fact.question
    if fact.series:
        return {_size(question.size[0], height): term for height, term in enumerate(fact.series.terms, 1)}
    if fact.count is None:
        return {}
    plain = question.kind is RECT and question == Question(RECT.name, question.size, count=True)
    return {_size(*question.size) if plain else question.kind.canonical(question): fact.count}


def _has_counts(fact: Fact) -> bool:
    return fact.count is not None or fact.question.kind.has_series


def _size(one: int, other: int) -> Size:
    return min(one, other), max(one, other)


class Tallies:
    """The counts of one piece, with the facts that state them, so that a disagreement is noticed."""

    def __init__(self) -> None:
        self.counts: dict[Board, int] = {}
        self._sources: dict[Board, list[Fact]] = {}
        self._decided: dict[tuple[Size, bool], Fact] = {}  # for (size, whether it tiles), a fact that says so
        self._functions: dict[int, Fact] = {}  # for each width, a fact that has its generating function

    def add(self, fact: Fact) -> None:
        for decision in _decisions(fact):
            self._decided[decision] = fact
        if not _has_counts(fact):
            return
        for board, count in counts_in(fact).items():
            self.counts[board] = count
            self._sources.setdefault(board, []).append(fact)
        if _function(fact):
            self._functions[fact.question.size[0]] = fact

    def clash(self, fact: Fact) -> tuple[Board, Fact] | None:
        """A board on which an earlier fact disagrees with this one, together with that earlier fact."""
        if not (self.counts or _has_counts(fact)):
            return None
        other = self._functions.get(fact.question.size[0]) if _function(fact) else None
        if other and _function(other) != _function(fact):
            return fact.question, other
        for board, count in counts_in(fact).items():
            if self.counts.get(board, count) != count:
                return board, self._sources[board][0]
            if fact.series and isinstance(board, tuple) and (board, not count) in self._decided:
                return board, self._decided[board, not count]
        for size, tiles in _decisions(fact):
            if size in self.counts and bool(self.counts[size]) != tiles:
                return size, self._sources[size][0]
        return None

    def confirmed(self, fact: Fact) -> bool:
        """Whether every count that the fact states is `agreed`."""
        return all(self.agreed(board) for board in counts_in(fact))

    def agreed(self, board: Board) -> bool:
        """Whether this board's count is confirmed: no single kernel lies behind all the facts that state it."""
        first, *others = self._sources[board]
        return not first.searched or not first.kernels.intersection(*(one.kernels for one in others))


def _function(fact: Fact) -> tuple[tuple[int, ...], ...]:
    """The numerator and denominator of the fact's generating function, or () if it has none.

    The function is in lowest terms, so two correct facts about one width have equal results.
    """
    return (fact.series.numerator, fact.series.denominator) if fact.series and fact.series.denominator else ()


def _decisions(fact: Fact) -> list[tuple[Size, bool]]:
    """Each single rectangle that the fact decides, and whether it tiles."""
    return [
        (_size(claim.height, claim.width), isinstance(claim, Tiled))
        for claim in fact.claims
        if isinstance(claim, (Tiled, NotTiled))
    ]
