"""Quantiles of weighted values, some of which may be infinite."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_ROUNDING = 1e-9


def quantiles(values: Floats, weights: Floats, levels: Sequence[float]) -> list[float]:
    """A level that falls between two values takes their mean, as the usual median does."""
    order = np.argsort(values, kind="stable")
    below = np.cumsum(weights[order]) / weights.sum()
    lower, upper = (
        values[order[np.searchsorted(below, np.add(levels, nudge))]]
        for nudge in (-_ROUNDING, _ROUNDING)
    )
    return ((lower + upper) / 2).tolist()
