"""What the file system under a run folder can be trusted with."""

import re
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil

from pdptw_bench.problem.errors import InputError

# FUSE may hide anything, and to take a local disk for a network costs only some speed.
_NETWORK = re.compile(
    r"nfs\d*|cifs|smb.*|lustre|gpfs|mmfs|beegfs|fhgfs|ceph|glusterfs|panfs|wekafs|dvs|pvfs2"
    r"|orangefs|gfs2?|ocfs2|cvfs|afs|afpfs|webdav|davfs|9p|v9fs|drvfs|virtiofs|vboxsf|vmhgfs"
    r"|prl_fs|(mac|osx)?fuse(fs)?(\..*)?"
)


def is_unc(path: str) -> bool:
    return bool(re.match(r"\\\\([?.]\\UNC\\|(?![?.]\\))", path, re.IGNORECASE))


def is_on_network(path: Path) -> bool:
    real = path.resolve()
    if is_unc(str(real)):
        return True
    try:
        mounts = [m for m in psutil.disk_partitions(all=True) if real.is_relative_to(m.mountpoint)]
    except (OSError, psutil.Error):
        return True
    # Of two mounts in one place, the later covers the earlier.
    mount = max(reversed(mounts), key=lambda mount: len(mount.mountpoint), default=None)
    if mount is None:
        return False
    return bool(_NETWORK.fullmatch(mount.fstype.lower())) or "remote" in mount.opts.split(",")


def no_locks(folder: Path, why: object) -> InputError:
    return InputError(
        f"its file system has no file locks ({why}); use a folder on a local disk, with --out or "
        "as a copy, or have it mounted with locks (Lustre: -o flock; NFS: a running lock service)",
        str(folder),
    )


def require_locks(folder: Path) -> None:
    """Both the kind that keeps a second run out, and SQLite's.

    Neither library would tell: filelock may go on with a marker that outlives a killed run, and
    SQLite takes a missing lock for a busy one.
    """
    if sys.platform == "win32":
        return
    import fcntl

    # A folder that cannot be written is no fault here. Nobody else can hold this file's locks.
    with suppress(OSError), tempfile.TemporaryFile(dir=folder) as probe:
        try:
            for lock in (fcntl.flock, fcntl.lockf):
                lock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
                lock(probe, fcntl.LOCK_UN)
        except OSError as error:
            raise no_locks(folder, error.strerror) from error
