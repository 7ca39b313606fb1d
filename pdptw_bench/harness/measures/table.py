"""A run as flat records, one a trial."""

from collections.abc import Iterator
from typing import Any

from pdptw_bench.harness.measures.primal import primal_integral
from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.harness.store.stored_run import StoredRun


def trial_records(
    run: StoredRun, references: dict[InstanceFacts, Reference]
) -> Iterator[dict[str, Any]]:
    """docs/own-solver.md describes the keys."""
    for instance, reference in references.items():
        for trial in run.trials(instance):
            yield {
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
                "stats": trial.stats,
                "improvements": trial.improvements,
                "set": instance.set,
                "reference_shipped": instance.shipped is not None,
                "time_measured": not trial.solver.scored,
                "primal_integral": primal_integral(trial, reference),
                "overran": trial.overran,
                "cores": trial.cores,
                "processor": trial.processor,
                "reference_verified": reference.verified,
                "samples": trial.samples,
                "kind": instance.kind,
            }
