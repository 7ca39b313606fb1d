"""Open the store so that a run and a report can share it, on a local disk or on a network.

SQLite's write-ahead log needs memory that all users of the file share, which a network cannot
give. There a rollback journal is used, under which a reader and the writer take turns.
"""

import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from pdptw_bench.harness.store import file_system

_WRITER_WAITS, _READER_WAITS = 600, 60  # seconds
_TRY = 0.1
_NO_LOCKS = ("SQLITE_IOERR_LOCK", "SQLITE_IOERR_RDLOCK", "SQLITE_IOERR_CHECKRESERVEDLOCK")
_ANY_READ = "SELECT count(*) FROM sqlite_master"

SetUp = Callable[[sqlite3.Connection, Path], None]


def _is(error: sqlite3.Error, *names: str) -> bool:
    return getattr(error, "sqlite_errorname", "").startswith(names)


class _Patient(sqlite3.Connection):
    """Waits for its turn in short tries, since Ctrl-C cannot break SQLite's own wait."""

    def __init__(self, path: Path, mode: str, seconds: float) -> None:
        address = f"{path.resolve().as_uri()}?mode={mode}"
        super().__init__(address, timeout=_TRY, uri=True, isolation_level=None)
        self._folder, self.seconds = path.parent, seconds

    def _in_turn(self, step: Callable[[], sqlite3.Cursor]) -> sqlite3.Cursor:
        deadline = None
        while True:
            try:
                return step()
            except sqlite3.OperationalError as error:
                if _is(error, *_NO_LOCKS):
                    raise file_system.no_locks(self._folder, error) from error
                if not _is(error, "SQLITE_BUSY"):
                    raise
                if deadline is None:
                    file_system.require_locks(self._folder)
                    deadline = time.monotonic() + self.seconds
                if time.monotonic() >= deadline:
                    raise
                time.sleep(0.001)  # SQLite does not wait where it fears a deadlock

    def execute(self, sql: str, values: Any = (), /) -> sqlite3.Cursor:
        return self._in_turn(lambda: sqlite3.Connection.execute(self, sql, values))

    def executescript(self, script: str, /) -> sqlite3.Cursor:
        """Of one whole transaction."""

        def from_the_start() -> sqlite3.Cursor:
            self.rollback()
            return sqlite3.Connection.executescript(self, script)

        return self._in_turn(from_the_start)


def _start_log(database: sqlite3.Connection, path: Path, set_up: SetUp) -> bool:
    """Says whether SQLite can keep one here."""
    try:
        set_up(database, path)
        mode: str = database.execute("PRAGMA journal_mode = WAL").fetchone()[0]
        database.execute("PRAGMA synchronous = NORMAL")
        database.execute(_ANY_READ).fetchall()
    except sqlite3.OperationalError as error:
        if _is(error, "SQLITE_IOERR_SHM"):
            return False
        raise
    return mode == "wal"


def _start_journal(database: sqlite3.Connection, path: Path, set_up: SetUp) -> None:
    # With the file to itself, SQLite takes in a log that a kill has left without shared memory.
    database.execute("PRAGMA locking_mode = EXCLUSIVE")
    database.execute("PRAGMA synchronous = FULL")  # with less, a power cut can ruin the file
    set_up(database, path)
    database.execute("PRAGMA journal_mode = DELETE").fetchall()
    database.execute("PRAGMA locking_mode = NORMAL")
    database.execute(_ANY_READ).fetchall()  # which gives up the lock


@contextmanager
def writable(path: Path, set_up: SetUp) -> Iterator[sqlite3.Connection]:
    """`set_up` comes before any change, so that it can refuse a file that is not ours."""
    if not file_system.is_on_network(path):
        with closing(_Patient(path, "rwc", _WRITER_WAITS)) as database:
            if _start_log(database, path, set_up):
                try:
                    yield database
                finally:
                    _end_log(database)
                return
    with closing(_Patient(path, "rwc", _WRITER_WAITS)) as database:
        _start_journal(database, path, set_up)
        yield database


def _end_log(database: _Patient) -> None:
    """At rest the store is one file, which can be copied, or read without the right to write."""
    database.seconds = 0
    with suppress(sqlite3.Error):  # this fails, and does no harm, while a report has it open
        database.rollback()
        database.execute("PRAGMA journal_mode = DELETE")


def _begin_reading(path: Path, mode: str = "ro") -> sqlite3.Connection:
    with ExitStack() as on_failure:
        database = on_failure.enter_context(closing(_Patient(path, mode, _READER_WAITS)))
        try:
            database.execute("BEGIN")
            database.execute(_ANY_READ).fetchall()
        except sqlite3.OperationalError as error:
            if mode == "ro" and _is(error, "SQLITE_READONLY_ROLLBACK"):
                return _begin_reading(path, "rw")  # to undo the half of a trial that a kill left
            raise
        on_failure.pop_all()
        return database


def copy_of(database: sqlite3.Connection) -> sqlite3.Connection:
    """In a temporary file, which goes when it is closed."""
    with ExitStack() as on_failure:
        copy = sqlite3.connect("", isolation_level=None, check_same_thread=False)
        on_failure.callback(copy.close)
        database.backup(copy)
        on_failure.pop_all()
        return copy


def readable(path: Path) -> sqlite3.Connection:
    """One snapshot. Under a rollback journal it is a copy, as a long read would hold up a run."""
    database = _begin_reading(path)
    if database.execute("PRAGMA journal_mode").fetchone()[0] != "wal":
        with suppress(sqlite3.OperationalError):  # without room for a copy, a run has to wait
            copy = copy_of(database)
            database.close()
            return copy
    return database
