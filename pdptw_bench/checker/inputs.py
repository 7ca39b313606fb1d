"""Load a certificate's JSON, and check its numbers.

Every number goes through `whole` or `wholes` before a kernel sees it, because numba tests no index
and no overflow.
"""

import gzip
import json
import time
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

MOST_BYTES = 400_000_000  # of the JSON, once it is unzipped
MOST_VALUES = 30_000_000
MOST_LISTS = 1_000_000  # objects count too

BAD_HINT = (ValueError, LookupError, TypeError, AttributeError, StopIteration)
"""What reading a malformed hint can raise. The checker then does without that hint."""


class Malformed(ValueError):
    """A part of the certificate is not as the format says, or is beyond a limit."""


class Timer:
    """The time limit of one check."""

    def __init__(self, seconds: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._seconds = seconds
        self._clock = clock
        self._end = clock() + seconds

    def check(self) -> float:
        """Return the seconds that are left. Raises TimeoutError if there are none."""
        left = self._end - self._clock()
        if not left > 0:
            raise TimeoutError(f"the time limit of {self._seconds:g} s came first")
        return left


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Refuse a key that stands twice, since a reader might see another claim than we check."""
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a key stands twice")
    return dict(pairs)


def _content_of(path: Any) -> bytes:
    """Read a file, unzipped if it is gzipped, up to one byte beyond the limit."""
    try:
        with open(path, "rb") as file:
            if file.peek(2).startswith(b"\x1f\x8b"):
                return gzip.GzipFile(fileobj=file).read(MOST_BYTES + 1)
            return file.read(MOST_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
        raise Malformed(cause) from None


def load(path: Any) -> Any:
    """Return the JSON of a file, which may be gzipped."""
    text = _content_of(path)
    lists = text.count(b"[") + text.count(b"{")
    if len(text) > MOST_BYTES or text.count(b",") > MOST_VALUES or lists > MOST_LISTS:
        limits = f"{MOST_BYTES:,} bytes unzipped, {MOST_VALUES:,} values and {MOST_LISTS:,} lists"
        raise Malformed(f"it is too large; the limits are {limits}")
    try:
        return json.loads(text, object_pairs_hook=_object)
    except (ValueError, RecursionError) as error:
        raise Malformed(f"it is not plain JSON, or is cut short ({error})") from None


def whole(value: Any, low: int, high: int, name: str) -> int:
    """Return the value if it is a whole number from `low` to `high`, or else raise Malformed."""
    if type(value) is not int or not low <= value <= high:
        raise Malformed(f"{name}: expected a whole number from {low} to {high}")
    return value


def _are_within(values: list[Any], low: int, high: int) -> bool:
    """Whether all the values are whole numbers from `low` to `high`."""
    if not values:
        return True
    return set(map(type, values)) == {int} and low <= min(values) and max(values) <= high


def wholes(
    values: Any, count: int, low: int, high: int, name: str, null: int | None = None
) -> list[int]:
    """Return a list of so many whole numbers from `low` to `high`, or else raise Malformed.

    If `null` is given, the list may also hold JSON's null, and that number takes its place.
    """
    if type(values) is list and len(values) == count:
        if _are_within(values, low, high):
            return values
        numbers = [value for value in values if value is not None]
        if null is not None and _are_within(numbers, low, high):
            return [null if value is None else value for value in values]
    raise Malformed(f"{name}: expected a list of {count} whole numbers from {low} to {high}")
