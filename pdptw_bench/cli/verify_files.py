"""Do the work of `verify`. One bad file or refuted claim does not stop the others."""

import json
import re
from collections import Counter
from contextlib import closing, suppress
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from pdptw_bench.certificates.checking import Unreadable, Verdict, verdict_on_file
from pdptw_bench.certificates.confirming import against_reference
from pdptw_bench.certificates.referee import PATIENCE, REFEREE, SHIPPED
from pdptw_bench.checker.verdict import SECONDS
from pdptw_bench.cli.batch import Batch
from pdptw_bench.cli.messages import BAD_INPUT, FALSE_CLAIM, UNDECIDED, complain, gravest
from pdptw_bench.cli.waiting import on_idle_cores, spinner
from pdptw_bench.harness.batches.solving import Finished, SolveLimits, solve_each
from pdptw_bench.harness.machine import workers_for
from pdptw_bench.harness.running.backends import Here, in_workers, open_backend
from pdptw_bench.harness.running.dispatch import InOrder, dispatch
from pdptw_bench.harness.running.jobs import Call
from pdptw_bench.harness.running.progress import Progress
from pdptw_bench.problem.errors import counted
from pdptw_bench.problem.instance import Instance
from pdptw_bench.report.terminal.console import console, note
from pdptw_bench.sets.shipped import look_up
from pdptw_bench.solving.budget import DEFAULT_TIME_LIMIT
from pdptw_bench.solving.result import FalseClaimError, Result, SolverError

_EXIT_CODES = {"verified": 0, "refuted": FALSE_CLAIM, "undecided": UNDECIDED}
_STYLES = {"verified": "bold green", "refuted": "bold white on red", "undecided": "bold yellow"}

# A certificate is gzipped, or is JSON with its format's name or its keys. No instance is like that.
_SIGNS = re.compile(rb'\x1f\x8b|\W*\{.*"(pdptw-bench-certificate/|(hints|problem)"\s*:)', re.DOTALL)

# Up to this many verdicts are all shown in full. Of more, the verified ones are only counted, so
# that they do not bury the others.
_FEW = 5


def is_certificate(path: Path) -> bool:
    """Whether a file is a certificate, even a damaged one, by its content or by its name."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                head = file.read(2**20)
            if _SIGNS.match(head):
                return True
    return ".cert." in path.name.lower()


def _kind(verdict: Verdict) -> str:
    """Return the words under which a verdict is shown and counted."""
    if verdict.status != "verified":
        return verdict.status
    if verdict.optimal:
        return "verified optimal"
    if verdict.bound is None:
        return "verified infeasible"
    return "verified as a bound only"


def _no_verdict(error: SolverError) -> Verdict:
    """Turn a worker's failure into a verdict."""
    status = "refuted" if isinstance(error, FalseClaimError) else "undecided"
    return Verdict(status, None, None, False, str(error), "")


def _verdict_in(result: Result | SolverError) -> tuple[Verdict, dict[str, Any]]:
    """Take a referee's verdict and its stats out of its result."""
    if isinstance(result, SolverError):
        return _no_verdict(result), {}
    stats = result.stats
    verdict = Verdict(**stats["verdict"])
    if stats.get("tried") is False and verdict.status == "undecided":
        reason = "its bound was not tried, since that takes hints; any --time-limit has it tried"
        verdict = replace(verdict, reason=reason)
    return verdict, stats


class Verifier:
    """Checks certificates and instances, shows each verdict, and keeps the counts."""

    def __init__(self, as_json: bool, time_limit: float | None, total: int) -> None:
        self._json = as_json
        self._time_limit = time_limit
        self._total = total
        self._out = console()
        self._codes = {0}
        self._kinds: Counter[str] = Counter()
        self._sums: Counter[str] = Counter()
        self._warnings: Counter[str] = Counter()  # those of the verdicts that were not shown

    def _show(self, name: str, verdict: Verdict, remark: str, record: dict[str, Any]) -> None:
        """Count a verdict, and print it unless it is one of many that are as they should be."""
        self._kinds[_kind(verdict)] += 1
        self._codes.add(_EXIT_CODES[verdict.status])
        if self._json:
            print(json.dumps(record), flush=True)
        elif self._total <= _FEW or verdict.status != "verified":
            note(self._out, f"{name}: {_kind(verdict)}", _STYLES[verdict.status])
            about = f"The problem: {verdict.problem}" if verdict.problem else ""
            for sentence in filter(None, [verdict.reason, about, remark]):
                note(self._out, f"{sentence[0].upper()}{sentence[1:]}.", indent="  ")
            for warning in verdict.warnings:
                note(self._out, f"Warning: {warning}.", "yellow", indent="  ")
        else:
            self._warnings.update(verdict.warnings)

    def check_files(
        self,
        paths: list[Path],
        instance: Instance | None,
        objective: str | None,
        jobs: int | None,
        scheduler: str | None,
    ) -> None:
        """Check certificates, which must be about the instance and the objective if given."""
        seconds = self._time_limit or SECONDS
        backend = open_backend(workers_for(jobs or 1, len(paths)), scheduler)

        def check_here(path: Path) -> Verdict | Unreadable:
            """Check a certificate file in this process, with a spinner."""
            with spinner(f"Checking {path}"):
                return verdict_on_file(path, None, seconds, instance, objective)

        def call_for(path: Path) -> Call:
            """Return the call that checks a certificate file, in this process or in a worker."""
            if isinstance(backend, Here):
                return Call(partial(check_here, path))
            content = None
            with suppress(OSError):
                content = path.read_bytes()  # a worker need not have our disk
            return Call(partial(verdict_on_file, path, content, seconds, instance, objective))

        def show(position: int, answer: Any) -> None:
            """Show the outcome of checking the file at this position."""
            self._show_file(paths[position], answer, instance)

        with closing(backend), InOrder(show) as take:
            dispatch(backend, enumerate(map(call_for, paths)), take)

    def _show_file(
        self, path: Path, answer: Verdict | Unreadable | SolverError, instance: Instance | None
    ) -> None:
        """Show the verdict on a certificate, or why the file cannot be read."""
        if isinstance(answer, Unreadable):
            complain(answer.message)
            self._codes.add(BAD_INPUT)
            return
        verdict = _no_verdict(answer) if isinstance(answer, SolverError) else answer
        if verdict.status != "verified":
            remark = ""
        elif instance is None:
            remark = "To be sure that this is your problem, add --instance FILE"
        elif verdict.warnings:
            remark = f"It is the problem of the instance {instance.name}, but for the warning below"
        else:
            remark = f"It is the problem of the instance {instance.name}"
        self._show(str(path), verdict, remark, {"certificate": str(path)} | asdict(verdict))

    def _take(self, instance: Instance, result: Result | SolverError, by_dp: bool) -> None:
        """Compare a referee's verdict with the shipped reference, and show it."""
        verdict, stats = _verdict_in(result)
        shipped = confirmed = None
        remark = ""
        if reference := look_up(instance):
            entry = reference[1]
            verdict, route, bound, remark = against_reference(instance, verdict, entry, by_dp)
            shipped = dict(zip(("cost", "bound"), entry.interval, strict=True), proved=entry.proved)
            confirmed = {"route": route, "bound": bound}
            self._sums.update(references=1, confirmed=bound, only_route=route and not bound)
        elif not by_dp:
            reason = f"no reference ships for it under {instance.objective}"
            verdict = Verdict("undecided", None, None, False, reason, verdict.problem)
            remark = "Leave out --no-solver to have dp make a certificate"
        times = {key: stats.get(key, 0) for key in ("solve_seconds", "check_seconds")}
        self._sums.update(times)
        record = {"instance": instance.name, "objective": instance.objective, "reference": shipped}
        self._show(
            instance.name,
            verdict,
            remark,
            record | times | asdict(verdict) | {"confirmed": confirmed},
        )

    def check_instances(
        self, batch: Batch, jobs: int | None, scheduler: str | None, by_dp: bool
    ) -> None:
        """Check a certificate of each instance: a new one if `by_dp`, or else the shipped one."""
        self._codes.add(batch.code)
        workers = workers_for(jobs, len(batch.instances))
        if by_dp:
            referee = REFEREE if scheduler else on_idle_cores(REFEREE, workers)
            seconds = (1 + PATIENCE) * (self._time_limit or DEFAULT_TIME_LIMIT)
        else:
            referee = SHIPPED.with_option("try_all", self._time_limit is not None)
            seconds = self._time_limit or SECONDS
        backend = in_workers(workers, scheduler)  # even for one job, to contain a crash
        progress = Progress()
        if len(batch.instances) > 1:
            progress.stage("checks", 0, len(batch.instances))

        def show(_: int, finished: Finished) -> None:
            """Show the outcome for one instance, with the progress display paused."""
            with progress.paused():
                self._take(*finished, by_dp)

        limits = SolveLimits(seconds, None, 0)
        with InOrder(show) as take:
            solve_each(batch.instances, referee, limits, backend, progress, take, explain=False)

    def _sum_up(self) -> None:
        """Print the counts of the verdicts, of the confirmed references, and of the warnings."""
        sums = self._sums
        counts = ", ".join(f"{count:,} {kind}" for kind, count in self._kinds.most_common())
        note(self._out, f"Of {counted(self._kinds.total(), 'claim')}: {counts}.", "bold")
        if sums["references"]:
            text = f"Of {counted(sums['references'], 'shipped reference')}, route and bound are "
            text += f"confirmed for {sums['confirmed']:,}"
            if sums["only_route"]:
                text += f", and only the route for {sums['only_route']:,}"
            note(self._out, f"{text}.")
        if sums["only_route"] and sums["solve_seconds"]:
            note(self._out, "The time ran out for those bounds; give a longer --time-limit.")
        if sums["solve_seconds"]:
            times = f"{sums['solve_seconds']:.3g} s, and checking {sums['check_seconds']:.3g} s"
            note(self._out, f"Solving took {times}.")
        elif sums["check_seconds"]:
            note(self._out, f"No solver ran. Checking took {sums['check_seconds']:.3g} s.")
        for warning, count in self._warnings.items():
            note(self._out, f"Warning, for {count:,} of them: {warning}.", "yellow")

    def finish(self) -> int:
        """Sum up, and return the gravest exit code."""
        if not self._json and self._kinds.total() > 1:
            self._sum_up()
        return gravest(self._codes)
