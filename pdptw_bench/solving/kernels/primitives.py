"""Define, in plain Python, the operations that kernels need and numba lacks.

`instructions.py` gives numba the machine code for each, which must have the same result.
"""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

CFunction = ctypes.CFUNCTYPE(None, ctypes.c_ssize_t)


def call_address(address: int, argument: int) -> None:
    """Call the `CFunction` at an address. So a kernel can call code that was compiled later."""
    CFunction(address)(argument)


def trailing_zeros(word: int) -> int:
    """Return the position of the lowest set bit of a word that is not 0.

    Compiled, it is one instruction.
    """
    return (int(word) & -int(word)).bit_length() - 1


def prefetch(array: NDArray[Any], index: int) -> None:
    """Ask the processor to load an entry into its cache. The index may be out of range."""


def _lanes(matrix: NDArray[np.int32], row: int, word: int) -> NDArray[np.int32]:
    """Return the 64 entries of a row from column 64 * word on: one for each bit of a set's word.

    They may run on into the next rows, so a matrix needs 64 entries to spare at its end, and must
    be contiguous.
    """
    return matrix.reshape(-1)[int(row) * matrix.shape[1] + 64 * int(word) :][:64]


def sum_of_members(matrix: NDArray[np.int32], row: int, word: int, members: int) -> int:
    """Return the sum of those `_lanes` whose bit is set in `members`.

    Compiled, it is a few vector instructions.
    """
    return int(_lanes(matrix, row, word) @ (np.int64(members) >> np.arange(64) & 1))


def members_up_to(matrix: NDArray[np.int32], row: int, word: int, most: int) -> int:
    """Return a word whose bit k is set if lane k is at most `most`, which must fit in 32 bits."""
    return int(np.packbits(_lanes(matrix, row, word) <= most, bitorder="little").view("<i8")[0])
