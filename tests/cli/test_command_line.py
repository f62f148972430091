import json
import os
import re
import shlex
import signal
import subprocess
import sys

import pyarrow.parquet as pq
import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

from holey_dist.certificates.file import to_json
from holey_dist.cli.main import COMMANDS, build_parser
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from tests.support import naive
from tests.support.samples import fact, small_class, write_facts

HOLEY = [sys.executable, "-m", "holey_dist"]


@pytest.fixture
def certificate(tmp_path):
    (tmp_path / "tiling.json").write_text(json.dumps(to_json(fact("1101", "rect 2x6"))))
    return tmp_path / "tiling.json"


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_that_parse(holey, command):
    examples = re.findall(rf"holey ({command} .*?)(?:  | [|>]|\)\"|$)", holey(f"{command} --help"), re.MULTILINE)
    examples = [example for example in examples if "[-h]" not in example]
    assert examples
    for example in examples:
        assert build_parser([command]).parse_args(shlex.split(example)).execute


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("slove 1101", "did you mean 'solve'"),
        ("solve 1101 --rcet 2x3", "did you mean '--rect'"),
        ("solve", "required: PIECE"),
        ("solve T", "T4"),
        ("solve 1102", "'2'"),
        ("solve absent.txt", "cannot read absent.txt"),
        ("solve 11 --rect 2", "not a size"),
        ("solve 11 --rect 2x4097", "from 1 to 4096"),
        ("solve 11 --rect 257x258", "the shorter side must be from 1 to 256"),
        ("solve 11 --rect 0x2", "from 1 to 256"),
        ("solve 11 --width 2 --corner 3", "one question at a time"),
        ("solve 11 --count", "--count goes with --rect"),
        ("solve 11 --rect 2x4 --symmetry quarter", "needs a square"),
        ("solve 11 --band 2 --engine sat", "use sweep"),
        ("solve 11 --for soon", "not a time"),
        ("pieces 9 9", "limit"),
        ("pieces two 1", "not a whole number"),
        ("export 11", "no question"),
        ("export 11 --width 4", "endlessly many"),
        ("export 11 --fold 4", "endlessly many"),
        ("report nowhere --output table.pdf", "cannot be a .pdf file"),
        ("draw 11 --output a.gif", ".svg, .png"),
        ("draw 11 --output absent/a.svg", "no folder absent"),
        ("report absent", "does not exist"),
    ],
)
def test_bad_input_exits_with_2_and_gives_no_answer(holey, line, cause):
    assert cause in holey(line, 2)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("01101", "yes: it tiles a 1x6 rectangle.\nOrder of the tiling: 2 copies.\nThat is minimal"),
        ("X", "no: it tiles no rectangle.\nProof: theorem.*no copy covers a corner cell"),
        ("-o-/ooo --rect 4×4", r"Piece 111/010, class \(4,0\)\n###\n.#.\n\nyes: it tiles the 4x4 rectangle"),
        ("L3 --rect 4X6 --count", "Tilings: 18"),
        ("L3 --rect 3x3", "no: it does not tile the 3x3"),
        ("L3 --rect 3x3 --symmetry half", "may still tile"),
        ("T4 --width 6", "no: it tiles no rectangle with a side 6"),
        ("T4 --width 4", "yes: it tiles a 4x4"),
        ("T4 --max-side 3", "max side > 3"),
        ("T4 --corner 3", "yes: .* proves nothing"),
        ("T4 --start 2x3", "no: .* a side 2"),
        ("T4 --fold 8", "yes: it tiles a 4x8 .* mirrors"),
        ("T4 --fold 4", "no: it tiles no rectangle of width 4 so that"),
        ("T4 --rect 8x8 --symmetry mirror", "yes: .* mirror symmetry"),
        ("T4 --band 2", "yes: .* proves nothing"),
    ],
)
def test_solve_says_what_its_answer_proves(holey, arguments, words):
    assert re.search(words, holey(f"solve {arguments}"))


def test_solve_prints_a_certificate_and_reads_standard_input(holey):
    printed = json.loads(holey("solve - --rect 4x8 --json", stdin="# T\r\nXXX\r\n X\r\n".encode("utf-16")))
    assert [printed[key] for key in ("piece", "answer", "height", "width")] == ["111/010", "yes", 4, 8]
    copies = [[tuple(cell) for cell in copy] for copy in printed["copies"]]
    assert naive.is_solution(Piece.named("111/010"), Question("rect", (4, 8)), copies)
    assert "tiled by 8 copies" in holey("draw -", stdin=json.dumps(printed).encode())


@pytest.mark.parametrize("question", ["", "--rect 200x200"])
def test_running_out_of_time_is_undecided(holey, question):
    assert json.loads(holey(f"solve 1101/0101 {question} --for 0.2s --json"))["answer"] == "undecided"


def test_ctrl_c_prints_what_is_known_and_a_terminal_sees_progress():
    screen, terminal = os.openpty()
    command, environment = [*HOLEY, "solve", "1110/1001", "--for", "10m", "--json"], os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=environment) as process:
        os.close(terminal)
        shown = b""
        while not re.search(rb"min side > ([5-9]|\d\d)", shown):
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        printed = json.loads(process.communicate(timeout=60)[0])
    os.close(screen)
    assert (process.returncode, printed["answer"]) == (130, "undecided")
    assert printed["min_side_above"] >= 5


def test_pieces(holey):
    assert holey("pieces 2 1").split() == json.loads(holey("pieces 2 1 --json")) == ["101", "10/01"]


def test_draw_writes_both_kinds_of_file_and_refuses_a_false_tiling(holey, certificate, tmp_path):
    for subject in ("1101", certificate.name):
        assert "1101" in holey(f"draw {subject} --output a.svg") + holey(f"draw {subject} --output a.PNG")
        assert (tmp_path / "a.svg").read_text().startswith("<svg")
        assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")
    damaged = json.loads(certificate.read_text())
    damaged["copies"].pop()
    assert "standard input" in holey("draw -", 1, json.dumps(damaged).encode())
    assert "not valid JSON" in holey("draw -", 2, certificate.read_bytes()[:-9])
    assert "too many values" in holey("draw -", 2, b'{"copies": [' + b"[]," * 2_600_000 + b"[]]}")


def test_colour_is_for_terminals_and_those_who_ask(holey, certificate, monkeypatch):
    assert "\x1b" not in holey("draw tiling.json")
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert "\x1b" in holey("draw tiling.json")
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in holey("draw tiling.json")


@pytest.mark.parametrize(("size", "tiles"), [("4x4", True), ("4x6", False)])
def test_export_is_satisfiable_when_the_answer_is_yes(holey, size, tiles):
    with Solver(bootstrap_with=CNF(from_string=holey(f"export T4 --rect {size}")).clauses) as solver:
        assert solver.solve() == tiles


def test_extend_gives_a_tiling_by_a_piece_that_holds_the_given_one(holey):
    printed = json.loads(holey("extend 11011 --json"))
    copies = [[tuple(cell) for cell in copy] for copy in printed["copies"]]
    assert naive.is_solution(Piece.named(printed["piece"]), Question("rect", (2, 5)), copies)
    assert "11011" in printed["piece"].split("/")
    assert "2x5 rectangle" in holey("extend 11011")


def test_report_merges_paths_and_picks_the_format_by_the_ending(holey, certificate, tmp_path):
    write_facts(small_class(2, 2), tmp_path / "facts.parquet")
    records = json.loads(holey("report facts.parquet tiling.json tiling.json --format json"))
    assert [record["piece"] for record in records] == ["1001", "100/001", "1101"]
    starts = {"a.md": "# ", "a.csv": "piece,", "a.tex": "\\documentclass", "a.html": "<!doctype", "a.txt": "Summary"}
    for name, start in starts.items():
        assert holey(f"report facts.parquet --output {name}") == ""
        assert (tmp_path / name).read_text().startswith(start)
    holey("report facts.parquet tiling.json --output a.parquet")
    assert pq.read_table(tmp_path / "a.parquet")["height"].to_pylist() == [record["height"] for record in records]


def test_report_stops_at_a_contradiction(holey, certificate, tmp_path):
    write_facts([Fact(Piece.named("1101"), Question("width", (2,)), False, "sweep")], tmp_path / "facts.parquet")
    assert "contradiction" in holey("report facts.parquet tiling.json", 1)


def test_bash_completes_commands_and_options(holey):
    def completed(*words):
        asking = f"COMP_WORDS=({' '.join(words)}); COMP_CWORD={len(words) - 1}; _shtab_holey; echo ${{COMPREPLY[@]}}"
        script = holey("completion bash") + "\n" + asking
        return subprocess.run(["bash"], input=script, capture_output=True, text=True).stdout.split()

    assert completed("holey", "sol") == ["solve"]
    assert completed("holey", "solve", "--max") == ["--max-side"]
    assert completed("holey", "report", "--format", "h") == ["html"]


@pytest.mark.parametrize("line", ["--help", "pieces 3 1", "draw tiling.json", "report . --format html", "verify ."])
def test_light_commands_load_neither_ray_nor_numba(certificate, line):
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = subprocess.run(HOLEY + line.split(), cwd=certificate.parent, env=environment, capture_output=True, text=True)
    loaded = set(re.findall(r"\| +(\w+)", done.stderr))
    assert done.returncode == 0 and "holey_dist" in loaded and not loaded & {"ray", "numba"}


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*HOLEY, "pieces", "4", "1"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
