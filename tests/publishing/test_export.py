"""`holey export --claim` writes formulas of the least depth, within a limit, and says what it has left out."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

from holey_dist.cli.main import main
from holey_dist.engines.search.sat.cnf import dimacs
from holey_dist.pieces.parsing import parse
from holey_dist.publishing import claim
from holey_dist.publishing.formula_size import formula_bytes
from holey_dist.questions.question import Question
from tests.publishing.test_verify import make_run, no

OPEN = "1110/1001"
STARTS = [no(OPEN, f"start {width}x60") for width in range(2, 6)] + [no(OPEN, f"width {width}") for width in (6, 7, 8)]


def satisfiable(text):
    with Solver(bootstrap_with=CNF(from_string=text).clauses) as solver:
        return solver.solve()


def exported():
    """The sides that have a formula, and those that are listed as left out."""
    claims = json.loads(Path("claim/claims.json").read_text())
    assert {step["file"] for step in claims["formulas"]} == {path.name for path in Path("claim").glob("*.cnf")}
    written = {step["side"]: step for step in claims["formulas"] if "side" in step}
    return written, [step["side"] for step in claims["without_formula"] if step.get("left_out") and "side" in step]


def test_each_start_has_the_least_depth_that_fails(holey):
    make_run("run", STARTS)
    holey(f"export run --claim {OPEN} --out claim")
    written, left_out = exported()
    assert list(written) == list(range(2, 9)) and not left_out
    for side, step in written.items():
        rows = int(step["file"].removesuffix(".cnf").rpartition("x")[2])
        assert step["least_depth"] and not step["hard"] and not satisfiable(Path("claim", step["file"]).read_text())
        assert rows == 1 or satisfiable(dimacs(parse(OPEN), Question("start", (side, rows - 1))))


def test_the_limit_on_the_side_is_kept_and_the_rest_is_named(holey):
    make_run("run", STARTS)
    assert "LEFT OUT, past the limit on the side: the sides from 6 to 8" in holey(
        f"export run --claim {OPEN} --out claim --up-to 5"
    )
    written, left_out = exported()
    assert (list(written), left_out) == ([2, 3, 4, 5], [6, 7, 8])
    assert "goes with --claim" in holey("export 11 --rect 2x2 --up-to 5", code=2)


def test_by_default_the_size_is_limited(holey, monkeypatch, capsys):
    make_run("run", STARTS)
    monkeypatch.setattr(claim, "USUAL_BYTES", 100_000)
    assert main(["export", "run", "--claim", OPEN, "--out", "claim"]) == 0
    written, left_out = exported()
    assert written and left_out and [*written, *left_out] == list(range(2, 9))
    assert sum(path.stat().st_size for path in Path("claim").glob("*.cnf")) <= 100_000
    assert f"stopping after the side {max(written)}" in capsys.readouterr().err


def test_a_hard_formula_is_named_and_written_only_on_request(holey, capsys):
    make_run("run", [*STARTS, replace(no(OPEN, "rect 9x10", "dfs"), seconds=500.0), no(OPEN, "rect 10x10", "dfs")])
    assert main(["export", "run", "--claim", OPEN, "--out", "usual"]) == 0
    out, err = capsys.readouterr()
    assert "beyond a SAT solver: rect 9x10" in err and "single sizes, 2 in all" in out
    assert not list(Path("usual").glob("rect*"))
    lines = holey(f"export run --claim {OPEN} --out claim --up-to 10").splitlines()
    assert [line.partition(":")[0] for line in lines if "BEYOND" in line] == ["rect-9x10.cnf"]


@pytest.mark.parametrize(("name", "text"), [(OPEN, "start 24x9"), ("11/10", "rect 12x21"), ("L3+I3", "rect 15x15")])
def test_the_estimate_of_a_size_is_near(name, text):
    piece, question = parse(name), Question.from_text(text)
    assert 0.9 < formula_bytes(piece, question) / len(dimacs(piece, question)) < 2


def test_an_impossibility_is_not_said_to_lack_the_formula_that_it_has(holey):
    Path("answer.json").write_text(holey("solve 11011 --corner 7 --json"))
    said = holey("export answer.json --claim 11011 --out claim")
    assert "proof.json: the certificate that" in said and "corner-7.cnf" in said
    assert "NO FORMULA" not in said and "no other step" not in said
