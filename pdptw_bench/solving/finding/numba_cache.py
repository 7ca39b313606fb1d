"""Choose where numba keeps the machine code of `@njit(cache=True)` in a solver's own files.

By default numba needs the source file on the disk, and assumes that it holds the code that runs. We
give it a folder named for the digest of the whole snapshot instead. It must be the whole, because a
function's machine code includes that of its callees in other files.
"""

import itertools
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import FunctionType
from typing import Any

from platformdirs import user_cache_path

from pdptw_bench.processes.clocks import off_the_clock
from pdptw_bench.solving.kernels import news

# How many snapshots keep their machine code. More take more disk; with fewer, a user who goes back
# to an earlier solver waits more often for it to compile again.
KEPT = 64

digests: dict[str, str] = {}
"""Maps the path of each file of the active snapshot to the digest of the whole snapshot."""


def _cache_roots(beside: Path) -> Iterator[Path]:
    """Yield the places for the cache, best first. `beside` is the folder of the source file."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    with suppress(RuntimeError):  # the user has no home folder
        yield user_cache_path("pdptw-bench", appauthor=False)
    if beside.is_dir():
        yield beside / "__pycache__"
    user = os.getuid() if hasattr(os, "getuid") else 0
    with suppress(OSError):
        private = Path(tempfile.gettempdir(), f"pdptw-bench-{user}")
        private.mkdir(mode=0o700, exist_ok=True)
        if private.lstat().st_uid == user:  # or another user could choose the code that we run
            yield private


def _mark_used(folder: Path) -> None:
    """Create a folder if need be, and mark it as used now. Raise OSError if it is not writable."""
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()
    os.utime(folder)


def _drop_least_used(parent: Path) -> None:
    """Remove the folders of all but the `KEPT` most recently used snapshots."""
    with suppress(OSError):  # another process may be removing them too
        for folder in sorted(parent.iterdir(), key=os.path.getmtime)[:-KEPT]:
            shutil.rmtree(folder, ignore_errors=True)


def folder_for(digest: str, beside: Path) -> Path | None:
    """Return a snapshot's cache folder, in the first place that is writable, or else None."""
    for base in _cache_roots(beside):
        with suppress(OSError):
            _mark_used(folder := base / "solver-snapshots" / digest)
            _drop_least_used(folder.parent)
            return folder
    return None


class _Locator:
    """A cache locator for the functions of a snapshot. Numba prescribes its methods."""

    def __init__(self, function: FunctionType, path: str, folder: Path) -> None:
        self._function = function
        self._py_file = path
        self._folder = folder

    @classmethod
    def from_function(cls, function: FunctionType, path: str) -> "_Locator | None":
        """Return a locator if the function's file is in a snapshot with a cache folder, or None."""
        if path in digests and (folder := folder_for(digests[path], Path(path).parent)):
            return cls(function, path, folder)
        return None

    def ensure_cache_path(self) -> None:
        """Create the cache folder if need be, and mark it as used."""
        _mark_used(self._folder)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        """Return the cache folder's name, by which numba tells whether the source has changed."""
        return self._folder.name

    def get_disambiguator(self) -> str:
        """Return the module and the line, since two packages may each have a file of one name."""
        return f"{self._function.__module__}-{self._function.__code__.co_firstlineno}"


def _uncached(decorator: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Call one of numba's decorators, but without `cache=True` if the caller is in the snapshot."""
    if sys._getframe(1).f_code.co_filename in digests and options.pop("cache", False):
        news.tell("With this numba, a solver's own functions are compiled anew in each process.")
    return decorator(*arguments, **options)


@cache
@off_the_clock()
def adapt(numba: Any) -> None:
    """Install our cache locator in numba, and test it.

    If the test fails, turn caching off for the files of snapshots, or stale code could run.
    """
    locators: list[type] = []
    with suppress(Exception):
        # Code is linked by module, name and a serial number that starts at 1 in each process.
        # Loaded from caches, two solvers' `utils.f` could have one name, and one run for both.
        # So the serial numbers of each process start at a random offset.
        identity = numba.core.bytecode.FunctionIdentity
        offset = int.from_bytes(os.urandom(6))
        identity._unique_ids = itertools.count(next(identity._unique_ids) + offset)
        locators = numba.core.caching.CacheImpl._locator_classes
        locators.insert(0, _Locator)
        # Compile an empty function as if it were in the snapshot, and see where it is cached.
        path, digest = next(iter(digests.items()))
        probe = FunctionType((lambda: None).__code__.replace(co_filename=path), globals())
        if Path(numba.njit("void()", cache=True)(probe).stats.cache_path).name == digest:
            return
    if _Locator in locators:
        locators.remove(_Locator)
    for name in vars(numba).keys() & {"jit", "njit", "vectorize", "guvectorize", "cfunc"}:
        setattr(numba, name, partial(_uncached, getattr(numba, name)))
