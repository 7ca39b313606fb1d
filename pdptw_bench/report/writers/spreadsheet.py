"""A run's trials as CSV. docs/reports.md describes the columns."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.statistics.observations import Observation, Trials, grouped
from pdptw_bench.harness.statistics.traces import mean_trace
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.report.sections.breakdown import width_of
from pdptw_bench.report.text import csv_cell


def _rounded(value: float | None) -> str | None:
    return None if value is None or not math.isfinite(value) else f"{value:.4g}"


def _remark(one: Observation, key: str) -> Any:
    return one.trial.stats.get(key) if one.trial.solver.scored else None


def _evaluations_to_best(one: Observation) -> int | None:
    log = one.trial.improvements
    return log[-1].evaluations if log else None


_COLUMNS: dict[str, Callable[[Observation], object]] = {
    "instance": lambda one: one.trial.instance.name,
    "objective": lambda one: one.trial.instance.objective,
    "solver": lambda one: one.trial.solver.label,
    "trial": lambda one: one.trial.number,
    "seed": lambda one: one.trial.seed,
    "status": lambda one: one.trial.status,
    "cost": lambda one: one.trial.cost,
    "bound": lambda one: one.trial.bound,
    "reference": lambda one: one.reference.cost,
    "reference_kind": lambda one: one.reference.kind,
    "gap": lambda one: _rounded(one.gap),
    "evaluations": lambda one: one.evaluations,
    "cpu_seconds": lambda one: _rounded(one.trial.cpu_seconds),
    "seconds_to_feasible": lambda one: _rounded(one.to_feasible),
    "seconds_to_reference": lambda one: _rounded(one.to_reference),
    "time_measured": lambda one: not one.trial.solver.scored,
    "reference_shipped": lambda one: one.trial.instance.shipped is not None,
    "broken_rules": lambda one: " ".join(_remark(one, "broken") or ()),
    "stated_cost": lambda one: _remark(one, "stated_cost"),
    "wall_seconds": lambda one: _rounded(one.trial.wall_seconds),
    "overran": lambda one: one.trial.overran,
    "cores": lambda one: _rounded(one.trial.cores),
    "primal_integral": lambda one: _rounded(one.primal_integral),
    "processor": lambda one: one.trial.processor,
    "set": lambda one: one.trial.instance.set,
    "requests": lambda one: one.trial.instance.requests,
    "visits": lambda one: one.trial.instance.visits,
    "width": lambda one: width_of(one.trial.instance),
    "only_start": lambda one: one.only_start,
    "evaluations_to_best": _evaluations_to_best,
    "reference_verified": lambda one: one.reference.verified,
    "kind": lambda one: one.trial.instance.kind,
}


def _csv(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(csv_cell, row) for row in rows)
    return text.getvalue()


def _fitness_rows(trials: Trials) -> Iterator[tuple[object, ...]]:
    for (instance, solver), group in grouped(trials, lambda t: (t.instance, t.solver)).items():
        if any(one.trial.samples for one in group):
            for generation, best, mean in zip(*mean_trace(group), strict=True):
                values = (float(f"{value:.8g}") for value in (best, mean))
                yield instance.name, instance.objective, solver.label, int(generation), *values


def sheets(references: dict[InstanceFacts, Reference], trials: Trials) -> dict[str, str]:
    """By the name of each file."""
    rows = ([column(trial) for column in _COLUMNS.values()] for trial in trials)
    files = {"trials.csv": _csv(_COLUMNS, rows)}
    if fitness := list(_fitness_rows(trials)):
        header = ["instance", "objective", "solver", "generation", "best", "mean"]
        files["fitness.csv"] = _csv(header, fitness)
    if claims := [
        (instance.name, instance.objective, claim)
        for instance, reference in references.items()
        for claim in reference.false_claims
    ]:
        files["false-claims.csv"] = _csv(["instance", "objective", "claim"], claims)
    return files
