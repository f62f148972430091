"""The kinds of question, a file for each family."""

from holey_dist.questions.kinds import (
    arguments,
    compatibility,
    figures,
    packing,
    plane,
    rectangles,
    strips,
    terms,
    walls,
)

__all__ = ["arguments", "compatibility", "figures", "packing", "plane", "rectangles", "strips", "terms", "walls"]
