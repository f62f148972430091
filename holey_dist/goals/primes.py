"""Prime rectangles: each size that no straight cut settles, smallest first, and what settles all the others."""

from collections.abc import Iterable, Iterator
from itertools import islice
from math import gcd
from typing import Any

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.bounds.sizes import Sizes
from holey_dist.goals import prime_words as words
from holey_dist.goals.goal import WORDS, Finding, Goal, Race, Track, growing, still_open
from holey_dist.goals.roots import roots_fact
from holey_dist.questions.claims import Divides
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.kinds.arguments import ROOTS
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import HEIGHTS, START, WALL, WIDTH
from holey_dist.questions.kinds.walls import BAND, CORNER
from holey_dist.questions.question import Question

LISTED = 1000  # open sizes in JSON
MAX_WALL = 16  # rows
SYMMETRIC_FROM = 200  # cells: a smaller board is searched as quickly without a symmetry


class PrimesGoal(Goal):
    def finding(self, knowledge: Knowledge, question: Question) -> Finding:
        sizes = Sizes(knowledge, *question.size)
        sizes.refuse_contradiction()
        primes, doubtful = sizes.primes()
        listed, within = words.listed(primes) or "none", f" within {sizes.side}x{sizes.side}" * bool(sizes.side)
        answer = True if primes else False if sizes.complete else None
        lines = [f"{WORDS[answer]}: the prime rectangles{within}{'' if sizes.complete else ' so far'} are: {listed}."]
        fields: dict[str, Any] = {"primes": [list(size) for size in primes], "complete": sizes.complete}
        if sizes.complete:
            lines.append(f"The list is complete{within}." if within else "There are no others, at any size.")
            lines += words.theorem(sizes) if primes and not within else []
        else:
            lines += [f"These tile, and may be prime: {words.listed(doubtful)}."] * bool(doubtful)
            lines += _what_is_open(sizes, fields)
        grid = words.grid(sizes, primes) if primes else []
        return Finding(answer, listed, lines, None, fields, sizes.complete, grid)

    def arguments(self, knowledge: Knowledge) -> Iterable[Fact]:
        return [] if knowledge.about(ROOTS) or knowledge.refutation else [roots_fact(knowledge.piece)]

    def tracks(self, knowledge: Knowledge, question: Question, limit: int) -> Iterable[Track]:
        sizes = Sizes(knowledge, *question.size)
        if sizes.complete:
            return []
        limit = sizes.side or limit
        tracks = [Track((_race(sizes, *size) for size in sizes.open_sizes(limit)), 8, 8, 1.5)]
        tracks.append(Track(_symmetric(sizes, limit), 2, 6, 1.5))
        tracks.append(Track(_widths(sizes, limit), 4, 3, 3))
        if not knowledge.best:  # a piece that tiles nothing has the most sizes to rule out
            corners = (Question(CORNER.name, (depth,)) for depth in growing(6, 1.4, max(6, limit)))
            bands = (Question(BAND.name, (depth,)) for depth in range(1, 9))
            tracks += [Track(still_open(knowledge, corners, "dfs")), Track(still_open(knowledge, bands, "sweep"))]
        elif not sizes.side:
            tracks.append(Track(_walls(knowledge), 1, 3))
        return tracks

    def conclusion(self, knowledge: Knowledge, question: Question) -> Fact | None:
        return Fact(knowledge.piece, question, True, "plan")


def _what_is_open(sizes: Sizes, fields: dict[str, Any]) -> list[str]:
    """In words. It also goes into the fields."""
    left = list(islice(sizes.open_sizes(), LISTED))
    fields["open_sizes"] = [list(size) for size in left]
    lines = [f"Open sizes: {words.some(words.listed([size]) for size in left)}."] * bool(left)
    if sizes.side:
        return lines
    widths, classes = list(sizes.endless_widths()), sizes.open_classes()
    fields |= {"open_widths": widths, "open_classes": [list(pair) for pair in classes], "period": sizes.period}
    lines += [f"Widths with endlessly many open heights: {words.some(words.runs(widths))}."] * bool(widths)
    if sizes.large:
        lines.append(f"With both sides at least {sizes.large}, a rectangle tiles exactly if {words.condition(sizes)}.")
    else:
        which = f", with sides modulo {sizes.period} of {words.some(words.listed([pair]) for pair in classes)}"
        lines.append(f"Sizes are open however large they are{which * bool(classes)}.")
    return lines


def _race(sizes: Sizes, short: int, long: int) -> Race:
    """The ways that `--rect` has."""
    board = Question(RECT.name, (long, short))
    return [(board, "dfs"), (board, "sweep")]


def _symmetric(sizes: Sizes, limit: int) -> Iterator[Race]:
    """A large board that tiles often does so with a half turn, which is far easier to find."""
    for short, long in sizes.open_sizes(limit):
        if short * long >= SYMMETRIC_FROM and long <= 4 * short:
            yield from still_open(sizes.knowledge, [Question(RECT.name, (long, short), "half")], "dfs")


def _widths(sizes: Sizes, limit: int) -> Iterator[Race]:
    """One sweep settles all the heights of a width up to the next that tiles, or shows that there is none."""
    knowledge = sizes.knowledge
    for width in sizes.endless_widths():
        divisor = sizes.built.divisor(width)
        heights = (h for h in sizes.unbuilt(width) if not knowledge.excludes(h, width))
        if width > limit or divisor == sizes.excluded.step(width) or (sizes.side and not any(heights)):
            continue
        if divisor:
            yield from still_open(knowledge, [Question(HEIGHTS.name, (width, divisor))], "sweep")
        elif knowledge.answer(question := Question(WIDTH.name, (width,))) is None:
            starts = (Question(START.name, (width, rows)) for rows in growing(8, 1.4, min(2 * width + 8, MAX_SIDE)))
            yield [(question, "sweep"), *next(still_open(knowledge, starts, "dfs"), [])]


def _walls(knowledge: Knowledge) -> Iterator[Race]:
    """If all the known sides have a common divisor, the walls may be the cause."""
    common = gcd(*(side for size in knowledge.tiled for side in size))
    for step in range(2, min(common, MAX_SIDE) + 1):
        if common % step == 0 and not knowledge.implies(Divides(step, 0)):
            walls = (Question(WALL.name, (depth, step)) for depth in range(1, MAX_WALL + 1))
            yield from islice(still_open(knowledge, walls, "transfer"), 1)
