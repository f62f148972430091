"""A job in shards: the parts are disjoint, they merge into the whole, and a missing part is named."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from holey_dist import load
from holey_dist.campaign.config import Config
from holey_dist.campaign.job.config import load_config
from holey_dist.campaign.job.sharding import own_part
from holey_dist.campaign.loop.executor import ThisProcess
from holey_dist.campaign.run.ownership import usual_folder
from holey_dist.errors import BadInput
from holey_dist.pieces.classes import members
from holey_dist.pieces.shard import Shard
from holey_dist.questions.question import Question
from holey_dist.storage.shards import JobShard, missing_in_words
from tests.support.inline import search

PIECES = members(3, 2)
MISSING = "These totals cover only a part of the job"


def job_of(text):
    Path("job.yaml").write_text(text)
    return load_config("job.yaml")


def run_shard(job, index, count, folder=None):
    config = replace(job, shard=Shard(index, count))
    search(folder or usual_folder(config), config, ThisProcess())
    return folder or usual_folder(config)


def tasks(config):
    """Count the job's pairs of a piece and a question. The question is None if the planner chooses the questions."""
    return Counter((piece, question) for piece in config.pieces for question in config.asked(piece) or [None])


@given(pieces=st.integers(1, 11), questions=st.integers(0, 5), pairs=st.booleans(), count=st.integers(1, 30))
def test_every_task_is_in_exactly_one_shard(pieces, questions, pairs, count):
    widths = tuple(Question("width", (width,)) for width in range(1, questions + 1))
    partners = {
        piece: tuple(Question("compatible", shape=other.name) for other in PIECES[:place])
        for place, piece in enumerate(PIECES[:pieces] if pairs else ())
    }
    job = Config("job", tuple(PIECES[:pieces]), questions=widths, pairs=partners)
    parts = [own_part(replace(job, shard=Shard(index, count))) for index in range(1, count + 1)]
    assert sum(map(tasks, parts), Counter()) == tasks(job)
    if pieces >= count:
        assert {len(part.pieces) for part in parts} <= {pieces // count, pieces // count + 1}
    elif not pairs and pieces * questions >= count:
        assert all(part.pieces for part in parts)


def test_the_pieces_are_dealt_in_the_order_of_the_job():
    part = own_part(Config("job", tuple(PIECES), shard=Shard(2, 4)))
    assert part.pieces == (PIECES[1], PIECES[5], PIECES[9])


@pytest.mark.parametrize(
    ("text", "cause"),
    [("0/8", "from 1 to 8"), ("9/8", "from 1 to 8"), ("1/0", "number of shards"), ("3", "such as 2/8")],
)
def test_what_is_no_shard_is_refused(holey, text, cause):
    assert cause in holey(f"run paper --shard {text}", code=2)
    with pytest.raises(BadInput, match=f"line 2: .*{cause}"):
        job_of(f"pieces: [11]\nshard: {text}")


@pytest.mark.parametrize(
    "text",
    [
        "classes: [[3, 1], [4, 0]]\nrecheck: 0%",
        "boxes: [[4, 4x4]]\nquestions: [plane]",
        "pieces: [L3]\nquestions: [rect 2x3 count, rect 4x6 count, rect 6x6 count]",
    ],
    ids=["classes", "census", "one piece"],
)
def test_the_shards_merge_into_the_whole(holey, text):
    job = job_of(text)
    first, second, third = (run_shard(job, index, 3) for index in (1, 2, 3))
    assert f"{MISSING} job: shard 2/3 is missing." in " ".join(holey(f"report {first} {third}").split())
    assert "shards 1/3, 3/3 are missing" in holey(f"report {second} --format html")
    assert b"shards 1/3, 3/3 are missing" in load(second).schema.metadata[b"holey.missing"]
    assert "shards 1/3, 3/3 are missing" in " ".join(holey(f"status {second}").split())

    assert "shards 2/3, 3/3 are missing" in holey(f"publish {first} --out published")
    assert "shard 3/3 is missing" in holey(f"publish {second} --out published")
    assert MISSING in Path("published/table.md").read_text() and MISSING in holey("report published")
    assert MISSING not in holey(f"publish {third} --out published") + Path("published/table.md").read_text()

    search("whole", job, ThisProcess())
    whole, merged, published = (holey(f"report {path}") for path in ("whole", "results/runs/job-shards", "published"))
    # Which proof is found first depends on the clock, so the tables of single pieces may differ.
    assert whole.split("\n\n")[0] == merged.split("\n\n")[0] == published.split("\n\n")[0]
    assert merged.partition("Counts")[2] == whole.partition("Counts")[2]
    assert MISSING not in merged + published + holey(f"report {first} whole")


def test_the_shards_of_two_jobs_do_not_make_one_whole(holey):
    first = run_shard(job_of("pieces: [11, 101]"), 1, 2, "first")
    second = run_shard(job_of("pieces: [111, 1001]"), 2, 2, "second")
    report = " ".join(holey(f"report {first} {second}").split())
    assert "shard 1/2 is missing" in report and "shard 2/2 is missing" in report


def test_of_two_splits_the_one_with_less_work_left_is_named():
    held = [JobShard("digest", "job", Shard.parse(text), is_dealt=True) for text in ("1/2", "2/4")]
    assert missing_in_words(held).endswith("shard 4/4 is missing.")


def test_an_empty_shard_counts_as_present(holey):
    job_of("pieces: [101]\nshard: 1/2")
    assert "Shard 1/2 of the job is finished" in holey("run job.yaml")
    assert "shard 2/2 is" in " ".join(holey("report results/runs").split())
    assert "results/runs/job-shards/2-of-2" in holey("run job.yaml --shard 2/2")
    assert MISSING not in holey("report results/runs")


def test_a_folder_keeps_to_its_shard(holey):
    job = job_of("pieces: [11, 101, 1001]")
    run_shard(job, 1, 2, "part")
    search("whole", job, ThisProcess())
    before = Path("part/manifest.json").read_bytes()
    assert "holds shard 1/2, and this run is shard 2/2" in holey("run job.yaml --shard 2/2 --out part", code=2)
    assert "holds shard 1/2, and this run is shard 1/3" in holey("run job.yaml --shard 1/3 --out part", code=2)
    assert "holds shard 1/2, and this run is a whole job" in holey("run job.yaml --out part", code=2)
    assert "holds a whole job, and this run is shard 1/2" in holey("run job.yaml --shard 1/2 --out whole", code=2)
    job_of("pieces: [10001, 11, 101, 1001]")
    assert "now belongs to another shard" in holey("run job.yaml --shard 1/2 --out part", code=2)
    assert Path("part/manifest.json").read_bytes() == before
    run_shard(job_of("pieces: [11, 101, 1001, 10001, 100001]"), 1, 2, "part")
    assert "100001" in holey("report part")
