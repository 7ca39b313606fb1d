"""Find small hints with which the checker still verifies a proof in good time."""

import lzma
from collections.abc import Iterator

import numpy as np

from pdptw_bench.certificates.checking import verdict_on
from pdptw_bench.certificates.making import Certificate
from pdptw_bench.sets.hints import Hints, encode

_BOUNDS = ("ng_routes", "potentials", "cuts")

# These trade the size of the shipped hints against the time to check them. With a smaller
# `_SMALL_BYTES`, or larger values of the next two, hints get smaller and checks slower.
_SMALL_BYTES = 1500  # hints up to this size are not worth a slower check
_SECONDS_A_KILOBYTE = 0.1  # the checking time that may be added for each kilobyte of the hints
_MOST_SECONDS = 15  # the most checking time that may be added in this way

# How many low bits of the potentials' weights to round away, tried in this order. Each further bit
# saves about a seventh of the size, and weakens the bound.
_DROPPED_BITS = (8, 7, 6, 4)


def size_of(content: bytes) -> int:
    """Return about how many bytes a member takes in its archive."""
    return len(lzma.compress(content, lzma.FORMAT_ALONE)) + 100


def _without(hints: Hints, bounds: tuple[str, ...]) -> Hints:
    """Leave some bounds out of the hints."""
    dropped = (*bounds, "share") if "potentials" in bounds else bounds
    return [{key: value for key, value in case.items() if key not in dropped} for case in hints]


def _rounded(hints: Hints, bits: int) -> Hints:
    """Round the weights of any potentials to multiples of 2**bits."""
    cases = []
    for case in hints:
        if potentials := case.get("potentials"):
            half = 1 << (bits - 1)
            weights = ((np.array(potentials["weights"]) + half) >> bits) << bits
            case = case | {"potentials": potentials | {"weights": weights.tolist()}}
        cases.append(case)
    return cases


def _smaller(hints: Hints) -> Iterator[Hints]:
    """Yield weaker hints, the smallest first."""
    used = {key for case in hints for key in case if key in _BOUNDS}
    if used:
        yield _without(hints, _BOUNDS)
    if "potentials" in used:
        if len(used) > 1:
            yield _without(hints, ("potentials",))
        yield from (_rounded(hints, bits) for bits in _DROPPED_BITS)


def smallest_hints(certificate: Certificate, check_seconds: float) -> Hints:
    """Return the smallest hints with which the checker still verifies the proof in good time.

    `check_seconds` is the time that it took with the certificate's own hints.
    """
    own: Hints = certificate["hints"]
    size = size_of(encode(own))
    extra = min(_MOST_SECONDS, _SECONDS_A_KILOBYTE * size / 1000)
    for hints in _smaller(own):
        seconds = extra + 1.5 * check_seconds
        if size <= _SMALL_BYTES or not any("potentials" in case for case in hints):
            seconds = min(seconds, 1 + check_seconds)  # without potentials it is quick or hopeless
        if verdict_on(certificate | {"hints": hints}, seconds).is_proof:
            return hints
    return own
