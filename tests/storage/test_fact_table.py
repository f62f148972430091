"""The fast code that hashes and reads a table of facts is checked against plain code that does the same."""

import hashlib
import json
from dataclasses import replace
from random import Random

import pyarrow as pa
import pytest

from holey_dist.storage.fact_table import from_table, to_table
from holey_dist.storage.parquet import COPIES, Damaged, _digest
from tests.support.samples import fact


def random_copies(chance):
    def copy():
        return tuple((chance.randint(-9, 5000), chance.randint(-9, 9)) for _ in range(chance.randrange(4)))

    return None if chance.random() < 0.3 else tuple(copy() for _ in range(chance.randrange(4)))


@pytest.mark.parametrize("seed", range(20))
def test_chunks_and_slices_keep_their_checksum_and_their_copies(seed):
    chance = Random(seed)
    facts = [replace(fact("11", "corner 2"), copies=random_copies(chance)) for _ in range(seed)]
    cut, skipped = chance.randint(0, seed), seed // 4
    table = pa.concat_tables([to_table(facts[:cut]), to_table(facts[cut:])]).slice(skipped)
    assert _digest(table) == hashlib.sha256(json.dumps(table.to_pydict()).encode()).hexdigest()
    assert from_table(table) == facts[skipped:]


@pytest.mark.parametrize("copies", [[None], [[None]], [[[0, None]]], [[[0], [0, 0, 1]]], [[[]]]])
def test_a_cell_that_is_no_pair_of_numbers_is_refused(copies):
    table = to_table([fact("11", "rect 1x2")])
    table = table.set_column(table.column_names.index("copies"), "copies", pa.array([copies], COPIES))
    assert _digest(table) == hashlib.sha256(json.dumps(table.to_pydict()).encode()).hexdigest()
    with pytest.raises(Damaged, match="malformed fact"):
        from_table(table)
