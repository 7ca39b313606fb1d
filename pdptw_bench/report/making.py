"""This module makes the report of a stored run, for both the command `report` and `Run.report`."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pdptw_bench.harness.measures.metrics import measure_observed
from pdptw_bench.harness.measures.references import reference_of
from pdptw_bench.harness.statistics.observations import observe
from pdptw_bench.harness.store.stored_run import StoredRun
from pdptw_bench.report.choice import baseline_of, chosen
from pdptw_bench.report.compose import compose
from pdptw_bench.report.study.design import study_of
from pdptw_bench.report.writers.folder import write_report
from pdptw_bench.report.writers.spreadsheet import sheets


class View(NamedTuple):
    """A view says what a report shows of its run. Each field is an option of `report`."""

    solvers: Sequence[str] = ()
    renamings: Sequence[str] = ()
    sets: Sequence[str] = ()
    baseline: str | None = None


class Report:
    """A report holds all its content in memory, until `write` saves it."""

    def __init__(self, whole: StoredRun, view: View) -> None:
        self.run = run = chosen(whole, view.solvers, view.renamings, view.sets)
        baseline = view.baseline and baseline_of(whole, run, view.baseline, view.renamings)
        self._references = {instance: reference_of(whole, instance) for instance in run.instances}
        self._trials = observe(run, self._references)
        # A study labels the solvers in its own way, so options that name labels rule it out.
        has_labels = view.solvers or view.renamings or baseline
        study = None if has_labels else study_of(run, self._trials)
        self.is_of_a_study = study is not None
        self.measures = measure_observed(run, self._references, self._trials)
        self.document = compose(run, self._references, self._trials, self.measures, study, baseline)

    @property
    def has_false_claims(self) -> bool:
        """Whether any route of the run refutes a claim."""
        return any(reference.false_claims for reference in self._references.values())

    def write(self, out: str | Path | None) -> Path:
        """Write every file into a folder, by default inside the run's, and return that folder."""
        folder = self.run.folder / "report" if out is None else Path(out)
        write_report(self.document, sheets(self._references, self._trials), folder)
        return folder
