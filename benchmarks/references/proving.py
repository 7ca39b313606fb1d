"""Compute the references that the tables lack, and have the present checker verify every proof.

An open instance is tried again if it had less time. Limits count CPU time, so a busy machine
changes nothing. It saves as it goes, and the same command resumes.
"""

import argparse
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from functools import cache

import pdptw_bench as pb
from benchmarks.references.rows import Made, Task, call_for
from pdptw_bench.checker.version import VERSION
from pdptw_bench.harness import machine
from pdptw_bench.harness.running.backends import in_workers
from pdptw_bench.harness.running.dispatch import dispatch
from pdptw_bench.harness.running.progress import Progress
from pdptw_bench.sets import hints, tables
from pdptw_bench.sets.catalogue import SETS, find_set
from pdptw_bench.sets.fingerprint import fingerprint
from pdptw_bench.sets.tables import Entry

_SAVE_EVERY = 20  # seconds
_load = cache(pb.load)


class ReferenceTable:
    """A set's rows and hints, while they are being improved."""

    def __init__(self, name: str, afresh: bool = False) -> None:
        self.name = name
        rows = [] if afresh else tables.read_table(name)
        self.entries = {(entry.position, entry.objective): entry for entry in rows}
        self._by_fingerprint = {(entry.fingerprint, entry.objective): entry for entry in rows}
        names = {entry.hints for entry in rows if entry.has_hints}
        self.members = {member: hints.read_member(name, member) for member in names}
        self._seconds: Counter[str] = Counter()

    def earlier(self, mark: str, objective: str) -> Entry | None:
        """Return the row of the instance with this fingerprint, wherever it stood."""
        return self._by_fingerprint.get((mark, objective))

    def add(self, made: Made) -> None:
        """Take a new or improved row."""
        self.entries[made.entry.position, made.entry.objective] = made.entry
        if made.hints:
            self.members[made.entry.hints] = made.hints
        self._seconds.update(made.seconds)

    def save(self) -> None:
        """Write the hints that some row names, and the table. Then print where it stands."""
        named = {entry.hints for entry in self.entries.values() if entry.has_hints}
        hints.write_archive(self.name, {member: self.members[member] for member in named})
        tables.write_table(self.name, self.entries.values())
        proved = [entry for entry in self.entries.values() if entry.proved]
        print(
            f"{self.name}: {len(proved)} of {len(self.entries)} proved, "
            f"{sum(map(_is_current, proved))} of those verified by checker {VERSION}; "
            f"{self._seconds['solve']:.1f} s to solve, {self._seconds['check']:.1f} s to check",
            flush=True,
        )


def _is_current(entry: Entry) -> bool:
    """Whether the present checker has verified a row's bound."""
    return entry.verified and entry.checker == VERSION


def _is_done(entry: Entry | None, asked: argparse.Namespace) -> bool:
    """Whether the command has nothing to do for a row."""
    if asked.routes:
        return entry is None or entry.proved
    if entry is None:
        return bool(asked.proved)
    if entry.proved:
        return _is_current(entry) and not (asked.hints and entry.hints == "")
    return asked.proved or (entry.seconds >= asked.time_limit and not asked.retry)


def _tasks(table: ReferenceTable, asked: argparse.Namespace) -> Iterator[tuple[Task, str]]:
    """List the work on a set: each row's task and objective."""
    memory = machine.memory_share(asked.jobs) * 2**20 // 10**6
    instances = _load(table.name)[: asked.first]
    if asked.proved or asked.routes:
        instances = instances[: 1 + max((position for position, _ in table.entries), default=-1)]
    for position, instance in enumerate(instances):
        mark = fingerprint(instance)
        rows = {each: table.earlier(mark, each) for each in find_set(table.name).objectives}
        for objective, earlier in rows.items():
            others = [row for row in rows.values() if row and row is not earlier]
            if not _is_done(earlier, asked):
                task = Task(
                    table.name,
                    position,
                    asked.time_limit,
                    memory,
                    earlier,
                    asked.hints,
                    asked.routes,
                    tuple(row.route for row in others if row.route),
                )
                yield task, objective


def _extend(table: ReferenceTable, asked: argparse.Namespace) -> None:
    """Do the work on a set, and save as it goes. A row that fails ends the script."""
    tasks = list(_tasks(table, asked))
    progress = Progress(lines=False)
    saved_at = time.monotonic()

    def take(task: Task, made: Made | pb.SolverError) -> None:
        nonlocal saved_at
        if isinstance(made, pb.SolverError):
            raise SystemExit(f"{table.name}, instance {task.position}: {made}")
        table.add(made)
        progress.advanced()
        if time.monotonic() > saved_at + _SAVE_EVERY:
            with progress.paused():
                table.save()
            saved_at = time.monotonic()

    instances = _load(table.name)
    calls = (
        (task, call_for(task, instances[task.position].with_objective(objective)))
        for task, objective in tasks
    )
    try:
        with closing(in_workers(asked.jobs, asked.scheduler)) as backend, closing(progress):
            progress.stage("rows", 0, len(tasks))
            dispatch(backend, calls, take)
    finally:
        table.save()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=list(SETS), metavar="SET", help="default: all")
    parser.add_argument("--first", type=int, help="instances of each set; default: all")
    parser.add_argument("--time-limit", type=float, default=10, help="dp's seconds an instance")
    parser.add_argument("--jobs", type=int, default=machine.cores())
    parser.add_argument("--scheduler", help="a Dask cluster that has this folder, in place of jobs")
    parser.add_argument("--retry", action="store_true", help="try all the open ones again")
    parser.add_argument("--proved", action="store_true", help="only verify the proofs that we have")
    parser.add_argument("--routes", action="store_true", help="only improve the open routes")
    parser.add_argument("--hints", action="store_true", help="also find small hints to ship")
    parser.add_argument("--afresh", action="store_true", help="discard each set's table first")
    asked = parser.parse_args()
    for name in asked.sets:
        _extend(ReferenceTable(find_set(name).name, asked.afresh), asked)
