"""A memo's usual form: a tag, a line of JSON, and then any arrays. One with another tag is ignored."""

import io
import json
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np


def pack(tag: bytes, notes: Any, *arrays: "np.ndarray") -> bytes:
    import numpy as np

    file = io.BytesIO()
    file.write(tag + json.dumps(notes, separators=(",", ":")).encode() + b"\n")
    for array in arrays:
        np.save(file, array, allow_pickle=False)
    return file.getvalue()


def unpack(tag: bytes, memo: bytes) -> tuple[Any, list["np.ndarray"]]:
    """The notes and the arrays, or None and no arrays."""
    import numpy as np

    file = io.BytesIO(memo)
    if file.read(len(tag)) != tag or not (line := file.readline()):
        return None, []
    arrays = []
    while file.tell() < len(memo):
        arrays.append(np.load(file, allow_pickle=False))
    return json.loads(line), arrays
