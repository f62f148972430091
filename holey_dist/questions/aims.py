"""The aims between which the time for a piece is shared, when the question is whether it tiles any rectangle."""

from collections.abc import Iterable

from holey_dist.errors import BadInput
from holey_dist.text import quoted, suggestion

FIND = "find"  # a rectangle, or a smaller one than the best
REFUTE = "refute"  # a proof that no rectangle tiles
BOUND = "bound"  # a greater min side and max side, or the proof that the best rectangle is minimal
CONFIRM = "confirm"  # second opinions on the bounds
AIMS = (FIND, REFUTE, BOUND, CONFIRM)
SEARCH_AIMS = frozenset({FIND, REFUTE, BOUND})  # the aims that bring new results


def aim_named(text: str) -> str:
    if (name := text.strip().lower()) not in AIMS:
        raise BadInput(f"unknown aim {quoted(text)}; {suggestion(name, AIMS)}")
    return name


def aims_named(texts: str | Iterable[str]) -> frozenset[str]:
    """The aims with these names. A single name needs no list."""
    if isinstance(texts, str) or not isinstance(texts, Iterable):
        return frozenset([aim_named(str(texts))])
    return frozenset(aim_named(str(text)) for text in texts)
