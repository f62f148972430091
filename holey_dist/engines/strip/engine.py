"""Its entry in the table of engines."""

from holey_dist.engines.engine import Budget, Engine
from holey_dist.engines.strip import TAG
from holey_dist.pieces.piece import ALL_USED, Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem

SPREAD_BYTES = 1 << 20  # of a memo: past this, a run keeps the states in its folder and spreads each level


class StripSweep(Engine):
    name, measure = "sweep", "row"
    takes = UNLIMITED | {ALL_USED}  # of its kinds, only a band takes the last
    examples = ("width 2",)

    def accepts(self, question: Question) -> bool:
        return question.strip is not None

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.strip.search import LocalSweep

        assert question.strip
        sweep = budget.warm.pop(subproblem.memo, None) or LocalSweep(Tiles.of(piece), question.strip, subproblem.memo)
        budget.warm.clear()
        if outcome := sweep.run(budget.seconds):
            return outcome
        budget.warm[memo := sweep.memo()] = sweep
        spread = budget.ways > 1 or not len(TAG) < len(memo) <= SPREAD_BYTES
        return Outcome(rest=(Subproblem(memo=memo),), work=sweep.work, progress=sweep.depth, spread=spread)

    def warm_up(self) -> None:
        super().warm_up()
        long = Piece.of({(0, 0), (0, 8)})  # its columns take the wider lanes, which have kernels of their own
        self.work(long, Question("width", (1,)), Subproblem(), Budget(600.0))
