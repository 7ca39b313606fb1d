"""The measures of a solver on one instance. docs/metrics.md defines them."""

import math
from dataclasses import dataclass

import numpy as np

from pdptw_bench.harness.measures.references import Reference, reference_of
from pdptw_bench.harness.statistics import runtimes
from pdptw_bench.harness.statistics.observations import (
    Trials,
    by_instance,
    grouped,
    mean_of,
    observation,
)
from pdptw_bench.harness.store.records import InstanceFacts, SolverFacts
from pdptw_bench.harness.store.stored_run import StoredRun


@dataclass(frozen=True, slots=True)
class Measures:
    """The measures of one solver on one instance.

    Each mean is over the trials with such a value.
    """

    instance: InstanceFacts
    solver: SolverFacts
    reference: Reference
    trials: int  # finished trials, failures included
    feasible: int
    failed: int
    late: int  # trials that answered well after their time limit
    only_start: int  # trials that added nothing to the start route that we gave
    timed: int  # trials that have a CPU time
    integrated: int  # trials that have a primal integral
    best: float | None
    mean: float | None  # the mean cost
    deviation: float | None  # the standard deviation of the costs, if there are two or more
    best_gap: float | None
    mean_gap: float | None
    gaps: tuple[float, ...]  # each trial's gap, infinite without a route; empty without a reference
    at_own_best: int  # the paper's appearance count
    at_reference: int
    cpu_seconds: float | None
    primal_integral: float | None
    to_feasible: float  # expected CPU seconds to a feasible route; NaN if no trial was timed
    to_reference: float  # likewise to the reference; NaN also if there is no reference
    cores: tuple[float, ...]  # the cores kept busy by each timed trial that ran to its time limit


def measure(
    instance: InstanceFacts, solver: SolverFacts, reference: Reference, trials: Trials
) -> Measures:
    """Compute the measures of one solver's trials on one instance."""
    costs = [one.trial.cost for one in trials if one.trial.cost is not None]
    times = [one.trial.cpu_seconds for one in trials if one.trial.cpu_seconds is not None]
    integrals = [value for one in trials if (value := one.primal_integral) is not None]
    best = min(costs, default=None)
    known = reference.cost is not None
    return Measures(
        instance,
        solver,
        reference,
        trials=len(trials),
        feasible=len(costs),
        failed=sum(one.trial.failed for one in trials),
        late=sum(one.trial.overran for one in trials),
        only_start=sum(one.only_start for one in trials),
        timed=len(times),
        integrated=len(integrals),
        best=best,
        mean=mean_of(costs),
        deviation=float(np.std(costs, ddof=1)) if len(costs) > 1 else None,
        best_gap=reference.gap(best),
        mean_gap=reference.gap(mean_of(costs)),
        gaps=tuple(runtimes.gap_held(reference, one.trial.cost) for one in trials if known),
        at_own_best=sum(cost - (best or 0) <= instance.tolerance for cost in costs),
        at_reference=sum(map(reference.reached_by, costs)),
        cpu_seconds=mean_of(times),
        primal_integral=mean_of(integrals),
        to_feasible=runtimes.expected_time(trials, runtimes.feasible),
        to_reference=runtimes.expected_time(trials, runtimes.reference) if known else math.nan,
        cores=tuple(
            cores
            for one in trials
            if one.trial.cut_short and (cores := one.trial.cores) is not None
        ),
    )


def measure_all(run: StoredRun) -> list[Measures]:
    """Measure every solver of a run on every instance, in order of instance and then of solver.

    Only one row's trials are in memory at a time.
    """
    rows = []
    for instance in run.instances:
        reference = reference_of(run, instance)
        for solver in run.solvers:
            trials = [observation(trial, reference) for trial in run.trials(instance, solver)]
            rows.append(measure(instance, solver, reference, trials))
    return rows


def measure_observed(
    run: StoredRun, references: dict[InstanceFacts, Reference], trials: Trials
) -> list[Measures]:
    """Return the same rows as `measure_all`, from trials that are in memory already."""
    groups = grouped(trials, lambda trial: (trial.instance, trial.solver))
    return [
        measure(instance, solver, reference, groups.get((instance, solver), ()))
        for instance, reference in references.items()
        for solver in run.solvers
    ]


def measure_pooled(trials: Trials) -> list[Measures]:
    """Return the measures of each instance, as if all its trials were of one solver."""
    return [
        measure(instance, group[0].trial.solver, group[0].reference, group)
        for instance, group in by_instance(trials).items()
    ]
