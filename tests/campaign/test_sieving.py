"""Jobs with sieved classes: their runs, their shards and their totals, and how those totals are checked."""

import json
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest

import holey_dist
from holey_dist.bounds.sieve import sieves_in
from holey_dist.campaign.config import Config
from holey_dist.campaign.job.config import load_config
from holey_dist.campaign.loop.executor import ThisProcess
from holey_dist.certificates.check import check_fact
from holey_dist.certificates.sieve import sieve_evidence
from holey_dist.cli.main import main
from holey_dist.engines.refute.instant.facts import theorem_fact
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.shard import Shard
from holey_dist.publishing.sieve_sample import SAMPLE, sample_of
from holey_dist.questions.kinds.sieve import sieve_of
from holey_dist.report.entries import entries_of
from holey_dist.report.page import account
from holey_dist.report.sheets import summary
from holey_dist.storage.reader import load
from tests.publishing.test_verify import make_run
from tests.support.inline import Inline
from tests.support.paths import CHECKOUT
from tests.support.samples import fact
from tests.support.sieves import first_sieve, sieve_facts, sieve_into
from tests.support.watching import Command

OCTOMINOES = LargeClass.numbered(8, 0)
JOB = Config("test", (), sieves=(OCTOMINOES, LargeClass.numbered(5, 1)))
PUBLISHED = {"(5,1)": 68, "(8,0)": 369, "all": 437}  # OEIS A381030 and A000105
CROSS = Piece.named("00100/11111/00100/00100")  # an octomino that is sieved
BLOCK = Piece.named("1111/1111")


def totals(*paths):
    """The rows of the summary, by their first column."""
    sheet = summary(entries_of(load(*map(str, paths))))
    return {row[0]: dict(zip(sheet.header, row, strict=True)) for row in sheet.rows}


def pieces_by_class(*paths):
    return {name: row["pieces"] for name, row in totals(*paths).items()}


def config_of(tmp_path, text):
    (tmp_path / "job.yaml").write_text(text)
    return load_config(str(tmp_path / "job.yaml"))


def without_survivor(piece):
    """The facts of the octominoes' sieve, falsified so that they refute this survivor."""
    sieve = first_sieve(8, 0)
    return [
        replace(one, evidence=sieve_evidence(sieve.pieces_of[part], map(str, sieve.survivors_of[part] - {piece})))
        for part, one in enumerate(sieve_facts(8, 0), 1)
    ]


@pytest.mark.parametrize(
    ("text", "listed", "sieved"),
    [
        ("classes: [[4, 0], [11, 0], [18, 0], [9, 2]]", 5, [(11, 0), (18, 0), (9, 2)]),
        ("classes: [[4, 0], [1, 0]]\nsieve: true", 1, [(4, 0)]),
        ("classes: [11, 0]\nlabels: {11111/11111/10000: open}", 1, [(11, 0)]),
    ],
)
def test_a_job_sieves_its_large_classes_and_lists_the_others(tmp_path, text, listed, sieved):
    config = config_of(tmp_path, text)
    assert (len(config.pieces), [one.numbers for one in config.sieves]) == (listed, sieved)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("classes: [[25, 0]]", "too large to sieve"),
        ("classes: [[8, 7]]", "too large to sieve"),
        ("classes: [[16, 0]]\nsieve: false", "too large to list"),
        ("classes: [[16, 0]]\none_sided: true", "too large to list"),
        ("classes: [[4, 0]]\nsieve: true\nquestions: [plane]", "neither 'questions' nor 'one_sided'"),
    ],
)
def test_a_class_that_cannot_be_sieved_is_refused(tmp_path, text, cause):
    with pytest.raises(BadInput, match=cause):
        config_of(tmp_path, text)


def test_a_sieve_that_is_stopped_and_loses_tasks_counts_each_piece_once(tmp_path):
    turns = count()
    sieve_into(tmp_path, JOB, Inline(faults=0.2), stopped=lambda: next(turns) >= 40)
    assert "part of (8,0)" in totals(tmp_path)
    sieving, survivors = sieve_into(tmp_path, JOB, Inline(1, faults=0.2))
    assert sieving.finished and pieces_by_class(tmp_path) == PUBLISHED
    assert set(survivors) == first_sieve(8, 0).survivors | first_sieve(5, 1).survivors


KILLED = """import sys
from tests.campaign.test_sieving import JOB, Inline, sieve_into
from tests.support.victim import at_step, die
at_step(int(sys.argv[2]), die)
sieve_into(sys.argv[1], JOB, Inline())"""


def test_a_driver_that_is_killed_within_a_checkpoint_leaves_the_count_whole(tmp_path):
    killed = subprocess.run([sys.executable, "-c", KILLED, str(tmp_path), "400"], cwd=CHECKOUT, capture_output=True)
    assert killed.returncode == -signal.SIGKILL, killed.stderr
    assert 0 < pieces_by_class(tmp_path)["all"] < PUBLISHED["all"]
    sieve_into(tmp_path, JOB, Inline(hurried=False))
    assert pieces_by_class(tmp_path) == PUBLISHED


@pytest.mark.slow
def test_a_run_on_ray_is_killed_and_resumes_with_the_published_count(tmp_path):
    def parts_done():
        with suppress(BadInput, Failure):
            return sum(len(sieve.facts_of) for sieve in sieves_in(load(str(tmp_path / "run")).knowledge_of))
        return 0

    (tmp_path / "job.yaml").write_text("classes: [[15, 0]]")
    eager = "from holey_dist.campaign.loop import scheduler; scheduler.CHECKPOINT_SECONDS = 0.1"
    program = f"import sys; {eager}; from holey_dist.cli.main import main; sys.exit(main())"
    words = [sys.executable, "-c", program, "run", tmp_path / "job.yaml", "--out", tmp_path / "run", "--workers", 1]
    first = Command(words, tmp_path)
    first.until(parts_done)
    family = first.process.children(recursive=True)
    for process in [first.process, *family]:
        with suppress(Exception):  # a child may have ended with its parent
            process.kill()
    first.finish(-signal.SIGKILL)
    assert list(totals(tmp_path / "run")) == ["part of (15,0)"]
    second = Command(words, tmp_path)
    second.until(lambda: totals(tmp_path / "run").get("(15,0)", {}).get("solved"))
    second.process.send_signal(signal.SIGINT)
    second.finish(128 + signal.SIGINT)
    assert pieces_by_class(tmp_path / "run") == {"(15,0)": 3_426_576}


@pytest.mark.parametrize("shards", [["1/3", "2/3", "3/3"], ["1/2", "2/4", "4/4", "2/4"]])
def test_shards_plan_their_own_survivors_and_merge_into_the_whole(tmp_path, shards):
    folders, planned = [], {}
    for number, text in enumerate(shards):
        folders.append(tmp_path / str(number))
        _, planned[text] = sieve_into(folders[-1], replace(JOB, shard=Shard.parse(text)), Inline(hurried=False))
    everyone = [piece for pieces in planned.values() for piece in pieces]
    assert len(everyone) == len(set(everyone)) == len(first_sieve(8, 0).survivors | first_sieve(5, 1).survivors)
    assert pieces_by_class(*folders) == PUBLISHED and not load(*map(str, folders)).missing
    assert "missing" in load(*map(str, folders[1:])).missing
    assert list(totals(*folders[1:])) == ["part of (5,1)", "part of (8,0)", "all"]
    assert "The sieve of class (8,0) is incomplete" in summary(entries_of(load(*map(str, folders[1:])))).notes[0]


def test_known_facts_spare_the_sieve_and_bring_only_what_survives(tmp_path):
    known = [*sieve_facts(8, 0), *sieve_facts(5, 1), fact(BLOCK.name, "rect 2x4"), theorem_fact(CROSS)]
    sieving, _ = sieve_into(tmp_path, JOB, Inline(), known=known)
    assert sieving.tasks_done == 0 and pieces_by_class(tmp_path) == PUBLISHED
    assert totals(tmp_path)["(8,0)"]["solved"] == 1 and CROSS not in load(str(tmp_path)).knowledge_of


def test_a_sieved_piece_is_counted_apart_unless_it_has_a_row(tmp_path):
    sieve = first_sieve(8, 0)
    row = totals(make_run(tmp_path / "sieve", sieve_facts(8, 0)))["(8,0)"]
    assert (row["impossible"], row["unknown"], row["sieved"]) == (0, len(sieve.survivors), sieve.refuted)
    named = make_run(tmp_path / "named", [theorem_fact(CROSS)])
    row = totals(tmp_path)["(8,0)"]
    assert (row["pieces"], row["impossible"], row["sieved"]) == (369, 1, sieve.refuted - 1)
    # If the part of the sieve that holds the piece is missing, the piece's row must not reduce the number of sieved
    # pieces.
    own_part = OCTOMINOES.part_of(CROSS)
    others = make_run(tmp_path / "others", [one for one in sieve_facts(8, 0) if one.question != sieve_of(own_part)])
    assert totals(others, named)["part of (8,0)"]["pieces"] == 369 - sieve.pieces_of[own_part] + 1


def test_a_sieved_piece_in_ten_parts_is_counted_once(tmp_path):
    subject, piece = LargeClass.numbered(10, 3), Piece.named("0101010/1010101/0101010")
    own_part = sieve_of(subject.part_of(piece))
    record = replace(sieve_facts(8, 0)[0], piece=subject, question=own_part, evidence=sieve_evidence(100, []))
    rows = totals(make_run(tmp_path / "run", [record, theorem_fact(piece)]))
    assert {name: (row["pieces"], row["sieved"]) for name, row in rows.items()} == {"part of (10,3)": (100, 99)}


def test_an_answer_that_settles_nothing_leaves_a_piece_sieved(holey, tmp_path):
    before = totals(make_run(tmp_path / "sieve", sieve_facts(8, 0)))
    make_run(tmp_path / "board", [fact(CROSS.name, "rect 8x8")])
    assert totals("sieve", "board") == before
    rows = {row["piece"]: row for row in holey_dist.load("sieve", "board").to_pylist()}
    assert (rows[CROSS.name]["status"], rows[CROSS.name]["min_side_above"]) == ("sieved", None)
    assert rows["class (8,0)"]["sieved"] == before["(8,0)"]["sieved"]
    entry = next(entry for entry in entries_of(load("sieve", "board")) if entry.piece == CROSS)
    assert account.status(entry) == "sieved" and "tiles no rectangle" in account.verdict(entry)
    assert CROSS.name in holey("report sieve board --format html")


def test_a_listing_calls_a_piece_sieved_only_if_the_sieve_refutes_it(holey, tmp_path):
    make_run(tmp_path / "run", [*sieve_facts(8, 0), fact(CROSS.name, "rect 8x8")])
    holey("publish run --out site")
    assert "so it is open" not in holey("publish run --out site")
    path = tmp_path / "site" / "published.json"
    listing = json.loads(path.read_text())
    assert listing["claims"][CROSS.name]["status"] == "sieved"
    assert listing["claims"][BLOCK.name]["status"] == "unknown"
    assert load("site").facts and not load("site", without=["sieve"]).problems
    listing["claims"][BLOCK.name]["status"] = "sieved"
    path.write_text(json.dumps(listing))
    with pytest.raises(Failure, match="published as sieved, but no sieve there refutes it"):
        load("site")


def test_status_and_a_report_of_impossible_pieces_mention_the_sieve(holey, tmp_path, capsys):
    holey(f"publish {make_run(tmp_path / 'run', sieve_facts(8, 0))} --out site")
    for path in ("run", "site"):
        shown = holey(f"status {path} --piece {CROSS}")
        assert "The sieve of class (8,0)" in shown and f"holey solve {CROSS}" in shown
        assert "sieved" not in holey(f"status {path} --piece {BLOCK}")
    assert main(["report", "site", "--only", "impossible"]) == 0
    assert f"sieved pieces ({first_sieve(8, 0).refuted})" in capsys.readouterr().err


def test_every_format_and_a_published_folder_keep_the_totals(holey):
    refuted = first_sieve(8, 0).refuted
    again = [replace(one, seconds=9.0) for one in sieve_facts(8, 0)]
    make_run(Path("one").absolute(), sieve_facts(8, 0)[:9])
    make_run(Path("two").absolute(), again[5:])
    holey("publish one --out site")
    assert "part of (8,0)" in Path("site/table.md").read_text()
    assert f"{refuted} sieved" in holey("publish two --out site --archive")
    assert len(load("site").facts) == len(OCTOMINOES.parts) and totals("site") == totals("one", "two")
    for format in ("table", "markdown", "latex", "html"):
        text = holey(f"report site --format {format}")
        assert "sieved" in text and str(refuted) in text and "part of (8,0)" not in text, format
    rows = holey_dist.load("site").to_pylist()
    assert [(row["piece"], row["sieved"], row["sieve_complete"]) for row in rows if row["status"] == "sieved"] == [
        ("class (8,0)", refuted, True)
    ]
    assert len(rows) == 1 + 369 - refuted
    assert all(row["status"] == "unknown" for row in json.loads(holey("report site --only unknown --format json")))


def test_verify_certifies_a_sample_and_a_recheck_confirms_the_whole(holey, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    refuted = first_sieve(8, 0).refuted
    holey(f"publish {make_run(tmp_path / 'run', sieve_facts(8, 0))} --out site")
    printed = holey("verify site")
    assert f"{SAMPLE} sieved pieces, as a sample" in printed and f"{refuted} sieved pieces from one method" in printed
    assert f"{refuted} sieved pieces that another method" in holey("verify site --recheck")
    assert "A second method has confirmed the whole sieve of class (8,0)" in Path("site/table.md").read_text()
    assert totals_without("site", "bitsieve") == 369 and totals_without("run", "bitsieve") == 0


def test_a_recheck_counts_the_parts_that_the_results_hold(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    run = make_run(tmp_path / "run", sieve_facts(8, 0)[:3])
    assert main(["verify", str(run), "--recheck"]) == 0
    progress = capsys.readouterr().err
    assert " of 3 parts sieved again" in progress and "unknown" not in progress


def totals_without(path, method):
    return sum(sieve.pieces for sieve in sieves_in(load(path, without=[method]).knowledge_of))


def test_a_job_of_second_opinions_confirms_its_sieves(tmp_path):
    sieve_into(tmp_path, JOB, ThisProcess())
    sieve_into(tmp_path, replace(JOB, recheck=1.0), ThisProcess())
    assert [sieve.is_all_confirmed for sieve in sieves_in(load(str(tmp_path)).knowledge_of)] == [True, True]


def test_the_sample_is_seeded_and_keeps_to_what_is_sieved():
    sieve = first_sieve(5, 1)
    assert sample_of(sieve) == sample_of(first_sieve(5, 1))
    assert len(set(sample_of(sieve))) == SAMPLE and all(map(sieve.refutes, sample_of(sieve)))


def test_a_false_sieve_is_found_out(holey, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    make_run(tmp_path / "false", without_survivor(BLOCK))
    make_run(tmp_path / "tiling", [fact(BLOCK.name, "rect 2x4")])
    assert f"contradiction about {BLOCK}" in holey("report false tiling", code=1)
    assert "yes" in holey(f"solve {BLOCK} --known false")
    with monkeypatch.context() as patch, pytest.raises(Failure, match=f"the second method does not refute {BLOCK}"):
        # Turn off the random sample, which would find the piece before the second method does.
        patch.setattr("holey_dist.publishing.sieve_sample.DRAWS", 0)
        holey_dist.verify("false", recheck=True)
    assert BLOCK in sieves_in(load("false").knowledge_of)[0].survivors
    # If a false sieve has no survivors at all, the random sample catches it without a recheck.
    make_run(tmp_path / "empty", [replace(one, evidence=sieve_evidence(9, [])) for one in sieve_facts(4, 0)])
    with pytest.raises(Failure, match="but it tiles"):
        holey_dist.verify("empty")
    make_run(tmp_path / "true", sieve_facts(4, 0))
    assert "contradiction about part" in holey("report true empty", code=1)


@pytest.mark.parametrize(
    "evidence",
    [None, "{}", sieve_evidence(-1, []), sieve_evidence(0, [BLOCK.name]), sieve_evidence(5, ["11", "x"])]
    + [sieve_evidence(5, [name]) for name in ("11", "11110/00001/11100", "1111111/1000000 one-sided")],
)
def test_a_malformed_record_of_a_part_is_refused(evidence):
    with pytest.raises(Failure):
        check_fact(replace(sieve_facts(8, 0)[0], evidence=evidence))
