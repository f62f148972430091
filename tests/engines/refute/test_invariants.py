"""The invariant prover and its automata against plain sets of words, and each kind of damage to an invariant."""

import json
from functools import cache
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import holey_dist as holey
from holey_dist.campaign.config import Config
from holey_dist.certificates.invariant import check_invariant
from holey_dist.engines.refute.invariant.automata import FLAT, Automaton, holds_flat, merged, minimal, next_row
from holey_dist.engines.sweep.automaton.moves import RowMoves
from holey_dist.errors import Failure
from holey_dist.questions.region import Tiles
from tests.support import naive
from tests.support.inline import Inline, search


def words(automaton, length):
    paths = {((), 0)}
    for _ in range(length):
        paths = {((*word, letter), to) for word, state in paths for letter, to in automaton.edges[state]}
    return {word for word, state in paths if automaton.accepting[state]}


@settings(max_examples=40)
@given(naive.pieces(3, 5, 4) | st.sampled_from(["100000001", "1110000000011"]).map(holey.parse), st.integers(1, 4))
def test_rows_are_laid_as_the_naive_tiler_lays_them(piece, width):
    automaton, states, row = FLAT, {frozenset()}, [(0, c) for c in range(width)]
    for _ in range(2):
        automaton = next_row(automaton, RowMoves(Tiles.of(piece)), float("inf"))
        states = {
            frozenset((r - 1, c) for r, c in state.union(*copies) if r)
            for state in states
            for copies in naive.coverings(piece, row, lambda r, c: r >= 0 and 0 <= c < width, state)
        }
        expected = {tuple(sum(1 << r for r, c in state if c == x) for x in range(width)) for state in states}
        assert words(automaton, width) == expected


AUTOMATA = st.integers(1, 5).flatmap(
    lambda n: st.builds(
        Automaton,
        st.lists(st.lists(st.tuples(st.integers(0, 1), st.integers(0, n - 1)), max_size=3), min_size=n, max_size=n),
        st.lists(st.booleans(), min_size=n, max_size=n),
    )
)


@given(AUTOMATA, AUTOMATA, st.integers(1, 3))
def test_a_union_is_exact_and_merging_only_adds_words(first, second, letters):
    both = minimal([first, second], 1e9)
    for length in range(6):
        assert words(both, length) == words(first, length) | words(second, length)
        assert words(merged(first, letters), length) >= words(first, length)
    assert holds_flat(both) == any((0,) * length in words(both, length) for length in range(1, 12))


@cache
def certificate(name):
    return json.dumps(holey.solve(name, engine="invariant", seconds=600).to_json())


@pytest.mark.parametrize("name", ["1011101", pytest.param("101111101", marks=pytest.mark.slow)])
def test_pieces_that_friedman_calls_impossible(tmp_path, name):
    (tmp_path / "proof.json").write_text(certificate(name))
    assert holey.load(tmp_path).select(["status", "proof", "certified"]).to_pylist() == [
        {"status": "impossible", "proof": "invariant", "certified": True}
    ]


def test_it_goes_on_from_its_memo_and_gives_up_without_an_answer(tmp_path):
    config = Config("test", tuple(map(holey.parse, ("110/011", "11/10"))), ("invariant",))
    for attempt in range(1000):
        if (scheduler := search(tmp_path, config, Inline(attempt), turns=3)).planner.finished():
            break
    assert attempt > 1 and scheduler.planner.finished()
    assert [knowledge.status for knowledge in scheduler.planner.knowledge_of.values()] == ["impossible", "unknown"]


DAMAGE = {
    "another piece": lambda record: record.update(piece="1101101"),
    "a piece that tiles": lambda record: record.update(piece="1111111"),
    "another kind": lambda record: record.update(question="any"),
    "a yes": lambda record: record.update(answer="yes"),
    "no evidence": lambda record: record.pop("evidence"),
    "no states": lambda record: record["evidence"].update(edges=[], accepting=[]),
    "no words": lambda record: record["evidence"].update(accepting=[]),
    "all words": lambda record: record["evidence"].update(
        edges=[[x for a in range(64) for x in (a, 0)]], accepting=[0]
    ),
    "a dropped state": lambda record: record["evidence"]["edges"].pop(),
    "a dropped edge": lambda record: record["evidence"]["edges"][0].__delitem__(slice(2)),
    "half an edge": lambda record: record["evidence"]["edges"][0].pop(),
    "a letter twice": lambda record: record["evidence"]["edges"][0].extend(record["evidence"]["edges"][0][:2]),
    "a changed edge": lambda record: record["evidence"]["edges"][0].__setitem__(1, 0),
    "a negative state": lambda record: record["evidence"]["edges"][0].__setitem__(1, -1),
    "a state that no longer accepts": lambda record: record["evidence"]["accepting"].pop(0),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_fails(tmp_path, damage):
    DAMAGE[damage](record := json.loads(certificate("1011101")))
    (tmp_path / "proof.json").write_text(json.dumps(record))
    with pytest.raises(Failure):
        holey.verify(tmp_path / "proof.json")


def test_no_small_automaton_passes_for_a_piece_that_tiles():
    """The checker must refuse every deterministic automaton of two states over the domino's two letters."""
    rows = [[x for a, to in enumerate(tos) if to >= 0 for x in (a, to)] for tos in product(range(-1, 2), repeat=2)]
    for edges, accepting in product(product(rows, repeat=2), ([], [0], [1], [0, 1])):
        with pytest.raises(Failure):
            check_invariant(holey.parse("11"), {"edges": list(edges), "accepting": accepting})
