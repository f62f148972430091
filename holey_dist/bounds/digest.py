"""The facts worth publishing: all that the tables show, without what other facts supersede."""

from holey_dist.bounds.exclusions import Exclusions, least_height, refutes
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.fact import Fact


def digest(knowledge: Knowledge) -> list[Fact]:
    """Facts with the same status, best rectangle, counts, open sizes and agreement between engines."""
    kept = {
        fact for fact in knowledge.facts if fact.count is not None or fact in (knowledge.best, knowledge.refutation)
    }
    if knowledge.refutation:  # that supersedes every bound; a search that said the same is the second opinion
        kept |= {fact for fact in knowledge.facts if refutes(fact) and not fact.evidence}
    else:
        colourings = [fact for fact in knowledge.facts if fact.question.kind == "colouring"]
        kept |= set({fact.evidence: fact for fact in colourings}.values())
        # Only a fact of the same engine supersedes another, or a second opinion would be lost.
        for engine in {fact.engine for fact in knowledge.facts}:
            own = [fact for fact in knowledge.facts if fact.engine == engine]
            kept |= _telling(own, Exclusions(knowledge.piece, colourings), knowledge)
    return [fact for fact in knowledge.facts if fact in kept]


def _telling(facts: list[Fact], excluded: Exclusions, knowledge: Knowledge) -> set[Fact]:
    """Of one engine's facts, those that add something to the stronger ones before them."""
    best, side = knowledge.best, knowledge.max_side_above
    area = best.size[0] * best.size[1] if best and best.size else 0
    kept, asked = set(), set()
    for fact in sorted(facts, key=_strongest_first):
        kind, size = fact.question.kind, fact.question.size
        if height := least_height(fact):
            shown = (h for h in range(1, height) if h * size[0] < area or max(h, size[0]) <= side)
            telling = any(not excluded.excludes(h, size[0]) for h in shown)
        elif fact.answer:  # the deepest "yes" spares a later run the shallower ones, until the piece is solved
            telling = not best and kind in ("corner", "band", "start") and (kind, size[:-1]) not in asked
            telling = telling and not (kind == "start" and excluded.width_excluded(size[0]))
            asked.add((kind, size[:-1]))
        elif kind == "rect":
            telling = not excluded.excludes(*size)
        else:
            telling = size[0] > excluded.max_side_above if kind == "max-side" else not excluded.width_excluded(size[0])
        if telling:
            kept.add(fact)
            excluded.add(fact)
    return kept


def _strongest_first(fact: Fact) -> tuple[bool, bool, list[int]]:
    """Widths go narrowest first, so that each keeps its own fact, although a multiple of it would imply it."""
    sign = 1 if fact.question.kind in ("width", "start") and not fact.answer else -1
    return fact.answer, sign < 0, [fact.question.kind == "rect", *(sign * x for x in fact.question.size)]
