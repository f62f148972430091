"""Its entry in the table of engines."""

from typing import TYPE_CHECKING

from holey_dist.engines.engine import Budget, Engine
from holey_dist.pieces.piece import ALL_USED, Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem

if TYPE_CHECKING:
    from holey_dist.engines.strip.search import LocalSweep

SPREAD_AFTER = 2.0  # seconds: a sweep that ends sooner is cheaper to begin again than to checkpoint


class StripSweep(Engine):
    name = "sweep"
    spreads = True
    takes = UNLIMITED | {ALL_USED}  # of its kinds, only a band takes the last
    examples = ("width 2",)

    def accepts(self, question: Question) -> bool:
        return question.strip is not None

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        sweep = self.resident(piece, question)
        outcome = sweep.run(budget.seconds)
        spread = budget.seconds >= SPREAD_AFTER or budget.ways > 1
        return outcome or Outcome(rest=(subproblem,), work=sweep.work, spread=spread)

    def warm_up(self) -> None:
        super().warm_up()
        long = Piece.of({(0, 0), (0, 8)})  # its columns take the wider lanes, which have kernels of their own
        self.work(long, Question("width", (1,)), Subproblem(), Budget(600.0))

    def resident(self, piece: Piece, question: Question) -> "LocalSweep":
        from holey_dist.engines.strip.search import LocalSweep

        assert question.strip
        return LocalSweep(Tiles.of(piece), question.strip)
