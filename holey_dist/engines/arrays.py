"""Names for the types of the arrays that kernels take.

The names are for the reader and for mypy. numba ignores them, and compiles a kernel for the arrays that it is given.
Inside a kernel, a value of one of these types may be a pointer to the array's data: see `pointers` in `compile/jit.py`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]  # whole numbers of any width, such as indices and counts
Words = NDArray[np.int64 | np.uint64]  # 64-bit words that are used for their bits, such as sets of cells and hashes
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

Lanes = Any  # a vector of `compile/simd.py`. It exists only in compiled code, so Python has no type for it
