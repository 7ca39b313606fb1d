"""Do the work of `solve --out FILE.npz`: label many instances, save on the way, and resume.

A label is the solver's answer for one instance, kept as a row of the file: its route, cost and
lower bound, and whether it is proved. Labels serve as the targets of a training set.
"""

from collections import Counter
from pathlib import Path

from pdptw_bench.cli.batch import Batch
from pdptw_bench.cli.messages import gravest, say
from pdptw_bench.cli.solve_files import EXIT_CODES, Outputs, Place, complain_of
from pdptw_bench.cli.waiting import spinner
from pdptw_bench.formats.files import check_outputs
from pdptw_bench.harness.batches.labels import LabelsFile
from pdptw_bench.harness.batches.saving import saved_on_time, sole_writer
from pdptw_bench.harness.batches.solving import Finished, SolveLimits, solve_each
from pdptw_bench.harness.identity import changed_options
from pdptw_bench.harness.running.progress import Progress
from pdptw_bench.harness.running.recipe import pack
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.lazy import Lazy
from pdptw_bench.report.route.timetable import print_line
from pdptw_bench.report.route.timetable_files import Solved, json_text
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.result import SolverError


def _open(path: Path, batch: Batch, spec: Spec, limits: SolveLimits) -> LabelsFile:
    """Open a labels file, which is refused if it holds other instances or another solver's work."""
    changed = [pair for pair in changed_options(spec) if pair[0] not in ("memory", "threads")]
    options = "".join(f" {key}={value}" for key, value in changed)
    version = pack(spec, limits.time_limit, limits.evaluations).version
    evaluations = f"{limits.evaluations} evaluations, " if limits.evaluations else ""
    budget = f"{limits.time_limit:g} s, {evaluations}seed {limits.seed}"
    with spinner("Reading the instances"):
        return LabelsFile(path, batch.instances, f"{spec.name}{options} ({version})", budget)


def _solve_missing(
    labels: LabelsFile, batch: Batch, spec: Spec, as_json: bool, place: Place, limits: SolveLimits
) -> set[int]:
    """Solve the rows that have no label yet, and add their results to `labels`.

    Return the set of exit codes: 0, plus the code of each solver error.
    """
    rows = labels.missing()
    instances = Lazy(len(rows), lambda position: batch.instances[rows[position]])
    threaded, backend = place.open(spec, len(rows))
    progress = Progress(ticking=backend.width() > 0)
    codes = {0}

    def record_result(position: int, finished: Finished) -> None:
        """Add a result to the labels and print any JSON, or report the solver's error."""
        instance, result = finished
        try:
            if isinstance(result, SolverError):
                raise result
            labels.add(rows[position], instance, result)
            if as_json:
                with progress.paused():
                    print(json_text(Solved(instance, str(spec), result).record()), flush=True)
        except SolverError as error:
            with progress.paused():
                codes.add(complain_of(error, spec, instance))

    progress.stage("solves", len(batch.instances) - len(rows), len(batch.instances))
    solve_each(instances, threaded, limits, backend, progress, record_result)
    return codes


def label_all(
    path: Path, batch: Batch, spec: Spec, outputs: Outputs, place: Place, limits: SolveLimits
) -> int:
    """Fill a labels file, and return the gravest exit code among all its rows, old and new."""
    if outputs.picture or outputs.certificate:
        raise InputError("labels go with neither --plot nor --certificate", str(path))
    if batch.code:
        raise InputError("not written, since its rows would be out of step", str(path))
    check_outputs([path], batch.files)
    with sole_writer(path):
        labels = _open(path, batch, spec, limits)
        try:
            with saved_on_time(labels):
                codes = _solve_missing(labels, batch, spec, outputs.json, place, limits)
        except KeyboardInterrupt:
            total = len(batch.instances)
            done = f"{total - len(labels.missing()):,} of {total:,}"
            say(f"Stopped. {path} has {done} labels; the same command resumes.")
            raise
    statuses = Counter(labels.statuses())
    if statuses and not outputs.json:
        print_line(", ".join(f"{count:,} {status}" for status, count in statuses.items()), "bold")
    say(f"Saved {path}")
    return gravest(codes | {EXIT_CODES.get(status, 0) for status in statuses})
