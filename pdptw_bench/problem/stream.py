"""Draw the generators' random numbers."""

from collections.abc import Sequence
from typing import TypeVar

_MASK = 2**64 - 1
_Item = TypeVar("_Item")


class SplitMix64:
    """A random stream of our own, since those of NumPy and Python may change between releases."""

    def __init__(self, seed: int) -> None:
        self._state = seed & _MASK

    def bits(self) -> int:
        """Return the next 64 random bits."""
        self._state = z = (self._state + 0x9E3779B97F4A7C15) & _MASK
        z = ((z ^ (z >> 30)) * 0xBF58476D1CE4E5B9) & _MASK
        z = ((z ^ (z >> 27)) * 0x94D049BB133111EB) & _MASK
        return z ^ (z >> 31)

    def below(self, count: int) -> int:
        """Draw a whole number from 0 to `count` - 1."""
        return self.bits() * count >> 64

    def between(self, low: int, high: int) -> int:
        """Draw a whole number from `low` to `high`, both included."""
        return low + self.below(high - low + 1)

    def choice(self, items: Sequence[_Item]) -> _Item:
        """Draw one of the items."""
        return items[self.below(len(items))]

    def fraction(self) -> float:
        """Draw a number from 0 up to, but not including, 1."""
        return (self.bits() >> 11) / 2**53
