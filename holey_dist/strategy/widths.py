"""The ways to settle one width, and how they share its time.

In a piece's opening, a width is asked in every way at once, since most are settled in a moment (`width_race`). In a
long run, the widths form a ladder, in which each costs more than the one before. Most of a width's time then goes to
the method that has won the last few widths. The other methods get only a *probe*, which is a small share (`Ladder`).
"""

from collections.abc import Iterable, Iterator

from holey_dist.bounds.forecast import width_costs
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.kinds.strips import SIDE, START, WIDTH
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry
from holey_dist.strategy import options
from holey_dist.strategy.track import Race, Scope, growing

SWEEP = "sweep"


def deep_rows(width: int) -> int:
    """The number of rows within which most strips get stuck, if they get stuck at all."""
    return min(2 * width + 8, MAX_SIDE)


def seems_endless(knowledge: Knowledge, width: int) -> bool:
    """Whether a strip can be filled so far that it can probably be filled for ever. No start could then refute it."""
    return knowledge.answer(Question(START.name, (width, deep_rows(width)))) is True


def sweep_is_set_aside(scope: Scope, width: int) -> bool:
    """Whether the sweep of this width has been set aside, so that automata can go on only by asking about a side."""
    return not scope.aside.isdisjoint(scope.race(Question(WIDTH.name, (width,)), SWEEP))


def _searched_start(scope: Scope, width: int) -> Race:
    """The shallowest open start, put to the searches. On a deep start they would wander off down the walls."""
    depths = growing(8, 1.4, min(deep_rows(width), scope.limit))
    return next(scope.ladder((Question(START.name, (width, depth)) for depth in depths), "dfs", "sat"), {})


def _swept_start(scope: Scope, width: int) -> Race:
    """A deep start, put to the sweep, which stops by itself at the row where the strip dies out."""
    depths = growing(min(deep_rows(width), scope.limit), 2, scope.limit)
    return next(scope.ladder((Question(START.name, (width, depth)) for depth in depths), SWEEP), {})


def width_race(scope: Scope, width: int) -> Race:
    """The race to settle one width in the opening: the width question itself, and starts of that width."""
    starts = _searched_start(scope, width)
    whole = scope.race(Question(WIDTH.name, (width,)))
    if sweep_is_set_aside(scope, width) and (side := scope.race(Question(SIDE.name, (width,)))):
        # Each deeper start gets its share anew, so the starts could take much time. Their share is therefore cut once
        # more if a side has beaten them on one of the last four widths.
        beaten = any(scope.knowledge.about(Question(SIDE.name, (width - back,))) for back in range(1, min(width, 5)))
        factor = options.RUNNER_UP_SHARE**2 if beaten else options.RUNNER_UP_SHARE
        return side | {one: share * factor for one, share in (whole | starts).items()}
    starts |= _swept_start(scope, width)
    factor = options.RUNNER_UP_SHARE**2 if seems_endless(scope.knowledge, width) else 1
    return whole | {one: share * factor for one, share in starts.items()}


class Ladder:
    """The races for widths in a long run. A *method* is a group of engines: the sweep, the DFS or SAT.

    - A method's share is halved for each of the last few hard widths that another method has won.
    - The sweep's share is halved at most once, since no other method can settle a strip that goes on for ever.
    - A search that has had several times the cost of those widths is overdue, and gives way to the sweep.
    - If the sweep of a side is overdue, the width may tile. The sweep of the width would find that out at half the
      rectangle's height, and so it gets a probe.
    """

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        hard = [fact for fact in width_costs(scope.knowledge).values() if fact.seconds >= options.HARD_SECONDS]
        recent = hard[-options.RECENT_WIDTHS :]
        self._winners = [fact.engine for fact in recent]
        greatest_cost = max((fact.seconds for fact in recent), default=options.HARD_SECONDS)
        self._overdue_after = options.OVERDUE_FACTOR * greatest_cost

    def race(self, width: int) -> Race:
        whole = self._scope.race(Question(WIDTH.name, (width,)))
        searches = {one: share for one, share in whole.items() if one.group != SWEEP}
        searches |= _searched_start(self._scope, width)
        sweep_share = max(self._share(SWEEP), 1 / 2)
        race = dict.fromkeys(self._sweep(width), sweep_share)
        if any(one.question.kind is not WIDTH and self._is_overdue(one) for one in race):
            race |= {one: sweep_share / 2**options.RECENT_WIDTHS for one in whole if one.group == SWEEP}
        for inquiry, usual_share in searches.items():
            share = self._share(inquiry.group) * (1.0 if inquiry.group in self._winners else usual_share)
            race[inquiry] = min(share, sweep_share / options.OVERDUE_FACTOR) if self._is_overdue(inquiry) else share
        return race

    def _is_overdue(self, inquiry: Inquiry) -> bool:
        return self._scope.spent.get(inquiry, 0.0) > self._overdue_after

    def _share(self, method: str) -> float:
        return 0.5 ** sum(winner != method for winner in self._winners)

    def _sweep(self, width: int) -> list[Inquiry]:
        """The one question that the sweep is asked about this width, unless it can go on with none.

        A side, a width and a start all lay the same rows. The side is preferred, since it settles every strip and can
        be split between workers. Once a rectangle is known, the width comes first, since its least height is needed.
        But a question that has had time already goes on, so that its rows are not laid again.
        """
        scope = self._scope
        kinds = (WIDTH, SIDE) if scope.knowledge.best else (SIDE, WIDTH)
        races = [*scope.races((Question(kind.name, (width,)) for kind in kinds), SWEEP), _swept_start(scope, width)]
        usable = [inquiry for race in races for inquiry in race if inquiry not in scope.aside]
        if not usable:
            return []
        return [max(usable, key=lambda inquiry: scope.spent.get(inquiry, 0.0))]  # of equals, `max` takes the first


def one_for_each_width(inquiries: Iterable[Inquiry]) -> Iterator[Inquiry]:
    """The first inquiry about each width.

    So a probe runs only when its turn has come. A free worker takes the next width instead, or a part of this one.
    """
    seen: set[int] = set()
    for inquiry in inquiries:
        width = inquiry.question.size[0]
        if width not in seen:
            seen.add(width)
            yield inquiry
