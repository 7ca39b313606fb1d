"""A run as flat records, one for each trial. Python gets them as they are, and CSV as rows."""

import math
from collections.abc import Iterator
from typing import Any

from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.statistics.observations import Observation, observation
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.harness.store.stored_run import StoredRun

Record = dict[str, Any]


def _if_finite(value: float) -> float | None:
    """Return the value, or None if it is infinite or NaN."""
    return value if math.isfinite(value) else None


def record_of(observed: Observation) -> Record:
    """Return all the facts of one trial. docs/reports.md describes the keys."""
    trial = observed.trial
    reference = observed.reference
    instance = trial.instance
    stats = trial.stats
    improvements = trial.improvements
    of_scoring = stats if trial.solver.scored else {}
    return {
        "instance": instance.name,
        "objective": instance.objective,
        "requests": instance.requests,
        "visits": instance.visits,
        "solver": trial.solver.label,
        "trial": trial.number,
        "seed": trial.seed,
        "status": trial.status,
        "cost": trial.cost,
        "bound": trial.bound,
        "reference": reference.cost,
        "reference_kind": reference.kind,
        "reference_bound": reference.bound,
        "gap": reference.gap(trial.cost),
        "feasible": trial.cost is not None,
        "at_reference": reference.reached_by(trial.cost),
        "cpu_seconds": trial.cpu_seconds,
        "wall_seconds": trial.wall_seconds,
        "reason": trial.reason,
        "output": trial.output,
        "route": trial.route,
        "settings": dict(trial.solver.settings),
        "stats": stats,
        "improvements": improvements,
        "set": instance.set,
        "reference_shipped": instance.shipped is not None,
        "time_measured": not trial.solver.scored,
        "primal_integral": observed.primal_integral,
        "overran": trial.overran,
        "cores": trial.cores,
        "processor": trial.processor,
        "reference_verified": reference.verified,
        "samples": trial.samples,
        "kind": instance.kind,
        "evaluations": observed.evaluations,
        "evaluations_to_best": improvements[-1].evaluations if improvements else None,
        "seconds_to_feasible": _if_finite(observed.to_feasible),
        "seconds_to_reference": _if_finite(observed.to_reference),
        "broken_rules": " ".join(of_scoring.get("broken", ())),
        "stated_cost": of_scoring.get("stated_cost"),
        "width": instance.width,
        "only_start": observed.only_start,
    }


def trial_records(run: StoredRun, references: dict[InstanceFacts, Reference]) -> Iterator[Record]:
    """Yield a record for each trial, by instance and then by solver."""
    for instance, reference in references.items():
        for trial in run.trials(instance):
            yield record_of(observation(trial, reference))
