"""Find all of a user's own code that a solver loads: Python, compiled modules and libraries."""

import ast
import dis
import io
import re
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from pdptw_bench.solving.finding.own_file import Snapshot, SolverSource, activate, imported
from pdptw_bench.solving.finding.own_function import OwnFunction

_BINARY = re.compile(r".+\.(so(\.\d+)*|pyd|dll|dylib)")


def is_binary(path: Path) -> bool:
    """Whether a file's name is that of a compiled module or a shared library."""
    return bool(_BINARY.fullmatch(path.name))


def code_in(folder: Path) -> list[Path]:
    """List the Python and compiled files in a folder and its subfolders, in a fixed order."""
    files = (path for path in folder.rglob("*") if path.suffix == ".py" or is_binary(path))
    return sorted(files, key=Path.as_posix)


@cache
def _installed_by_hand() -> dict[str, list[Path]]:
    """Return the code files of packages installed from a folder, a wheel or a URL.

    The keys are top-level names. Unlike a release from an index, such a package can change and keep
    its version.
    """
    found: dict[str, list[Path]] = {}
    for package in metadata.distributions():
        # Conda's releases have a direct URL too, which is that of their build.
        by_conda = "conda" in (package.read_text("INSTALLER") or "")
        if not package.read_text("direct_url.json") or by_conda:
            continue
        for file in package.files or ():
            if file.suffix == ".py" or is_binary(Path(file)):
                name = file.parts[0].partition(".")[0]
                found.setdefault(name, []).append(Path(str(file.locate())))
    return found


def _files_of(name: str) -> list[Path]:
    """List the code files of a top-level module or package, unless it is ours or a library's."""
    if not name or name in sys.stdlib_module_names or name in ("__main__", "pdptw_bench"):
        return []
    found = None
    with suppress(ImportError, ValueError):  # a module that was made in memory
        found = find_spec(name)
    if not found:
        return []
    installed = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib")]
    files: list[Path] = []
    for place in map(Path, found.submodule_search_locations or filter(None, [found.origin])):
        if not any(map(place.is_relative_to, installed)):
            files += code_in(place) if place.is_dir() else [place]
    return files + sorted(_installed_by_hand().get(name, ()))


def _libraries(source: SolverSource) -> Iterator[Path]:
    """Yield the shared libraries that a source names in a string, as it would for `ctypes`.

    Each is looked for beside the source, and then from the working folder.
    """
    for node in ast.walk(ast.parse(source.code, source.path)):
        if isinstance(node, ast.Constant) and _BINARY.fullmatch(text := str(node.value)):
            places = Path(source.path).parent / text.lstrip("/"), Path(text).absolute()
            yield from [place for place in places if place.is_file()][:1]


def own_files(names: Iterable[str], snapshot: Snapshot = ()) -> list[Path]:
    """List the user's files that these modules and a snapshot load, directly or indirectly.

    The snapshot's own files are left out, since they are not read again.
    """
    if snapshot:
        activate(snapshot)  # so that its imports find the same modules as in a worker
    files = [library for source in snapshot for library in _libraries(source)]
    waiting = sorted({*names, *(name for source in snapshot for name in imported(source))})
    seen = {source.module.partition(".")[0] for source in snapshot}
    for name in sorted(seen):
        files += filter(is_binary, code_in(Path(snapshot[0].path).parent / name))
    for name in waiting:  # the list grows as further imports are found
        if name in seen:
            continue
        for file in _files_of(name):
            files.append(file)
            with suppress(OSError, SyntaxError, ValueError):
                if not is_binary(file):
                    source = SolverSource(name, str(file), file.read_bytes())
                    waiting += imported(source)
                    files += _libraries(source)
        seen.add(name)
    return [file for file in dict.fromkeys(files) if file.is_file()]


def fingerprint(function: object) -> tuple[bytes, set[str]]:
    """Return a pickle of a function that is the same in every process, and a set of modules.

    These are the top-level modules that the pickle only names, and that a worker therefore imports.
    """
    from pdptw_bench.solving.finding.pickling import Pickler

    names: set[str] = set()

    class CodePickler(Pickler):
        """A pickler that notes the modules it meets, and omits what differs between processes."""

        def persistent_id(self, value: object) -> None:
            """Note the modules that a value is, imports or comes from, and let it be pickled."""
            if isinstance(value, ModuleType):
                names.add(value.__name__)
            elif isinstance(value, CodeType):
                steps = dis.get_instructions(value)
                names.update(step.argval for step in steps if step.opname == "IMPORT_NAME")
            else:
                holder = value if isinstance(value, FunctionType | type) else type(value)
                names.add(holder.__module__ or "")

        def reducer_override(self, value: Any) -> Any:
            """Pickle own functions and numba functions by what is the same in every process."""
            if isinstance(value, OwnFunction):
                return tuple, ([value.name, value.sources, *value.given],)
            if type(value).__module__.startswith("numba.") and hasattr(value, "py_func"):
                options = sorted(map(repr, getattr(value, "targetoptions", {}).items()))
                return tuple, ([options],), value.py_func  # numba would add a random number
            return super().reducer_override(value)

    CodePickler(pickled := io.BytesIO()).dump(function)
    return pickled.getvalue(), {name.partition(".")[0] for name in names}
