"""This module defines the public `open_run` and `compare`, and the `Run` that they work with."""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from pdptw_bench.harness.measures.metrics import Measures, measure_all
from pdptw_bench.harness.measures.references import reference_of
from pdptw_bench.harness.measures.summary import Summary, summarise
from pdptw_bench.harness.measures.trial_records import trial_records
from pdptw_bench.harness.statistics.intervals import Interval
from pdptw_bench.harness.store import stored_run
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.problem.errors import InputError, unknown
from pdptw_bench.report.terminal.comparison import as_json, findings_of

_SPLITS: dict[str, Callable[[InstanceFacts], object]] = {
    "requests": lambda instance: instance.requests,
    "visits": lambda instance: instance.visits,
    "kind": lambda instance: instance.kind,
    "set": lambda instance: instance.set,
    "width": lambda instance: instance.width,
    "instance": lambda instance: instance.name,
}


def _in_percent(share: Interval | None) -> float | None:
    """Return a share's estimate as a percentage, or None if there is no share."""
    return None if share is None else 100 * share.estimate


def _figures(total: Summary) -> dict[str, Any]:
    """Return the figures of a summary, under the keys that docs/reports.md lists."""
    gap = total.mean_gap
    return {
        "instances": total.instances,
        "trials": total.trials,
        "hit_ratio": _in_percent(total.hit_ratio),
        "mean_gap": gap and gap.estimate,
        "mean_gap_low": gap and gap.low,
        "mean_gap_high": gap and gap.high,
        "median_gap": total.median_gap,
        "best_gap": total.best_gap,
        "at_reference": _in_percent(total.at_reference),
        "proved": total.proved,
        "optimum_reached": total.optimal,
        "appearance_count": total.appearances,
        "primal_integral": total.primal_integral,
        "cpu_seconds": total.cpu_seconds,
    }


def _one_or_many(given: str | Sequence[str]) -> Sequence[str]:
    """Return a lone string as a list of one, and any other sequence as it is."""
    return [given] if isinstance(given, str) else given


class Run:
    """A run folder as it was when `open_run` read it. Later trials do not show in it."""

    def __init__(self, _stored: stored_run.StoredRun) -> None:
        self._stored = _stored

    @cached_property
    def records(self) -> list[dict[str, Any]]:
        """A dict for each trial, as `run` returns them (docs/reports.md#records-and-trialscsv)."""
        stored = self._stored
        references = {instance: reference_of(stored, instance) for instance in stored.instances}
        return list(trial_records(stored, references))

    @cached_property
    def _measures(self) -> list[Measures]:
        """The measures of each solver on each instance where it has a trial."""
        return [row for row in measure_all(self._stored) if row.trials]

    def summary(self, by: str | Sequence[str] | None = None) -> list[dict[str, Any]]:
        """Give the figures of the report's summary, in which every instance weighs the same.

        Args:
            by: What to split each row by: "requests", "visits", "kind", "set", "width" or
                "instance", or a list of these. Each becomes a key of the rows.

        Returns:
            A list with a dict for each objective and solver (docs/reports.md#from-python). Ratios
            and gaps are in percent, and a figure that no trial has is None.

        Raises:
            InputError: `by` is unknown.
        """
        splits = _one_or_many(by or ())
        for split in splits:
            if split not in _SPLITS:
                raise InputError(unknown("key", split, _SPLITS), "by")
        groups: dict[tuple[object, ...], list[Measures]] = {}
        for row in self._measures:
            values = (_SPLITS[split](row.instance) for split in splits)
            groups.setdefault((row.instance.objective, row.solver.label, *values), []).append(row)
        keys = ("objective", "solver", *splits)
        return [
            dict(zip(keys, values, strict=True)) | _figures(summarise(rows))
            for values, rows in groups.items()
        ]

    def report(
        self,
        out: str | Path | None = None,
        *,
        baseline: str | None = None,
        solvers: str | Sequence[str] = (),
        rename: Mapping[str, str] | None = None,
        sets: str | Sequence[str] = (),
    ) -> Path:
        """Write the report, as the command `pdptw-bench report` does (docs/reports.md).

        Args:
            out: The folder for its files. The default is `report`, inside the run folder.
            baseline: The label of the one solver that the others are tested against. By default all
                pairs are tested.
            solvers: The labels of the solvers to show, in this order. The default is all.
            rename: A dict from labels to the names under which they are shown.
            sets: The names of the sets to show. The default is all instances.

        Returns:
            The path of that folder.

        Raises:
            InputError: A label or a set is unknown, or the folder cannot be written.
        """
        from pdptw_bench.report.making import Report, View  # it loads Matplotlib

        renamings = [f"{label}={name}" for label, name in (rename or {}).items()]
        view = View(_one_or_many(solvers), renamings, _one_or_many(sets), baseline)
        return Report(self._stored, view).write(out)

    def __repr__(self) -> str:
        stored = self._stored
        counts = f"{len(stored.solvers)} solvers, {len(stored.instances):,} instances"
        return f"<Run {str(stored.folder)!r}: {counts}>"


def open_run(folder: str | Path, *, hidden: bool = False) -> Run:
    """Read a run folder. Nothing is run or changed, and no solver's file is needed.

    It may be the folder of a run that is still going on, or of any earlier release.

    Args:
        folder: The run folder.
        hidden: Whether to include the trials that earlier commands left in the folder, as
            `report --all` does.

    Returns:
        A `Run`.

    Raises:
        InputError: The folder is not a run folder, or cannot be read.
    """
    with stored_run.open_run(folder, hidden) as stored:
        return Run(stored.detached())


def compare(
    old: str | Path | Run, new: str | Path | Run, *, slowdown: float = 1.3
) -> dict[str, Any]:
    """Test how gap, hit ratio and CPU time changed between two runs, as `pdptw-bench compare` does.

    Args:
        old: The run to compare with, as its folder or as a `Run`.
        new: The run to judge.
        slowdown: The factor of growth in CPU time that is put down to the machine.

    Returns:
        The dict that `compare --json` prints (docs/runs.md). Its "verdict" is "worse", "not worse"
        or "undecided".

    Raises:
        InputError: A folder cannot be read, or the two share no trial.
    """
    before, after = (run._stored.folder if isinstance(run, Run) else run for run in (old, new))
    findings: dict[str, Any] = json.loads(as_json(findings_of(before, after, slowdown)))
    return findings
