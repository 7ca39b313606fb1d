"""How long a solver takes to reach a target, from its log of improvements."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.harness.statistics.observations import Observation, Trials

Floats = NDArray[np.float64]
Target = Callable[[Observation], float]
"""When a trial reached the target; infinity if it never did."""


def feasible(trial: Observation) -> float:
    return trial.to_feasible


def reference(trial: Observation) -> float:
    return trial.to_reference


def expected_time(trials: Trials, target: Target) -> float:
    """The expected CPU time to the target on one instance, if a trial that misses is followed by
    another: all the time spent short of it, over the trials that reached it."""
    if math.isnan(trials[0].seconds):
        return math.nan
    reached = sum(target(trial) < math.inf for trial in trials)
    spent = sum(min(target(trial), trial.seconds) for trial in trials)
    return spent / reached if reached else math.inf


def ecdf(trials: Trials, target: Target, times: Floats) -> Floats:
    """The share of all the trials that had reached the target by each time."""
    reached = np.sort([target(trial) for trial in trials])
    return np.searchsorted(reached, times, side="right") / len(trials)


class Progress(NamedTuple):
    mean_gap: Floats  # of the trials that have a route by then; NaN while none has
    share: Floats  # of the trials that the mean covers


def progress(trials: Trials, times: Floats) -> Progress:
    """The gap of the best route so far, at each time."""
    total, count = np.zeros(len(times)), np.zeros(len(times))
    for one in trials:
        if one.feasible and (log := one.trial.improvements):
            gaps = np.array([None, *(one.reference.gap(step.cost) for step in log)], dtype=float)
            held = gaps[np.searchsorted([step.cpu_seconds for step in log], times, side="right")]
            known = ~np.isnan(held)
            total[known] += held[known]
            count += known
    return Progress(total / np.where(count, count, np.nan), count / len(trials))


def time_grid(trials: Trials, points: int = 60) -> Floats:
    """Times evenly spaced on a log scale, from the first route to the end of the longest trial."""
    last = max(1e-3, *(trial.seconds for trial in trials))
    first = min(last / 10, *(trial.to_feasible for trial in trials))
    return np.geomspace(max(first, 1e-4), last, points)
