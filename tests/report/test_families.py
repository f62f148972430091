"""The OEIS b-file of a family of classes, and how a report marks a class of which it has only a part."""

import csv
import io
import json
from dataclasses import replace

import pytest

import holey_dist
from holey_dist.campaign.config import Config
from holey_dist.campaign.loop.executor import ThisProcess
from holey_dist.pieces.classes import members
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.shard import Shard
from holey_dist.questions.question import Question
from tests.support.inline import search
from tests.support.sieves import sieve_into

BFILE = "--class n,0 --format bfile"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    jobs = {
        "small": Config("small", tuple(piece for n in (1, 2, 3) for piece in members(n, 0))),
        "four": Config("four", tuple(members(4, 0))),
        "part": Config("part", tuple(members(4, 0)[1:])),
        "open": Config("open", tuple(members(4, 0)), questions=(Question("rect", (2, 4)),)),
        "five": Config("five", (Piece.named("11111"),)),
        "pairs": Config("pairs", (*members(2, 1), *members(2, 2))),
    }
    for name, job in jobs.items():
        search(folder / name, job, ThisProcess())
    return lambda names: " ".join(str(folder / name) for name in names.split())


def test_the_terms_are_those_of_the_oeis(holey, runs):
    """A126138 begins 1, 1, 2, 4. Of the five tetrominoes, only the skew one tiles no rectangle."""
    assert holey(f"report {runs('small four five pairs')} {BFILE}") == "1 1\n2 1\n3 2\n4 4\n"
    assert holey(f"report {runs('small four')} {BFILE} --only impossible") == "1 0\n2 0\n3 0\n4 1\n"
    assert holey(f"report {runs('small pairs')} --class 2,k --format bfile") == "0 1\n1 2\n2 2\n"


@pytest.mark.parametrize(("fourth", "cause"), [("part", "is not whole"), ("open", "is not settled")])
def test_a_class_that_is_not_exact_ends_the_file(holey, runs, fourth, cause):
    assert holey(f"report {runs(f'small {fourth} five')} {BFILE}") == "1 1\n2 1\n3 2\n"
    assert f"(4,0), {cause}" in holey(f"report {runs(fourth)} {BFILE}", code=2)


@pytest.mark.parametrize("options", ["", "--class 4,0", "--class n,0 --only unknown"])
def test_a_b_file_needs_a_family_and_a_status(holey, runs, options):
    assert "a b-file" in holey(f"report {runs('small')} --format bfile {options}", code=2)


def test_a_sieved_class_counts_once_all_its_shards_are_there(holey):
    for index in (1, 2):
        job = Config("job", (), sieves=(LargeClass.numbered(4, 0),), shard=Shard(index, 2))
        sieve_into(f"part-{index}", job, ThisProcess())
    assert "(4,0), is not whole" in holey(f"report part-1 {BFILE}", code=2)
    assert "(4,0), is not settled" in holey(f"report part-1 part-2 {BFILE}", code=2)
    for index in (1, 2):
        search(f"part-{index}", replace(job, shard=Shard(index, 2)), ThisProcess())
    assert holey(f"report part-1 part-2 {BFILE}") == "4 4\n"
    assert holey(f"report part-1 part-2 {BFILE} --only impossible") == "4 1\n"


def test_rows_say_whether_their_class_is_whole(holey, runs):
    paths = runs("small part")
    expected = [True] * 4 + [False] * 4
    assert holey_dist.load(*paths.split())["whole_class"].to_pylist() == expected
    assert [row["whole_class"] for row in json.loads(holey(f"report {paths} --format json"))] == expected
    solved = csv.DictReader(io.StringIO(holey(f"report {runs('four')} --only solved --format csv")))
    assert [row["whole_class"] for row in solved] == ["false"] * 4
