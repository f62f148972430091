"""The benchmark's peers answer the same questions as the engines, and a race notices when they do not."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import kissat, paper, races
from benchmarks.clock import Timing, measure
from benchmarks.suite import Case
from holey_dist.engines import table
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from tests.support import naive
from tests.support.drive import questions

PIECES = naive.pieces(2, 4, 3) | naive.pieces()
RULES = races.Rules(seeds=3, limit=60, paper_seconds=10, trec=None)

# A benchmark race forks, and Python warns about a fork if other tests have left threads in this process.
pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


@pytest.mark.parametrize("kind", ["rect", "half", "quarter", "mirror", "corner", "start"])
@given(piece=PIECES, seed=st.integers(0, 2), data=st.data())
def test_excluding_mirror_images_changes_no_answer(kind, piece, seed, data):
    question = data.draw(questions(piece, kind, 6, 24))
    assert kissat.prepare(piece, question, seed)() == naive.answer(piece, question)


@given(piece=PIECES, side=st.integers(1, 6))
def test_the_papers_algorithm_answers_max_side(piece, side):
    assert paper.prepare(piece, side)() == naive.answer(piece, Question("max-side", (side,)))


def always_no(*_):
    """A peer that always answers "no". It is a named function so that a new process can import it."""
    return lambda: False


def test_a_race_checks_that_the_answers_agree(monkeypatch):
    case = Case(Piece.named("11/10"), "rect 4x6", "tune")
    table.warm_up()
    result = races.race(case, RULES)
    assert result.peer.answer is result.ours.answer is True
    monkeypatch.setattr(kissat, "prepare", always_no)
    with pytest.raises(Failure, match="the peer answers"):
        races.race(case, RULES)


def test_a_stopped_or_crashed_search_gives_no_answer():
    assert measure(lambda: lambda: sum(iter(int, 1)), 0.05) == Timing(None, 0.05)
    with pytest.raises(Failure, match="exit code 1"):
        measure(lambda: lambda: 1 // 0, 60)
