"""Prime rectangles: each size that no straight cut settles, smallest first."""

from collections.abc import Iterable, Iterator

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.goals.goal import WORDS, Finding, Goal, Race, Track, growing, still_open
from holey_dist.questions.claims import Size
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import START, WIDTH
from holey_dist.questions.kinds.walls import BAND, CORNER
from holey_dist.questions.question import Question

PRIME, TILED, OPEN = "prime", "tiles, and may be prime", "open"


class PrimesGoal(Goal):
    def finding(self, knowledge: Knowledge, question: Question) -> Finding:
        (side,), sizes = question.size, list(_sizes(knowledge, *question.size))
        primes = sorted(size for size, state in sizes if state == PRIME)
        left = sum(state == OPEN for _, state in sizes)
        listed = ", ".join("{}x{}".format(*size) for size in primes) or "none"
        answer = True if primes else None if left else False
        rest = f"The list may grow: {left:,} sizes are open." if left else "The list is complete."
        lines = [f"{WORDS[answer]}: the prime rectangles within {side}x{side} are: {listed}.", rest]
        fields = {"primes": [list(size) for size in primes], "complete": not left}
        return Finding(answer, listed + f"; {left:,} sizes open" * bool(left), lines, None, fields, not left)

    def tracks(self, knowledge: Knowledge, question: Question, limit: int) -> Iterable[Track]:
        if all(state != OPEN for _, state in _sizes(knowledge, *question.size)):
            return []
        sizes = (size for size, state in _sizes(knowledge, *question.size) if state == OPEN)
        tracks = [Track((_race(knowledge, *size) for size in sizes), 8, 4)]
        if not knowledge.best:  # a piece that tiles nothing has the most sizes to rule out
            corners = (Question(CORNER.name, (depth,)) for depth in growing(6, 1.4, max(6, *question.size)))
            bands = (Question(BAND.name, (depth,)) for depth in range(1, 9))
            tracks += [Track(still_open(knowledge, corners, "dfs")), Track(still_open(knowledge, bands, "sweep"))]
        return tracks

    def conclusion(self, knowledge: Knowledge, question: Question) -> Fact | None:
        return Fact(knowledge.piece, question, True, "plan")


def _race(knowledge: Knowledge, short: int, long: int) -> Race:
    """One sweep of a width, or one start that fails, settles all its heights up to the least that tiles."""
    race = [(Question(RECT.name, (long, short)), "dfs")]
    if not any(short in size for size in knowledge.tiled):
        wider = Question(WIDTH.name, (short,)), Question(START.name, (short, long))
        race += [(question, "sweep") for question in wider if knowledge.answer(question) is None]
    return race


def _sizes(knowledge: Knowledge, side: int) -> Iterator[tuple[Size, str]]:
    """By area, each size that is neither ruled out nor cut into two that tile."""
    # For each side, the other sides as bits: those that tile, those that may, and the sums of two of each.
    tiled, possible, cut, may_cut = ([0] * (side + 1) for _ in range(4))
    sizes = [(h, w) for w in range(1, side + 1) for h in range(1, w + 1) if h * w % knowledge.piece.unit == 0]
    for h, w in sorted(sizes, key=lambda size: (size[0] * size[1], size)):
        tiles = bool(cut[h] >> w & 1 or cut[w] >> h & 1)
        if not tiles and knowledge.excludes(h, w):
            continue
        if not tiles:
            tiles = (h, w) in knowledge.tiled or (w, h) in knowledge.tiled
            doubtful = may_cut[h] >> w & 1 or may_cut[w] >> h & 1
            yield (h, w), OPEN if not tiles else TILED if doubtful else PRIME
        for one, other in ((h, w), (w, h)):
            possible[one] |= 1 << other
            may_cut[one] |= possible[one] << other
            if tiles:
                tiled[one] |= 1 << other
                cut[one] |= tiled[one] << other
