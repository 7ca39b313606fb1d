"""Find out whether the file system under a run folder is on a network, and whether it has locks."""

import re
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil

from pdptw_bench.problem.errors import InputError

# The types of network file systems. FUSE is among them because it may hide any type, and to mistake
# a local disk for a network costs only some speed.
_NETWORK = re.compile(
    r"nfs\d*|cifs|smb.*|lustre|gpfs|mmfs|beegfs|fhgfs|ceph|glusterfs|panfs|wekafs|dvs|pvfs2"
    r"|orangefs|gfs2?|ocfs2|cvfs|afs|afpfs|webdav|davfs|9p|v9fs|drvfs|virtiofs|vboxsf|vmhgfs"
    r"|prl_fs|(mac|osx)?fuse(fs)?(\..*)?"
)


def is_unc(path: str) -> bool:
    """Whether a Windows path names a network share, by the Universal Naming Convention."""
    return bool(re.match(r"\\\\([?.]\\UNC\\|(?![?.]\\))", path, re.IGNORECASE))


def is_on_network(path: Path) -> bool:
    """Whether a path is on a network file system. If the mounts cannot be listed, assume it is."""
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
    """Return the error for a folder whose file system has no locks."""
    return InputError(
        f"its file system has no file locks ({why}); use a folder on a local disk, with --out or "
        "as a copy, or have it mounted with locks (Lustre: -o flock; NFS: a running lock service)",
        str(folder),
    )


def require_locks(folder: Path) -> None:
    """Refuse a folder that lacks `flock`, which keeps a second run out, or SQLite's `lockf`.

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
