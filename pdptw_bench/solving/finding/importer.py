"""Import from a snapshot of a user's files, here and in the processes that a solver starts.

Each process of a pool imports this module, so it must stay quick to import.
"""

import hashlib
import io
import linecache
import multiprocessing
import sys
from functools import cache
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import decode_source, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from pdptw_bench.solving.finding import numba_cache


class SolverSource(NamedTuple):
    """One file of a snapshot: its module's name, its path, and its content when it was read."""

    module: str
    path: str
    code: bytes


Snapshot = tuple[SolverSource, ...]
"""A snapshot holds the solver's own file first, then the modules beside it that it imports."""


class _NumbaLoader(SourceFileLoader):
    """Loads numba as usual, and then adapts its cache to snapshots."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        numba_cache.adapt(module)


class Importer(MetaPathFinder, Loader):
    """An import hook that serves modules from a snapshot, and not from the disk.

    Only one is active at a time, because two solvers may each have a module of the same name.
    """

    def __init__(self, sources: Snapshot) -> None:
        self._sources = sources
        self._folder = Path(sources[0].path).parent
        self._digest = hashlib.sha256(repr(sources).encode()).hexdigest()[:16]
        self._by_name = {source.module: source for source in sources}
        self._modules: dict[str, ModuleType] = {}
        self._lines: dict[str, list[str]] = {}

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        """Return how to load numba or a module of the snapshot, and None for any other module."""
        if name == "numba" and (spec := PathFinder.find_spec(name)):
            spec.loader = _NumbaLoader(name, str(spec.origin))
            return spec
        if source := self._by_name.get(name):
            is_package = source.path.endswith("__init__.py")
            inside = [str(Path(source.path).parent)] if is_package else None
            return spec_from_file_location(
                name, source.path, loader=self, submodule_search_locations=inside
            )
        if any(module.startswith(f"{name}.") for module in self._by_name):
            spec = ModuleSpec(name, self)  # a package without __init__.py; it may hold extensions
            spec.submodule_search_locations = [str(self._folder.joinpath(*name.split(".")))]
            return spec
        return None

    def exec_module(self, module: ModuleType) -> None:
        """Run a module's code from the snapshot, and remember the module."""
        if source := self._by_name.get(module.__name__):
            code = compile(source.code, source.path, "exec", dont_inherit=True)
            self._lines[source.path] = io.StringIO(decode_source(source.code)).readlines()
            self._show(source.path)
            exec(code, vars(module))
        self._modules[module.__name__] = module

    def _show(self, path: str) -> None:
        """Make tracebacks and `inspect` show the snapshot's lines of a file.

        The entry has no modification time, so `linecache` never compares it with the disk.
        """
        linecache.cache[path] = (0, None, self._lines[path], path)

    def enter(self) -> None:
        """Install this hook, and restore the modules that it has loaded before."""
        sys.meta_path.insert(0, self)
        sys.path.append(str(self._folder))  # for compiled extensions
        sys.modules.update(self._modules)
        for path in self._lines:
            self._show(path)
        _inheritance()[__name__] = self
        numba_cache.digests.update((source.path, self._digest) for source in self._sources)
        if numba := sys.modules.get("numba"):  # a solver without it should not wait for its import
            numba_cache.adapt(numba)

    def leave(self) -> None:
        """Remove this hook, and hide its modules until it is installed again."""
        sys.meta_path.remove(self)
        if sys.path[-1] == str(self._folder):
            sys.path.pop()
        for name in self._modules:
            sys.modules.pop(name, None)
        for path in self._lines:
            linecache.cache.pop(path, None)
        _inheritance().pop(__name__, None)
        numba_cache.digests.clear()

    def __reduce__(self) -> tuple[object, tuple[Snapshot]]:
        """Pickle the snapshot, so that unpickling activates it in the other process."""
        return activate, (self._sources,)


def _inheritance() -> dict[str, object]:
    """Return the dict that multiprocessing hands to each new process.

    That process unpickles it before its work. So the snapshot reaches even a pool that does not
    fork, and no copy of it is left on a disk.
    """
    config: dict[str, object] = vars(multiprocessing.current_process())["_config"]
    return config


_importer = cache(Importer)


def activate(sources: Snapshot) -> Importer | None:
    """Make `import` find the modules of this snapshot and of no other, and return its importer.

    An empty snapshot only removes the active importer.
    """
    active = next((item for item in sys.meta_path if isinstance(item, Importer)), None)
    wanted = _importer(sources) if sources else None
    if active is not wanted:
        if active:
            active.leave()
        if wanted:
            wanted.enter()
    return wanted
