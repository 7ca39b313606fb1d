"""A small random number generator for kernels, since Python's seed does not reach them."""

import math

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.solving.kernels.jit import inline

Rng = NDArray[np.uint64]


def new_rng(seed: int) -> Rng:
    """Return the state of a new stream. The odd multiplier sets neighbouring seeds far apart."""
    return np.array([(seed + 1) * 0xD1342543DE82EF95 % 2**64], dtype=np.uint64)


@inline
def random_bits(rng: Rng) -> np.uint64:
    """Draw 64 random bits, by SplitMix64."""
    z = rng[0] + np.uint64(0x9E3779B97F4A7C15)
    rng[0] = z
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inline
def random_below(rng: Rng, count: int) -> int:
    """Draw an integer from 0 to `count` - 1. `count` must be below 2**31."""
    return int(np.int64(random_bits(rng) >> np.uint64(32))) * count >> 32


@inline
def random_fraction(rng: Rng) -> float:
    """Draw a number in [0, 1)."""
    return int(np.int64(random_bits(rng) >> np.uint64(11))) * 2.0**-53


@inline
def log_uniform(rng: Rng, low: float, high: float) -> float:
    """Draw a number from `low` to `high`, spread evenly over the orders of magnitude."""
    return low * math.exp(math.log(high / low) * random_fraction(rng))


@inline
def random_threshold(rng: Rng, temperature: float) -> float:
    """Return how much worse the next move may be, under the Metropolis criterion.

    A move that adds d is thereby accepted with probability exp(-d / temperature).
    """
    return -temperature * math.log(1 - random_fraction(rng))
