"""A piece's place in Golomb's hierarchy, from all of its facts. Only facts that have a certificate count."""

from itertools import filterfalse

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.hierarchy import GIVES, Level, region_refuted, region_tiled


class Place:
    """What the piece tiles, region by region. Make a new one when the facts change."""

    def __init__(self, knowledge: Knowledge) -> None:
        tilings: dict[str, Fact] = {}
        refutations: dict[str, Fact] = {}
        certified = (fact for fact in knowledge.facts if fact.copies or (fact.evidence and fact.refutes))
        for fact in sorted(filterfalse(knowledge.superseded, certified), key=_simplest):
            if tiled := region_tiled(fact):
                tilings.setdefault(tiled, fact)
            elif refuted := region_refuted(fact):
                refutations.setdefault(refuted, fact)
        if knowledge.best:
            tilings[Level.RECTANGLE] = knowledge.best
        # The strongest regions that the piece tiles. There can be two, since neither a strip nor a quadrant gives the
        # other.
        self.tilings = {
            region: tilings[region]
            for region in GIVES
            if region in tilings and not any(region in GIVES[other] for other in tilings if other != region)
        }
        # Among the regions that can be refuted, a tiling of one gives tilings of all that come later in `GIVES`. So
        # refuting the last of them refutes the others too.
        self.not_tiled = next((region for region in reversed(GIVES) if region in refutations), None)
        self.refutation = refutations[self.not_tiled] if self.not_tiled else None

    @property
    def tiled(self) -> str | None:
        """The strongest regions that the piece is known to tile, in words."""
        return " and ".join(self.tilings) or None

    def tiles(self, region: str) -> bool | None:
        if any(region in GIVES[stronger] for stronger in self.tilings):
            return True
        return False if self.not_tiled in GIVES[region] else None

    @property
    def open_regions(self) -> list[str]:
        return [region for region in GIVES if self.tiles(region) is None]

    @property
    def premises(self) -> tuple[Fact, ...]:
        """The certificates from which the piece's place follows."""
        return *self.tilings.values(), *filter(None, [self.refutation])


def _simplest(fact: Fact) -> tuple[object, ...]:
    """A sort key that puts the simplest certificate first, so that no table depends on the order of the facts."""
    narrowest = fact.question.size[:1] if fact.copies else ()
    return not fact.theorem, narrowest, len(fact.copies or ()), len(fact.evidence or ""), str(fact.question)
