"""Operations that kernels need and numba lacks, in plain Python.

`instructions.py` gives numba the machine code for each, which must have the same result.
"""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

CFunction = ctypes.CFUNCTYPE(None, ctypes.c_ssize_t)


def call_address(address: int, argument: int) -> None:
    """Call the `CFunction` at an address. This is how a kernel reaches code that came after it."""
    CFunction(address)(argument)


def trailing_zeros(word: int) -> int:
    """Of a word that is not 0. Compiled, it is one instruction."""
    return (int(word) & -int(word)).bit_length() - 1


def prefetch(array: NDArray[Any], index: int) -> None:
    """Have an entry brought into the cache. The index may be out of range."""


def _lanes(matrix: NDArray[np.int32], row: int, word: int) -> NDArray[np.int32]:
    """A row's 64 entries for a word of a set. They may run on into the next rows, so a matrix needs
    64 entries to spare at its end, and must be contiguous."""
    return matrix.reshape(-1)[int(row) * matrix.shape[1] + 64 * int(word) :][:64]


def sum_of_members(matrix: NDArray[np.int32], row: int, word: int, members: int) -> int:
    """Of the `_lanes` whose bit is set. Compiled, it is a few vector instructions."""
    return int(_lanes(matrix, row, word) @ (np.int64(members) >> np.arange(64) & 1))


def members_up_to(matrix: NDArray[np.int32], row: int, word: int, most: int) -> int:
    """A bit for each of the `_lanes` that is at most so large, which must fit in 32 bits."""
    return int(np.packbits(_lanes(matrix, row, word) <= most, bitorder="little").view("<i8")[0])
