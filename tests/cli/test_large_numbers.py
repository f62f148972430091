"""Counts stay exact when other programs handle them, and keep within the limits of the OEIS and of spreadsheets."""

import csv
import io
import json
from decimal import Decimal
from pathlib import Path

import pytest

import holey_dist
from holey_dist.report.series import cell_text

DOMINOES_12X13 = 1412218550274852671


def as_node_prints(number):
    """The number as JavaScript or jq 1.6 would print it.

    Both hold the number as a double, and print the fewest digits that identify that double. Below 10^21, they pad those
    digits with zeros instead of using an exponent.
    """
    if abs(number) >= 10**308:
        return None
    return int(Decimal(repr(float(number)))) if abs(number) < 10**21 else float(number)


def rounded(text, printed=as_node_prints):
    return json.dumps(json.loads(text, parse_int=lambda digits: printed(int(digits))))


def as_of_last_release(text):
    return json.dumps({key: value for key, value in json.loads(text).items() if not key.endswith("_text")})


def reported(holey, text):
    Path("answer.json").write_text(text)
    return json.loads(holey("report answer.json --format json"))[0]


def test_a_count_survives_a_program_that_rounds_it(holey):
    text = holey("solve domino --rect 12x13 --count --json")
    assert (json.loads(text)["count"], json.loads(text)["count_text"]) == (DOMINOES_12X13, str(DOMINOES_12X13))
    assert json.loads(rounded(text))["count"] != DOMINOES_12X13
    row = reported(holey, rounded(text))
    assert (row["counts"], row["counts_text"]) == ({"12x13": DOMINOES_12X13}, {"12x13": str(DOMINOES_12X13)})
    assert str(DOMINOES_12X13) in holey_dist.load("answer.json").to_pylist()[0]["counts"]
    assert "count_text" not in holey("solve domino --rect 4x4 --count --json")


@pytest.mark.parametrize("printed", [as_node_prints, lambda number: int(float(number))])
def test_a_rounded_count_of_the_last_release_is_no_fact(holey, printed):
    old = as_of_last_release(holey("solve domino --rect 12x13 --count --json"))
    assert reported(holey, old)["counts"] == {"12x13": DOMINOES_12X13}
    Path("answer.json").write_text(rounded(old, printed))
    with pytest.raises((holey_dist.BadInput, holey_dist.Failure), match="may have been rounded"):
        holey_dist.load("answer.json")


def test_a_count_and_its_text_must_agree(holey):
    record = json.loads(holey("solve domino --rect 12x13 --count --json"))
    for change in ({"count": 7}, {"count": DOMINOES_12X13 + 1}, {"count_text": "many"}, {"count_text": ["1"]}):
        Path("answer.json").write_text(json.dumps(record | change))
        with pytest.raises((holey_dist.BadInput, holey_dist.Failure), match="'count_text' is not"):
            holey_dist.load("answer.json")


@pytest.mark.parametrize("options", ["--terms 1600", "--terms 85 --engine sweep"])  # with a recurrence, and without
def test_terms_survive_a_program_that_rounds_them(holey, options):
    text = holey(f"solve domino --width 2 --count {options} --json")
    terms = json.loads(text)["terms"]
    for intact in (rounded(text), as_of_last_release(text)):
        sequence = reported(holey, intact)["sequences"]["2"]
        assert sequence["terms"] == terms and sequence["terms_text"] == list(map(str, terms))
    Path("answer.json").write_text(rounded(as_of_last_release(text)))
    with pytest.raises((holey_dist.BadInput, holey_dist.Failure), match="rounded|whole numbers"):
        holey_dist.load("answer.json")


def test_a_b_file_begins_at_its_offset(holey):
    line = "solve domino --width 4 --count --terms 3 --bfile"
    assert holey(f"{line} --offset 0").splitlines()[1:] == ["0 1", "1 1", "2 5", "3 11"]
    assert holey(f"{line} --offset 2").splitlines()[1:] == ["2 5", "3 11"]
    assert "--offset" in holey(f"{line} --offset 4", 2)
    assert "--offset" in holey("solve domino --offset 0", 2)


def test_a_b_file_ends_before_a_term_that_is_too_long(holey):
    lines = holey("solve domino --width 2 --count --terms 5000 --bfile").splitlines()[1:]
    terms = [int(line.split()[1]) for line in lines]
    assert len(str(terms[-1])) == 1000 < len(str(terms[-1] + terms[-2]))  # these are the Fibonacci numbers


@pytest.mark.parametrize("form", ["csv", "plain-csv"])
def test_a_long_sequence_fits_a_cell(holey, form):
    Path("answer.json").write_text(text := holey("solve domino --width 2 --count --terms 1500 --json"))
    (row,) = csv.DictReader(io.StringIO(holey(f"report answer.json --format {form}")))
    sequence = json.loads(row["sequences"])["2"]
    assert len(row["sequences"]) <= 32_767 and sequence["recurrence"] == [1, 1]
    assert sequence["terms"] == json.loads(text)["terms"][: 1500 - sequence["terms_left_out"]] != []


def test_a_cell_that_cannot_be_shortened_says_so():
    assert json.loads(cell_text("counts", {f"9x{side}": 10**400 for side in range(100)})) == {"left_out": 100}
