"""Warns if the rounding that a file asks for changes its distances much."""

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.instances.tsplib.distances import DISTANCES, rounded
from pdptw_bench.problem.errors import warn

# The most places whose nearest neighbours are examined. More take longer, and fewer make the mean
# error less reliable.
_SAMPLE = 100
# The mean relative error above which there is a warning. A smaller value warns of harmless
# rounding, and a larger one misses harmful rounding.
_NOTABLE_ERROR = 0.1


def warn_of_rounding(
    points: NDArray[np.float64], kind: str, scale: float, where: str, remedy: str
) -> None:
    """Warn if rounding much changes the distances from places to their nearest neighbours.

    Routes consist mostly of such distances. Only those below two steps of 1 / `scale` count as
    changed. Coordinates that are all whole steps get no warning, since they are meant for rounded
    distances. `kind` is a key of `DISTANCES`.
    """
    measure, rounding, axes = DISTANCES[kind]
    by_axis = points.T[:axes]
    with np.errstate(all="ignore"):
        if rounding == "none" or kind.startswith("TOR") or not (by_axis * scale % 1).any():
            return
        stride = 1 + len(points) // _SAMPLE
        exact = measure(by_axis[:, ::stride, None], by_axis[:, None, :])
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
