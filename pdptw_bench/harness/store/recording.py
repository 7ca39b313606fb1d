"""Write a run folder. Each trial is its own transaction, so a kill loses none that finished."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import msgspec
from filelock import FileLock, Timeout
from msgspec.structs import replace

from pdptw_bench.harness.plan import Plan, PlannedInstance, PlannedSolver, Scored
from pdptw_bench.harness.store import connecting, file_system, schema
from pdptw_bench.harness.store.records import FAILURES, Outcome, Session, SolverFacts
from pdptw_bench.problem.errors import InputError, quoted

_COLUMNS = ", ".join(Outcome._fields)
_INSERT = (
    f"INSERT INTO trials (instance, solver, number, session, seed, {_COLUMNS}) "
    f"VALUES ({', '.join('?' * (5 + len(Outcome._fields)))})"
)
_PROOF = "status IN ('optimal', 'infeasible')"
_PLANNED = (
    "instance IN (SELECT id FROM instances WHERE position IS NOT NULL) "
    "AND solver IN (SELECT id FROM solvers WHERE position IS NOT NULL)"
)


def _json(facts: object) -> str:
    """Encode facts as JSON text."""
    return msgspec.json.encode(facts).decode()


class Store:
    """A run folder's store, open for writing."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._ids: dict[str, int] = {}
        self._session = 0

    def begin(self, plan: Plan, session: Session, retry_failed: bool) -> int:
        """Make the folder show this plan. Returns the number of trials that this sets aside."""
        execute = self._database.execute
        execute("BEGIN IMMEDIATE")
        cursor = execute("INSERT INTO sessions (facts) VALUES (?)", (_json(session),))
        self._session = cursor.lastrowid or 0
        size = len(plan.instances)
        aside_before = self._set_aside() if plan.scored else 0
        if not plan.scored:
            execute("UPDATE instances SET position = NULL")
            execute("UPDATE solvers SET position = NULL")
        self._show("instances", [(key, facts) for key, facts, _ in plan.instances])
        self._show("solvers", [(s.key, replace(s.facts, instances=size)) for s in plan.everyone])
        if plan.scored:
            self._add_scored(plan.scored, plan.instances)
        if retry_failed:
            faults = tuple(status for status in FAILURES if status != "false-claim")
            execute(f"DELETE FROM trials WHERE status IN {faults} AND {_PLANNED}")
        for referee in [plan.reference, *plan.cross_checks]:
            self._keep_proofs(referee)
        execute("COMMIT")
        return max(0, self._set_aside() - aside_before)

    def _show(self, table: str, rows: Sequence[tuple[str, object]]) -> None:
        """Add or update these (key, facts) in a table, and show them after those shown already."""
        execute = self._database.execute
        first = execute(f"SELECT coalesce(max(position) + 1, 0) FROM {table}").fetchone()[0]
        self._database.executemany(
            f"""INSERT INTO {table} (key, position, facts) VALUES (?, ?, ?)
            ON CONFLICT (key) DO UPDATE
            SET position = coalesce(position, excluded.position), facts = excluded.facts""",
            ((key, position, _json(facts)) for position, (key, facts) in enumerate(rows, first)),
        )
        self._ids |= dict(execute(f"SELECT key, id FROM {table}"))

    def _add_scored(self, scored: Scored, instances: list[PlannedInstance]) -> None:
        """Store scored routes as the trials of a solver.

        Earlier routes of the same label stay with them if they are all for other instances.
        Otherwise they are hidden, so that old and new routes for an instance never mix.
        """
        execute = self._database.execute
        key = scored.key
        label = scored.facts.label
        places = [self._ids[instance.key] for instance in instances]
        facts = scored.facts
        namesakes = """SELECT id, key, facts FROM solvers
            WHERE position IS NOT NULL AND json_extract(facts, '$.label') = ?"""
        for solver, old_key, stored in execute(namesakes, (label,)).fetchall():
            if not (old := msgspec.json.decode(stored, type=SolverFacts)).scored:
                cause = f"a solver that was run in this folder is called {quoted(label)}"
                raise InputError(f"{cause}; choose another name", "name")
            served = execute("SELECT instance FROM trials WHERE solver = ?", (solver,))
            if {place for (place,) in served}.isdisjoint(places):
                key = old_key
                facts = replace(facts, trials=max(facts.trials, old.trials))
            elif old_key != key:
                execute("UPDATE solvers SET position = NULL WHERE id = ?", (solver,))
        self._show("solvers", [(key, facts)])
        self._database.executemany(
            _INSERT.replace("INSERT", "REPLACE"),
            (
                (place, self._ids[key], number, self._session, 0, *outcome)
                for place, outcomes in zip(places, scored.outcomes, strict=True)
                for number, outcome in enumerate(outcomes)
            ),
        )

    def _keep_proofs(self, referee: PlannedSolver) -> None:
        """Copy to a referee the proofs that the same version, in the same role, has stored.

        A proof stands whatever the time limit was, so another limit need not repeat it.
        """
        self._database.execute(
            f"""INSERT OR IGNORE INTO trials (instance, solver, number, session, seed, {_COLUMNS})
            SELECT instance, ?, number, session, seed, {_COLUMNS} FROM trials
            WHERE {_PROOF} AND solver IN (
                SELECT id FROM solvers
                WHERE json_extract(facts, '$.role') = ? AND json_extract(facts, '$.version') = ?
            )""",
            (self._ids[referee.key], referee.facts.role, referee.facts.version),
        )

    def _set_aside(self) -> int:
        """Count the trials that belong to other instances, settings or versions than the plan's."""
        query = f"""SELECT count(*) FROM trials WHERE NOT ({_PLANNED}) AND solver IN (
            SELECT id FROM solvers WHERE json_extract(facts, '$.role') = 'solver')"""
        count: int = self._database.execute(query).fetchone()[0]
        return count

    def missing(self, instance: PlannedInstance, solver: PlannedSolver) -> bytearray:
        """Return a flag for each planned trial of a solver on an instance: 1 if not yet run."""
        flags = bytearray([1]) * instance.facts.trials_of(solver.facts)
        query = "SELECT number FROM trials WHERE instance = ? AND solver = ? AND number < ?"
        cell = self._ids[instance.key], self._ids[solver.key]
        for (number,) in self._database.execute(query, (*cell, len(flags))):
            flags[number] = 0
        return flags

    def has_proof(self, instance: PlannedInstance) -> bool:
        """Whether an instance has a proof, either shipped or from a solver of the plan."""
        if instance.facts.shipped and instance.facts.shipped.proved:
            return True
        query = f"SELECT 1 FROM trials WHERE instance = ? AND {_PROOF} AND {_PLANNED}"
        return bool(self._database.execute(query, (self._ids[instance.key],)).fetchone())

    def has_decided(self, instance: PlannedInstance, solver: PlannedSolver) -> bool:
        """Whether a trial of this solver has found the instance optimal or infeasible."""
        query = f"SELECT 1 FROM trials WHERE instance = ? AND solver = ? AND {_PROOF}"
        cell = self._ids[instance.key], self._ids[solver.key]
        return bool(self._database.execute(query, cell).fetchone())

    def add(self, instance: str, solver: str, number: int, seed: int, outcome: Outcome) -> None:
        """Store and commit one trial. Its instance and its solver are given by their keys."""
        cell = self._ids[instance], self._ids[solver]
        self._database.execute(_INSERT, (*cell, number, self._session, seed, *outcome))


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Create and lock a run folder, and refuse it if another run holds the lock.

    The system drops this lock when its process dies, however that happens.
    """
    lock = FileLock(folder / "run.lock", timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        file_system.require_locks(folder)
        lock.acquire()
    except Timeout:
        cause = "another run is using this folder; wait for it, or choose another with --out"
        raise InputError(cause, str(folder)) from None
    except OSError as error:
        why = "it is a file" if folder.is_file() else error.strerror
        raise InputError(f"cannot be the run folder: {why}", str(folder)) from error
    try:
        yield
    finally:
        lock.release()


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    """Lock a run folder and open its store for writing. Both are created if they are missing."""
    path = folder / schema.FILE
    try:
        with _locked(folder), connecting.writable(path, schema.bring_up_to_date) as database:
            yield Store(database)
    except sqlite3.OperationalError as error:
        cause = f"cannot be written: {error}. Finished trials are kept; the same command resumes"
        raise InputError(cause, str(path)) from error
    except sqlite3.DatabaseError as error:
        raise InputError(f"the store cannot be read: {error}", str(path)) from error


def stored_counts(folder: Path, plan: Plan) -> dict[str, int]:
    """Return how many planned trials a folder has already, by solver key. Nothing is changed."""
    counts = {solver.key: 0 for solver in plan.everyone}
    if not (folder / schema.FILE).is_file():
        return counts
    query = """SELECT instances.key, number FROM trials JOIN instances ON instance = instances.id
        JOIN solvers ON solver = solvers.id WHERE solvers.key = ?"""
    with schema.read_only(folder / schema.FILE) as database:
        if schema.is_blank(database):
            return counts
        for solver in plan.everyone:
            planned = plan.trials_by_instance(solver)
            rows = database.execute(query, (solver.key,))
            counts[solver.key] = sum(number < planned.get(key, 0) for key, number in rows)
    return counts
