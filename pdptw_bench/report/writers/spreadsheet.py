"""This module writes a run's trials as CSV. docs/reports.md describes the columns."""

import csv
import io
import math
from collections.abc import Iterable, Iterator
from typing import Any

from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.measures.trial_records import record_of
from pdptw_bench.harness.statistics.observations import Observation, Trials, grouped
from pdptw_bench.harness.statistics.traces import mean_trace
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.report.text import csv_cell

_COLUMNS = (
    *("instance", "objective", "solver", "trial", "seed", "status", "cost", "bound"),
    *("reference", "reference_kind", "gap", "evaluations", "cpu_seconds"),
    *("seconds_to_feasible", "seconds_to_reference", "time_measured", "reference_shipped"),
    *("broken_rules", "stated_cost", "wall_seconds", "overran", "cores", "primal_integral"),
    *("processor", "set", "requests", "visits", "width", "only_start", "evaluations_to_best"),
    *("reference_verified", "kind", "feasible", "at_reference", "reference_bound", "reason"),
    *("settings", "route"),
)
"""These are all the keys of a record except its logs. A new column goes at the end."""

# These columns are written with four significant digits.
_ROUNDED = {
    *("gap", "cpu_seconds", "seconds_to_feasible", "seconds_to_reference"),
    *("wall_seconds", "cores", "primal_integral"),
}


def _cell(column: str, value: Any) -> object:
    """Write one value of a record for a spreadsheet."""
    if value is None:
        return None
    if column in _ROUNDED:
        return f"{value:.4g}" if math.isfinite(value) else None
    if column == "settings":
        return ",".join(f"{option}={setting}" for option, setting in value.items())
    return " ".join(value) if column == "route" else value


def _row(trial: Observation) -> list[object]:
    """Return a trial's cells, in the order of `_COLUMNS`."""
    record = record_of(trial)
    return [_cell(column, record[column]) for column in _COLUMNS]


def _csv(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """Return a header and its rows as CSV text."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(csv_cell, row) for row in rows)
    return text.getvalue()


def _fitness_rows(trials: Trials) -> Iterator[tuple[object, ...]]:
    """Yield the best and mean fitness by instance, solver and generation, averaged over trials."""
    for (instance, solver), group in grouped(trials, lambda t: (t.instance, t.solver)).items():
        if any(one.trial.samples for one in group):
            for generation, best, mean in zip(*mean_trace(group), strict=True):
                values = (float(f"{value:.8g}") for value in (best, mean))
                yield instance.name, instance.objective, solver.label, int(generation), *values


def sheets(references: dict[InstanceFacts, Reference], trials: Trials) -> dict[str, str]:
    """Return the content of each CSV file, by its name."""
    files = {"trials.csv": _csv(_COLUMNS, map(_row, trials))}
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
