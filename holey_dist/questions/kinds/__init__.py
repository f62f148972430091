"""The kinds of question, a file for each family."""

from holey_dist.questions.kinds import (
    arguments,
    compatibility,
    endless,
    figures,
    hierarchy,
    least,
    packing,
    plane,
    rectangles,
    sieve,
    strips,
    terms,
    walls,
)

__all__ = [
    "arguments",
    "compatibility",
    "endless",
    "figures",
    "hierarchy",
    "least",
    "packing",
    "plane",
    "rectangles",
    "sieve",
    "strips",
    "terms",
    "walls",
]
