"""95% confidence intervals."""

import math
from collections.abc import Sequence
from statistics import NormalDist, fmean, stdev
from typing import NamedTuple

_Z = NormalDist().inv_cdf(0.975)


class Interval(NamedTuple):
    """An estimate, and the ends of its 95% confidence interval."""

    estimate: float
    low: float
    high: float


def wilson(successes: float, trials: int) -> Interval:
    """Return Wilson's score interval for the ratio successes / trials.

    SciPy's version comes with a binomial test, which would take seconds over a large report.
    """
    centre = (successes + _Z**2 / 2) / (trials + _Z**2)
    spread = _Z * math.sqrt(successes * (1 - successes / trials) + _Z**2 / 4) / (trials + _Z**2)
    low = centre - spread if successes else 0.0
    high = centre + spread if successes < trials else 1.0
    return Interval(successes / trials, low, high)


def mean_interval(values: Sequence[float]) -> Interval:
    """Return Student's t interval for the mean of the values.

    It is unbounded for a single value.
    """
    from scipy.special import stdtrit  # slow to import, and `solve` has no use for it

    mean = fmean(values)
    count = len(values)
    if count < 2:
        return Interval(mean, -math.inf, math.inf)
    spread = float(stdtrit(count - 1, 0.975)) * stdev(values) / math.sqrt(count)
    return Interval(mean, mean - spread, mean + spread)
