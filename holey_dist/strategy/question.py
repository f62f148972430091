"""The plan for one listed question. It tries several ways at once, since a related question may settle it sooner."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import prod

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.engines.table import engines_for, first_inquiry
from holey_dist.pieces.piece import SET
from holey_dist.questions.claims import LeastHeight
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import COUNTS
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import FOLD, SIDE, START, WIDTH
from holey_dist.questions.kinds.terms import TERMS
from holey_dist.questions.methods import joined
from holey_dist.questions.question import Question
from holey_dist.strategy.options import MANY_SUBSETS, MAX_SEARCHED_ROWS
from holey_dist.strategy.track import Goal, Track, growing
from holey_dist.strategy.widths import sweep_is_set_aside


class OneQuestion(Goal):
    def tracks(self) -> Iterable[Track]:
        if not self.scope.is_open(self.question):
            return []
        group = first_inquiry(self.piece, self.question, self.scope.engines).group
        if len(self.scope.engines) == 1:  # a user who names one engine wants this very question put to it
            direct = dict.fromkeys(self.scope.race(self.question, group), 1.0)
            return [Track("direct", [direct, *self.scope.races(self._sides(), group)])]
        return self._ways(group)

    def _sides(self) -> list[Question]:
        """The question that takes over from a width whose sweep no longer fits one worker."""
        return [Question(SIDE.name, self.question.size)] if self.question.kind is WIDTH else []

    def _ways(self, first: str) -> Iterator[Track]:
        question, piece = self.question, self.piece
        if piece.traits & COUNTS and question.region and question.region.is_whole:
            # For a set with counts, the sweep leads, since it merges the orders in which equal copies can be laid. The
            # depth-first search leads instead if the set has many different pieces.
            varied = prod(uses.least + 1 for uses in piece.uses) >= MANY_SUBSETS
            usable = [one for one in ("sweep", "dfs") if self.scope.race(question, one)] or [first]
            leader, *others = reversed(usable) if varied else usable
            yield self._way("finder", [question], "beam")
            yield self._way("direct", [question], leader)
            yield from (self._way("second engine", [question], engine) for engine in others)
        elif question.count or question.kind is TERMS:
            # A later engine is slower, or proves no recurrence. It begins only if those before it cannot go on.
            yield Track("direct", (self.scope.race(question, engine) for engine in engines_for(question, piece)))
            # The engine `merging` takes few sets. Where it is the fastest, it wins by far, so a small share is enough.
            yield self._way("second engine", [question], "merging")
        elif question.kind is WIDTH:
            (width,) = question.size
            heights = (height for height in range(1, self.scope.limit + 1) if piece.adds_up_to(height * width))
            depths = growing(8, 1.4, min(MAX_SEARCHED_ROWS, self.scope.limit))
            starts = (Question(START.name, (width, rows)) for rows in depths)
            yield self._way("width sweep", [question], first)
            # A strip with too many states to sweep often has a low rectangle that is easy to find.
            yield self._way("low rectangles", (Question(RECT.name, (height, width)) for height in heights), "dfs")
            yield self._way("shallow starts", starts, "dfs")
            # The question about a side repeats the sweep's work, but can split a row whose automata grow too large.
            yield self._way("side" if sweep_is_set_aside(self.scope, width) else "spare side", self._sides(), "sweep")
        else:
            yield self._way("direct", [question], first)
            if question.kind in (START, RECT):
                # The sweep cannot require a symmetry, but its "no" holds with any symmetry too. If it cannot go on with
                # the rectangle, it tries the start of the same size, or else the deepest start that can be asked.
                plain = Question(question.name, question.size)
                shorter, longer = sorted(question.size)
                start = plain if question.kind is START else Question(START.name, (shorter, min(longer, START.limit)))
                yield self._way("swept instead", [plain, start], "sweep")
            # A beam never gives up on a rectangle, and so would hide that the exact search can get no further. The beam
            # therefore stops when that search does.
            stuck = not self.scope.aside.isdisjoint(self.scope.race(question, first))
            if question.kind is FOLD or (question.kind is RECT and not stuck):
                yield self._way("beam instead", [question], "beam")
            if question.kind is RECT and SET in piece.traits:
                yield self._way("members alone", [question], "members")

    def _way(self, name: str, steps: Iterable[Question], engine: str) -> Track:
        return Track(name, self.scope.races(steps, engine))

    def conclusions(self) -> Iterable[Fact]:
        """If other facts have settled the question, state the answer in a fact of its own."""
        fact = None if self.knowledge.refutation else implied_fact(self.knowledge, self.question)
        return [fact] if fact else []


def implied_fact(knowledge: Knowledge, question: Question) -> Fact | None:
    """A fact for a "no" or a least height that follows from other facts, or None if there is none to add.

    The new fact names all the methods and code that its premises may rest on.
    """
    if knowledge.about(question):
        return None
    answer = knowledge.answer(question)
    if answer is None:
        return None
    bounding = [fact for fact in knowledge.facts if fact.bounds and fact.searched]
    if not answer:
        # Look for one fact that gives the "no" by itself. Failing that, the "no" may rest on any bound.
        newest_first = (fact for fact in reversed(knowledge.facts) if not fact.answer)
        sufficient = next((fact for fact in newest_first if _says_no(fact, question)), None)
        if sufficient and sufficient.searched and sufficient.method != "instant":
            return replace(sufficient, question=question, count=None, evidence=None)
        premises = [sufficient] if sufficient else bounding
        copies = None
    elif question.kind is WIDTH and (lowest := _lowest(knowledge, question.size[0])):
        premises = [lowest, *bounding]
        copies = lowest.copies
    else:
        return None
    versions = {fact.version for fact in premises}
    if len(versions) != 1:  # a fact can name only one release
        return None
    method, code = provenance(premises)
    return Fact(knowledge.piece, question, answer, "plan", copies, version=versions.pop(), method=method, code=code)


def provenance(premises: list[Fact]) -> tuple[str, str]:
    """The methods and the code of a conclusion: all those that any of its premises may rest on."""
    method = joined(*(fact.method or joined(*fact.kernels) for fact in premises))
    code = joined(*(fact.code or "unrecorded" for fact in premises))
    return method, code


def _lowest(knowledge: Knowledge, width: int) -> Fact | None:
    """A tiling of this width below which every height is excluded."""
    heights = ((sum(fact.size) - width, fact) for fact in knowledge.facts if fact.size and width in fact.size)
    return next((fact for height, fact in heights if knowledge.implies(LeastHeight(width, height))), None)


def _says_no(fact: Fact, question: Question) -> bool:
    return Knowledge(fact.piece, [fact]).answer(question) is False
