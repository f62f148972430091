"""Converts the memos of release 0.3.0 as they are read. Each engine then had an encoding of its own.

A memo whose bytes already had today's common encoding has kept its tag, and needs no conversion.
"""

import json
import struct
import zlib
from collections.abc import Callable
from functools import partial

import numpy as np

from holey_dist.engines.memo import Memo, decode, encode

TAG_BYTES = 4
# The old memo of a count, its *pool*, begins with five fields: a digest of its subproblem, its next cell, the number of
# 64-bit words in a count, the number of records, and the number of words in a record. The records follow, and then the
# cell at which each record is due.
_POOL_HEADER = struct.Struct("<16s4q")


def _automata(new_tag: bytes, data: bytes) -> bytes:
    """The old form is little-endian 32-bit words: how many lists follow, their lengths, and the lists.

    The first list becomes the notes, and the others become the arrays.
    """
    words = np.frombuffer(data, "<i4")
    lengths, items = np.split(words[1:], [words[0]])
    numbers, *arrays = np.split(items, np.cumsum(lengths[:-1]))
    return encode(new_tag, Memo(numbers.tolist(), arrays))


def _side(data: bytes) -> bytes:
    """The notes were two depths and then the splits, and a second automaton held the row to compare later rows with.

    That row is dropped, so a row that repeats is noticed a little later. The splits were made under another limit on
    the size of a row, and so cannot be replayed.
    """
    old = decode(b"sid3", b"sid3" + data)
    assert old
    depth, _, *halvings = old.notes
    notes = {"depth": depth, "seen": [], "cramped": [], "halvings": None if halvings else []}
    return encode(b"sid4", Memo(notes, old.arrays[:2]))


def _compressed_notes(new_tag: bytes, data: bytes) -> bytes:
    return encode(new_tag, Memo(json.loads(zlib.decompress(data))))


def _refutation(data: bytes) -> bytes:
    """A refutation that was given up begins again, because the limits of its writer have changed."""
    notes = json.loads(zlib.decompress(data))
    return b"" if "hopeless" in notes else encode(b"prv2", Memo(notes))


def _weights(data: bytes) -> bytes:
    """The old form is one byte: the number of linear programs that are done."""
    return encode(b"wts2", Memo(data[0]))


def _is_pool(data: bytes) -> bool:
    """Whether this is the old memo of a count. That had no tag, so it is recognised by the length in its header."""
    if len(data) < _POOL_HEADER.size:
        return False
    *_, states, words = _POOL_HEADER.unpack_from(data)
    return bool(words >= 3 and len(data) == _POOL_HEADER.size + states * (8 * words + 4))


def _pool(data: bytes) -> Memo:
    owner, cell, limbs, states, words = _POOL_HEADER.unpack_from(data)
    records = np.frombuffer(data, "<u8", states * words, _POOL_HEADER.size).reshape(states, words)
    due = np.frombuffer(data, "<i4", states, _POOL_HEADER.size + records.nbytes)
    return Memo({"owner": owner.hex(), "cell": cell, "limbs": limbs}, (records, due))


def _terms(data: bytes) -> bytes:
    """The old form is a line of JSON with the terms so far, and then the pool of a count."""
    terms, _, rest = data.partition(b"\n")
    pool = _pool(rest)
    notes = {"terms": json.loads(terms), "cell": pool.notes["cell"], "limbs": pool.notes["limbs"]}
    return encode(b"ter2", Memo(notes, pool.arrays))


def _learning(data: bytes) -> bytes:
    """The old memo was a digest of the bans, and then 32-bit words: seven numbers, and the three arrays."""
    digest = data[:16]
    words = np.frombuffer(data, "<i4", offset=16)
    nogood_words, placements, conflicts, most_placed, depth, record, stalled = words[:7].tolist()
    nogoods, packing, activity = np.split(words[7:], [nogood_words, nogood_words + placements])
    notes = {
        "bans": digest.hex(),
        "conflicts": conflicts,
        "most_placed": most_placed,
        "repair": {"depth": depth, "record": record, "stalled": stalled},
    }
    return encode(b"dfs4", Memo(notes, [nogoods, packing, activity.view("<f4")]))


def _assembly(data: bytes) -> bytes:
    """The old memo had no tag. It was 64-bit floats: the number of rounds, and then each member's gain.

    A small whole number begins with four zero bytes as such a float, so those have served as the tag.
    """
    numbers = np.frombuffer(bytes(TAG_BYTES) + data, "<f8")
    return encode(b"asm1", Memo({"rounds": int(numbers[0])}, [numbers[1:]]))


def _shared_figure(data: bytes) -> bytes:
    floor, *path = np.frombuffer(data, "<i4").tolist()
    return encode(b"com2", Memo({"floor": floor, "path": path}))


def _open_lattices(data: bytes) -> bytes:
    return encode(b"tor2", Memo(None, [np.frombuffer(data, "<i4").reshape(-1, 4)]))


# For each old tag, the function that takes the bytes after the tag and returns the whole new memo.
CONVERTERS: dict[bytes, Callable[[bytes], bytes]] = {
    b"aut2": partial(_automata, b"aut3"),
    b"sid2": lambda data: _side(_automata(b"", data)),
    b"sid3": _side,
    b"wid1": partial(_automata, b"wid2"),
    b"thn2": partial(_automata, b"thn3"),
    b"ter1": _terms,
    b"prv1": _refutation,
    b"pat1": partial(_compressed_notes, b"pat2"),
    b"rgd1": partial(_compressed_notes, b"rgd2"),
    b"wts1": _weights,
    b"dfs3": _learning,
    b"ovl1": partial(_compressed_notes, b"ovl2"),
    bytes(TAG_BYTES): _assembly,
    b"com1": _shared_figure,
    b"tor1": _open_lattices,
    b"trn1": partial(_compressed_notes, b"trn2"),
}


def upgraded_memo(memo: bytes) -> bytes:
    if _is_pool(memo):
        return encode(b"cnt1", _pool(memo))
    convert = CONVERTERS.get(memo[:TAG_BYTES])
    return convert(memo[TAG_BYTES:]) if convert else memo
