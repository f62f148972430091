"""A sceptic's check of an exported claim: Debian's CaDiCaL, and a check of each of its proofs."""

import json
import subprocess
from pathlib import Path

import pytest
from pysat.solvers import Minisat22

pytestmark = pytest.mark.system

CELLS, BOX = 5, (2, 5)  # of 11011/01000


def refuted(folder):
    """The steps whose formula is there, is about what the list says, and has a proof that the checker accepts."""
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
    """Each line of the proof, and last the empty clause, must follow by unit propagation alone. MiniSat does that."""
    with Minisat22(bootstrap_with=clauses(formula)) as known:
        for lemma in [*clauses(proof), []]:
            if known.propagate([-literal for literal in lemma])[0]:
                return False
            known.add_clause(lemma)
    return True


def gaps(claims, steps):
    """The sides and sizes that the claims exclude and no step does."""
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
    # No size is left, so it is minimal. A strip that can be filled for ever has no formula for all its heights.
    named = [step["side"] for step in swept]
    assert gaps(claims, steps) == named
    assert all(gaps(claims, [other for other in steps if other is not step]) != named for step in steps)
    Path("claim/proof.drat").write_text("0\n")
    assert not checked(Path("claim", steps[-1]["file"]), Path("claim/proof.drat"))
