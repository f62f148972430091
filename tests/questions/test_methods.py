"""Which method proved a fact, which methods confirm each other, and what happens when a method is set aside."""

import ast
import json
from collections import defaultdict
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

import holey_dist
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.config import Config
from holey_dist.campaign.in_process import solve
from holey_dist.engines.table import ENGINES
from holey_dist.pieces.piece import Piece
from holey_dist.questions.methods import all_methods, kernels_of
from holey_dist.questions.question import Question
from holey_dist.version import fingerprint
from tests.publishing.test_verify import make_run, no
from tests.support.inline import Inline, search
from tests.support.samples import fact
from tests.support.watching import load_facts

OPEN = Piece.named("1110/1001")
WIDTHS = [replace(no(OPEN.name, f"width {width}"), method="automaton") for width in range(2, 9)]


def test_every_engine_has_a_known_method():
    assert all(kernels_of(engine.group, engine.method) < all_methods() for engine in ENGINES)


def test_engines_that_share_code_share_a_kernel():
    """Otherwise two engines could confirm each other although one fault misleads both."""
    folder_of = {engine: type(engine).__module__.rpartition(".")[0] for engine in ENGINES}
    own = defaultdict(set)  # for each folder, the kernels that most of its engines name
    for folder in folder_of.values():
        kernels = [set(engine.kernels) for engine in ENGINES if folder_of[engine] == folder]
        own[folder] = max(kernels, key=kernels.count)
    # The folder `search` is skipped, because its only engine delegates to others.
    for folder in own.keys() - {"holey_dist.engines.search"}:
        members = [engine for engine in ENGINES if folder_of[engine] == folder]
        if all(engine.finds_only for engine in members):
            continue  # A finder's tilings are checked, and a finder gives no second opinion.
        sources = Path(import_module(folder).__file__).parent.glob("*.py")
        nodes = (node for source in sources for node in ast.walk(ast.parse(source.read_text())))
        modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
        imported = {".".join(module.split(".")[:4]) for module in modules}
        used = {kernel for other in imported & own.keys() for kernel in own[other]}
        if folder.endswith(".prover"):
            used -= {"frame"}  # The prover runs the frame search only to write a certificate, which is then checked.
        used |= {"sat" for module in modules if module.startswith("pysat")}
        assert used <= set().union(*(kernels_of(engine.group, engine.method) for engine in members)), folder


@pytest.mark.parametrize(
    "question, engine, method",
    [("rect 5x6", "dfs", "learning"), ("rect 5x6", "sat", "sat"), ("width 6", "sweep", "automaton")],
)
def test_a_fact_names_its_method_and_its_code(tmp_path, question, engine, method):
    asked = Question.from_text(question)
    search(tmp_path / "run", Config("job", (OPEN,), (engine,), (asked,)), Inline(hurried=False))
    for one in (*solve(OPEN, asked, engine), *load_facts(tmp_path / "run")):
        assert (one.engine, one.method, one.code) == (engine, method, fingerprint())


def test_a_width_that_is_handed_over_names_the_list_of_states(tmp_path, outgrown):
    asked = Question("width", (6,))
    search(tmp_path / "run", Config("job", (OPEN,), ("sweep",), (asked,)), Inline(hurried=False))
    assert [one.method for one in (*solve(OPEN, asked, "sweep"), *load_facts(tmp_path / "run"))] == ["strip"] * 2


@pytest.mark.parametrize(
    "first, second, confirmed",
    [
        (("sweep", "automaton"), ("sweep", "strip"), True),
        (("sweep", ""), ("dfs", ""), True),
        (("sweep", ""), ("sweep", "strip"), False),
        (("sweep", "automaton+strip"), ("sweep", "strip"), False),
        (("sat", "sat"), ("plain", "prover"), False),
        (("a", ""), ("b", ""), False),
        (("beam", ""), ("colouring", ""), False),
        (("dfs", "learning"), ("beam", ""), False),
        (("dfs", "learning"), ("theorem", "instant"), False),
        (("a", "learning"), ("sweep", "strip"), False),
        (("dfs", "oracle"), ("sweep", "strip"), False),
    ],
)
def test_only_methods_with_no_common_kernel_confirm_each_other(first, second, confirmed):
    facts = [replace(one, engine=engine, method=method) for engine, method in (first, second) for one in WIDTHS]
    assert Knowledge(OPEN, facts).min_side_confirmed == (8 if confirmed else 1)


def test_a_no_without_a_certificate_confirms_nothing():
    assert not Knowledge(OPEN, [*WIDTHS, no(OPEN.name, "corner 200", "sat")]).confirmed(WIDTHS[-1])


def test_one_sweep_gives_the_second_opinion_on_the_other(tmp_path):
    folder = make_run(tmp_path / "run", WIDTHS)
    search(folder, Config("job", (OPEN,), ("sweep",), recheck=1), Inline(hurried=False))
    facts = load_facts(folder)
    assert {one.method for one in facts} == {"automaton", "strip"} and Knowledge(OPEN, facts).min_side_confirmed == 8


def test_a_method_is_set_aside_and_certificates_stay(holey, tmp_path):
    least = replace(fact("111/010", "rect 4x4"), question=Question("width", (4,)), engine="sweep", method="automaton")
    make_run(tmp_path / "run", [*WIDTHS, least, replace(no(OPEN.name, "start 2x4", "dfs"), method="learning")])

    def bounds(options):
        tiled, unknown = json.loads(holey(f"report run --format json {options}"))
        return tiled["status"], unknown["min_side_above"]

    assert bounds("") == bounds("--without strip") == bounds("--without automaton@other") == ("solved", 8)
    for name in ("automaton", "sweep", f"automaton@{fingerprint()[:6]}", f"automaton@{holey_dist.__version__}"):
        assert bounds(f"--without {name}") == ("solved", 2)
    assert holey_dist.load(tmp_path / "run", without=["automaton"])["min_side_above"][1].as_py() == 2
    assert "there is no method 'automata'" in holey("report run --without automata", code=2)
    holey("publish run --out site")
    assert "into a new folder" in holey("publish run --out site --without automaton", code=2)
    holey("publish site --out clean --without automaton")
    assert not any(one.rests_on("automaton") for one in load_facts(tmp_path / "clean"))
