"""Choose the folder for a kernel's machine code, and check that its content is undamaged."""

import ast
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from platformdirs import user_cache_path

_ROOT = Path(__file__).parents[3]
_CHECKSUM_FILE = "sha256"

# How long we wait for a folder's lock before we tell the user. If it is shorter, another process
# that only loads the code is taken for one that compiles; if longer, the wait goes unexplained.
_SILENT_WAIT_SECONDS = 1.0


@cache
def _imports(source: Path) -> list[Path]:
    """Return the project's files that a source file imports at its top level."""
    modules = []
    for statement in ast.parse(source.read_bytes()).body:
        if isinstance(statement, ast.Import):
            modules += [alias.name for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom) and statement.level:  # only in the checker
            modules += [f"pdptw_bench.{source.parent.name}.{statement.module}"]
        elif isinstance(statement, ast.ImportFrom) and statement.module:
            modules += [statement.module]
            modules += [f"{statement.module}.{alias.name}" for alias in statement.names]
    ours = [name for name in modules if name.startswith(("pdptw_bench.", "baselines."))]
    files = [_ROOT.joinpath(*name.split(".")).with_suffix(".py") for name in ours]
    return [file for file in files if file.is_file()]


def folder_of(kernel: Callable[..., Any]) -> Path | None:
    """Return a kernel's cache folder, or None if it cannot be written.

    Its name holds a digest of all the sources that the kernel is built from, because numba's own
    key misses edits to a callee in another file.
    """
    try:
        sources = [Path(kernel.__code__.co_filename)]
        for source in sources:  # the list grows as imports are found
            sources += [file for file in _imports(source) if file not in sources]
        sources += sorted(Path(__file__).parent.glob("*.py"))
        digest = hashlib.sha256(b"".join(file.read_bytes() for file in sources))
        base = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("pdptw-bench", appauthor=False)
        folder = Path(base) / f"kernels-{digest.hexdigest()[:16]}" / kernel.__name__
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder


def _files(folder: Path) -> list[Path]:
    """Return numba's index and data files in a folder."""
    return sorted(folder.rglob("*.nb[ic]"))


def _checksum(folder: Path) -> bytes:
    """Return the SHA-256, in hex, of the names and contents of a cache folder's files."""
    contents = (file.name.encode() + file.read_bytes() for file in _files(folder))
    return hashlib.sha256(b"".join(contents)).hexdigest().encode()


def _is_intact(folder: Path) -> bool:
    """Whether numba's files in a folder still have the checksum that was stored with them."""
    with suppress(OSError):
        return (folder / _CHECKSUM_FILE).read_bytes() == _checksum(folder)
    return False


@contextmanager
def guarded(folder: Path, on_wait: Callable[[], object]) -> Iterator[None]:
    """Lock a cache folder, delete its code if that is damaged, and store a checksum afterwards.

    Numba writes without fsync and reads without a check, so after a power cut it would raise, or
    run whatever the file now holds. `on_wait` is called if another holds the lock for long.
    """
    with ExitStack() as stack:
        lock = FileLock(folder / "lock")
        with suppress(OSError, NotImplementedError):  # without locks, the worst is work done twice
            try:
                stack.enter_context(lock.acquire(timeout=_SILENT_WAIT_SECONDS))
            except Timeout:
                on_wait()
                stack.enter_context(lock.acquire())
        if not _is_intact(folder):
            for file in _files(folder):
                file.unlink(missing_ok=True)
        yield
        if not _is_intact(folder):
            with suppress(OSError):
                (folder / _CHECKSUM_FILE).write_bytes(_checksum(folder))
