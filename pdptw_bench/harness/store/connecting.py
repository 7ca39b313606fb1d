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

# The seconds for which a writer and a reader wait for their turn. With fewer, a slow disk could
# make a run or a report fail. With more, a lock that is never released is reported later.
_WRITER_WAITS = 600
_READER_WAITS = 60
# The seconds of each single wait inside SQLite. A longer one delays Ctrl-C, and a shorter one
# repeats the statement more often.
_TRY = 0.1
_NO_LOCKS = ("SQLITE_IOERR_LOCK", "SQLITE_IOERR_RDLOCK", "SQLITE_IOERR_CHECKRESERVEDLOCK")
_ANY_READ = "SELECT count(*) FROM sqlite_master"

SetUp = Callable[[sqlite3.Connection, Path], None]


def _is(error: sqlite3.Error, *names: str) -> bool:
    """Whether SQLite's name for the error starts with any of these names."""
    return getattr(error, "sqlite_errorname", "").startswith(names)


class _Patient(sqlite3.Connection):
    """A connection that waits for its turn in short tries, as Ctrl-C cannot break SQLite's wait."""

    def __init__(self, path: Path, mode: str, seconds: float) -> None:
        address = f"{path.resolve().as_uri()}?mode={mode}"
        super().__init__(address, timeout=_TRY, uri=True, isolation_level=None)
        self._folder = path.parent
        self.seconds = seconds

    def _in_turn(self, step: Callable[[], sqlite3.Cursor]) -> sqlite3.Cursor:
        """Repeat a step while the database is busy, for at most `self.seconds`."""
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
        """Run one statement, and try again while another connection holds the database."""
        return self._in_turn(lambda: sqlite3.Connection.execute(self, sql, values))

    def executescript(self, script: str, /) -> sqlite3.Cursor:
        """Run a script that is one whole transaction. Each try first rolls back the last one."""

        def from_the_start() -> sqlite3.Cursor:
            """Roll back what an earlier try has left, and run the whole script."""
            self.rollback()
            return sqlite3.Connection.executescript(self, script)

        return self._in_turn(from_the_start)


def _start_log(database: sqlite3.Connection, path: Path, set_up: SetUp) -> bool:
    """Set up the store with a write-ahead log, and return whether SQLite can keep one here."""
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
    """Set up the store with a rollback journal."""
    # In exclusive mode, SQLite needs no shared memory to recover a log that a kill has left.
    database.execute("PRAGMA locking_mode = EXCLUSIVE")
    database.execute("PRAGMA synchronous = FULL")  # with less, a power cut can ruin the file
    set_up(database, path)
    database.execute("PRAGMA journal_mode = DELETE").fetchall()
    database.execute("PRAGMA locking_mode = NORMAL")
    database.execute(_ANY_READ).fetchall()  # this read gives up the exclusive lock


@contextmanager
def writable(path: Path, set_up: SetUp) -> Iterator[sqlite3.Connection]:
    """Open or create the store for writing, with a write-ahead log where that is possible.

    `set_up` is called before any change, so that it can refuse a file that is not ours.
    """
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
    """Merge the write-ahead log into the store.

    At rest the store is then one file, which can be copied, or read without the right to write.
    """
    database.seconds = 0
    with suppress(sqlite3.Error):  # this fails, and does no harm, while a report has it open
        database.rollback()
        database.execute("PRAGMA journal_mode = DELETE")


def _begin_reading(path: Path, mode: str = "ro") -> sqlite3.Connection:
    """Open the store and begin a read transaction, which fixes the snapshot that it sees."""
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
    """Return a copy of a database, in a temporary file that is removed when the copy is closed."""
    with ExitStack() as on_failure:
        copy = sqlite3.connect("", isolation_level=None, check_same_thread=False)
        on_failure.callback(copy.close)
        database.backup(copy)
        on_failure.pop_all()
        return copy


def readable(path: Path) -> sqlite3.Connection:
    """Return a connection to one snapshot of the store.

    Under a rollback journal the snapshot is a copy, since a long read would hold up a run.
    """
    database = _begin_reading(path)
    if database.execute("PRAGMA journal_mode").fetchone()[0] != "wal":
        with suppress(sqlite3.OperationalError):  # without room for a copy, a run has to wait
            copy = copy_of(database)
            database.close()
            return copy
    return database
