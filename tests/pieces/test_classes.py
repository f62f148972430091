from itertools import combinations, count, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from holey_dist.errors import BadInput
from holey_dist.pieces.classes import FEW_HOLES, SMALL_HULL, holes, members, one_row
from holey_dist.pieces.large_class import MAX_HULL_CELLS, MAX_SIEVED_HOLES
from holey_dist.pieces.piece import Piece

# OEIS A381030: the number of pieces in class (n,k), for k from 0.
SIZES = {
    2: [1, 2, 2, 3, 3, 4],
    3: [2, 4, 11, 17, 32, 45],
    4: [5, 20, 60, 151, 322, 633],
    5: [12, 68, 302, 955, 2617],
    6: [35, 289, 1523],
}


def connected(cells):
    reached = [min(cells)]
    for r, c in reached:
        reached += ({(r + 1, c), (r - 1, c), (r, c + 1), (r, c - 1)} & cells) - set(reached)
    return len(reached) == len(cells)


@pytest.mark.parametrize("n", SIZES)
def test_classes_have_their_published_sizes(n):
    classes = [members(n, k) for k in range(len(SIZES[n]))]
    assert [len(set(pieces)) for pieces in classes] == [len(pieces) for pieces in classes] == SIZES[n]
    for k, pieces in enumerate(classes):
        assert {(piece.n, holes(piece)) for piece in pieces[::7]} == {(n, k)}


@given(st.sets(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1, max_size=7))
def test_k_is_the_fewest_cells_that_connect_the_piece(cells):
    others = sorted({(r, c) for r in range(4) for c in range(4)} - cells)
    fewest = next(k for k in count() if any(connected(cells | set(more)) for more in combinations(others, k)))
    assert holes(Piece.of(cells)) == fewest


@pytest.mark.parametrize("k", [8, 11])
def test_a_class_of_few_cells_may_have_many_holes(k):
    """The shortest network that connects three cells is half as long as the perimeter of their bounding box."""
    boxes = ((h, k + 4 - h) for h in range(1, k // 2 + 3))
    trios = (trio for h, w in boxes for trio in combinations(product(range(h), range(w)), 3) if trio[0][0] == 0)
    spanning = (trio for trio in trios if sum(max(axis) - min(axis) for axis in zip(*trio, strict=True)) == k + 2)
    assert set(members(3, k)) == set(map(Piece.of, spanning))


def test_the_classes_of_the_longest_pieces():
    """Two cells that need k more cells to become connected are k + 1 steps apart.

    A rotation or a reflection exchanges the steps down with the steps across, and gives the same piece.
    """
    assert set(members(2, 30)) == {Piece.of([(0, 0), (down, 31 - down)]) for down in range(32)}
    assert holes(Piece.of([(0, 0), (0, 31), (31, 0)])) == 60


@given(st.sets(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=2, max_size=9))
def test_the_search_for_pieces_in_many_parts_agrees_with_the_recurrence(cells):
    k = holes(piece := Piece.of(cells))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("holey_dist.pieces.classes.MAX_PARTS", 0)
        assert holes.__wrapped__(piece) == (k if k <= FEW_HOLES else None)


def test_k_is_known_for_every_piece_that_a_sieve_can_list():
    assert FEW_HOLES >= MAX_SIEVED_HOLES and SMALL_HULL >= MAX_HULL_CELLS
    assert holes(Piece.named("0101010/1010101/0101010")) == 3
    assert holes(Piece.named("1010101010/0101010101")) == 5
    assert holes(Piece.named("0101010101010/1010101010101/0101010101000")) == 6


def test_k_is_not_sought_for_a_piece_in_very_many_parts():
    assert holes(Piece.of((r, c) for r in range(0, 16, 2) for c in range(0, 16, 2))) is None


@pytest.mark.parametrize(
    ("n", "k", "cause"), [(0, 1, "at least 1"), (3, -1, "at least 0"), (9, 5, "100,000 pieces"), (2, 31, "33 long")]
)
def test_a_class_past_the_limits_is_refused(n, k, cause):
    with pytest.raises(BadInput, match=cause):
        members(n, k)


def test_friedman_has_142_pieces_of_one_row():
    assert len(one_row(9)) == 142 and [piece.name for piece in one_row(4)] == ["101", "1101", "1001"]
