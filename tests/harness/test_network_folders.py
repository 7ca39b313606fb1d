"""A run folder on a network file system, whose mounts and locks are mocked."""

import errno
import os
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from types import SimpleNamespace

import psutil
import pytest

import pdptw_bench as pb
from pdptw_bench.harness.store import connecting, file_system
from pdptw_bench.harness.store.recording import open_store
from pdptw_bench.harness.store.stored_run import open_run
from tests.harness.helpers import found, made_up_run, mine, proved

ADD = "INSERT INTO sessions (facts) SELECT facts FROM sessions"
ROLLBACK, WAL = ("delete", 2), ("wal", 1)  # 2 is FULL and 1 is NORMAL


def mount(monkeypatch, *table):
    rows = [SimpleNamespace(mountpoint=str(at), fstype=kind, opts="rw") for at, kind in table]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: rows if all else [])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    mount(monkeypatch, (tmp_path, "nfs4"))
    return made_up_run(tmp_path / "run", proved(3), {mine: [found(3)]})


def journal(folder):
    with open_store(folder) as store:
        execute = store._database.execute
        return tuple(execute(f"PRAGMA {x}").fetchone()[0] for x in ("journal_mode", "synchronous"))


def sessions(folder):
    with open_run(folder) as run:
        return len(run.sessions)


def killed_after(folder, script):
    code = "import os, sqlite3, sys; (c := sqlite3.connect(sys.argv[1])).executescript(sys.argv[2])"
    command = [sys.executable, "-c", f"{code}; os._exit(0)", folder / "run.sqlite", script]
    subprocess.run(command, check=True)


@pytest.mark.parametrize(
    "kind", ["nfs", "nfs4", "cifs", "smbfs", "lustre", "gpfs", "beegfs", "ceph", "fuse.sshfs", "9p"]
)
def test_a_network_folder_gets_a_rollback_journal(tmp_path, monkeypatch, kind):
    mount(monkeypatch, (tmp_path.anchor, "ext4"), (tmp_path, "autofs"), (tmp_path, kind))
    assert journal(tmp_path / "run") == ROLLBACK


def test_the_deepest_mount_above_the_real_folder_decides(tmp_path, monkeypatch):
    net = tmp_path / "net"
    mount(monkeypatch, (net / "disk", "xfs"), (net, "nfs"), (tmp_path, "ext4"))
    net.mkdir()
    (tmp_path / "link").symlink_to(net)
    assert journal(tmp_path / "link" / "run") == ROLLBACK
    assert journal(net / "disk" / "run") == journal(tmp_path / "network") == WAL


@pytest.mark.parametrize(
    ("path", "shared"),
    [(r"\\host\s\a", True), (r"\\?\UNC\host\s\a", True), (r"\\?\C:\a", False), (r"C:\a", False)],
)
def test_a_share_on_windows_is_known_by_its_path(path, shared):
    assert file_system.is_unc(path) == shared


@pytest.mark.parametrize("how", ["declines", "fails"])
def test_the_journal_is_a_rollback_one_where_sqlite_has_no_wal(tmp_path, monkeypatch, how):
    mount(monkeypatch, (tmp_path, "ext4"))

    def execute(self, sql, *values):
        if sql.endswith("= WAL") and how == "fails":
            error = sqlite3.OperationalError("disk I/O error")
            error.sqlite_errorname = "SQLITE_IOERR_SHMMAP"
            raise error
        return sqlite3.Connection.execute(self, sql.removesuffix("= WAL"), *values)

    monkeypatch.setattr(connecting._Patient, "execute", execute)
    assert journal(tmp_path) == ROLLBACK


def test_a_store_that_a_kill_left_in_wal_keeps_its_rows(folder):
    killed_after(folder, f"PRAGMA journal_mode = WAL; {ADD}")
    with open_store(folder):
        assert sessions(folder) == 2
        assert not (folder / "run.sqlite-wal").exists()


@pytest.mark.slow
def test_a_report_reads_a_store_that_a_kill_left_in_mid_write(folder):
    spill = "INSERT INTO sessions (facts) VALUES (zeroblob(200000))"
    killed_after(folder, f"PRAGMA cache_size = 1; BEGIN; {spill}")
    assert (folder / "run.sqlite-journal").exists()
    assert sessions(folder) == 1


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["nfs", "ext4"])
def test_a_long_report_does_not_hold_up_a_run(folder, monkeypatch, kind):
    mount(monkeypatch, (folder, kind))
    monkeypatch.setattr(connecting, "_WRITER_WAITS", 0)
    with open_run(folder) as run, open_store(folder) as store:
        store._database.execute(ADD)
        assert len(list(run.trials())) == 1
        assert sessions(folder) == 2


@pytest.mark.slow
def test_a_run_and_a_report_wait_for_each_other(folder):
    other = sqlite3.connect(folder / "run.sqlite", isolation_level=None, check_same_thread=False)
    with closing(other), open_store(folder) as store:
        other.executescript("BEGIN; SELECT * FROM sessions")
        threading.Timer(0.4, other.commit).start()
        store._database.execute(ADD)
        other.executescript(f"BEGIN EXCLUSIVE; {ADD}")
        threading.Timer(0.4, other.commit).start()
        assert sessions(folder) == 4


def without(monkeypatch, call, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), call, refuse)


@pytest.mark.parametrize("call", ["flock", "lockf"])
@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_folder_without_locks_is_refused_with_the_remedy(tmp_path, monkeypatch, call, code):
    without(monkeypatch, call, code)
    with pytest.raises(pb.InputError, match=r"has no file locks.*--out"):
        journal(tmp_path / "run")
    assert not list((tmp_path / "run").iterdir())


@pytest.mark.slow
def test_a_report_does_not_wait_for_a_lock_that_cannot_be_had(folder, monkeypatch):
    without(monkeypatch, "lockf", errno.ENOLCK)
    with closing(sqlite3.connect(folder / "run.sqlite")) as other:
        other.execute("BEGIN EXCLUSIVE")  # to SQLite, ENOLCK looks the same
        with pytest.raises(pb.InputError, match=r"has no file locks.*local disk"):
            sessions(folder)
