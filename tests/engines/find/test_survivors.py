"""The finder that follows a sample of a fold's listed states."""

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from holey_dist.certificates.tiling import check_tiling
from holey_dist.engines.find.folds import survivors, thinning
from holey_dist.engines.memo import decode, encode
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.region import EndlessStrip, Tiles
from holey_dist.questions.subproblem import Inquiry
from tests.support import naive
from tests.support.drive import LocalSearch, drive

HEPTOMINO, FOLD = Piece.named("11111/01100"), Question("fold", (26,))


def check(piece, width, found):
    check_tiling(piece, len(found) * piece.n // width, width, found, "fold")


@settings(max_examples=150)
@given(piece=naive.pieces(3, 6, 4), width=st.integers(2, 8), seconds=st.sampled_from([0.0, 60.0]))
def test_while_the_sample_is_all_states_it_finds_what_the_naive_tiler_does(piece, width, seconds):
    assume(survivors.Survivors(Tiles.of(piece), EndlessStrip(width, folded=True)).strip.meets)
    search = LocalSearch(Inquiry(piece, Question("fold", (width,)), "beam.sampled"))
    while not (outcome := search.run(seconds)) and not search.stuck:
        pass
    assert search.stuck == (naive.least_height(piece, width, folded=True) is None)
    if outcome:
        check(piece, width, outcome.found)


def test_a_memo_alone_leads_back_to_the_wall(monkeypatch):
    monkeypatch.setattr(survivors, "SAMPLE", 100)
    tiles, memo, found, dropped = Tiles.of(HEPTOMINO), b"", None, 0
    while not found:
        search = survivors.Survivors(tiles, FOLD.strip)
        if memo:
            search.load(decode(b"test", memo))
        assert len(search._waiting)
        # The last step has no time, so that the memo may be saved in the middle of expanding a state.
        found = search.step(600) or search.step(600) or search.step(0.0)
        memo, dropped = encode(b"test", search.save()), search.tried - len(search._seen)
    check(HEPTOMINO, 26, found)
    assert dropped > 1000


def test_it_takes_over_from_automata_that_get_no_further(monkeypatch):
    monkeypatch.setattr(thinning, "ROWS", 1)
    check(HEPTOMINO, 26, drive(["beam"], HEPTOMINO, FOLD).found)


def test_past_its_limit_the_fold_stays_open(monkeypatch):
    monkeypatch.setattr(survivors, "MOST_STATES", 50)
    search = LocalSearch(Inquiry(HEPTOMINO, FOLD, "beam.sampled"))
    assert search.run(600) is None and search.stuck
