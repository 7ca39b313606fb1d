"""A run's trials in memory, each set against its instance's reference."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TypeVar

from pdptw_bench.harness.measures.primal import primal_integral
from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.store.records import InstanceFacts, Trial
from pdptw_bench.harness.store.stored_run import StoredRun

_Key = TypeVar("_Key", bound=Hashable)


@dataclass(frozen=True, slots=True)
class Observation:
    """One trial. Times are CPU seconds; what never happened took infinitely long.

    They are NaN for a route that was made elsewhere in a time that nobody stated.
    """

    trial: Trial
    reference: Reference
    seconds: float  # by the wall clock for a trial that failed
    evaluations: int | None
    to_feasible: float
    to_reference: float

    @property
    def feasible(self) -> bool:
        return self.trial.cost is not None

    @property
    def at_reference(self) -> bool:
        return self.reference.reached_by(self.trial.cost)

    @property
    def gap(self) -> float | None:
        return self.reference.gap(self.trial.cost)

    @property
    def primal_integral(self) -> float | None:
        return primal_integral(self.trial, self.reference)


Trials = Sequence[Observation]


def _observe(trial: Trial, reference: Reference) -> Observation:
    seconds = trial.wall_seconds if trial.cpu_seconds is None else trial.cpu_seconds
    seconds = math.nan if seconds is None else seconds
    to_feasible = to_reference = math.inf
    if trial.cost is not None:
        log = trial.improvements
        to_feasible = log[0].cpu_seconds if log else seconds
        if reference.reached_by(trial.cost):
            times = (step.cpu_seconds for step in log if reference.reached_by(step.cost))
            to_reference = next(times, seconds)
    count = trial.stats.get("evaluations")
    evaluations = count if type(count) is int else None
    return Observation(trial, reference, seconds, evaluations, to_feasible, to_reference)


def observe(run: StoredRun, references: dict[InstanceFacts, Reference]) -> list[Observation]:
    return [
        _observe(trial, reference)
        for instance, reference in references.items()
        for trial in run.trials(instance)
    ]


def grouped(trials: Trials, key: Callable[[Trial], _Key]) -> dict[_Key, Trials]:
    """In order of first appearance."""
    groups = defaultdict(list)
    for observation in trials:
        groups[key(observation.trial)].append(observation)
    return dict(groups)


def by_instance(trials: Trials) -> dict[InstanceFacts, Trials]:
    return grouped(trials, lambda trial: trial.instance)


def mean_of(values: Iterable[float | None]) -> float | None:
    """Of the values that there are."""
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def hit_ratio(trials: Trials) -> float:
    return fmean(trial.feasible for trial in trials)


def reference_ratio(trials: Trials) -> float:
    return fmean(trial.at_reference for trial in trials)


def mean_seconds(trials: Trials) -> float:
    return fmean(trial.seconds for trial in trials)


def best_cost(trials: Trials) -> float | None:
    return min((one.trial.cost for one in trials if one.trial.cost is not None), default=None)


def mean_gap(trials: Trials) -> float | None:
    """Over the feasible trials of each instance, then over the instances that have one."""
    return mean_of(mean_of(one.gap for one in group) for group in by_instance(trials).values())
