"""Describe all the rectangles that a piece tiles, as a theorem in words and as a grid of marks."""

from collections.abc import Iterable
from itertools import groupby, islice
from math import gcd

from holey_dist.bounds.sizes import Sizes
from holey_dist.questions.claims import Size

NAMED = 24  # the most open sizes, widths or classes that one sentence names
MAX_GRID_ROWS, MAX_GRID_COLUMNS = 64, 100  # these apply when the question sets no limit on the sides
KEY = "P prime, + tiles, . does not, ? open"


def listed(sizes: Iterable[Size]) -> str:
    return ", ".join("{}x{}".format(*size) for size in sizes)


def some(words: Iterable[str]) -> str:
    """The first `NAMED` of the words, as a list in a sentence."""
    first = list(islice(words, NAMED + 1))
    return ", ".join(first[:NAMED]) + (" and more" if len(first) > NAMED else "")


def theorem(sizes: Sizes) -> list[str]:
    """The lines that say which rectangles tile, and list the exceptions. The primes must be known at all sizes."""
    excluded = sizes.excluded
    # For each width that the general condition allows, what must divide the height. 0 means that no height tiles.
    steps = {width: excluded.step(width) for width in sizes.widths if excluded.class_step(width)}
    exceptions = []
    if barred := [str(width) for width, step in steps.items() if not step]:
        exceptions.append(f"a side of {_either(barred)}")
    stricter = {width: step for width, step in steps.items() if step not in (0, excluded.class_step(width))}
    for step in sorted(set(stricter.values())):
        widths = _either([str(width) for width in stricter if stricter[width] == step])
        exceptions.append(f"a side of {widths}, if the other is no multiple of {step}")
    for width in steps:
        # Leave out the sizes that an earlier exception already covers by their other side.
        heights = [str(h) for h in sizes.unbuilt(width) if h not in steps or (steps[h] and width % steps[h] == 0)]
        if heights:
            exceptions.append(f"{width}x{heights[0]}" if len(heights) == 1 else f"{width}x{{{', '.join(heights)}}}")
    head = f"A rectangle tiles exactly if {condition(sizes)}" if sizes.period > 1 else "Every rectangle tiles"
    return [f"{head}, except for:", *(f"  {one}" for one in exceptions)] if exceptions else [f"{head}."]


def condition(sizes: Sizes) -> str:
    """In words, the condition on the sides that follows from the arguments that hold at all sizes."""
    period = sizes.period
    steps = {d: sizes.excluded.class_step(d) for d in range(1, period + 1) if period % d == 0}
    if all(step == period // gcd(period, d) for d, step in steps.items()):
        return f"its area is a multiple of {period}"
    # If one side is d, the other must be a multiple of `step`. Keep the pairs for which the converse holds too: if one
    # side is `step`, the other must be a multiple of d.
    least = [(d, step) for d, step in steps.items() if step and d <= step and sizes.excluded.class_step(step) == d]
    return ", or ".join(_sides(*pair) for pair in least)


def _sides(one: int, other: int) -> str:
    if one in (1, other):
        return f"a side is a multiple of {other}" if one == 1 else f"both sides are multiples of {one}"
    return f"one side is a multiple of {one} and the other of {other}"


def _either(words: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def runs(numbers: Iterable[int]) -> Iterable[str]:
    """The numbers as text, with each run of consecutive numbers shortened: `7`, `9 to 14`."""
    for _, run in groupby(enumerate(numbers), lambda item: item[1] - item[0]):
        first, *rest = (number for _, number in run)
        yield f"{first} to {rest[-1]}" if rest else str(first)


def grid(sizes: Sizes, primes: list[Size]) -> list[str]:
    """A row for each height at which some rectangle may tile, and a column for each width.

    Where the sides are limited, the grid is that whole square. Otherwise it reaches a little past the last prime.
    """
    if sizes.side:
        last_row = last_column = sizes.side
    else:
        last_column = min(max(max(w for _, w in primes) + sizes.period, 20), MAX_GRID_COLUMNS)
        last_row = min(max(max(h for h, _ in primes) + 2, 12), last_column, MAX_GRID_ROWS)
    columns = range(1, last_column + 1)

    def mark(h: int, w: int) -> str:
        if (min(h, w), max(h, w)) in primes:
            return "P"
        if sizes.built.has(h, w):
            return "+"
        return "." if sizes.excluded.excludes(h, w) else "?"

    rows = {h: "".join(mark(h, w) for w in columns) for h in range(1, last_row + 1)}
    ruler = "".join(f"{w:>5}" for w in columns[4::5])
    return [f"    {ruler}", *(f"{h:>3} {row}" for h, row in rows.items() if row.strip(".")), f"    {KEY}"]
