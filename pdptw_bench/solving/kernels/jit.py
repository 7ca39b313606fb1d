"""How kernels are compiled and cached.

Kernels run without numba's reference counting, which would otherwise dominate small functions
that take tuples of arrays. So they cannot allocate: Python makes every array and passes it in.
A compiled loop ignores the clock and Ctrl-C, so kernels return to Python in short batches.
"""

import ast
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable
from platformdirs import user_cache_path

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_ROOT = Path(__file__).parents[3]


@cache
def _imports(source: Path) -> list[Path]:
    """The project's files that this one imports at its top level."""
    modules = []
    for statement in ast.parse(source.read_bytes()).body:
        if isinstance(statement, ast.Import):
            modules += [alias.name for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom) and statement.module:
            modules += [statement.module]
            modules += [f"{statement.module}.{alias.name}" for alias in statement.names]
    ours = [name for name in modules if name.startswith(("pdptw_bench.", "baselines."))]
    files = [_ROOT.joinpath(*name.split(".")).with_suffix(".py") for name in ours]
    return [file for file in files if file.is_file()]


def _sources(source: Path, seen: set[Path]) -> Iterator[Path]:
    if source not in seen:
        seen.add(source)
        yield source
        for imported in _imports(source):
            yield from _sources(imported, seen)


@cache
def _cache_folder(source: Path) -> str | None:
    """A folder named for all that a file's kernels are built from; None if it is not writable.

    Numba's own key misses edits to a callee in another file.
    """
    try:
        digest = hashlib.sha256(b"".join(file.read_bytes() for file in _sources(source, set())))
        base = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("pdptw-bench", appauthor=False)
        folder = Path(base) / f"kernels-{digest.hexdigest()[:16]}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return str(folder)


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and cache it on disk where that is possible."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    folder = _cache_folder(Path(function.__code__.co_filename))
    if folder and compiled is not function:  # they are the same under NUMBA_DISABLE_JIT
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = users_folder
    return cast(_Function, compiled)


def inline(function: _Function) -> _Function:
    """A small part of kernels, inlined into each. Called from Python, it runs uncompiled."""
    return cast(_Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def routine(function: _Function) -> _Function:
    """Like `inline`, for a part too large to be worth copying into each caller."""
    return cast(_Function, register_jitable(**_OPTIONS)(function))
