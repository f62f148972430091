"""Every command reads a path in the same way, and no unknown kind of fact, field or column becomes a claim."""

import json

import pyarrow.parquet as pq
import pytest

import holey_dist
from holey_dist.certificates.file import from_json, to_json
from holey_dist.cli.main import main
from holey_dist.storage.fact_table import to_table
from tests.publishing.test_verify import make_run
from tests.support.samples import fact, repeated, write_facts

# This record falsely claims that the least height of the width 3 is 4. The true least height is 2.
TALL = to_json(repeated(fact("11/10", "rect 2x3", "sweep"), 2, 1)) | {"question": "width 3"}
NO = {"piece": "11/10", "answer": "no"}
REFUSED = {
    "evidence that no checker takes": TALL | {"evidence": {"note": "a remark"}},
    "empty evidence": TALL | {"evidence": {}},
    "a theorem about other pieces": TALL | {"question": "any", "evidence": {"theorem": "two cells"}},
    "an impossibility with no evidence": NO | {"question": "any"},
    "a colouring with no evidence": NO | {"question": "colouring"},
    "a refutation of another kind of question": NO | {"question": "rect 2x3", "evidence": {"steps": [[0]]}},
    "a colouring that excludes nothing": NO | {"question": "rect 2x3", "evidence": {"modulus": 2, "weights": [[0]]}},
    "a count that was not asked for": TALL | {"count": 7},
    "a tiling with no copies": NO | {"question": "rect 2x3", "answer": "yes"},
}


def commands(path, tmp_path):
    (tmp_path / "job.yaml").write_text("pieces: [11/10]\nquestions: [rect 1x1]")
    return [
        ["verify", str(path)],
        ["report", str(path)],
        ["publish", str(path), "--out", str(tmp_path / "out")],
        ["run", str(tmp_path / "job.yaml"), "--out", str(tmp_path / "run"), "--known", str(path)],
    ]


@pytest.mark.parametrize("form", ["certificate", "table", "run folder"])
@pytest.mark.parametrize("case", REFUSED)
def test_what_one_command_refuses_all_refuse(tmp_path, capsys, case, form):
    path = tmp_path / "claim"
    if form == "certificate":
        path.write_text(json.dumps(REFUSED[case]))
    elif form == "table":
        write_facts([from_json(REFUSED[case])], path)
    else:
        make_run(path, [from_json(REFUSED[case])])
    own = {"certificate": [["draw", str(path)]], "run folder": [["status", str(path)]]}.get(form, [])
    for command in commands(path, tmp_path) + own:
        assert main(command) == 1, command
        out, err = capsys.readouterr()
        assert not out and str(path) in err
    with pytest.raises(holey_dist.Failure):
        holey_dist.load(path)


@pytest.mark.parametrize("unknown", [{"question": "torus 5"}, {"question": "rect 2x3", "one_sided": True}])
def test_an_unknown_kind_or_field_is_no_claim(tmp_path, unknown):
    (tmp_path / "claim.json").write_text(json.dumps(NO | unknown))
    assert all(main(command) for command in commands(tmp_path / "claim.json", tmp_path))


def test_a_remark_on_a_tiling_does_no_harm(tmp_path):
    (tmp_path / "claim.json").write_text(json.dumps(to_json(fact("11/10", "rect 2x3")) | {"note": "by hand"}))
    assert not any(main(command) for command in commands(tmp_path / "claim.json", tmp_path))


def test_a_least_height_is_said_to_be_unchecked_until_a_recheck_refutes_it(tmp_path, capsys):
    (path := tmp_path / "tall.json").write_text(json.dumps(TALL))
    verify, *others = commands(path, tmp_path)
    for command in others:
        assert main(command) == 0
        assert "taken on trust, because they rest on a search: bounds and least heights (1)" in capsys.readouterr().err
    assert main(verify) == 0 and "1 bound or least height from one engine alone" in capsys.readouterr().out
    assert main([*verify, "--recheck"]) == 1 and "contradiction" in capsys.readouterr().err


def test_an_impossibility_needs_its_certificate_and_solve_gives_it(tmp_path, capsys):
    assert main(["solve", "11011", "--corner", "8", "--json"]) == 0
    record, path = json.loads(capsys.readouterr().out), tmp_path / "corner.json"
    for code in (0, 1):
        path.write_text(json.dumps(record))
        assert [main([command, str(path)]) for command in ("verify", "report")] == [code, code]
        record.pop("evidence", None)


def test_a_missing_certificate_is_missed_by_every_command(tmp_path, capsys):
    run, site = make_run(tmp_path / "source", [fact("11/10", "rect 2x3")]), tmp_path / "site"
    assert main(["publish", run, "--out", str(site)]) == 0
    (site / "certificates" / "11-10.json").unlink()
    for command in commands(site, tmp_path):
        assert main(command) == 1 and "11-10.json is missing" in capsys.readouterr().err
    assert main(["publish", run, "--out", str(site)]) == main(["report", str(site)]) == 0


def test_publishing_can_leave_out_what_has_no_certificate(tmp_path):
    (tmp_path / "bare.json").write_text('{"piece": "111111011", "question": "frame 14", "answer": "no"}')
    out = tmp_path / "site"
    assert main(["publish", *map(str, tmp_path.glob("*.json")), "--out", str(out), "--certified", "--for", "0.1s"]) == 0
    assert [row["status"] for row in holey_dist.load(out).to_pylist()] == ["unknown"]


def test_an_unknown_column_is_no_claim(tmp_path):
    table = to_table([from_json(NO | {"question": "rect 2x3"})])
    pq.write_table(table, tmp_path / "facts.parquet")
    assert holey_dist.verify(tmp_path / "facts.parquet") == 1
    pq.write_table(table.append_column("symmetry", [["mirror"]]), tmp_path / "facts.parquet")
    with pytest.raises(holey_dist.Failure, match="column 'symmetry' is unknown"):
        holey_dist.verify(tmp_path / "facts.parquet")
