"""Run whatever a plan asks for that its folder does not have yet."""

import pickle
import warnings
from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime
from itertools import compress, count
from pathlib import Path
from typing import NamedTuple

from pdptw_bench.formats.files import write_whole
from pdptw_bench.harness import machine
from pdptw_bench.harness.identity import first_seed, trial_seed
from pdptw_bench.harness.plan import Plan, PlannedInstance, PlannedSolver
from pdptw_bench.harness.running.backends import check_place, in_workers
from pdptw_bench.harness.running.dispatch import Backend, dispatch
from pdptw_bench.harness.running.jobs import Job
from pdptw_bench.harness.running.progress import Progress
from pdptw_bench.harness.running.recipe import Parcel
from pdptw_bench.harness.store.recording import Store, open_store
from pdptw_bench.harness.store.records import Outcome, Session
from pdptw_bench.sets.tables import table_hash
from pdptw_bench.solving.kernels.jit import is_uncompiled

_Cell = tuple[PlannedInstance, PlannedSolver]


class _Ticket(NamedTuple):
    """The place of a trial's outcome in the store. Instance and solver are given by their keys."""

    instance: str
    solver: str
    number: int
    seed: int


class _PlanRunner:
    """Takes a plan through its stages: trials, references and cross-checks."""

    def __init__(self, plan: Plan, store: Store, backend: Backend, progress: Progress) -> None:
        self._plan = plan
        self._store = store
        self._backend = backend
        self._progress = progress
        self._slots = {solver.key: slot for slot, solver in enumerate(plan.everyone)}

    def run(self) -> None:
        """Run the trials and the references that are missing, and then the cross-checks."""
        plan = self._plan
        references = [(instance, plan.reference) for instance in plan.to_prove]
        trials = [(instance, solver) for instance in plan.instances for solver in plan.solvers]
        # If the reference solver is among the plan's solvers, the trials come first. Only the
        # instances that they leave open are then solved again, with more time.
        if provers := plan.provers:
            self._stage("trials", trials)
            for prover in provers:
                references = [
                    (instance, reference)
                    for instance, reference in references
                    if not self._store.has_decided(instance, prover)
                ]
            if references:
                self._stage("references", references)
        else:
            self._stage("trials and references" if trials else "references", references + trials)
        left = list(filter(self._store.has_proof, plan.instances)) if plan.cross_checks else []
        for referee in plan.cross_checks:  # each gets what those before it have not decided
            if left:
                self._stage("cross-checks", [(instance, referee) for instance in left])
            left = [instance for instance in left if not self._store.has_decided(instance, referee)]

    def _stage(self, name: str, cells: list[_Cell]) -> None:
        """Run and store the missing trials of these pairs of an instance and a solver."""
        missing = [self._store.missing(*cell).count(1) for cell in cells]
        total = sum(instance.facts.trials_of(solver.facts) for instance, solver in cells)
        self._progress.stage(name, total - sum(missing), total)
        cells = list(compress(cells, missing))
        if self._backend.shares_cache:
            # Prepare each solver once before the trials, so that different solvers compile side
            # by side. During the trials, one would wait for the other.
            solvers = {(s.recipe.name, s.recipe.version): s for _, s in cells}.values()
            preparations = ((None, Job(self._slots[s.key], s.recipe)) for s in solvers)
            dispatch(self._backend, preparations, lambda *_: None)
        elif cells and not self._backend.width():
            self._progress.waiting()
        dispatch(self._backend, self._jobs(cells), self._keep)

    def _jobs(self, cells: list[_Cell]) -> Iterator[tuple[_Ticket, Job]]:
        """Yield a ticket and a job for each missing trial. Instances are built one at a time."""
        parcel = Parcel("", b"")
        for instance, solver in cells:
            if parcel.key != instance.key:
                parcel = Parcel(instance.key, pickle.dumps(instance.build(), protocol=5))
            facts = instance.facts
            first = first_seed(solver.facts.seed, facts.digest, facts.objective, solver.spec)
            for number in compress(count(), self._store.missing(instance, solver)):
                seed = trial_seed(first, number)
                job = Job(self._slots[solver.key], solver.recipe, parcel, seed)
                yield _Ticket(instance.key, solver.key, number, seed), job

    def _keep(self, ticket: _Ticket, outcome: Outcome) -> None:
        """Store a trial's outcome, and count it as done."""
        self._store.add(*ticket, outcome)
        self._progress.advanced()


def _session(plan: Plan, jobs: int | None) -> Session:
    """Return the store's record of this command, this machine and the sets' references."""
    sets = dict.fromkeys(filter(None, (instance.facts.set for instance in plan.instances)))
    return Session(
        suite=plan.name,
        description=plan.description,
        started=datetime.now(UTC).isoformat(timespec="seconds"),
        seed=plan.seed,
        jobs=jobs,
        versions=machine.versions(),
        machine=machine.describe(),
        command=plan.command,
        references={name: table_hash(name) for name in sets},
    )


def _keep_how_to_repeat(plan: Plan, folder: Path) -> None:
    """Put the command and a copy of the suite beside the store, for whoever gets the folder."""
    if plan.command:
        write_whole(folder / "run.command.txt", f"{plan.command}\n")
        if plan.suite_file:
            write_whole(folder / "run.suite.toml", plan.suite_file)
        else:
            (folder / "run.suite.toml").unlink(missing_ok=True)


def execute(
    plan: Plan,
    folder: Path,
    progress: Progress,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
    keep_warm: bool = False,
) -> bool:
    """Run a plan, and return whether it finished.

    Ctrl-C passes through, unless there are scored routes to show. With `keep_warm`, local workers
    stay for a moment, in case another run follows.
    """
    check_place(jobs, scheduler)
    if scheduler is None:
        jobs = jobs or machine.cores()
    if is_uncompiled():
        warnings.warn("NUMBA_DISABLE_JIT is set: times are of uncompiled code", RuntimeWarning, 2)
    exact_solvers = sum(solver.recipe.shares_memory for solver in plan.everyone)
    backend = in_workers(jobs or 1, scheduler, exact_solvers * len(plan.instances), keep_warm)
    with closing(backend), open_store(folder) as store, closing(progress):
        if set_aside := store.begin(plan, _session(plan, jobs), retry_failed):
            progress.set_aside(set_aside)
        _keep_how_to_repeat(plan, folder)
        try:
            _PlanRunner(plan, store, backend, progress).run()
        except KeyboardInterrupt:
            if plan.scored:
                return False
            raise
    return True
