"""The tables of format 2 of the store, and the upgrade from format 1.

A row of `instances` or `solvers` is never changed in any way that bears on results: a change makes
a new `key`, and so a new row. `position` is null in the rows that the latest command did not ask
for, whose trials are kept but not shown.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import msgspec

from pdptw_bench.harness.store import connecting
from pdptw_bench.problem.errors import InputError

FILE = "run.sqlite"
FORMAT = 2
_APPLICATION = int.from_bytes(b"PDPT")

_TRIALS = """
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
    wall_seconds REAL,
    reason TEXT,
    output TEXT NOT NULL,
    stats TEXT NOT NULL,         -- JSON
    route TEXT NOT NULL,         -- JSON
    improvements BLOB NOT NULL,  -- MessagePack: [cpu_seconds, evaluations, cost], ...
    samples BLOB NOT NULL,       -- MessagePack: [generation, best, mean], ...
    walls BLOB,                  -- MessagePack: the wall seconds of each improvement, if known
    processor TEXT,              -- that ran it, if known
    UNIQUE (instance, solver, number)
);
"""

CREATE = f"""
BEGIN;
CREATE TABLE sessions (id INTEGER PRIMARY KEY, facts TEXT NOT NULL);
CREATE TABLE instances (
    id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, position INTEGER, facts TEXT NOT NULL
);
CREATE TABLE solvers (
    id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, position INTEGER, facts TEXT NOT NULL
);
{_TRIALS}
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT};
COMMIT;
"""

# Format 1 requires a wall time of each trial, and lacks the last two columns. The processor is the
# session's, unless that used a cluster. The facts that format 1 lacks have defaults.
_COLUMNS_OF_1 = (
    "instance, solver, number, session, seed, status, cost, bound, cpu_seconds, wall_seconds, "
    "reason, output, stats, route, improvements, samples"
)
_FROM_1 = f"""
BEGIN IMMEDIATE;
ALTER TABLE trials RENAME TO earlier;
{_TRIALS}
INSERT INTO trials ({_COLUMNS_OF_1}, processor) SELECT {_COLUMNS_OF_1}, (
    SELECT json_extract(facts, '$.machine.system') || ', '
        || json_extract(facts, '$.machine.processor')
    FROM sessions WHERE id = session AND json_extract(facts, '$.jobs') IS NOT NULL
) FROM earlier;
DROP TABLE earlier;
PRAGMA user_version = {FORMAT};
COMMIT;
"""


def is_blank(database: sqlite3.Connection) -> bool:
    """Whether the database has no tables yet."""
    return not database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]


def _format_of(database: sqlite3.Connection, path: Path) -> int:
    """Return a store's format. Refuses another program's database, and a format that is unknown."""
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
        raise InputError("this is not a store of pdptw-bench", str(path))
    found: int = database.execute("PRAGMA user_version").fetchone()[0]
    if not 1 <= found <= FORMAT:
        raise InputError(
            f"the store has format {found} and this version reads up to format {FORMAT}; "
            "upgrade pdptw-bench",
            str(path),
        )
    return found


def bring_up_to_date(database: sqlite3.Connection, path: Path) -> None:
    """Create the tables of a blank store, or upgrade a store of format 1.

    Either is one transaction, so that a kill leaves the store as it was.
    """
    if is_blank(database):
        database.executescript(CREATE)
    elif _format_of(database, path) == 1:
        database.executescript(_FROM_1)


@contextmanager
def read_only(path: Path) -> Iterator[sqlite3.Connection]:
    """Open one snapshot of a store, whatever a run adds meanwhile.

    A store of an older format is read from an upgraded copy.
    """
    try:
        with closing(connecting.readable(path)) as database:
            if is_blank(database) or _format_of(database, path) == FORMAT:
                yield database
                return
            with closing(connecting.copy_of(database)) as copy:
                bring_up_to_date(copy, path)
                yield copy
    except (sqlite3.DatabaseError, msgspec.DecodeError) as error:
        raise InputError(f"the store cannot be read: {error}", str(path)) from error
