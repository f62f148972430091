"""A memo of arrays and of whole numbers of any size."""

import io
import json

import numpy as np

TAG = b"tra1"


def pack(numbers: list[list[int]], *arrays: np.ndarray) -> bytes:
    file = io.BytesIO()
    file.write(TAG + json.dumps([[hex(number) for number in row] for row in numbers]).encode() + b"\n")
    for array in arrays:
        np.save(file, array, allow_pickle=False)
    return file.getvalue()


def unpack(memo: bytes) -> tuple[list[list[int]], list[np.ndarray]]:
    file = io.BytesIO(memo[len(TAG) :])
    numbers, arrays = [[int(number, 16) for number in row] for row in json.loads(file.readline())], []
    while file.tell() < len(memo) - len(TAG):
        arrays.append(np.load(file, allow_pickle=False))
    return numbers, arrays
