"""The questions beyond one piece and a rectangle, through commands, certificates, job files and reports."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from holey_dist import load, parse, solve, verify
from holey_dist.bounds.digest import digest
from holey_dist.bounds.findings.table import findings
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.job.config import load_config
from holey_dist.questions.kinds.figures import REPTILE
from holey_dist.questions.question import Question
from tests.support import inline
from tests.support.paths import FIXTURES

CERTIFICATES = {
    "period": "F --plane",
    "patch": "11011/01010 --plane",
    "scale": "L4 --scale 3",
    "reptile": "P --reptile --one-sided",
    "region": "L3 T4 --once --region ####/###.",
    "pair": "domino --compatible X",
}


def _shift(cells):
    for cell in cells:
        cell[1] += 1


def _flip(record):
    record["copies"] = [[[c, r] for r, c in copy] for copy in record["copies"]]
    record["cells"] = [[c, r] for r, c in record["cells"]]


ANY_TILING = [
    lambda record: record["copies"].pop(),
    lambda record: record["copies"].append(record["copies"][0]),
    lambda record: _shift(record["copies"][0]),
    lambda record: record["copies"][0].pop(),
    lambda record: record.update(copies=[]),
    lambda record: record.update(answer="no"),
    lambda record: record.update(piece="111/101/111"),
]
ANY_FIGURE = [*ANY_TILING, lambda record: record["cells"].pop(), lambda record: record.update(cells=5)]
DAMAGE = {
    "period": [
        *ANY_TILING,
        lambda record: record.pop("lattice"),
        lambda record: record["lattice"].pop(),
        lambda record: _shift(record["lattice"][:1]),
        lambda record: record.update(lattice=[[1, 0], [0, 5 * len(record["copies"])]]),
        lambda record: record.update(lattice=[[0, 0], [0, 0]]),
        lambda record: record.update(question="period 5"),
    ],
    "patch": [
        lambda record: record["evidence"]["patches"][0].pop(),
        lambda record: record["evidence"]["patches"].clear(),
        lambda record: record["evidence"]["patches"][0].clear(),
        lambda record: record.update(question="patch 1"),
        lambda record: record.update(question="plane"),
        lambda record: record.update(piece="11011/01000"),
        lambda record: record.update(piece=record["piece"] + "+1"),
    ],
    "scale": [*ANY_FIGURE, lambda record: record.update(scale=2), lambda record: record.update(question="scale 2")],
    "reptile": [*ANY_FIGURE, _flip, lambda record: record.update(scale=3)],
    "region": [*ANY_FIGURE, lambda record: record.update(question="region 1111/0111")],
    "pair": [
        *ANY_FIGURE,
        lambda record: record.pop("other_copies"),
        lambda record: record["other_copies"].pop(),
        lambda record: _shift(record["other_copies"][0]),
        lambda record: record.update(question="compatible 111/101"),
        lambda record: record.update(question="common 9 010/111/010"),
    ],
}


@pytest.mark.parametrize("name", CERTIFICATES)
def test_a_certificate_is_checked_and_drawn_and_fails_when_damaged(holey, name):
    text = holey(f"solve {CERTIFICATES[name]} --json")
    Path("whole.json").write_text(text)
    assert "Every certificate holds" in holey("verify whole.json")
    assert holey("draw whole.json").startswith("Piece")
    for ending in ("svg", "png", "tikz"):
        holey(f"draw whole.json --output picture.{ending}")
        assert Path(f"picture.{ending}").stat().st_size > 200
    for damage in DAMAGE[name]:
        damage(record := json.loads(text))
        record.pop("facts", None)  # Drop the supporting facts, or `verify` would print their summary.
        assert "NOT VERIFIED" in holey("verify -", 1, json.dumps(record).encode())


@pytest.mark.parametrize(
    ("line", "fields"),
    [
        ("X --plane", {"answer": "yes", "question": "plane"}),
        ("L3 --reptile", {"scale": 2, "minimal": True}),
        ("X --reptile", {"answer": "no", "asked": "reptile"}),
        ("L3 --scale 2 --count", {"count": 1}),
        ("domino --compatible L3", {"minimal": True}),
        ("L3 --primes 9", {"primes": [[2, 3], [5, 9]], "complete": True}),
        ("X --primes 9", {"answer": "no", "primes": [], "complete": True}),
        ("U --rect 3x5 X", {"answer": "yes"}),
        ("L3 --rect 3x4 --distinct", {"count": 2}),
    ],
)
def test_json(holey, line, fields):
    assert json.loads(holey(f"solve {line} --json")).items() >= fields.items()


def test_a_figure_comes_from_a_file_and_its_tilings_are_listed(holey):
    Path("board.txt").write_text(".##\n###\n#..\n")
    assert json.loads(holey("solve domino --region board.txt --json"))["cells"][0] == [0, 1]
    listed = holey("solve domino --rect 2x4 --list --json")
    assert len(set(listed.splitlines())) == 5 and "5 tilings" in holey("verify -", stdin=listed.encode())
    assert holey("solve domino --rect 2x4 --list --distinct").endswith("up to symmetry: 4\n")
    assert len(holey("pieces 5 --box 4x4").split()) == 390


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("L3 --region 1111", "4 cells are no multiple"),
        ("L3 --region 111", "by the box"),
        ("L4 Y --rect 1x11", "no copies of these pieces add up to 11"),
        ("pentominoes --once --rect 5x10", "60 cells, and the board has 50"),
        ("L3 --period 4", "by area"),
    ],
)
def test_an_impossible_request_gets_its_reason(holey, line, reason):
    answer = json.loads(holey(f"solve {line} --json"))
    assert answer["answer"] == "no" and reason in answer["reason"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve U X --scale 2", "not a question for a set"),
        ("solve U X --reptile", "not a question for a set"),
        ("solve U X --compatible Y", "not a question for a set"),
        ("solve Y --compatible pentominoes", "one other piece"),
        ("solve U X --once --width 5", "one of each"),
        ("solve U X --once --plane", "one of each"),
        ("solve L4 --one-sided --fold 4", "one-sided"),
        ("solve L4 --one-sided --rect 4x4 --symmetry mirror", "flips the copies"),
        ("solve L4 --compatible 'Y one-sided'", "so must this one be"),
        ("solve L4 --plane --count", "--count goes with"),
        ("solve L4 --plane --reptile", "one question at a time"),
        ("solve L4 --plane --engine sat", "does not answer"),
        ("solve L4 --scale 100", "the limit is 256"),
        (f"solve L4 --region {'1' * 257}", "the limit is 256"),
        ("solve L4 --region 000", "at least one visible cell"),
        ("solve L4 --primes 300", "from 1 to 256"),
        ("solve L4 --rect 4x4 --list --engine sat", "does not go with --engine"),
        ("pieces 5", "either K"),
        ("pieces 5 1 --box 3x3", "either K"),
        ("pieces 8 --box 16x16", "too many"),
        ("extend U+X", "one piece"),
    ],
)
def test_what_cannot_be_asked_is_refused(holey, line, cause):
    assert cause in holey(line, 2)


JOBS = {
    "pieces: [L3, X]\nquestions: [plane, reptile, primes 9, {region: '##/##/##', count: true}]\npairs: [[3, 0]]": [
        "Tiles the plane: 3 yes.",
        "none, by theorem",
        "2x3, 5x9",
        "1 are proved minimal",
    ],
    "sets: [[U, X], {pieces: tetrominoes, once: true}]\npieces: [L5 one-sided]": ["3x5", "2x5", "area 20"],
    "boxes: [[5, 4x4]]\nquestions: [plane]": ["Of 390 pieces of 5 cells, 390 tile"],
}


def test_jobs_are_run_published_and_verified(holey):
    """The jobs run one after another in the same run folder. Only the first runs on a real Ray."""
    for number, job in enumerate(JOBS):
        Path("job.yaml").write_text(job)
        if number:
            assert inline.search("run", load_config("job.yaml"), inline.Inline(hurried=False)).planner.finished()
        else:
            command = [sys.executable, "-m", "holey_dist", "run", "job.yaml", "--out", "run", "--workers", "1"]
            assert "The job is finished" in subprocess.run(command, capture_output=True, text=True, check=True).stdout
    holey("publish run --out published")
    assert "tables of the periods" in holey("verify published")
    for folder in ("run", "published"):
        report = holey(f"report {folder}")
        assert [words for expected in JOBS.values() for words in expected if words not in report] == []
    assert "Enlarged copies" in Path("published/index.html").read_text()
    assert "Compatibility" in holey("report published --format latex")
    assert "5 in 4x4" in holey("status run")
    row = next(row for row in load("published").to_pylist() if row["piece"] == parse("L3").name)
    assert (row["plane"], row["period"], row["scale"]) == (True, 1, 2)


def test_stored_certificates_still_hold():
    samples = sorted((FIXTURES / "certificates").iterdir())
    assert [verify(sample) for sample in samples] == [1] * 6


def test_publishing_keeps_what_a_reptile_and_an_unfinished_list_of_primes_rest_on():
    piece = parse("1100/0000/0101/0010")
    steps = [solve(piece, question)._fact for question in ("band 2", "frame 3", "scale 2")]
    assert findings(Knowledge(piece, digest(Knowledge(piece, steps))), [REPTILE])[REPTILE].answer is False
    known = solve("Y", "primes 100", seconds=1)._knowledge
    (before,), (after,) = (
        findings(one, [Question("primes", (100,))]).values() for one in (known, Knowledge(known.piece, digest(known)))
    )
    assert before.fields["primes"] == after.fields["primes"] != [] and not after.fields["complete"]


@pytest.mark.parametrize(
    ("line", "change"),
    [
        ("L3 --period 12", {"question": "period 12 quarter"}),
        ("domino --compatible L3", {"question": "overlay 9 11/10 half"}),
        ("11011 --corner 9", {"asked": "plane"}),
        ("1000/1101/0001 --frame 4", {"asked": "reptile"}),
        ("L3 --rect 3x3", {"asked": "any"}),
    ],
)
def test_a_certificate_does_not_pass_for_a_stronger_question(holey, line, change):
    record = json.loads(holey(f"solve {line} --json")) | change
    assert "NOT VERIFIED" in holey("verify -", 1, json.dumps(record).encode())
