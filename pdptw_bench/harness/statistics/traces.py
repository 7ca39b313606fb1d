"""A genetic algorithm's fitness by generation, over several trials."""

from typing import NamedTuple

import numpy as np

from pdptw_bench.harness.statistics.observations import Trials
from pdptw_bench.harness.statistics.quantiles import Floats


class Trace(NamedTuple):
    """The best and the mean fitness of a population at each sampled generation."""

    generations: Floats
    best: Floats
    mean: Floats


def mean_trace(trials: Trials) -> Trace:
    """Return the mean of the trials' traces. A trial that ended early keeps its last values."""
    traces = [np.array(samples).T for one in trials if (samples := one.trial.samples)]
    grid = max((trace[0] for trace in traces), key=lambda generations: generations[-1])
    best, mean = (
        np.mean([np.interp(grid, trace[0], trace[row]) for trace in traces], axis=0)
        for row in (1, 2)
    )
    return Trace(grid, best, mean)
