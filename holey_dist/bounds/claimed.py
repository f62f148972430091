"""What a check of a piece's min side, max side and least area has to exclude."""

from holey_dist.bounds.exclusions import Exclusions
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.pieces.piece import ONCE
from holey_dist.questions.claims import Size


def claimed_exclusions(knowledge: Knowledge) -> tuple[set[int], set[Size]]:
    """The sides and sizes that the bounds exclude, without those that the area or the piece's box excludes already."""
    plain, area, longest = Exclusions(knowledge.piece), knowledge.area_at_least or 0, knowledge.max_side_above
    sides = {side for side in range(1, knowledge.min_side_above + 1) if not plain.width_excluded(side)}
    sizes = {(h, w) for w in range(1, longest + 1) for h in range(1, w + 1) if not plain.excludes(h, w)}
    whole = knowledge.piece.n + 1 if ONCE in knowledge.piece.traits and not area else area
    return sides, sizes | set(plain.open_sizes(whole))
