"""Reads the DIMACS export as an outsider would: another solver solves it, and only its comments decode the model."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.formula import CNF
from pysat.solvers import Minisat22

from holey_dist.engines.search.sat import cnf
from holey_dist.errors import BadInput
from holey_dist.pieces.cells import extent
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from tests.support import naive
from tests.support.drive import questions


def solve(text):
    lines = text.splitlines()
    (header,) = (line.split() for line in lines if line.startswith("p"))
    clauses = [list(map(int, line.split()))[:-1] for line in lines if line[0] not in "cp"]
    assert len(clauses) == int(header[3]) and CNF(from_clauses=[c for c in clauses if c]).nv <= int(header[2])
    with Minisat22() as solver:
        for clause in clauses:
            solver.add_clause(clause)
        if not solver.solve():
            return None
        model = set(solver.get_model())
    meanings = (line.split(maxsplit=3)[2:] for line in lines if line.startswith("c copy "))
    orbits = (orbit.split("|") for variable, orbit in meanings if int(variable) in model)
    return [[tuple(map(int, cell.split(","))) for cell in copy.split()] for orbit in orbits for copy in orbit]


@pytest.mark.parametrize("pairs", [0, cnf.MAX_PAIRS], ids=["ladders", "pairs"])
@pytest.mark.parametrize("kind", ["rect", "half", "quarter", "mirror", "corner", "start", "max-side"])
@given(piece=naive.pieces(2, 4, 3) | naive.pieces(), data=st.data())
def test_the_formula_is_satisfiable_exactly_when_the_answer_is_yes(pairs, kind, piece, data):
    question = data.draw(questions(piece, kind, 5, 20))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cnf, "MAX_PAIRS", pairs)
        copies = solve(cnf.dimacs(piece, question))
    assert (copies is not None) == naive.answer(piece, question)
    if copies is not None:
        if kind == "max-side":
            question = Question("rect", extent(cell for copy in copies for cell in copy))
        assert naive.is_solution(piece, question, copies)


@pytest.mark.parametrize("text", ["any", "width 4", "band 2"])
def test_an_endless_question_has_no_formula(text):
    with pytest.raises(BadInput, match="no finite formula"):
        cnf.dimacs(Piece.named("11"), Question.from_text(text))
