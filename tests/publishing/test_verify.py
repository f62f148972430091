"""`holey publish` and `holey verify`, and how they handle each kind of damage."""

import io
import json
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from holey_dist.bounds.knowledge import knowledge_of
from holey_dist.certificates.file import to_json
from holey_dist.cli.main import main
from holey_dist.engines.refute.instant.facts import colouring_facts, theorem_fact
from holey_dist.pieces.piece import Piece
from holey_dist.questions.asked import of_facts
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.question import Question
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store
from tests.support.pages import places
from tests.support.paths import CHECKOUT
from tests.support.samples import fact, read_facts, repeated, write_facts
from tests.support.watching import load_facts

TILING, CORNER, BAND, COLOURING = "111-010.json", "11011.json", "110-010-001.json", "111-010.colouring-1.json"
T, OPEN = Piece.named("111/010"), Piece.named("1101/0101")


def no(name, question, engine="sweep"):
    return Fact(Piece.named(name), Question.from_text(question), False, engine)


def make_run(folder, facts, pieces=()):
    with Ledger(Store.of(str(folder)), 1 << 26) as ledger:
        ledger.name_pieces(dict.fromkeys(pieces, frozenset([ANY])) | of_facts(facts), dict.fromkeys(pieces, "a label"))
        ledger.record(facts)
        ledger.commit()
    return str(folder)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A results folder with a run and its published folder. The run's impossibilities have no certificates yet."""
    results = tmp_path_factory.mktemp("results")
    tiled = fact("111/010", "rect 4x4", "sweep")
    facts = [
        repeated(tiled, 2, 2),
        replace(tiled, question=Question("width", (4,))),
        no("111/010", "width 2"),
        *colouring_facts(T),
        no("11011", "corner 8", "dfs"),
        no("110/010/001", "band 3"),
        theorem_fact(Piece.named("111/101/111")),
        *(no("1101/0101", f"width {width}") for width in range(2, 8)),
        no("1101/0101", "max-side 10", "dfs"),
    ]
    run = make_run(results / "runs" / "small", facts, [T, Piece.named("1110/1001")])
    assert main(["publish", run, "--out", str(results / "small")]) == 0
    return results


@pytest.fixture(params=["with the run", "alone"])
def results(original, tmp_path, request):
    shutil.copytree(original, tmp_path / "results")
    if request.param == "alone":
        shutil.rmtree(tmp_path / "results" / "runs")
    return tmp_path / "results"


@pytest.fixture
def holey(capsys):
    def run(*words, code=0):
        capsys.readouterr()
        returned = main([str(word) for word in words])
        out, err = capsys.readouterr()
        assert returned == code, out + err
        assert not (code and "Every certificate holds" in out)
        return err if code else out

    return run


def test_what_is_published_verifies_and_says_what_rests_on_a_search(results, holey):
    lines = [" ".join(line.split()) for line in holey("verify", results).splitlines()]
    assert {"1 solved", "3 impossible", "1 colouring"} <= set(lines)
    assert "2 refutations of a corner or a band (the rows along one wall)" in lines
    assert any("from one engine alone" in line for line in lines)
    assert lines[-1] == "Every certificate holds."


def test_a_published_folder_holds_each_fact_once_and_reports_as_its_run_does(original, holey):
    folder = original / "small"
    assert {path.name for path in (folder / "certificates").iterdir()} == {
        *(TILING, CORNER, BAND, COLOURING),
        "111-101-111.json",
    }
    assert not any(each.copies or each.evidence for each in read_facts(folder / "facts.parquet"))
    assert "a label" in (folder / "table.csv").read_text() and "1110/1001" in (folder / "table.md").read_text()
    assert places((folder / "index.html").read_text())["111/010"]["picture"]["kind"] == "tiling"
    keys = ("status", "height", "width", "minimal", "proof", "min_side_above", "max_side_above")
    run, published = (
        {row["piece"]: [row[key] for key in keys] for row in json.loads(holey("report", path, "--format", "json"))}
        for path in (original / "runs", folder)
    )
    # Only these two pieces differ, because publishing has written the certificates of their impossibility.
    assert [piece for piece in published if published[piece] != run[piece]] == ["11011", "110/010/001"]
    assert [(run[piece][0], published[piece][0]) for piece in ("11011", "110/010/001")] == [
        ("unknown", "impossible")
    ] * 2


def move_a_cell(record):
    record["copies"][0][0][1] += 1


def swap_two_cells(record):  # every cell is still covered once
    first, last = record["copies"][0], record["copies"][-1]
    first[0], last[-1] = last[-1], first[0]


def prune_a_branch(record):
    del max(record["evidence"]["steps"], key=len)[-2:]


def change_a_weight(record):
    record["evidence"]["weights"][0][0] += 1


DAMAGE = {
    "a moved cell": (TILING, move_a_cell),
    "swapped cells": (TILING, swap_two_cells),
    "a missing copy": (TILING, lambda record: record["copies"].pop()),
    "a copy twice": (TILING, lambda record: record["copies"].append(record["copies"][0])),
    "no copies": (TILING, lambda record: record.pop("copies")),
    "a wrong size": (TILING, lambda record: record.update(height=5)),
    "a fold that is no mirror image": (TILING, lambda record: record.update(question="fold 4")),
    "a wrong answer": (TILING, lambda record: record.update(answer="no")),
    "a wrong piece in a tiling": (TILING, lambda record: record.update(piece="111/100")),
    "a wrong piece in a corner": (CORNER, lambda record: record.update(piece="11101")),
    "a wrong piece in a band": (BAND, lambda record: record.update(piece="110/010/010")),
    "a wrong piece in a colouring": (COLOURING, lambda record: record.update(piece="111/100")),
    "a wrong piece in a theorem": ("111-101-111.json", lambda record: record.update(piece="111/101")),
    "a pruned branch of a corner": (CORNER, prune_a_branch),
    "a pruned branch of a band": (BAND, prune_a_branch),
    "a dropped last step": (CORNER, lambda record: record["evidence"]["steps"].pop()),
    "a state dropped from a band": (BAND, lambda record: record["evidence"]["states"].pop(0)),
    "a shallower corner": (CORNER, lambda record: record.update(question="corner 2")),
    "a changed weight": (COLOURING, change_a_weight),
    "no refutation": (CORNER, lambda record: record.pop("evidence")),
    "a newer format": (CORNER, lambda record: record.update(format=2)),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_fails(results, holey, damage):
    name, change = DAMAGE[damage]
    path = results / "small" / "certificates" / name
    record = json.loads(path.read_text())
    change(record)
    path.write_text(json.dumps(record))
    assert "NOT VERIFIED" in holey("verify", results, code=1)
    assert name in holey("verify", path, code=1)


@pytest.mark.parametrize("name", [f"certificates/{TILING}", f"certificates/{CORNER}", "facts.parquet"])
@pytest.mark.parametrize("content", [None, b"", b"{}", b"\xff\xfe\xfd", "half"])
def test_a_missing_or_unreadable_file_is_named(results, holey, name, content):
    path = results / "small" / name
    if content is None:
        path.unlink()
    else:
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2] if content == "half" else content)
    assert name in holey("verify", results, code=1)


def test_every_damaged_file_is_named(results, holey):
    for name in (TILING, BAND):
        (results / "small" / "certificates" / name).write_text("[")
    message = holey("verify", results, code=1)
    assert TILING in message and BAND in message


def test_a_damaged_list_of_claims_fails(results, holey):
    (results / "small" / "published.json").write_text('{"format": 1}')
    assert "published.json is damaged" in holey("verify", results, code=1)


def test_an_impossibility_without_a_certificate_is_never_passed_over(original, tmp_path, holey):
    assert 'a search says "no" to: 11011 110/010/001' in holey("verify", original / "runs")
    assert "11011 is called impossible, but has no certificate" in holey(
        "verify", original / "small" / "facts.parquet", code=1
    )
    hurried = holey("publish", original / "runs", "--out", tmp_path / "out", "--for", "0.000001s")
    assert "no certificate does: 11011 110/010/001" in hurried
    assert "2 open pieces that a search says" in holey("verify", tmp_path / "out")


def test_a_damaged_run_folder_fails(tmp_path, holey):
    run = make_run(tmp_path / "run", [no("1101/0101", "width 2")])
    before = set((tmp_path / "run" / "facts").iterdir())
    make_run(run, [no("1101/0101", "width 3")])
    (newest,) = set((tmp_path / "run" / "facts").iterdir()) - before
    newest.write_bytes(newest.read_bytes()[:-9])
    assert newest.name in holey("verify", run, code=1)


def test_facts_that_contradict_each_other_fail(results, holey):
    write_facts([no("111/010", "width 4")], results / "other.parquet")
    assert "contradiction about 111/010" in holey("verify", results, code=1)


def test_a_path_with_nothing_to_check_is_bad_input(tmp_path, holey):
    assert "does not exist" in holey("verify", tmp_path / "absent", code=2)
    (tmp_path / "report.json").write_text("[]")
    assert "holds none" in holey("verify", tmp_path, code=2)
    assert "--recheck" in holey("verify", tmp_path, "--for", "1s", code=2)


def test_a_file_past_the_limits_is_bad_input(tmp_path, holey):
    with open(tmp_path / "huge.json", "wb") as file:
        file.write(b" " * (17 << 20))
        file.truncate(3 << 30)
    (tmp_path / "dense.json").write_text('{"piece":"11","height":2,"width":2,"copies":[' + "[]," * 2_600_000 + "[]]}")
    assert "too large" in holey("verify", tmp_path / "huge.json", code=2)
    assert "too many values" in holey("verify", tmp_path / "dense.json", code=2)


def test_a_certificate_may_come_from_a_pipe_or_an_editor(tmp_path, holey, monkeypatch):
    text = json.dumps(to_json(fact("11/10", "rect 2x3")), indent=1)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    (tmp_path / "saved.txt").write_text(text, encoding="utf-16", newline="\r\n")
    assert "1 tiling\n" in holey("verify", "-") and "1 tiling\n" in holey("verify", tmp_path / "saved.txt")


def test_verifying_loads_no_engine_and_not_the_writer_of_refutations(original):
    script = "import sys; from holey_dist.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, "verify", original], capture_output=True, text=True)
    assert "Every certificate holds" in done.stdout
    banned = ("ray", "numba", "pysat", "holey_dist.engines", "holey_dist.pieces.theorems")
    assert set(banned).isdisjoint(done.stdout.split())


def test_publishing_again_adds_and_replaces_what_is_superseded(tmp_path, holey):
    tiled, out = fact("111/010", "rect 4x4"), tmp_path / "out"
    first = make_run(tmp_path / "a", [repeated(tiled, 1, 2), no("1101/0101", "width 2")])
    holey("publish", first, "--out", out)
    holey("publish", make_run(tmp_path / "b", [tiled]), "--out", out)
    assert set(load_facts(str(out))) == {tiled, no("1101/0101", "width 2")}
    holey("verify", out)


def test_nothing_false_is_published(tmp_path, holey):
    tiled = fact("111/010", "rect 4x4")
    for number, lie in enumerate([replace(tiled, piece=Piece.named("111/100")), no("11/10", "corner 4")]):
        holey("publish", make_run(tmp_path / str(number), [lie]), "--out", tmp_path / "out", code=1)
        assert not (tmp_path / "out").exists()
    assert "is a run folder" in holey("publish", tmp_path / "1", "--out", tmp_path / "1", code=2)


def test_a_certificate_is_not_replaced_by_a_tiling_in_the_folders_own_table(tmp_path, holey):
    first = fact("11/10", "rect 2x3")
    flipped = tuple(tuple(sorted((1 - r, c) for r, c in copy)) for copy in first.copies)
    counted = replace(first, question=Question.from_text("rect 2x3 count"), count=2, copies=flipped)
    holey("publish", make_run(tmp_path / "run", [first, counted]), "--out", tmp_path / "site")
    cited = (tmp_path / "site/certificates/11-10.json").read_bytes()
    holey("publish", tmp_path / "run", "--out", tmp_path / "site")
    assert (tmp_path / "site/certificates/11-10.json").read_bytes() == cited


def test_a_published_tiling_is_not_replaced_by_another_of_its_size(tmp_path, holey):
    first = fact("11", "rect 2x2", "dfs")
    turned = replace(first, copies=tuple(sorted(tuple((c, r) for r, c in copy) for copy in first.copies)))
    for number, tiling in enumerate([first, turned]):
        holey("publish", make_run(tmp_path / str(number), [tiling]), "--out", tmp_path / "out")
    assert knowledge_of(load_facts(str(tmp_path / "out")))[first.piece].best.copies == first.copies != turned.copies


def test_a_recheck_stores_its_second_opinions(results, holey):
    assert "one engine alone" not in holey("verify", results, "--recheck")
    for home in results.iterdir():
        known = knowledge_of(load_facts(str(home)))
        assert (known[OPEN].min_side_confirmed, known[OPEN].max_side_confirmed) == (7, 10)
        assert known[T].minimal_confirmed
    assert "min > 7" in (results / "small" / "table.md").read_text().replace("\\", "")
    assert "one engine alone" not in holey("verify", results)


def test_a_recheck_sweeps_a_width_that_can_be_filled_for_ever(tmp_path, holey):
    # The Y pentomino can fill a half strip of width 6 for ever, but tiles no rectangle of that width.
    run = make_run(tmp_path / "run", [no("1111/0100", "width 6")])
    assert "one engine alone" not in holey("verify", run, "--recheck")
    assert [(each.engine, str(each.question)) for each in load_facts(run)[1:]] == [("diagram", "side 6")]


@pytest.mark.parametrize("lie", ["width 3", "rect 2x3", "max-side 4", "corner 3", "band 2", "start 3x2"])
def test_a_recheck_exposes_a_false_bound(tmp_path, holey, lie):
    run = make_run(tmp_path / "run", [no("11/10", lie)])
    assert "contradiction about 11/10" in holey("verify", run, "--recheck", code=1)


def test_a_recheck_exposes_a_height_that_is_not_the_least(tmp_path, holey):
    tall = replace(repeated(fact("11/10", "rect 2x3", "sweep"), 3, 1), question=Question("width", (3,)))
    assert "contradiction" in holey("verify", make_run(tmp_path / "run", [tall]), "--recheck", code=1)


def test_a_recheck_that_runs_out_of_time_confirms_nothing(tmp_path, holey):
    run = make_run(tmp_path / "run", [no("1101/0101", "max-side 200")])
    assert "1 bound or least height from one engine alone" in holey("verify", run, "--recheck", "--for", "0.2s")


def test_the_worked_examples_in_the_manual_hold(tmp_path, holey):
    manual = (CHECKOUT / "docs" / "certificates.md").read_text(encoding="utf-8")
    examples = re.findall(r"```json\n(.*?)```", manual, re.DOTALL)
    assert len(examples) >= 9
    for example in examples:
        (tmp_path / "example.json").write_text(example)
        assert "Every certificate holds" in holey("verify", tmp_path / "example.json")


def test_a_report_refuses_a_refutation_of_another_piece(tmp_path, capsys):
    assert main(["solve", "11011", "--json"]) == 0
    forged = json.loads(capsys.readouterr().out) | {"piece": "11101"}
    (tmp_path / "forged.json").write_text(json.dumps(forged))
    assert main(["report", str(tmp_path / "forged.json")]) == 1
