"""Sets of nodes are stored as rows of 64-bit words, with one bit for each node."""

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
"""A number that is larger than any time, cost or rank."""


def sizes(sets: Ints) -> Ints:
    """Return the number of nodes in each set."""
    return np.bitwise_count(sets.view(np.uint64)).sum(axis=1, dtype=np.int64)


def unpacked(sets: Ints) -> NDArray[np.bool_]:
    """Return one set for each node as a square matrix of booleans."""
    octets = sets.astype("<i8", copy=False).view(np.uint8)
    return np.unpackbits(octets, axis=1, count=len(sets), bitorder="little").view(np.bool_)


def packed(matrix: NDArray[np.bool_]) -> Ints:
    """Return the rows of a matrix of booleans as sets."""
    whole_words = np.ascontiguousarray(np.pad(matrix, ((0, 0), (0, -matrix.shape[1] % 64))))
    return np.packbits(whole_words, axis=1, bitorder="little").view("<i8")


@inline
def at(index: int) -> np.uint64:
    """Mark an index as not negative, which spares numba's test for wrapping around."""
    return np.uint64(index)


@inline
def bit(node: int) -> int:
    """Return the mask of a node's bit within its word."""
    return signed(1) << (node & 63)


@inline
def holds(words: Ints, node: int) -> bool:
    """Whether a single set contains a node."""
    return words[at(node >> 6)] >> (node & 63) & 1 != 0


@inline
def has(sets: Ints, row: int, node: int) -> bool:
    """Whether the set in this row contains a node."""
    return sets[at(row), at(node >> 6)] >> (node & 63) & 1 != 0


@inline
def size_of(sets: Ints, row: int) -> int:
    """Return the number of nodes in the set in this row."""
    count = 0
    for word in sets[at(row)]:
        # Count the bits in parallel: in each pair, in each four, and then in all bytes.
        pairs = word - (word >> 1 & 0x5555555555555555)
        fours = (pairs & 0x3333333333333333) + (pairs >> 2 & 0x3333333333333333)
        count += (fours + (fours >> 4) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56
    return count


@inline
def add(sets: Ints, row: int, node: int) -> None:
    """Add a node to the set in this row."""
    sets[at(row), at(node >> 6)] |= bit(node)


@inline
def discard(sets: Ints, row: int, node: int) -> None:
    """Remove a node from the set in this row, if it is there."""
    sets[at(row), at(node >> 6)] &= ~bit(node)


@inline
def take_lowest(word: int, members: int) -> tuple[int, int]:
    """Return the lowest node among the bits `members` of word number `word`, and the other bits."""
    lowest = trailing_zeros(members)
    return 64 * word + lowest, members ^ bit(lowest)
