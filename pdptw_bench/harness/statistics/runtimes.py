"""How long a solver takes to reach a target, from its log of improvements."""

import math
from collections import Counter
from collections.abc import Callable

import numpy as np

from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.statistics.observations import Observation, Trials
from pdptw_bench.harness.statistics.quantiles import Floats, quantiles

Target = Callable[[Observation], float]
"""Gives the CPU time at which a trial reached a target: infinite if never, NaN if not known."""

Log = Callable[[Observation], list[tuple[float, float]]]
"""Gives (effort spent so far, cost) for each of a trial's routes."""

_QUARTILES = (0.25, 0.5, 0.75)


def feasible(trial: Observation) -> float:
    """Return the CPU time to a trial's first feasible route. This is a `Target`."""
    return trial.to_feasible


def reference(trial: Observation) -> float:
    """Return the CPU time at which a trial reached the reference. This is a `Target`."""
    return trial.to_reference


def expected_time(trials: Trials, target: Target) -> float:
    """Return the expected CPU time to a target on one instance, with a restart after each miss.

    That is (times to the target + whole times of the trials that missed) / trials that reached it.
    A trial whose time is not known is left out.
    """
    times = [target(trial) for trial in trials]
    if trials and all(time == math.inf for time in times):
        return math.inf
    if not (reached := [time for time in times if time < math.inf]):
        return math.nan
    missed = (one.trial.cpu_seconds or 0 for one in trials if target(one) == math.inf)
    return (sum(reached) + sum(missed)) / len(reached)


def _weights(trials: Trials) -> Floats:
    """Return a weight for each trial, such that instances weigh the same and the sum is 1."""
    counts = Counter(one.trial.instance for one in trials)
    return np.array([1 / counts[one.trial.instance] for one in trials]) / len(counts)


def ecdf(trials: Trials, target: Target, times: Floats) -> Floats:
    """Return the weighted share of the trials that had reached the target by each time."""
    reached = np.array([target(trial) for trial in trials])
    order = np.argsort(reached, kind="stable")
    shares = np.concatenate([[0], np.cumsum(_weights(trials)[order])])
    return shares[np.searchsorted(reached[order], times, side="right")]


def gap_held(reference: Reference, cost: float | None) -> float:
    """Return a cost's gap, or infinity if it has none, so that a first route can only lower it."""
    gap = reference.gap(cost)
    return math.inf if gap is None else gap


def log_of(one: Observation) -> list[tuple[float, float]]:
    """Return the CPU time and the cost of each route. An unlogged route counts at the end."""
    if one.trial.cost is None:
        return []
    log = [(step.cpu_seconds, step.cost) for step in one.trial.improvements]
    return log or [(one.to_feasible, one.trial.cost)]


def log_by_evaluations(one: Observation) -> list[tuple[float, float]]:
    """Return the evaluations and the cost of each route.

    A final route without a count is taken to have used all the trial's evaluations.
    """
    if one.trial.cost is None:
        return []
    steps = one.trial.improvements
    log = [(step.evaluations, step.cost) for step in steps if step.evaluations is not None]
    if not log or log[-1][1] != one.trial.cost:
        log.append((one.evaluations or one.trial.solver.evaluations or 1, one.trial.cost))
    return [(max(1, count), cost) for count, cost in log]


def _gaps_held(trials: Trials, times: Floats, log_of: Log) -> Floats:
    """Return the gap of the best route so far, with a row a trial and a column a time.

    Each instance needs a reference.
    """
    held = np.full((len(trials), len(times)), math.inf)
    for row, one in zip(held, trials, strict=True):
        log = log_of(one)
        starts = times.searchsorted([time for time, _ in log]).tolist()
        for start, (_, cost) in zip(starts, log, strict=True):
            row[start:] = gap_held(one.reference, cost)
    return held


def gap_quartiles(trials: Trials, times: Floats, log: Log = log_of) -> Floats:
    """Return the quartiles of the gap at each time, as three rows with the median in the middle."""
    weights = _weights(trials)
    return np.array(
        [quantiles(gaps, weights, _QUARTILES) for gaps in _gaps_held(trials, times, log).T]
    ).T


def mean_gaps(trials: Trials, times: Floats, log: Log = log_of) -> Floats:
    """Return the mean gap at each time, over the trials that end with a gap.

    The mean is infinite until half of them have a route. A trial that has no route yet counts with
    the gap of its first one. So the curve never rises, and ends at the mean gap.
    """
    if not (trials := [one for one in trials if one.gap is not None]):
        return np.full(len(times), math.inf)
    held = _gaps_held(trials, times, log)
    weights = _weights(trials)
    found = np.isfinite(held)
    first_gaps = np.where(found, held, 0).max(axis=1, keepdims=True)
    half_have_routes = weights @ found > 0.5 - 1e-9
    means = weights @ np.where(found, held, first_gaps)
    return np.where(half_have_routes, means, math.inf)


def time_grid(trials: Trials, points: int = 150, log: Log = log_of) -> Floats:
    """Return the sorted times of all improvements.

    If there are more than `points`, return that many instead, evenly spaced on a log scale.
    """
    times = np.array([time for one in trials for time, _ in log(one)], dtype=float)
    times = np.unique(times[np.isfinite(times)].clip(min=1e-5))
    return times if len(times) <= points else np.geomspace(times[0], times[-1], points)
