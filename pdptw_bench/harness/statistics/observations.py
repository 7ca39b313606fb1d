"""A run's trials in memory, each set against its instance's reference."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TypeVar

from pdptw_bench.harness.measures.primal import primal_integral
from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.measures.start import only_the_start
from pdptw_bench.harness.store.records import InstanceFacts, Trial
from pdptw_bench.harness.store.stored_run import StoredRun

_Key = TypeVar("_Key", bound=Hashable)


@dataclass(frozen=True, slots=True)
class Observation:
    """One trial, with its instance's reference and what follows from the two.

    Times are CPU seconds. The time to a target that was never reached is infinite. A time that is
    not known is NaN: the wall clock never stands in for it.
    """

    trial: Trial
    reference: Reference
    seconds: float
    evaluations: int | None  # as in its stats, or else the last that it reported with a route
    to_feasible: float
    to_reference: float
    only_start: bool  # a library added nothing to the start route that we gave it

    @property
    def feasible(self) -> bool:
        """Whether the trial found a feasible route."""
        return self.trial.cost is not None

    @property
    def at_reference(self) -> bool:
        """Whether the trial reached the reference."""
        return self.reference.reached_by(self.trial.cost)

    @property
    def gap(self) -> float | None:
        """The trial's gap in percent, or None if it has none."""
        return self.reference.gap(self.trial.cost)

    @property
    def primal_integral(self) -> float | None:
        """The trial's primal integral, or None if it has none."""
        return primal_integral(self.trial, self.reference)


Trials = Sequence[Observation]


def observation(trial: Trial, reference: Reference) -> Observation:
    """Set a trial against a reference, and find when it first had a route and the reference."""
    seconds = math.nan if trial.cpu_seconds is None else trial.cpu_seconds
    stats = trial.stats
    log = trial.improvements
    count = stats.get("evaluations")
    if type(count) is not int:
        count = next((s.evaluations for s in reversed(log) if s.evaluations is not None), None)
    if stats.get("cpu_incomplete") is True:
        log = []  # its times leave out the processes that the solver started
    to_feasible = to_reference = math.inf
    if trial.cost is not None:
        to_feasible = log[0].cpu_seconds if log else seconds
        if reference.reached_by(trial.cost):
            times = (step.cpu_seconds for step in log if reference.reached_by(step.cost))
            to_reference = next(times, seconds)
    only_start = trial.solver.built_in and only_the_start(
        trial.status, trial.cost, stats, reference.tolerance
    )
    return Observation(trial, reference, seconds, count, to_feasible, to_reference, only_start)


def observe(run: StoredRun, references: dict[InstanceFacts, Reference]) -> list[Observation]:
    """List the observations of all of a run's trials on the instances in `references`."""
    return [
        observation(trial, reference)
        for instance, reference in references.items()
        for trial in run.trials(instance)
    ]


def grouped(trials: Trials, key: Callable[[Trial], _Key]) -> dict[_Key, Trials]:
    """Group the observations by a key of their trials, in order of first appearance."""
    groups = defaultdict(list)
    for observation in trials:
        groups[key(observation.trial)].append(observation)
    return dict(groups)


def by_instance(trials: Trials) -> dict[InstanceFacts, Trials]:
    """Group the observations by instance, in order of first appearance."""
    return grouped(trials, lambda trial: trial.instance)


def mean_of(values: Iterable[float | None]) -> float | None:
    """Return the mean of the values that are not None, or None if there are no such values."""
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def hit_ratio(trials: Trials) -> float:
    """Return the share of the trials that found a feasible route."""
    return fmean(trial.feasible for trial in trials)


def reference_ratio(trials: Trials) -> float:
    """Return the share of the trials that reached the reference."""
    return fmean(trial.at_reference for trial in trials)


def mean_seconds(trials: Trials) -> float:
    """Return the mean CPU time of the trials that have one, or NaN if none has."""
    mean = mean_of(one.trial.cpu_seconds for one in trials)
    return math.nan if mean is None else mean


def best_cost(trials: Trials) -> float | None:
    """Return the least cost of any trial, or None if none has a route."""
    return min((one.trial.cost for one in trials if one.trial.cost is not None), default=None)
