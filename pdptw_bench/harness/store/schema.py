"""Format 1 of the store.

A row of `instances` or `solvers` is never changed in any way that bears on results: a change makes
a new `key`, and so a new row. `position` is null in the rows that the latest command did not ask
for, whose trials are kept but not shown.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import msgspec

from pdptw_bench.problem.errors import InputError

FILE = "run.sqlite"
FORMAT = 1
_APPLICATION = int.from_bytes(b"PDPT")

CREATE = f"""
BEGIN;
CREATE TABLE sessions (id INTEGER PRIMARY KEY, facts TEXT NOT NULL);
CREATE TABLE instances (
    id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, position INTEGER, facts TEXT NOT NULL
);
CREATE TABLE solvers (
    id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, position INTEGER, facts TEXT NOT NULL
);
CREATE TABLE trials (
    instance INTEGER NOT NULL REFERENCES instances,
    solver INTEGER NOT NULL REFERENCES solvers,
    number INTEGER NOT NULL,
    session INTEGER NOT NULL REFERENCES sessions,
    seed INTEGER NOT NULL,
    status TEXT NOT NULL,
    cost NUMERIC,
    bound NUMERIC,
    cpu_seconds REAL,
    wall_seconds REAL NOT NULL,
    reason TEXT,
    output TEXT NOT NULL,
    stats TEXT NOT NULL,         -- JSON
    route TEXT NOT NULL,         -- JSON
    improvements BLOB NOT NULL,  -- MessagePack: [cpu_seconds, evaluations, cost], ...
    samples BLOB NOT NULL,       -- MessagePack: [generation, best, mean], ...
    UNIQUE (instance, solver, number)
);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT};
COMMIT;
"""


def is_blank(database: sqlite3.Connection) -> bool:
    return not database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]


def check_format(database: sqlite3.Connection, path: Path) -> None:
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
        raise InputError("this is not a store of pdptw-bench", str(path))
    found = database.execute("PRAGMA user_version").fetchone()[0]
    if found != FORMAT:
        raise InputError(
            f"the store has format {found} and this version reads format {FORMAT}; "
            "upgrade pdptw-bench",
            str(path),
        )


@contextmanager
def read_only(path: Path) -> Iterator[sqlite3.Connection]:
    """One snapshot, whatever a run adds meanwhile."""
    try:
        address = f"{path.resolve().as_uri()}?mode=ro"
        with closing(sqlite3.connect(address, uri=True, isolation_level=None)) as database:
            database.execute("BEGIN")
            if not is_blank(database):
                check_format(database, path)
            yield database
    except (sqlite3.DatabaseError, msgspec.DecodeError) as error:
        raise InputError(f"the store cannot be read: {error}", str(path)) from error
