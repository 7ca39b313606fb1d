"""Sets of nodes as rows of 64-bit words."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.solving.kernels.jit import inline
from pdptw_bench.solving.kernels.primitives import trailing_zeros

Ints = NDArray[np.int64]
Ints32 = NDArray[np.int32]
Floats = NDArray[np.float32]

signed = cast(Callable[[Any], int], np.int64)
"""Widens a stored number. Numba turns a mix of signed and unsigned 64-bit numbers into floats."""

# Numba widens every result to 64 bits, which would halve the lanes of a vector instruction.
int32 = cast(Callable[[Any], int], np.int32)
float32 = cast(Callable[[Any], float], np.float32)

FAR = 2**62
"""Beyond any time, cost or rank."""


def sizes(sets: Ints) -> Ints:
    return np.bitwise_count(sets.view(np.uint64)).sum(axis=1, dtype=np.int64)


def unpacked(sets: Ints) -> NDArray[np.bool_]:
    """As a square matrix."""
    octets = sets.astype("<i8", copy=False).view(np.uint8)
    return np.unpackbits(octets, axis=1, count=len(sets), bitorder="little").view(np.bool_)


def packed(matrix: NDArray[np.bool_]) -> Ints:
    whole_words = np.ascontiguousarray(np.pad(matrix, ((0, 0), (0, -matrix.shape[1] % 64))))
    return np.packbits(whole_words, axis=1, bitorder="little").view("<i8")


@inline
def at(index: int) -> np.uint64:
    """An index that is known not to be negative, which spares numba's test for wrapping."""
    return np.uint64(index)


@inline
def bit(node: int) -> int:
    """A node's bit within its word."""
    return signed(1) << (node & 63)


@inline
def holds(words: Ints, node: int) -> bool:
    return words[at(node >> 6)] >> (node & 63) & 1 != 0


@inline
def has(sets: Ints, row: int, node: int) -> bool:
    return sets[at(row), at(node >> 6)] >> (node & 63) & 1 != 0


@inline
def size_of(sets: Ints, row: int) -> int:
    count = 0
    for word in sets[at(row)]:
        pairs = word - (word >> 1 & 0x5555555555555555)
        fours = (pairs & 0x3333333333333333) + (pairs >> 2 & 0x3333333333333333)
        count += (fours + (fours >> 4) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56
    return count


@inline
def add(sets: Ints, row: int, node: int) -> None:
    sets[at(row), at(node >> 6)] |= bit(node)


@inline
def discard(sets: Ints, row: int, node: int) -> None:
    sets[at(row), at(node >> 6)] &= ~bit(node)


@inline
def take_lowest(word: int, members: int) -> tuple[int, int]:
    """The lowest node among the `members` of a word, and the members that are left."""
    lowest = trailing_zeros(members)
    return 64 * word + lowest, members ^ bit(lowest)
