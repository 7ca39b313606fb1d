"""Warn where the rounding that a file asks for changes its distances much."""

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.instances.tsplib.distances import DISTANCES, rounded
from pdptw_bench.problem.errors import warn

_SAMPLE = 100  # places whose roads are looked at
_NOTABLE_ERROR = 0.1


def warn_of_rounding(
    points: NDArray[np.float64], kind: str, scale: float, where: str, remedy: str
) -> None:
    """If the distances to the nearest neighbours, of which routes are made, are a step or so.

    Coordinates without decimals are meant for rounded distances.
    """
    measure, rounding, axes = DISTANCES[kind]
    by_axis = points.T[:axes]
    with np.errstate(all="ignore"):
        if rounding == "none" or kind.startswith("TOR") or not (by_axis * scale % 1).any():
            return
        exact = measure(by_axis[:, :: 1 + len(points) // _SAMPLE, None], by_axis[:, None, :])
        nearest = exact.min(axis=1, where=exact > 0, initial=np.inf)
        errors = np.where(
            nearest * scale < 2, abs(rounded(nearest, rounding, scale) / nearest - 1), 0
        )
        if errors.mean() > _NOTABLE_ERROR:
            worst = nearest[errors.argmax()]
            example = f"{worst:.3g} becomes {rounded(worst, rounding, scale):g}"
            warn(
                f"distances are rounded, and here that changes them much: {example}; {remedy}",
                where,
            )
