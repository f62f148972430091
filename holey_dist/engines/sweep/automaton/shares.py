"""Splitting a row into shares that are swept apart."""

from typing import NamedTuple

from holey_dist.engines.engine import PastLimit
from holey_dist.engines.sweep.automaton.operations import halves
from holey_dist.engines.sweep.automaton.words import Automaton


class Share(NamedTuple):
    overhangs: Automaton
    choices: tuple[int, ...] = ()  # which half was taken, 0 or 1, at each of the halvings that have led to it


def shares(overhangs: Automaton, ways: int) -> list[Share]:
    """From two to `ways` shares that together hold all the overhangs. The largest comes first."""
    if overhangs.size <= overhangs.width:
        raise PastLimit("one overhang has too many successors for an automaton")
    parts = [Share(overhangs)]
    # Halve the largest share each time. With only one edge a column, it is a single word and has no halves.
    while len(parts) < ways and parts[0].overhangs.size > overhangs.width:
        largest = parts[0]
        pair = [Share(half, (*largest.choices, choice)) for choice, half in enumerate(halves(largest.overhangs))]
        parts = sorted(pair + parts[1:], key=lambda part: -part.overhangs.size)
    return parts
