"""Tell which of an instance's numbers were changed when they became whole ticks."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pdptw_bench.problem.instance import Instance, unrounded_times
from pdptw_bench.problem.units import UNLIMITED

_DECIMALS = 6
# A relative change up to this is floating-point noise, as in 0.1 + 0.2, and is not reported. With a
# larger value, real rounding would go unreported too.
_FLOAT_NOISE = 1e-13


def _has_more_decimals(values: ArrayLike) -> bool:
    """Whether any of these numbers needs more decimals than an instance keeps."""
    given = np.asarray(values, dtype=np.float64)  # None becomes NaN, which is below no limit
    given = given[given < UNLIMITED]
    return not np.allclose(given, given.round(_DECIMALS), rtol=_FLOAT_NOISE, atol=0)


def rounded_parts(instance: Instance) -> list[str]:
    """Name the kinds of number of which some were rounded to six decimals."""
    ends = [end for request in instance.requests for end in (request.pickup, request.delivery)]
    windows = [part.window or () for part in (instance.depot, *ends, *instance.visits)]
    loads = [request.load for request in instance.requests]
    loads += [load for visit in instance.visits for load in (visit.drop, visit.collect)]
    given: dict[str, Any] = {
        "travel times": unrounded_times(instance),
        "windows": [time for window in windows for time in window],
        "service times": [stop.service for stop in ends] + [one.service for one in instance.visits],
        "loads": [*loads, instance.capacity],
    }
    return [name for name, values in given.items() if _has_more_decimals(values)]
