"""How a wide sweep behaves when memory is short, and when it is recalled.

The tests lower the limits, so that small strips show the same behaviour.
"""

from itertools import count

import pytest

from holey_dist.certificates.tiling import check_tiling
from holey_dist.engines import memory, recall
from holey_dist.engines.memo import Memo, decode, encode
from holey_dist.engines.runner import Allowance, run_task
from holey_dist.engines.sweep.automaton import one_wall, workspace
from holey_dist.engines.table import engine_of
from holey_dist.pieces.cells import extent
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Subproblem
from holey_dist.storage.upgrade.memos import upgraded_memo
from tests.support.drive import LONG, work

TILES = Inquiry(Piece.named("1111/0100"), Question("side", (9,)), "sweep.side")  # 20x9, from Reid's list
DIES = Inquiry(Piece.named("1110/1001"), Question("side", (40,)), "sweep.side")


def check(found):
    check_tiling(TILES.piece, extent(cell for copy in found for cell in copy)[0], *TILES.question.size, found)


def with_memory_for(monkeypatch, edges):
    monkeypatch.setattr(workspace, "ROUTINE_EDGES", 0)
    monkeypatch.setattr(memory, "share", lambda: edges * one_wall.BUILDING_BYTES)


def test_a_row_is_split_only_if_the_memory_or_the_driver_has_no_room_for_it(monkeypatch):
    def parts(largest_memo):
        allowance = Allowance(LONG, largest_memo=largest_memo)
        return len(run_task(engine_of(DIES), DIES.piece, DIES.question, Subproblem(), allowance).rest)

    with_memory_for(monkeypatch, 1 << 20)
    assert (parts(1 << 30), parts(4000)) == (0, 2)
    with_memory_for(monkeypatch, 1000)
    assert parts(1 << 30) == 2


def test_a_tiling_is_traced_back_through_rows_that_had_too_little_memory(monkeypatch):
    """The sweep lacks the memory to minimise some rows, which the trace back would have room to minimise.

    The trace must still build those rows as the sweep did, so that it splits them into the same halves.
    """
    with_memory_for(monkeypatch, 1000)
    queue = [Subproblem()]
    while not (outcome := work(TILES, part := queue.pop(0), LONG)).found:
        queue += outcome.rest
    check(outcome.found)
    notes = decode(b"sid4", part.memo).notes
    assert min(notes["cramped"]) <= notes["halvings"][-1][0]


def test_a_tiling_is_traced_back_through_a_split_into_many_parts():
    queue, most_parts = [Subproblem()], 0
    while not (outcome := work(TILES, queue.pop(0), 0.0, ways=5 if len(queue) < 5 else 1)).found:
        queue += outcome.rest
        most_parts = max(most_parts, len(outcome.rest))
    check(outcome.found)
    assert most_parts == 5


def test_a_part_from_an_older_release_is_traced_back_through_whole_rows():
    def as_in_release_0_3(part):
        memo = decode(b"sid4", part.memo)
        depth = memo.notes["depth"]
        impossible_half = 7
        old = encode(b"sid3", Memo([depth, 0, depth, impossible_half], [*memo.arrays, *memo.arrays]))
        return Subproblem(memo=upgraded_memo(old))

    outcomes = [work(TILES, as_in_release_0_3(part), LONG) for part in work(TILES, Subproblem(), 0.0, 2).rest]
    check(next(outcome.found for outcome in outcomes if outcome.found))


@pytest.mark.parametrize("inquiry", [TILES, DIES], ids=["tiles", "dies"])
def test_a_sweep_that_is_recalled_within_a_row_goes_on_from_the_row_before(monkeypatch, inquiry):
    whole = work(inquiry, Subproblem(), LONG)
    monkeypatch.setattr(workspace, "SLICE_EDGES", 1)
    rest, steps, tasks = (Subproblem(),), 0, 0
    while rest:
        calls = count()
        with recall.listening(lambda calls=calls: recall.WHOLE if next(calls) > 250 else recall.NOT_RECALLED):
            outcome = work(inquiry, *rest, LONG)
        rest, steps, tasks = outcome.rest, steps + outcome.work, tasks + 1
    assert (outcome.found, steps) == (whole.found, whole.work) and tasks > 2


def test_a_running_sweep_splits_when_the_driver_asks():
    with recall.listening(lambda: 3):
        assert len(work(DIES, Subproblem(), 0.0).rest) == 3
