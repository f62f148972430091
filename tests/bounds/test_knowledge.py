"""Facts add up to sound bounds."""

from dataclasses import replace
from functools import cache
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holey_dist.bounds.digest import digest
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.engines.refute.instant.facts import colouring_facts
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.question import Question
from tests.support import naive
from tests.support.samples import fact, repeated

PIECES = ["11/10", "101", "1101", "110/001", "111/010", "11011", "101/010", "1111/0100", "100/010/001"]
SIZES = [(h, w) for h in range(1, 6) for w in range(h, 7)]
QUESTIONS = [
    *(f"rect {h}x{w}{turn}" for h, w in SIZES for turn in ("", " half")),
    *(f"rect {w}x{h}" for h, w in SIZES if h < w),
    *(f"rect {side}x{side} quarter" for side in range(1, 7)),
    *(f"rect {side}x4 mirror" for side in range(1, 7)),
    *(f"fold {side}" for side in range(1, 7)),
    *(f"{kind} {size}" for kind in ("width", "max-side", "corner") for size in range(1, 6)),
    *(f"start {width}x{rows}" for width in range(1, 7) for rows in (1, 2, 4)),
    "band 1",
    *(f"frame {size}" for size in ("1", "2", "2x2", "2x1", "3x2")),
]


@cache
def truth(name, text):
    piece, question = Piece.named(name), Question.from_text(text)
    size = question.size[0]
    if question.name == "width" and (height := naive.least_height(piece, size)):
        return replace(fact(name, f"rect {height}x{size}"), question=question)
    # Give the last tiling that fits, not the first, since the tiling of a max-side "yes" need not be minimal.
    if question.name == "max-side":
        tiled = [found for h, w in SIZES if w <= size and (found := truth(name, f"rect {h}x{w}")).answer]
        return replace(tiled[-1], question=question) if tiled else Fact(piece, question, False, "dfs")
    return fact(name, text)


@cache
def colourings(name):
    return colouring_facts(Piece.named(name))


def knowledge_of(*facts):
    knowledge = Knowledge(facts[0].piece)
    for each in facts:
        knowledge.add(each)
    return knowledge


def said(text, answer=False, engine="dfs", name="1101/0101"):
    return Fact(Piece.named(name), Question.from_text(text), answer, engine)


@st.composite
def true_knowledge(draw):
    name = draw(st.sampled_from(PIECES))
    asked = draw(st.lists(st.tuples(st.sampled_from(QUESTIONS), st.sampled_from(["dfs", "sat"])), max_size=40))
    knowledge = Knowledge(Piece.named(name))
    for each in [*colourings(name), *(replace(truth(name, text), engine=engine) for text, engine in asked)]:
        knowledge.add(each)
        # Read the bounds after each fact, as the planner does, so that a stale cache would give a wrong result later.
        next(knowledge.open_sizes(), knowledge.max_side_above)
    return knowledge


@settings(max_examples=150)
@given(true_knowledge())
def test_true_facts_never_clash_and_imply_nothing_false(knowledge):
    name = knowledge.piece.name
    for text in QUESTIONS:
        assert knowledge.answer(Question.from_text(text)) in (None, truth(name, text).answer), text
    for h, w in (size for size in SIZES if truth(name, "rect {}x{}".format(*size)).answer):
        assert not knowledge.excludes(h, w) and not knowledge.excludes(w, h)
        assert h > knowledge.min_side_above and w > knowledge.max_side_above and h * w >= knowledge.area_at_least


@settings(max_examples=100)
@given(true_knowledge())
def test_open_sizes_are_all_that_is_not_excluded(knowledge):
    limit = min(100, knowledge.best.size[0] * knowledge.best.size[1]) if knowledge.best else 100
    sizes = [(h, area // h) for area in range(1, limit) for h in range(1, 11) if area % h == 0 and h * h <= area]
    expected = [size for size in sizes if not knowledge.excludes(*size)]
    assert [(h, w) for h, w in islice(knowledge.open_sizes(), 400) if h * w < limit] == expected


@settings(max_examples=200)
@given(true_knowledge())
def test_a_digest_shows_the_same_table(knowledge):
    short = Knowledge(knowledge.piece)
    for each in digest(knowledge):
        short.add(each)
    names = ["status", "proof", "best", "minimal", "area_at_least", "sizes_left", "minimal_confirmed"]
    if knowledge.status != "impossible":
        names += ["min_side_above", "max_side_above", "min_side_confirmed", "max_side_confirmed"]
    assert {name: getattr(short, name) for name in names} == {name: getattr(knowledge, name) for name in names}


def test_a_digest_drops_larger_tilings_and_weaker_bounds():
    best = fact("1101", "rect 1x6")
    bound = said("max-side 5", name="1101")
    assert digest(knowledge_of(repeated(best, 3, 3), said("max-side 4", name="1101"), best, bound)) == [best, bound]


@pytest.mark.parametrize(
    "idle",
    [
        said("rect 10x10 half"),
        said("rect 10x10 quarter"),
        said("rect 10x12 mirror"),
        said("fold 10"),
        *(said(q, True) for q in ("corner 9", "start 5x9", "band 9")),
    ],
)
def test_some_answers_prove_nothing(idle):
    knowledge, blank = knowledge_of(idle), Knowledge(idle.piece)
    assert (knowledge.status, knowledge.answer(ANY), knowledge.answer(idle.question)) == ("unknown", None, idle.answer)
    assert list(islice(knowledge.open_sizes(), 200)) == list(islice(blank.open_sizes(), 200))


def test_min_side_needs_every_width():
    knowledge = knowledge_of(said("width 2"), said("start 3x4"), said("width 5"))
    # The piece has 5 cells, so one side must be a multiple of 5. The width 5 is excluded, so that side is at least 10.
    assert (knowledge.min_side_above, knowledge.max_side_above) == (3, 9)
    knowledge.add(said("start 4x4"))
    assert knowledge.min_side_above == 5


def test_only_a_width_gives_a_least_height():
    tiled = fact("111/010", "rect 4x4")
    within = knowledge_of(replace(tiled, question=Question("max-side", (4,))))
    assert list(within.open_sizes()) == [(2, 4), (2, 6), (3, 4)]
    assert (within.minimal, within.area_at_least, within.sizes_left) == (False, 8, 3)
    assert within.answer(Question("width", (4,))) is None
    swept = knowledge_of(replace(tiled, question=Question("width", (4,))))
    assert list(swept.open_sizes()) == [(2, 6)]
    swept.add(said("width 2", name="111/010"))
    assert (swept.minimal, swept.area_at_least, swept.sizes_left) == (True, 16, 0)


@pytest.mark.parametrize(
    "lie", ["rect 3x2", "rect 4x9", "width 2", "width 6", "start 3x1", "max-side 3", "corner 5", "band 2"]
)
def test_a_contradiction_is_loud_in_either_order(lie):
    facts = [fact("11/10", "rect 2x3"), said(lie, engine="sat", name="11/10")]
    for first, second in (facts, facts[::-1]):
        knowledge = knowledge_of(first)
        with pytest.raises(Failure, match="contradiction about 11/10") as error:
            knowledge.add(second)
        assert "sat" in str(error.value) and "2x3 tiling" in str(error.value)
        assert knowledge.facts == [first]


def test_a_contradiction_gives_both_counts():
    counted = fact("11", "rect 1x2 count")
    with pytest.raises(Failure, match=r"\(2 tilings\).*\(1 tiling\)"):
        knowledge_of(counted, replace(counted, count=2))


def test_counts_least_heights_and_depths_can_contradict():
    counted, tiled = fact("11/10", "rect 3x4 count"), fact("11/10", "rect 2x3")
    width = Question("width", (3,))
    for facts in (
        [counted, replace(counted, count=counted.count + 1)],
        [replace(tiled, question=width), replace(repeated(tiled, 2, 1), question=width)],
        [said("corner 9", True), said("corner 8")],
        [said("start 7x3"), said("start 7x4", True)],
        [said("rect 10x10 quarter", True), said("rect 10x10 quarter")],
        [said("rect 10x12 mirror", True), said("fold 10")],
        [said("rect 10x12 mirror", True), said("fold 12")],
    ):
        for ordered in (facts, facts[::-1]):
            with pytest.raises(Failure, match="contradiction"):
                knowledge_of(*ordered)


def test_two_engines_must_both_exclude_a_size():
    widths = [said(f"width {width}", engine="sweep") for width in (2, 3, 4, 5)]
    knowledge = knowledge_of(*widths, said("start 2x3"), said("start 3x3"), said("start 5x9", engine="sweep"))
    assert [knowledge.confirmed(each) for each in widths] == [True, True, False, False]
    assert (knowledge.min_side_above, knowledge.min_side_confirmed) == (5, 3)
    assert (knowledge.max_side_above, knowledge.max_side_confirmed) == (9, 4)


def test_a_certificate_is_preferred_to_a_search():
    searched = said("corner 8", name="11011")
    knowledge = knowledge_of(searched)
    assert (knowledge.status, knowledge.proof, knowledge.unproved) == ("unknown", None, [searched])
    knowledge.add(replace(searched, engine="plain", evidence="{}"))
    assert knowledge.status == "impossible" and knowledge.confirmed(searched) and not list(knowledge.open_sizes())


def test_a_false_colouring_excludes_nothing():
    (found,) = colourings("111/010")
    with pytest.raises(Failure, match="a colouring of 111/100 does not hold"):
        knowledge_of(replace(found, piece=Piece.named("111/100")))
