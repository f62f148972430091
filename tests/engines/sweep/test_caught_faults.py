"""Deliberate faults in the sweep give a false "no", and a recheck exposes it.

Each fault comes in many variants, such as which edge is lost. Most variants do no harm, so a test takes the first one
that makes the real sweep deny a strip which the piece tiles. The fault stays in place during the recheck.
"""

import numpy as np
import pytest

from holey_dist.campaign.loop.tasks import WORKER
from holey_dist.cli.main import main
from holey_dist.engines.sweep.automaton import layer, moves, one_wall, operations, rows, shares, sides, starts
from holey_dist.engines.sweep.automaton.words import TARGET, Automaton
from holey_dist.pieces.parsing import parse
from holey_dist.questions.question import Question
from tests.publishing.test_verify import make_run
from tests.support import naive
from tests.support.inline import job, run_here

PIECE, WIDTH, HEIGHT = parse("Y5"), 5, 10


def dropped_move(patch, variant):
    """The machine that lays a row loses one of its moves. The first move, which lays no copy, is never the one lost."""
    list_moves = moves.RowMoves.__missing__

    def faulty(table, pending):
        place = 1 + variant - sum(map(len, table.values()))
        ways = list_moves(table, pending)
        if 0 <= place < len(ways) and not hasattr(table, "dropped"):
            table.dropped = ways.pop(place)
        return ways

    patch.setattr(moves.RowMoves, "__missing__", faulty)
    patch.setattr(layer, "_layer_within", layer._layer_within.__wrapped__)  # so that no cache keeps the fault


def damage_each_row(patch, damage):
    def faulty(*arguments, **options):
        automaton = operations.image(*arguments, **options)
        return automaton and operations.image(damage(automaton), layer.COPY, operations.UNLIMITED)

    patch.setattr(rows, "image", faulty)


def lost_edge(patch, variant):
    """Each row loses one edge."""

    def damage(automaton):
        edge = variant % automaton.size
        first = (automaton.first - (automaton.first > edge)).astype(np.int32)
        return Automaton(automaton.columns, first, np.delete(automaton.edges, edge))

    damage_each_row(patch, damage)


def wrong_merge(patch, variant):
    """In the middle column of each row, the edges into one node go to the first node, as if the two were merged."""

    def damage(automaton):
        before, middle, after = automaton.columns[WIDTH // 2 : WIDTH // 2 + 3]
        edges = automaton.edges.copy()
        arriving = edges[automaton.first[before] : automaton.first[middle]]
        arriving[arriving & TARGET == variant % (after - middle)] &= ~TARGET
        return automaton._replace(edges=edges)

    damage_each_row(patch, damage)


def lost_part(patch, variant):
    """Rows are split early, and each split loses one of its two parts."""

    def faulty(automaton, ways):
        return [shares.shares(automaton, ways)[variant % 2]]

    patch.setattr(one_wall, "MAX_WIDE_EDGES", 20 + 5 * (variant // 2))
    patch.setattr(starts, "shares", faulty)
    patch.setattr(sides, "shares", faulty)


def test_the_piece_tiles_the_strip():
    assert naive.least_height(PIECE, WIDTH) == HEIGHT


@pytest.mark.parametrize("text", [f"start {WIDTH}x{3 * HEIGHT}", f"side {WIDTH}"])
@pytest.mark.parametrize("fault", [dropped_move, lost_edge, wrong_merge, lost_part])
def test_a_recheck_exposes_the_false_no(tmp_path, capsys, monkeypatch, fault, text):
    WORKER.begin()  # a worker first runs each engine's examples, and must do so without the fault
    for variant in range(100):
        with monkeypatch.context() as patch:
            fault(patch, variant)
            facts = run_here(job([PIECE], text, engine="sweep"), 10).store.facts
            lies = [fact for fact in facts if fact.question == Question.from_text(text) and not fact.answer]
            if lies:
                assert [fact.method for fact in lies] == ["automaton"]
                assert main(["verify", make_run(tmp_path / "run", lies), "--recheck"]) == 1
                said = capsys.readouterr().err
                assert f"contradiction about {PIECE}: diagram" in said and f"answers '{text}' no" in said
                return
    pytest.fail("no variant of the fault has given a false answer")
