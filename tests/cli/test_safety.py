"""With no option given, no command loses a result or passes a false claim."""

import gzip
import json
import os
import random
import shutil
import zipfile
from functools import cache
from pathlib import Path

import pytest

import holey_dist
from holey_dist.campaign.job.config import load_config
from holey_dist.cli.main import main
from holey_dist.errors import BadInput, Failure
from holey_dist.publishing import site
from holey_dist.questions.question import Question
from holey_dist.storage.reader import Reader, load
from holey_dist.storage.store import Store
from tests.publishing.test_verify import make_run, no
from tests.support.inline import Inline, search
from tests.support.pages import places
from tests.support.samples import fact, write_facts

FALSE_CORNER = {"piece": "11011/01000", "question": "corner 200", "answer": "no"}


@cache
def answer(piece, question):
    return json.dumps(holey_dist.solve(piece, question).to_json())


def save(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text if isinstance(text, str) else json.dumps(text))


def damaged(text):
    record = json.loads(text)
    return json.dumps(record | {"copies": record["copies"][1:]})


def fails(path):
    with pytest.raises(Failure) as error:
        holey_dist.verify(path)
    return str(error.value)


def row(holey, path):
    (only,) = json.loads(holey(f"report {path} --format json"))
    return only


@pytest.fixture
def files(holey):
    save("small.json", answer("101101", "rect 7x12"))
    save("large.json", answer("101101", "rect 14x12"))


@pytest.mark.parametrize("place", ["certificates/101101.json", "certificates/mine.json", "notes/small.txt"])
def test_publishing_merges_all_that_its_folder_holds(holey, files, place):
    save(f"site/{place}", Path("small.json").read_text())
    holey("publish large.json --out site")
    assert json.loads(Path("site/certificates/101101.json").read_text())["height"] == 7
    assert Path(f"site/{place}").exists() and "7×12" in Path("site/table.md").read_text()


def test_a_tiling_that_is_bettered_stays_known(holey):
    save("odd.json", answer("11/10", "rect 5x9"))
    save("least.json", answer("11/10", "rect 2x3"))
    holey("publish odd.json --out site")
    holey("publish least.json --out site")
    assert {one.size for one in load("site").facts} == {(5, 9), (2, 3)}


def test_pages_that_are_not_ours_are_left_alone(holey, files):
    write_facts([fact("11", "rect 1x2")], Path("site/facts.parquet"))
    save("site/index.html", "<h1>My tilings</h1>")
    save("site/settings.json", "{ // not JSON")
    holey("publish large.json --out site")
    save("site/table.md", edited := Path("site/table.md").read_text() + "My remark.\n")
    for _ in range(2):
        holey("publish small.json --out site")
        assert [Path("site", name).read_text() for name in ("index.html", "table.md")] == [
            "<h1>My tilings</h1>",
            edited,
        ]
        assert "solved,7,12" in Path("site/table.csv").read_text()


def test_a_crash_at_any_write_of_a_publication_loses_nothing(holey, monkeypatch):
    save("odd.json", answer("11/10", "rect 5x9"))
    save("least.json", answer("11/10", "rect 2x3"))
    holey("publish odd.json --out first")
    write = Store.write
    for allowed in range(9):
        shutil.copytree("first", folder := f"site{allowed}")
        writes = iter(range(allowed))

        def crashing(*given, writes=writes):
            if next(writes, None) is None:
                raise Failure("the disk is full")
            write(*given)

        with monkeypatch.context() as patch:
            patch.setattr(Store, "write", crashing)
            code = main(["publish", "least.json", "--out", folder])
        assert (5, 9) in {one.size for one in load(folder).facts}
        assert main(["publish", "least.json", "--out", folder]) == 0 and "2×3" in Path(folder, "table.md").read_text()
    assert code == 0


def test_publishing_leaves_other_archives_and_linked_files_whole(holey, files):
    save("site/table.md", notes := "# My notes\n\n## By hand\n\n| piece | rectangle |\n")
    Path("site/certificates").mkdir()
    os.symlink("../../large.json", "site/certificates/101101.json")
    with zipfile.ZipFile("site/certificates.zip", "w") as archive:
        archive.writestr("my-proof.drat", "0")
    before = [Path(name).read_bytes() for name in ("large.json", "site/certificates.zip")]
    assert "is not ours" in holey("publish small.json --out site --archive", code=2)
    holey("publish small.json --out site")
    assert [Path(name).read_bytes() for name in ("large.json", "site/certificates.zip")] == before
    assert Path("site/table.md").read_text() == notes
    holey("publish small.json --out own --archive")
    with zipfile.ZipFile("own/certificates.zip", "a") as archive:
        archive.writestr("my-proof.drat", "0")
    holey("publish large.json --out own")
    assert zipfile.ZipFile("own/certificates.zip").read("my-proof.drat") == b"0"


def test_an_undecided_answer_does_not_stop_its_folder(holey, files):
    save("open.json", {"piece": "1110/1001", "question": "rect 120x120", "answer": "undecided"})
    assert [one["status"] for one in json.loads(holey("report . --format json"))] == ["solved", "unknown"]


def test_a_title_names_joint_work_and_stays(holey, files):
    holey("publish small.json --out site --title 'Our <work>'")
    holey("publish large.json --out site")
    assert "<h1>Our &lt;work&gt;</h1>" in Path("site/index.html").read_text()


def test_an_archive_holds_all_but_the_hardest(holey, monkeypatch):
    monkeypatch.setattr(site, "HARDEST", 1)
    save("all.jsonl", "\n".join(answer(piece, "any") for piece in ("11", "101", "111/010", "11011")))
    holey("publish all.jsonl --out site --archive")
    holey("publish site --out site")
    assert {path.name.partition(".")[0] for path in Path("site/certificates").iterdir()} == {"111-010", "11011"}
    assert "The other 2 pieces are in table.csv" in Path("site/table.md").read_text()
    assert "3 solved" in holey("verify site")
    holey("publish all.jsonl --out unarchived")
    assert holey("report site --format csv") == holey("report unarchived --format csv")
    for members in ({"11.json": damaged(answer("11", "any")), "101.json": answer("101", "any")}, {}):
        with zipfile.ZipFile("site/certificates.zip", "w") as archive:
            for name, text in members.items():
                archive.writestr(name, text)
        assert "11.json" in fails("site")


@pytest.mark.parametrize(
    "line",
    [
        "report small.json --output small.json",
        "report small.json --output=./link.json",
        "report small.json --output large.json",
        "report small.json --output torn.json",
        "report small.json --output late.txt",
        "report small.json --output more.ndjson.gz",
        "report site --output site/facts.parquet",
        "report small.json --output site/published.json",
        "report small.json --output site/certificates/new.json",
        "report small.json --output run/manifest.json",
        "report small.json --output run/facts/new.parquet",
        "publish small.json --out site/certificates",
        "draw piece.svg --output piece.svg",
        "export piece.svg --rect 2x2 --output piece.svg",
        "export 11 --region=file:piece.svg --output piece.svg",
        "export 11 --rect 2x2 --output small.json",
    ],
)
def test_an_output_replaces_no_input_and_no_result(holey, files, line):
    holey("publish small.json --out site")
    make_run(Path("run"), [fact("11", "rect 1x2")])
    save("piece.svg", "11\n")
    save("torn.json", Path("small.json").read_text()[:300])
    save("late.txt", {"a remark": "x" * 5000} | json.loads(Path("small.json").read_text()))
    Path("more.ndjson.gz").write_bytes(gzip.compress(Path("large.json").read_bytes()))
    os.symlink("small.json", "link.json")
    before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    holey(line, code=2)
    assert before == {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", ["table.json", "table.parquet", "table.csv"])
def test_a_report_replaces_a_report_and_keeps_its_mode(holey, files, name):
    holey(f"report large.json --output {name}")
    os.chmod(name, 0o600)
    os.symlink(name, f"link-{name}")
    before = Path(name).read_bytes()
    holey(f"report small.json --output link-{name}")
    assert (
        Path(name).read_bytes() != before and os.stat(name).st_mode & 0o777 == 0o600 and os.path.islink(f"link-{name}")
    )


@pytest.mark.parametrize(
    "place",
    [
        "site/certificates/101101.json",
        "site/certificates/more/x.json",
        "facts/x.json",
        ".old/x.json",
        "x.json.bak",
        "X.JSON",
        "/".join("d" * 20) + "/x.json",
    ],
)
def test_a_path_means_everything_under_it(holey, files, place):
    make_run(Path("results"), [fact("11", "rect 1x2")])
    holey("publish small.json --out results/site")
    os.symlink("..", "results/site/loop")
    assert holey_dist.verify("results") == 2
    save(f"results/{place}", damaged(Path("small.json").read_text()))
    assert place in fails("results")


@pytest.mark.parametrize("name", ["all.json", "all.jsonl", "all.txt"])
def test_many_answers_in_a_folder_are_read_as_the_file_alone(holey, name):
    save("pieces.txt", "11\n101\n111/010\n")
    save(f"folder/{name}", text := holey("solve pieces.txt --each --json"))
    assert holey("verify folder") == holey(f"verify folder/{name}")
    save(f"folder/{name}", text.replace("[0, 0]", "[9, 9]", 1))
    assert fails("folder") == fails(f"folder/{name}")


def test_a_packed_file_is_named_and_fails_verify(holey, files):
    Path("more.json.gz").write_bytes(gzip.compress(Path("large.json").read_bytes()))
    assert "more.json.gz may hold results" in fails(".")
    assert "more.json.gz" in load(".").on_trust()


def test_a_no_without_a_certificate_leaves_the_piece_open(holey):
    save("false.json", FALSE_CORNER)
    assert "has no certificate" in fails("false.json")
    assert "0 impossible, 1 unknown" in holey("publish false.json --out site --for 0.1s")
    assert (row(holey, "site")["status"], row(holey, "site")["unproved_no"]) == ("unknown", "corner 200")
    page = Path("site/index.html").read_text()
    (place,) = places(page).values()
    assert "is left open by this search" in page and "proved to tile no rectangle" not in page + str(place)
    assert "with no certificate" in dict(place["account"])["Note"]
    assert "1 unknown" in holey("verify site")


def test_a_run_does_not_believe_a_no_without_a_certificate(holey):
    save("job.yaml", "pieces: [111/010]")
    folder = make_run(Path("run"), [no("111/010", "corner 20")])
    with pytest.raises(Failure, match="contradiction"):
        search(folder, load_config("job.yaml"), Inline(hurried=False))
    assert row(holey, "run")["status"] != "impossible"


def test_a_run_proves_a_no_that_comes_without_a_certificate(holey):
    save("job.yaml", "pieces: ['11011']")
    search(
        make_run(Path("run"), [no("11011", "max-side 9"), no("11011", "frame 9")]), load_config("job.yaml"), Inline()
    )
    assert row(holey, "run")["status"] == "impossible"


def test_a_run_belongs_to_its_job(holey):
    def run(path, text):
        save(path, text)
        search("results/runs/job", load_config(path), Inline(hurried=False))
        return {one["piece"]: one["label"] for one in json.loads(holey("report results --format json"))}

    run("one/job.yaml", "pieces: ['11', '101']\nlabels: {'11': mine}")
    for path, text in (("two/job.yaml", "pieces: ['11', '111']"), ("one/job.yaml", "pieces: ['111']")):
        with pytest.raises(BadInput, match="belongs to another job"):
            run(path, text)
    edited = "pieces: ['11', '111']\nlabels: {'11': ours}"
    assert run("one/job.yaml", edited) == run("moved/job.yaml", edited) == {"11": "ours", "101": None, "111": None}
    assert run("two/job.yaml", "pieces: ['11', '101', '111']") == dict.fromkeys(["11", "101", "111"])
    assert len(run("guest.yaml", "pieces: ['1']\ntitle: Monominoes")) == 4 and load("results").title is None


def test_verify_says_no_more_than_it_checked(holey):
    lie = {"piece": "1111/0100", "question": "max-side 30", "answer": "no"}
    save("twice.json", "\n".join(json.dumps(lie | {"engine": name}) for name in "ab"))
    assert "2 bounds and least heights from one engine alone" in holey("verify twice.json")
    save("other.json", {"piece": "11", "question": "rect 3x3", "answer": "no", "asked": "rect 2x2"})
    assert "is not one to 'rect 2x2'" in fails("other.json")
    save("other.json", json.loads(answer("11", "rect 2x2")) | {"asked": "rect 3x3"})
    assert "is not one to 'rect 3x3'" in fails("other.json")
    table = {"periods": [], "entries": "c${NkpdJ7K089V@"}
    save("empty.json", {"piece": "5 in 3x3", "question": "census", "answer": "yes", "evidence": table})
    assert "19 of the 19 pieces in tables of periods are not shown to tile" in holey("verify empty.json")


def test_a_set_that_only_a_search_refutes_is_listed_so(holey):
    once = holey_dist.solve("11111+11/11+11/10+111 once")
    save("folder/set.json", once.to_json())
    assert once.answer == "no" and "rests on a search" in str(once)
    assert holey_dist.verify(once) and holey_dist.verify("folder")
    assert 'that a search says "no" to' in holey("verify folder") and row(holey, "folder")["unproved_no"] == "area 15"


def known(path):
    found = Reader(certifying=True).read([path]).sound() if os.path.exists(path) else None
    return found and found.knowledge_of


@pytest.mark.parametrize("seed", range(6))
def test_no_sequence_of_commands_loses_a_result(holey, capsys, seed):
    chance = random.Random(seed)
    folders = ["a", "a/b", "a/certificates", "c"]
    names = ["x.json", "y.json", "facts.parquet", "table.csv", "index.html", "11-10.json", "published.json", "p.svg"]
    asked = [("11/10", text) for text in ("rect 2x3", "rect 5x9", "rect 3x3", "any", "plane", "rect 2x6 count")]
    asked += [("11011", "corner 8"), ("11011", "band 5"), ("111/010", "any"), ("111/010", "width 6")]
    save("a/first.json", answer(*asked[1]))
    for step in range(25):
        before = {folder: known(folder) for folder in ("a", "c")}
        held = sorted(str(path) for path in Path().rglob("*") if path.suffix in (".json", ".parquet") or path.is_dir())
        source, output = (
            chance.choice(held),
            chance.choice([f"{chance.choice(folders)}/{chance.choice(names)}", *held[:3]]),
        )
        if chance.random() < 0.3:
            save(f"{chance.choice(folders)}/answer-{step}.json", answer(*chance.choice(asked)))
        else:
            lines = [f"report {source} --output {output}", f"draw {source} --output {output}"]
            lines += [f"export 11 --rect 2x2 --output {output}", f"export {source} --claim 11/10 --out c"]
            main(chance.choice(lines + [f"publish {source} --out {chance.choice(folders)}"] * 4).split())
        for folder, earlier in before.items():
            later = known(folder) if earlier else {}
            for one in (one for knowledge in (earlier or {}).values() for one in knowledge.facts):
                assert still_known(one, later[one.piece]), (step, one)
    certificates = [path for path in Path("a").rglob("*.json") if '"copies"' in path.read_text()]
    for path in certificates:
        text = path.read_text()
        path.write_text(damaged(text) if "copies" in json.loads(text) else text[:-9])
        assert path.name in fails("a")
        path.write_text(text)
    assert certificates and holey_dist.verify("a")


def still_known(one, knowledge):
    if one.size and not knowledge.answer(Question("rect", one.size)):
        return False
    if one.count is not None:
        return one.count in [other.count for other in knowledge.about(one.question)]
    return knowledge.answer(one.question) == one.answer or (one.bounds and all(map(knowledge.implies, one.bounds)))
