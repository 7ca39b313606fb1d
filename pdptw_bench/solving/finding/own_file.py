"""Load a solver from a user's own file, which needs no packaging.

The file and the modules beside it that it imports are read once, and every process runs that
snapshot. So an edit cannot reach a run that is under way, and a cluster needs no shared disk.
"""

import ast
import hashlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import redirect_stdout
from importlib import import_module
from importlib.machinery import PathFinder
from pathlib import Path

from pdptw_bench.problem.errors import InputError, unknown
from pdptw_bench.solving.finding.importer import Snapshot, SolverSource, activate
from pdptw_bench.solving.solver import Solver

__all__ = ["Snapshot", "SolverSource", "activate", "imported", "load", "snapshot"]


def imported(source: SolverSource) -> Iterator[str]:
    """Yield the top-level name of each module that a file imports by its absolute name.

    This includes calls of `import_module` and `__import__` with a literal name.
    """
    for node in ast.walk(ast.parse(source.code, source.path)):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]
        elif isinstance(node, ast.Call) and node.args and isinstance(node.args[0], ast.Constant):
            name = str(node.args[0].value).partition(".")[0]
            called = getattr(node.func, "attr", getattr(node.func, "id", ""))
            if called in ("import_module", "__import__") and name.isidentifier():
                yield name


def _files_of(name: str, folder: Path) -> list[Path]:
    """Return the files of a module or package in the folder, unless one so named is installed."""
    files = [*folder.glob(f"{name}.py"), *sorted((folder / name).rglob("*.py"))]
    if not files or name in sys.stdlib_module_names or name == "pdptw_bench":
        return []
    found = PathFinder.find_spec(
        name, [path for path in sys.path if Path(path).resolve() != folder]
    )
    return [] if found and found.origin else files


def snapshot(path: Path) -> Snapshot:
    """Read a solver's file, and the modules beside it that it imports, directly or not.

    Raise InputError if one of them cannot be read or is not valid Python.
    """
    activate(())
    try:
        file = path.resolve()
        tag = hashlib.sha256(bytes(file)).hexdigest()[:8]
        sources = [SolverSource(f"_own_solver_{tag}", str(file), file.read_bytes())]
        seen: set[str] = set()
        for source in sources:  # the list grows as imports are found
            for name in sorted(set(imported(source)) - seen):
                seen.add(name)
                for other in _files_of(name, file.parent):
                    module = ".".join(other.relative_to(file.parent).with_suffix("").parts)
                    module = module.removesuffix(".__init__")
                    sources.append(SolverSource(module, str(other), other.read_bytes()))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", str(path)) from error
    except SyntaxError as error:
        place = f"{error.filename or path}, line {error.lineno or 1}"
        raise InputError(f"not valid Python: {error.msg}", place) from error
    except ValueError as error:
        raise InputError(f"not valid Python: {error}", str(path)) from error
    return tuple(sources)


def load(sources: Snapshot, name: str) -> Solver:
    """Import a snapshot's first file, and return its function of this name.

    Raise InputError if the import fails or there is no such function.
    """
    activate(sources)
    path = sources[0].path
    try:
        with redirect_stdout(sys.stderr):
            module = import_module(sources[0].module)
    except (Exception, SystemExit) as error:
        lines = [
            line
            for frame, line in traceback.walk_tb(error.__traceback__)
            if frame.f_code.co_filename == path
        ]
        place = f"{path}, line {lines[-1]}" if lines else path
        raise InputError(f"cannot be loaded: {type(error).__name__}: {error}", place) from error
    function: Solver | None = getattr(module, name, None)
    if function is None or not callable(function):
        defined = [
            key
            for key, value in vars(module).items()
            if callable(value) and getattr(value, "__module__", None) == module.__name__
        ]
        if not name:
            raise InputError(f"name the function too, as FILE.py:{(defined or ['f'])[-1]}", path)
        raise InputError(unknown("function", name, defined), path)
    return function
