"""A sceptic's check of an exported claim: Debian's CaDiCaL refutes each formula, and each of its proofs is checked."""

import json
import subprocess
from pathlib import Path

import pytest
from pysat.solvers import Minisat22

pytestmark = pytest.mark.system

CELLS, BOX = 5, (2, 5)  # the number of cells and the bounding box of 11011/01000


def refuted(folder):
    """Yield each step that has a formula, after checking it.

    The formula must ask the question that `claims.json` gives for it, and CaDiCaL must refute it with a proof that
    `checked` accepts.
    """
    for step in json.loads((folder / "claims.json").read_text())["formulas"]:
        formula, proof = folder / step["file"], folder / "proof.drat"
        about = f"start {step['side']}x" if "side" in step else "rect {}x{}.".format(*step["sizes"][0])
        assert f"question: {about}" in formula.read_text()
        assert (
            subprocess.run(["cadical", "-q", "--plain", "--no-binary", formula, proof], capture_output=True).returncode
            == 20
        )
        assert checked(formula, proof), formula
        yield step


def clauses(path):
    return [[int(word) for word in line.split()[:-1]] for line in path.open() if line[0] not in "cpd"]


def checked(formula, proof):
    """Whether each line of the proof, and then the empty clause, follows by unit propagation alone.

    MiniSat does the propagation.
    """
    with Minisat22(bootstrap_with=clauses(formula)) as known:
        for lemma in [*clauses(proof), []]:
            if known.propagate([-literal for literal in lemma])[0]:
                return False
            known.add_clause(lemma)
    return True


def gaps(claims, steps):
    """The sides and sizes that the claims exclude, but that none of these steps excludes."""
    sides = {step["side"] for step in steps if "side" in step}
    sizes = {tuple(size) for step in steps for size in step.get("sizes", ())}
    area = claims["area_at_least"]
    possible = [(h, w) for w in range(BOX[1], area) for h in range(BOX[0], w + 1) if h * w % CELLS == 0]
    claimed = [(h, w) for h, w in possible if h * w < area or w <= claims["max_side_above"]]
    left = [size for size in claimed if size not in sizes and sides.isdisjoint(size)]
    return left + [side for side in range(BOX[0], claims["min_side_above"] + 1) if side not in sides]


def test_a_minimum_is_checked_without_our_engines(holey):
    Path("answer.json").write_text(holey("solve 11011/01000 --json"))
    holey("export answer.json --claim 11011/01000 --out claim")
    claims = json.loads(Path("claim/claims.json").read_text())
    assert (claims["rectangles"], claims["minimal"], claims["area_at_least"]) == ([[12, 15]], True, 180)
    tiling, *swept = claims["without_formula"]
    assert tiling["certificate"] == "tiling.json" and "1 solved" in holey("verify claim")
    steps = list(refuted(Path("claim")))
    # No size is left as a gap, so the rectangle is minimal. The only gaps are the sides that are listed as having no
    # formula: if a strip can be filled for ever, no formula excludes all its heights.
    named = [step["side"] for step in swept]
    assert gaps(claims, steps) == named
    assert all(gaps(claims, [other for other in steps if other is not step]) != named for step in steps)
    Path("claim/proof.drat").write_text("0\n")
    assert not checked(Path("claim", steps[-1]["file"]), Path("claim/proof.drat"))
