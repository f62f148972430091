"""Choose the facts to publish: enough for everything that the tables show, without those that others supersede."""

from collections.abc import Collection
from sys import maxsize

from holey_dist.bounds import targets
from holey_dist.bounds.findings.table import findings
from holey_dist.bounds.hierarchy import Place
from holey_dist.bounds.knowledge import Knowledge, colourings
from holey_dist.questions.claims import LeastHeight, NoneShared, NoSide, NotTiled, Rung
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.endless import CYLINDER, STRETCH, Endless
from holey_dist.questions.kinds.least import ODD, SQUARE
from holey_dist.questions.kinds.plane import tiles_plane
from holey_dist.questions.kinds.rectangles import PRIMES
from holey_dist.questions.kinds.sieve import SIEVE
from holey_dist.questions.question import Question


def digest(knowledge: Knowledge, asked: Collection[Question] = ()) -> list[Fact]:
    """A subset of the facts that gives the same status, best rectangles, scale, counts, open sizes and confirmations.

    The subset also gives the same answers to the questions that were `asked`.
    """
    facts = [fact for fact in knowledge.facts if not fact.question.kind.beyond]  # the facts about rectangles
    # Every count is kept. So is every fact about another target, such as the plane, unless other facts supersede it.
    kept = {fact for fact in knowledge.facts if fact.count is not None or fact.series}
    kept |= {fact for fact in knowledge.facts if fact.question.kind.beyond and not _superseded(fact, knowledge)}
    tiling_of = {(min(fact.size), max(fact.size)): fact for fact in reversed(facts) if fact.size}
    kept.update(tiling_of[size] for size in knowledge.least[1:])  # the sizes that tie with the best
    # The least scale may follow from a rectangle other than the best. And a refutation of all scales may be longer than
    # the shortest refutation, which may hold for rectangles alone.
    kept.update(filter(None, (knowledge.best, knowledge.refutation, targets.scale(knowledge).fact)))
    kept.update(Place(knowledge).premises)
    strips = findings(knowledge, (question for question in asked if isinstance(question.kind, Endless)))
    kept.update(fact for finding in strips.values() for fact in finding.premises)
    # A list of primes, an odd order and a least square rest on other rectangles than the smallest.
    side = maxsize if ODD in asked or SQUARE in asked else _primes_side(knowledge)
    kept |= {fact for fact in facts if fact.size and max(fact.size) <= side}
    # A refutation supersedes every bound. A search that came to the same "no" is kept as its second opinion.
    if knowledge.refutation:
        kept.update(filter(None, [knowledge.deepest_covering]))  # it may show that the proof has the least depth
        kept |= {fact for fact in facts if fact.refutes and not fact.evidence}
        kept |= {fact for fact in facts if not fact.claims and not fact.question.kind.seeks_tiling}
    else:
        coloured = colourings(facts)
        kept.update(coloured)
        # A fact is superseded only by facts of the same method. Otherwise a second opinion would be lost.
        for kernels in {fact.kernels for fact in facts}:
            own = [fact for fact in facts if fact.kernels == kernels and not colourings([fact])]
            kept |= _not_implied(own, Knowledge(knowledge.piece, coloured), knowledge, side)
    return [fact for fact in knowledge.facts if fact in kept]


def _primes_side(knowledge: Knowledge) -> int:
    """The longest side up to which the piece's primes have been asked for, or 0 if they have not."""
    marks = (fact.question for fact in knowledge.facts if fact.question.kind is PRIMES)
    return max((min(mark.size, default=maxsize) for mark in marks), default=0)


def _superseded(fact: Fact, knowledge: Knowledge) -> bool:
    """Whether a fact about another target than rectangles adds nothing to the other facts."""
    if fact.question.kind is CYLINDER:  # a "no" to one period says nothing about the strip
        return not fact.answer
    if fact.question.kind is STRETCH:  # and neither does a "yes" to a few rows
        return fact.answer
    if fact.question.kind is SIEVE:  # a part may have been sieved twice, with the same result by the same method
        alike = (one for one in knowledge.about(fact.question) if one.method == fact.method)
        return fact != next(one for one in alike if one.evidence == fact.evidence)
    for claim in fact.claims:
        if isinstance(claim, Rung) and claim.covered:
            return tiles_plane(knowledge) is not None
        if isinstance(claim, NoneShared):
            same = (one for one in knowledge.claimed if isinstance(one, NoneShared) and one.other == claim.other)
            return any(one.copies > claim.copies for one in same)
    return False


def _not_implied(facts: list[Fact], stronger: Knowledge, knowledge: Knowledge, longest: int) -> set[Fact]:
    """Those of one method's facts that add something to the stronger facts before them.

    `stronger` collects the facts that are kept. All sizes with sides up to `longest` matter, even those that are larger
    than the best rectangle.
    """
    kept = set()
    for fact in sorted(facts, key=_strongest_first):
        if _adds(fact, stronger, knowledge, longest):
            kept.add(fact)
            stronger.add(fact)
    return kept


def _adds(fact: Fact, stronger: Knowledge, knowledge: Knowledge, longest: int) -> bool:
    """Whether the fact tells a table or a later run anything that `stronger` does not."""
    best, question = knowledge.best, fact.question
    for claim in fact.claims:
        if isinstance(claim, LeastHeight):
            # A lower height matters only if its rectangle is smaller than the best, or fits within `side`.
            area = best.size[0] * best.size[1] if best and best.size else 0
            side = max(knowledge.max_side_above, longest)
            shown = (h for h in range(1, claim.height) if h * claim.width < area or max(h, claim.width) <= side)
            return any(not stronger.excludes(h, claim.width) for h in shown)
        # Such a "yes" saves a later run from asking at smaller depths. That matters only while the piece is open.
        if isinstance(claim, Rung) and claim.covered:
            return not best and stronger.answer(question) is None and not stronger.needless(question)
    if fact.bounds:
        return not all(map(stronger.implies, fact.bounds))
    return not fact.copies and stronger.answer(question) is None


def _strongest_first(fact: Fact) -> tuple[bool, bool, bool, list[int]]:
    """A sort key that puts a fact before those that it may imply.

    Excluded sides are the exception. They go narrowest first, so that each keeps its own fact, although the fact for a
    multiple of the side would imply it.
    """
    kinds = set(map(type, fact.bounds))
    excludes_a_side = NoSide in kinds
    excludes_little = NotTiled in kinds or not kinds
    sizes = [number if excludes_a_side else -number for number in fact.question.size]
    return fact.answer, not excludes_a_side, excludes_little, sizes
