"""A run's trials as CSV. docs/study.md describes the columns."""

import csv
import io
import math
from collections.abc import Callable
from typing import Any

from pdptw_bench.harness.statistics.observations import Observation, Trials
from pdptw_bench.report.text import csv_cell, printable


def _rounded(value: float | None) -> str | None:
    return None if value is None or not math.isfinite(value) else f"{value:.4g}"


def _text(value: str) -> object:
    return csv_cell(printable(value))


def _remark(one: Observation, key: str) -> Any:
    return one.trial.stats.get(key) if one.trial.solver.scored else None


_COLUMNS: dict[str, Callable[[Observation], object]] = {
    "instance": lambda one: _text(one.trial.instance.name),
    "objective": lambda one: one.trial.instance.objective,
    "solver": lambda one: _text(one.trial.solver.label),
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
    "processor": lambda one: _text(one.trial.processor or ""),
}


def to_csv(trials: Trials) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_COLUMNS)
    writer.writerows([column(trial) for column in _COLUMNS.values()] for trial in trials)
    return text.getvalue()
