"""Kernels that read or write at any index that they are given, even outside their buffer.

Run as a script, this module prints as JSON what each kind of access does at several indices.
"""

import json
from typing import Any, NamedTuple

import numpy as np

from holey_dist.engines.compile.jit import inner, kernel, macro, pointers
from holey_dist.engines.compile.simd import lane_bits, load8, load512, store

LENGTH = 24
INDICES = (-LENGTH - 1, -1, 0, 8, 9, 16, 17, LENGTH - 1, LENGTH)
ACCESSES = ("read", "write", "load8", "load512", "store", "array read", "array write", "row", "slice")
READ, WRITE, LOAD8, LOAD512, STORE, ARRAY_READ, ARRAY_WRITE, ROW, SLICE = range(len(ACCESSES))


class Buffers(NamedTuple):
    other: Any
    words: Any


@macro
def _whole(array):
    return array[:]


@inner
def _through_pointer(buffers, access, index):
    if access == READ:
        return buffers.words[index]
    if access == LOAD8:
        return lane_bits(load8(buffers.words, index) != 0)
    if access == LOAD512:
        return lane_bits(load512(buffers.words, index) != 0)
    if access == WRITE:
        buffers.words[index] = 1
    else:
        store(buffers.words, index, load8(buffers.other, 0))
    return 0


@inner
def _through_array(buffers, table, access, index):
    if access == ARRAY_READ:
        return buffers.words[index]
    if access == ROW:
        return len(table[index])
    if access == SLICE:
        return _whole(buffers.words)[index]
    buffers.words[index] = 1
    return 0


@kernel
def touch(buffers, table, access, index):
    if access < ARRAY_READ:
        return _through_pointer(pointers(buffers), access, index)
    return _through_array(buffers, table, access, index)


def outcome(access, index):
    """Make one access, and report its error and whether it wrote outside the buffer.

    The buffer lies in the middle of a larger one, so that an overrun does no harm and can be seen.
    """
    surroundings = np.zeros(5 * LENGTH, np.int32)
    words = surroundings[2 * LENGTH : 3 * LENGTH]
    error = None
    try:
        touch(Buffers(np.ones(8, np.int32), words), words.reshape(LENGTH, 1), access, index)
    except IndexError as raised:
        error = str(raised)
    return {"error": error, "written outside": bool(surroundings.sum() > words.sum())}


if __name__ == "__main__":
    print(json.dumps({name: {i: outcome(access, i) for i in INDICES} for access, name in enumerate(ACCESSES)}))
