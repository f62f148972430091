"""The targets other than rectangles: the plane, an enlarged copy, and a figure that a second piece tiles too."""

from collections.abc import Iterator

from holey_dist.bounds import targets
from holey_dist.bounds.findings.compatible import best_figure, fewest_open
from holey_dist.pieces.boxes import Box
from holey_dist.questions.claims import NoPlane, Periodic
from holey_dist.questions.kinds.compatibility import COMMON, OVERLAY, other_of
from holey_dist.questions.kinds.figures import SCALE
from holey_dist.questions.kinds.plane import CENSUS, PATCH, PERIOD
from holey_dist.questions.question import Question
from holey_dist.strategy import obstacles
from holey_dist.strategy.options import OVERLAY_AFTER, TURNING_AFTER
from holey_dist.strategy.track import Goal, Track, growing


class Plane(Goal):
    """Try periods of growing area for a "yes", and patches of growing margin for a "no"."""

    def tracks(self) -> Iterator[Track]:
        scope, knowledge, piece = self.scope, self.knowledge, self.piece
        if isinstance(piece, Box):
            yield Track("direct", scope.races([CENSUS]))
        elif not (knowledge.best or any(isinstance(claim, Periodic | NoPlane) for claim in knowledge.claimed)):
            areas = range(piece.unit, PERIOD.limit + 1, piece.unit)
            margins = growing(1, 1.3, min(scope.limit, PATCH.limit))
            yield Track("periods", scope.races(Question(PERIOD.name, (area,)) for area in areas))
            yield Track("patches", scope.races(Question(PATCH.name, (margin,)) for margin in margins))
            least = next((area for area in areas if scope.is_open(Question(PERIOD.name, (area,)))), 0)
            if least > TURNING_AFTER:
                turning = (Question(PERIOD.name, (area,), "quarter") for area in areas if area >= least)
                yield Track("turning periods", scope.races(turning))


class Reptile(Goal):
    """Try growing scales for a "yes", and for a "no" the corners and bands, which refute all scales at once."""

    def tracks(self) -> Iterator[Track]:
        answer, _, found = targets.scale(self.knowledge)
        if answer is False:
            return
        too_large = self.scope.limit // self.piece.span + 1  # the least scale whose figure is past the limit
        stop = min(found, too_large) if found else too_large
        scales = (Question(SCALE.name, (scale,)) for scale in range(2, stop))
        yield Track("scales", self.scope.races(scales))
        if not found:
            yield from (obstacles.corners(self.scope), obstacles.bands(self.scope))


class Compatible(Goal):
    """Search exhaustively with more and more copies, which proves a bound. Also seek a figure in growing squares."""

    def tracks(self) -> Iterator[Track]:
        scope, question = self.scope, self.question
        best = best_figure(self.knowledge, question)
        least = fewest_open(self.knowledge, question)
        if least <= COMMON.limit and not (best and len(best.copies or ()) <= least):
            yield Track("shared figures", [scope.race(Question(COMMON.name, (least,), shape=question.shape))])
        if not best and least > OVERLAY_AFTER:
            span = max(self.piece.span, other_of(question).span)
            # Each side is tried together with the next, so that both odd and even squares are tried.
            steps = list(growing(2 * span, 1.2, OVERLAY.limit - 1))
            sides = sorted({*steps, *(side + 1 for side in steps)})
            for symmetry in ("quarter", "half", None):
                squares = [Question(OVERLAY.name, (one,), symmetry, shape=question.shape) for one in sides]
                yield Track("overlays", scope.races(one for one in squares if one.size[0] <= scope.limit))
