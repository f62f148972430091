"""The plan that decides whether a piece tiles any rectangle, and finds the smallest. It is the same for all pieces.

Until a rectangle is found, two signs that the piece probably tiles steer its time:

- Its *nearness*, from 0 to 1, says how near a beam has come to a tiling. See `symmetric.best_nearness`.
- It has a *growing fold* if the sweep of some fold goes on for many rows without dying out.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import filterfalse, takewhile
from math import isqrt, prod

from holey_dist.questions.aims import BOUND, FIND, REFUTE
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import FOLD, LOWER, WIDTH
from holey_dist.questions.question import Question
from holey_dist.strategy import obstacles, options, symmetric
from holey_dist.strategy.track import Goal, Race, Track
from holey_dist.strategy.widths import Ladder, width_race


class AnyRectangle(Goal):
    def tracks(self) -> Iterator[Track]:
        if not (self.knowledge.refutation or self.knowledge.minimal):
            yield from self._with_a_rectangle() if self.knowledge.best else self._without_a_rectangle()

    def _without_a_rectangle(self) -> Iterator[Track]:
        scope, knowledge = self.scope, self.knowledge
        boost = 1 + options.NEARNESS_BOOST * symmetric.best_nearness(scope)
        fold_boost = boost + (options.GROWING_FOLD_BOOST if self._has_growing_fold() else 0)
        yield self._track_of_widths("widths", boost)
        yield Track("rectangles", self._rectangles(), aim=BOUND)
        yield from self._exact_finders(fold_boost, boost, 1.0)
        yield Track("half turns", scope.races(symmetric.half_turns(knowledge, scope.limit)), aim=FIND)
        yield Track("beams", symmetric.beams(scope), boost, FIND)
        yield Track("fold beams", symmetric.fold_beams(scope), fold_boost, FIND)
        proofs = obstacles.corners(scope), obstacles.bands(scope), obstacles.frames(scope), *obstacles.arguments(scope)
        yield from (track._replace(aim=REFUTE) for track in proofs)

    def _with_a_rectangle(self) -> Iterator[Track]:
        """The tracks that seek a smaller rectangle, or prove that there is none.

        The first rectangle of an easy piece is usually the least, or near it, so in the opening the finders get little
        time. The rectangle of a hard piece may be far too large, so in a long run they get as much as before.
        """
        scope, knowledge = self.scope, self.knowledge
        boost = 1.0 if scope.long_run else options.SOLVED_SHARE
        yield self._track_of_widths("smaller widths", 1.0)
        yield Track("smaller rectangles", self._rectangles(), aim=BOUND)
        yield from self._exact_finders(boost, boost, boost)
        yield Track("smaller half turns", scope.races(symmetric.smaller_half_turns(knowledge, scope.limit)), aim=FIND)
        yield Track("beams" if scope.long_run else "smaller beams", symmetric.beams(scope), aim=FIND)

    def _exact_finders(self, fold_boost: float, quarter_boost: float, mirror_boost: float) -> Iterator[Track]:
        scope, knowledge = self.scope, self.knowledge
        # If no copy can cross the mirror line, that line acts as a wall, and the sweep of a fold would only repeat the
        # sweep of a width.
        folds = symmetric.folds(knowledge, scope.limit) if symmetric.crosses_mirrors(self.piece) else ()
        yield Track("folds", scope.races(filterfalse(self._is_past_best, folds)), fold_boost, FIND)
        yield Track("quarter turns", scope.races(symmetric.quarter_turns(knowledge, scope.limit)), quarter_boost, FIND)
        yield Track("mirrors", scope.races(symmetric.mirrors(knowledge, scope.limit)), mirror_boost, FIND)

    def _track_of_widths(self, name: str, boost: float) -> Track:
        """The track that settles one width after another, which raises the bound.

        Without the aim `bound`, the track still serves to find a tiling. No other finder does so without a symmetry.
        """
        scope = self.scope
        if BOUND not in scope.aims:
            return Track("widths as a finder", self._ladder(), aim=FIND)
        if scope.long_run:
            # The min side waits for the lowest width, but the proof of a minimum can take its widths in any order.
            fewest = options.TRACKS[name].window if self.knowledge.best else 1
            open_widths = min(max(scope.workers, fewest), options.MOST_OPEN_WIDTHS)
            return Track("ladder of widths", self._ladder(), aim=BOUND, open_widths=open_widths)
        return Track(name, self._widths(partial(width_race, scope)), boost, BOUND)

    def share(self) -> float:
        scope, knowledge = self.scope, self.knowledge
        seeks_smaller = scope.long_run and FIND in scope.aims and symmetric.is_loose(knowledge)
        if knowledge.best and not seeks_smaller:
            return options.SOLVED_SHARE
        if FIND not in scope.aims:
            return 1.0
        nearness = max(symmetric.best_nearness(scope), options.GROWING_FOLD_NEARNESS if self._has_growing_fold() else 0)
        return 1 + options.NEARNESS_SHARE * nearness**2

    def aim_weights(self) -> dict[str, float]:
        nearness = 1.0 if self._has_growing_fold() else symmetric.best_nearness(self.scope)
        weights = {FIND: 1 + options.NEARNESS_BOOST * nearness, BOUND: 1.0}
        if not self.knowledge.best:
            weights[REFUTE] = options.REFUTE_WEIGHT
        return {aim: weight for aim, weight in weights.items() if aim in self.scope.aims}

    def _has_growing_fold(self) -> bool:
        """Whether the sweep of an open fold has reached more rows than the fold is wide.

        The states of such a sweep probably keep multiplying until two of them fit together into a rectangle. That
        rectangle is long, so the sign no longer counts once the piece has one.
        """
        if self.knowledge.best:
            return False
        folds = ((one.question, rows) for one, rows in self.scope.progress.items() if one.question.kind is FOLD)
        return any(rows > fold.size[0] and self.scope.is_open(fold) for fold, rows in folds)

    def _ladder(self) -> Iterator[Race]:
        """The races for widths in a long run.

        This is a generator, so that the winners of earlier widths are looked up only when the track has a turn.
        """
        yield from self._widths(Ladder(self.scope).race)

    def _widths(self, race_for: Callable[[int], Race]) -> Iterator[Race]:
        knowledge = self.knowledge
        widths: Iterable[int] = range(knowledge.min_side_above + 1, self.scope.limit + 1)
        if knowledge.best:  # only the shorter sides of smaller rectangles matter
            largest_area = prod(knowledge.best.size or ()) - 1

            def has_open_height(width: int) -> bool:
                heights = range(width, largest_area // width + 1)
                return not all(knowledge.excludes(height, width) for height in heights)

            widths = filter(has_open_height, takewhile(lambda width: width <= isqrt(largest_area), widths))
        for question in filter(self.scope.is_open, (Question(WIDTH.name, (width,)) for width in widths)):
            race = race_for(question.size[0])
            if lower := self._smaller_only(question):
                searches = {one: share for one, share in race.items() if one.group != "sweep"}
                race = lower | {one: share * options.RUNNER_UP_SHARE for one, share in searches.items()}
            yield race

    def _smaller_only(self, strip: Question) -> Race:
        """The race that asks only about the rectangles of this width that are smaller than the best one, or no race.

        It replaces the sweep of the whole width in two cases: that sweep has got too high to matter, or the width
        exceeds a side of a tiled rectangle, so that excluding it could not raise the min side.
        """
        (width,) = strip.size
        knowledge = self.knowledge
        if not knowledge.best:
            return {}
        # `ceiling` is the least height at which this width has at least the area of the best rectangle.
        ceiling = (prod(knowledge.best.size or ()) + width - 1) // width
        if ceiling > LOWER.limit:
            return {}
        shortest_tiled_side = min(map(min, knowledge.tiled))
        wanted = width > shortest_tiled_side or self._is_past_best(strip)
        race = self.scope.race(Question(LOWER.name, (width, ceiling))) if wanted else {}
        return race if self.scope.aside.isdisjoint(race) else {}

    def _is_past_best(self, strip: Question) -> bool:
        """Whether the strip's sweep has passed the middle row of every rectangle that is smaller than the best."""
        if not self.knowledge.best:
            return False
        rows = max((self.scope.progress.get(sweep, 0) for sweep in self.scope.race(strip, "sweep")), default=0)
        return 2 * rows * strip.size[0] >= prod(self.knowledge.best.size or ())

    def _rectangles(self) -> Iterator[Race]:
        """The races for single rectangles.

        Once a tiling is known, they come in order of area, to prove it minimal. Until then, they come in order of the
        longer side, to raise the max side.
        """
        knowledge = self.knowledge
        limit = self.scope.limit
        if knowledge.best:
            sizes: Iterable[tuple[int, int]] = (size for size in knowledge.open_sizes() if size[1] <= limit)
        else:
            sides = range(knowledge.max_side_above + 1, limit + 1)
            sizes = ((h, w) for w in sides for h in range(knowledge.min_side_above + 1, w + 1))
        yield from (self.scope.race(Question(RECT.name, (w, h))) for h, w in sizes if not knowledge.excludes(h, w))
