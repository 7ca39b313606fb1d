"""Do the work of `solve`. One failed solve, or one output that fails, does not stop the others."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pdptw_bench.certificates.making import Certificate, start_certificate, write_certificate
from pdptw_bench.cli.batch import Batch
from pdptw_bench.cli.messages import (
    BAD_INPUT,
    FALSE_CLAIM,
    NEGATIVE,
    UNDECIDED,
    complain,
    gravest,
    say,
)
from pdptw_bench.cli.outputs import CERTIFICATES, PICTURES, paths_for, save
from pdptw_bench.cli.waiting import Solves, on_idle_cores
from pdptw_bench.formats.files import check_outputs, refuse_input, write_whole
from pdptw_bench.harness.batches.solving import Finished, SolveLimits, solve_each, solve_one
from pdptw_bench.harness.machine import workers_for
from pdptw_bench.harness.running.backends import open_backend
from pdptw_bench.harness.running.dispatch import Backend, InOrder
from pdptw_bench.harness.running.progress import Progress
from pdptw_bench.problem.errors import counted
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.judge import judge
from pdptw_bench.report.route import timetable_files
from pdptw_bench.report.route.timetable import print_briefly, print_line, print_result
from pdptw_bench.report.route.timetable_files import Solved
from pdptw_bench.report.terminal.columns import SCREENFUL
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.result import FalseClaimError, Result, SolverError, Status

EXIT_CODES = {Status.INFEASIBLE: NEGATIVE, Status.UNKNOWN: UNDECIDED}


class Outputs(NamedTuple):
    """What the user has asked to have printed and saved."""

    json: bool
    timetable: Path | None
    picture: Path | None
    certificate: Path | None = None


class Place(NamedTuple):
    """Where the user has asked to have the instances solved."""

    jobs: int | None
    scheduler: str | None

    def open(self, spec: Spec, tasks: int) -> tuple[Spec, Backend]:
        """Open the back end. On this machine, the solver gets its share of the cores as threads."""
        workers = workers_for(self.jobs, tasks)
        if self.scheduler is None:
            spec = on_idle_cores(spec, workers)
        return spec, open_backend(workers, self.scheduler if tasks else None)


def complain_of(error: Exception, spec: Spec, instance: Instance) -> int:
    """Say that a solve has failed, and return the exit code for that."""
    if isinstance(error, FalseClaimError):
        complain(f"FALSE CLAIM by {spec} on {instance.name}: {error}")
        return FALSE_CLAIM
    complain(f"{spec} on {instance.name}: {error}")
    return BAD_INPUT


class _Results:
    """Shows each result as it comes, and saves the files that were asked for."""

    def __init__(self, batch: Batch, spec: Spec, outputs: Outputs, time_limit: float) -> None:
        count = len(batch.instances)
        for path in filter(None, [outputs.timetable, outputs.picture, outputs.certificate]):
            refuse_input(path, batch.files)
        timetables = paths_for(outputs.timetable, (*timetable_files.WRITERS, ".npz"))
        self._pictures = paths_for(outputs.picture, PICTURES, count)
        self._certificates = paths_for(outputs.certificate, CERTIFICATES, count)
        self._files = [*timetables, *self._pictures, *self._certificates]
        check_outputs(self._files, batch.files)
        self._spec = spec
        self._outputs = outputs
        self._is_brief = count > SCREENFUL and not outputs.json
        self._solves = Solves(spec, time_limit)
        self._certificate: Certificate = {}  # the certificate of the latest solve
        self._statuses: Counter[str] = Counter()
        self._broken_pipe: BrokenPipeError | None = None
        self.done: list[Solved] = []  # kept only for a timetable
        self.codes = {batch.code}

    def solve_here(self, instance: Instance, spec: Spec, limits: SolveLimits) -> Result:
        """Solve an instance in this process, with a certificate if one is wanted."""

        def solve() -> Result:
            """Solve the instance, and fill a new certificate if one is wanted."""
            self._certificate = {}
            own = spec
            if self._certificates:
                own = start_certificate(spec, instance, self._certificate)
            return solve_one(instance, own, limits)

        return self._solves.do(instance, solve)

    def _show(self, solved: Solved) -> None:
        """Print a result as JSON, briefly or in full."""
        try:
            if self._outputs.json:
                print(timetable_files.json_text(solved.record()), flush=True)
            elif self._is_brief:
                print_briefly(solved)
            else:
                print_result(solved, first=self._statuses.total() == 1)
        except BrokenPipeError as error:
            if not self._files:
                raise
            self._broken_pipe = error  # `| head` must not cost the user the files

    def _draw(self, solved: Solved, path: Path) -> None:
        """Save a picture of the route at `path`, or say that there is no route to draw."""
        if solved.result.route is None:
            say(f"There is no route to draw, so {path} is not written.")
            return
        from pdptw_bench.report.route.picture import picture

        schedule = judge(solved.instance, solved.result.route)
        content = picture(solved.instance, schedule, path.suffix[1:].lower())
        self.codes.add(save(path, partial(write_whole, content=content)))

    def take(self, position: int, finished: Finished) -> None:
        """Show one result, and save its picture and its certificate."""
        instance, result = finished
        if isinstance(result, SolverError):
            self.codes.add(complain_of(result, self._spec, instance))
            return
        solved = Solved(instance, str(self._spec), result)
        if self._outputs.timetable:
            self.done.append(solved)
        self._statuses[result.status] += 1
        self.codes.add(EXIT_CODES.get(result.status, 0))
        self._show(solved)
        if self._pictures:
            self._draw(solved, self._pictures[position])
        if self._certificates:
            write = partial(write_certificate, self._certificate)
            self.codes.add(save(self._certificates[position], write))

    def save_timetable(self) -> None:
        """Save the timetables of all results so far, if they are wanted."""
        path = self._outputs.timetable
        if path is None or not self.done:
            return
        if all(solved.result.route is None for solved in self.done):
            say(f"There is no timetable to save, so {path} is not written.")
            return
        write_table = timetable_files.WRITERS[path.suffix.lower()]
        self.codes.add(save(path, lambda file: write_whole(file, write_table(self.done))))

    def sum_up(self) -> None:
        """Count the statuses, after results that were too many to show in full."""
        if self._broken_pipe:
            raise self._broken_pipe
        if self._is_brief:
            print_line("")
            print_line(", ".join(f"{n:,} {status}" for status, n in self._statuses.items()), "bold")
            if not self._outputs.timetable:
                print_line("For the routes and their timetables, add --json or --out FILE.")


def solve_all(batch: Batch, spec: Spec, outputs: Outputs, place: Place, limits: SolveLimits) -> int:
    """Solve each instance, show and save the results, and return the gravest exit code."""
    results = _Results(batch, spec, outputs, limits.time_limit)
    spec, backend = place.open(spec, len(batch.instances))
    progress = Progress(bar=False, lines=False)  # the results themselves show the progress
    try:
        with InOrder(results.take) as take:
            solve_each(
                batch.instances, spec, limits, backend, progress, take, here=results.solve_here
            )
    except KeyboardInterrupt:
        if results.done:
            count = counted(len(results.done), "instance")
            say(f"Stopped after {count}; only --out FILE.npz resumes.")
        raise
    finally:
        results.save_timetable()
    results.sum_up()
    return gravest(results.codes)
