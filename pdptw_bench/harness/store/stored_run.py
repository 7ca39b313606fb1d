"""Read a run folder, also while a run is writing to it."""

import sqlite3
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from itertools import chain, count, product
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from msgspec.structs import replace

from pdptw_bench.harness.store import connecting, schema
from pdptw_bench.harness.store.records import (
    InstanceFacts,
    Outcome,
    Session,
    SolverFacts,
    Trial,
)
from pdptw_bench.problem.errors import InputError

_Facts = TypeVar("_Facts")


def _unused(name: str, taken: set[str]) -> str:
    """Return the name, with a number added if it is taken."""
    names = chain([name], (f"{name} (earlier {number})" for number in count(1)))
    return next(one for one in names if one not in taken)


class StoredRun:
    """A view of a run folder: what its latest command asked for, and the finished trials of that.

    With `everything`, it also has the trials that earlier commands left in the folder.
    """

    def __init__(
        self, database: sqlite3.Connection, folder: Path, everything: bool = False
    ) -> None:
        self.folder = folder
        self._database = database
        self._everything = everything
        self._instances = self._planned("instances", InstanceFacts)
        self._solvers = self._planned("solvers", SolverFacts)
        if everything:
            self._add_hidden_instances()
            self._add_hidden_solvers()
        self.sessions = [
            msgspec.json.decode(facts, type=Session)
            for (facts,) in database.execute("SELECT facts FROM sessions ORDER BY id")
        ]
        self.instances = list(self._instances)
        self.solvers = [solver for solver in self._solvers if solver.role == "solver"]
        self.referees = [solver for solver in self._solvers if solver.role != "solver"]

    def _planned(self, table: str, kind: type[_Facts]) -> dict[_Facts, int]:
        """Return the facts of a table's shown rows, in order, each with the id of its row."""
        query = f"SELECT facts, id FROM {table} WHERE position IS NOT NULL ORDER BY position"
        rows = self._database.execute(query)
        return {msgspec.json.decode(facts, type=kind): row for facts, row in rows}

    def _add_hidden_instances(self) -> None:
        """Add the instances that only earlier commands asked for. Namesakes are numbered."""
        query = """SELECT facts, id FROM instances WHERE position IS NULL
            AND id IN (SELECT instance FROM trials) ORDER BY id"""
        for stored, row in self._database.execute(query).fetchall():
            facts = msgspec.json.decode(stored, type=InstanceFacts)
            taken = {one.name for one in self._instances if one.objective == facts.objective}
            self._instances[replace(facts, name=_unused(facts.name, taken))] = row

    def _add_hidden_solvers(self) -> None:
        """List every solver with all the trials that it has. An earlier namesake is numbered."""
        query = """SELECT facts, id, position, (SELECT max(number) FROM trials WHERE solver = id)
            FROM solvers ORDER BY position IS NULL, position, id DESC"""
        self._solvers = {}
        for stored, row, position, last_trial in self._database.execute(query).fetchall():
            if position is not None or last_trial is not None:
                facts = msgspec.json.decode(stored, type=SolverFacts)
                label = _unused(facts.label, {solver.label for solver in self._solvers})
                trials = max(facts.trials, 1 + (last_trial or 0))
                self._solvers[replace(facts, label=label, trials=trials)] = row

    def hidden_trials(self) -> int:
        """Count the trials in the folder that this view of it leaves out."""
        query = """SELECT count(*) FROM trials WHERE solver IN (
            SELECT id FROM solvers WHERE json_extract(facts, '$.role') = 'solver')"""
        stored: int = self._database.execute(query).fetchone()[0]
        return stored - self._finished(self.solvers)

    def _finished(self, solvers: list[SolverFacts]) -> int:
        """Count the finished trials of these solvers on the instances in view."""
        cells = product(self.instances, solvers)
        return sum(self.select("count(*)", *cell).fetchone()[0] for cell in cells)

    @property
    def session(self) -> Session:
        """The record of the latest command on the folder."""
        return self.sessions[-1]

    def narrowed(self, labels: dict[str, str], instances: list[InstanceFacts]) -> "StoredRun":
        """Return a view of only these instances, and of the solvers that `labels` has as keys.

        The solvers come in that order, and are renamed to its values. References must still come
        from the whole run, where any solver may have the best route.
        """
        kept = set(instances)
        by_label = {solver.label: solver for solver in self.solvers}
        view = copy(self)
        view.instances = instances
        view.solvers = []
        view._solvers = dict(self._solvers)
        for label, name in labels.items():
            planned = sum(one in kept for one in self.instances[: by_label[label].instances])
            view.solvers.append(replace(by_label[label], label=name, instances=planned))
            view._solvers[view.solvers[-1]] = self._solvers[by_label[label]]
        return view

    def detached(self) -> "StoredRun":
        """Return the same run on a copy of the store, for use after the folder is closed."""
        view = copy(self)
        view._database = connecting.copy_of(self._database)
        weakref.finalize(view, view._database.close)
        return view

    def is_partial(self, solver: SolverFacts) -> bool:
        """Whether the solver may have been meant for only some of the instances."""
        if self._everything:
            return True
        return solver.scored or (solver.instances or len(self.instances)) < len(self.instances)

    def progress(self) -> tuple[int, int]:
        """Return the numbers of finished and of planned trials, without scored routes."""
        ours = [solver for solver in self.solvers if not solver.scored]
        done = self._finished(ours)
        if self._everything:  # no command has asked for all these together
            return done, done
        planned = sum(
            instance.trials_of(solver)
            for solver in ours
            for instance in self.instances[: solver.instances]
        )
        return done, planned

    def select(
        self, columns: str, instance: InstanceFacts, solver: SolverFacts, rest: str = "", *args: Any
    ) -> sqlite3.Cursor:
        """Run a SELECT over one solver's trials on one instance.

        `rest` follows the WHERE clause. Values go in `args`, never in the text.
        """
        return self._database.execute(
            f"SELECT {columns} FROM trials WHERE instance = ? AND solver = ? AND number < ? {rest}",
            (self._instances[instance], self._solvers[solver], instance.trials_of(solver), *args),
        )

    def trials(
        self, instance: InstanceFacts | None = None, solver: SolverFacts | None = None
    ) -> Iterator[Trial]:
        """Yield the trials in order of instance, solver and number; or only those of the one given.

        A referee's trials come only if it is given as `solver`.
        """
        columns = ", ".join(["number", "seed", *Outcome._fields])
        for place in [instance] if instance else self.instances:
            for entrant in [solver] if solver else self.solvers:
                for row in self.select(columns, place, entrant, "ORDER BY number"):
                    yield Trial(place, entrant, *row)


@contextmanager
def open_run(folder: str | Path, everything: bool = False) -> Iterator[StoredRun]:
    """Open a run folder as it is at this moment, for reading only."""
    folder = Path(folder)
    if folder.name == schema.FILE and folder.is_file():
        folder = folder.parent
    path = folder / schema.FILE
    if not path.is_file():
        cause = f"this is not a run folder: it has no {schema.FILE}"
        raise InputError(cause if folder.exists() else "there is no such folder", str(folder))
    with schema.read_only(path) as database:
        run = None if schema.is_blank(database) else StoredRun(database, folder, everything)
        if not (run and run.sessions):
            raise InputError("the run was stopped before it began; run it again", str(folder))
        yield run
