"""Quantiles of weighted values, some of which may be infinite."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# The rounding error that is allowed in a cumulative weight. With none, a level that falls between
# two values could miss one of them. With too much, a level near that place would take both.
_ROUNDING = 1e-9


def quantiles(values: Floats, weights: Floats, levels: Sequence[float]) -> list[float]:
    """Return the weighted quantile of the values at each level between 0 and 1.

    A level that falls between two values takes their mean, as the usual median does.
    """
    order = np.argsort(values, kind="stable")
    below = np.cumsum(weights[order]) / weights.sum()
    lower, upper = (
        values[order[np.searchsorted(below, np.add(levels, nudge))]]
        for nudge in (-_ROUNDING, _ROUNDING)
    )
    return ((lower + upper) / 2).tolist()
