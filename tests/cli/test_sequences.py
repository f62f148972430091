"""Counts and primes through the commands: their options, their second opinions and their exports."""

import csv
import json
import subprocess

import pytest

import holey_dist as holey
from holey_dist.campaign.job.config import load_config
from holey_dist.certificates.numbers import with_texts
from holey_dist.cli.main import main
from tests.support.pages import places


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, code=0, into=None):
        assert main(line.split()) == code
        said = capsys.readouterr()
        if into:
            (tmp_path / into).write_text(said.out)
        return said.err if code else said.out

    return run


def test_a_width_is_counted_as_text_as_json_and_as_a_b_file(run):
    text = run("solve domino --width 4 --count --terms 5")
    assert "Tilings: 1, 5, 11, 36, 95\n" in text and "a(n) = a(n-1) + 5*a(n-2) + a(n-3) - a(n-4) for n >= 5" in text
    assert "(1 - x^2) / (1 - x - 5*x^2 - x^3 + x^4)" in text
    record = json.loads(run("solve L3 --width 2 --count --json"))
    assert (record["terms"][:6], record["recurrence"], record["holds_from"]) == ([0, 0, 2, 0, 0, 4], [0, 0, 2], 4)
    assert run("solve domino --width 2 --count --terms 3 --bfile").split("\n")[1:] == ["1 1", "2 2", "3 3", ""]
    assert holey.solve("X", "width 3 count terms 2").terms == [0, 0]


def test_ten_thousand_terms_are_exact(run):
    last = json.loads(run("solve 1+11 --width 2 --count --terms 10000 --json"))["terms_text"][-1]
    terms = [1, 2, 7]  # OEIS A030186
    while len(terms) <= 10000:
        terms.append(3 * terms[-1] + terms[-2] - terms[-3])
    assert len(last) > 4300 and int(last) == terms[-1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--width 4 --count --terms 10001", "from 1 to 10000"),
        ("--width 300 --count", "from 1 to 256"),
        ("--rect 4x4 --count --terms 5", "goes with a width"),
        ("--width 4 --distinct", "--distinct goes with"),
        ("--width 4 --count --list", "can be listed"),
        ("--rect 4x4 --count --bfile", "--bfile goes with"),
        ("--rect 4x4 --symmetry half --distinct", "count either"),
        ("--width 4 --count --once", "not a question for"),
        ("--primes some", "not a whole number"),
    ],
)
def test_options_that_do_not_go_together(run, options, cause):
    assert cause in run(f"solve domino {options}", 2)


def test_a_job_asks_for_them_in_either_form(tmp_path):
    questions = "[{width: 4, count: true, terms: 9}, width 5 count terms 7, {primes: all}, rect 4x4 half count]"
    (tmp_path / "job.yaml").write_text(f"pieces: [11]\nquestions: {questions}")
    asked = load_config(str(tmp_path / "job.yaml")).questions
    assert list(map(str, asked)) == ["terms 4x9", "terms 5x7", "primes all", "rect 4x4 half count"]


@pytest.mark.parametrize(
    "question",
    [
        "--rect 6x40 --count",
        "--rect 6x40 --distinct",
        "--rect 6x40 --symmetry half --count",
        "--region 1111/1111/1110/1000 --count",
        "--scale 4 --count",
        "--width 6 --count --terms 300 --engine sweep",
        "--width 6 --count --terms 12",
    ],
)
def test_a_count_that_is_off_by_one_fails_a_recheck(run, tmp_path, question):
    record = json.loads(run(f"solve L3 {question} --json", into="true.json"))
    assert "from one method alone" in run("verify true.json")
    # Those two counts get no second opinion, since only a listing of the tilings could confirm them.
    if "6x40 --distinct" not in question and "half" not in question:
        assert "another method agrees" in run("verify true.json --recheck")
    if "terms" in record:
        record["terms"][-2] += 1
    else:
        record["count"] += 1
    # Update the text copies of the numbers to match, so that only the recheck can show the error.
    record = with_texts(record, ["terms", "count"])
    (tmp_path / "false.json").write_text(json.dumps(record))
    said = run("verify false.json --recheck", 1)
    assert "contradiction" in said or "not that of its generating function" in said


def test_a_sequence_is_compared_with_single_counts(run, tmp_path):
    run("solve L3 --width 4 --count --json", into="terms.json")
    record = json.loads(run("solve L3 --rect 6x4 --count --json"))
    (tmp_path / "one.json").write_text(json.dumps(record | {"count": 19}))
    assert "18 tilings of 4x6" in run("verify terms.json one.json", 1)


@pytest.mark.parametrize("damage", [{"primes": [[2, 3]]}, {"complete": False}, {"facts": "without the refutations"}])
def test_a_list_of_primes_must_follow_from_its_facts(run, tmp_path, damage):
    record = json.loads(run("solve L3 --primes all --json", into="true.json"))
    assert "Every certificate holds" in run("verify true.json")
    if "facts" in damage:
        damage = {"facts": [fact for fact in record["facts"] if fact["answer"] == "yes"]}
    (tmp_path / "false.json").write_text(json.dumps(record | damage))
    assert "does not follow" in run("verify false.json", 1)


def test_counts_and_primes_reach_every_export(run, tmp_path):
    (tmp_path / "in").mkdir()
    for name, question in {
        "primes": "--primes all",
        "terms": "--width 4 --count --terms 9",
        "count": "--rect 6x6 --count",
        "half": "--rect 6x6 --symmetry half --count",
    }.items():
        run(f"solve L3 {question} --json", into=f"in/{name}.json")
    run("publish in --out site")
    run("verify site --recheck")
    (row,) = csv.DictReader(run("report site --format csv").splitlines())
    (loaded,) = holey.load("site").to_pylist()
    for record in (row, loaded):
        assert (record["primes"], json.loads(record["counts"])) == ("2x3, 5x9", {"6x6": 162})
        assert json.loads(record["sequences"])["4"]["terms"] == [0, 0, 4, 0, 0, 18, 0, 0, 88]
        assert list(json.loads(record["other_counts"])) == ["rect 6x6 half count"]
    assert loaded["primes_complete"] and loaded["counts_confirmed"] and loaded["primes_within"] is None
    assert json.loads(run("report site --format json"))[0]["counts"] == {"6x6": 162}
    for format in ("table", "markdown", "latex", "html"):
        text = run(f"report site --format {format}")
        text += str(places(text)) if format == "html" else ""
        assert "0, 0, 4, 0, 0, 18" in text and "162" in text and "Prime rectangles" in text
    assert "P prime, + tiles" in text and "its area is a multiple of 3" in text


@pytest.mark.browser
def test_a_long_count_fits_its_latex_page(run, tmp_path):
    record = {"piece": "11", "question": "rect 200x200 count", "answer": "yes", "count": 7**6000}
    # Running any command raises Python's limit on the digits of an integer, which `json.dumps` needs below.
    run("report --help")
    (tmp_path / "long.json").write_text(json.dumps(record))
    run("solve L3 --width 9 --count --terms 50 --json", into="terms.json")
    run("report long.json terms.json --output long.tex")
    log = subprocess.run(["pdflatex", "-halt-on-error", "long.tex"], capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in log
