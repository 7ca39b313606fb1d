"""A solver's version, which changes whenever the code that it would run does."""

import dis
import hashlib
import io
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

from pdptw_bench.harness.identity import digest
from pdptw_bench.harness.store.records import storable
from pdptw_bench.problem.errors import InputError
from pdptw_bench.solving.finding import registry
from pdptw_bench.solving.finding.own_file import Source, activate, imported
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.kernels.jit import is_uncompiled
from pdptw_bench.solving.programs.program import Program
from pdptw_bench.solving.solver import Solver, traits_of


def _code_digest(codes: Iterable[bytes]) -> str:
    return digest(*(code.replace(b"\r\n", b"\n") for code in codes))[:12]


@cache
def _module_digest(name: str) -> str:
    """Of the whole package that holds a module: a checkout changes without a new version."""
    module = sys.modules.get(name)
    file = Path(getattr(module, "__file__", None) or "")
    if name == "__main__" or not module or not file.is_file():
        return ""
    if not module.__package__:
        return _code_digest([file.read_bytes()])
    top, *below = module.__package__.split(".")
    if top == "pdptw_bench":  # an edit to our harness or reports makes no other solver
        below = below[1:]
    files = file.parents[len(below)].rglob("*.py")
    return _code_digest(path.read_bytes() for path in sorted(files, key=Path.as_posix))


def _modules_named_by(function: Solver) -> set[str]:
    """Those that its pickle only names, and that a worker therefore imports."""
    import cloudpickle

    names: set[str] = set()

    class Recorder(cloudpickle.Pickler):
        def persistent_id(self, value: object) -> None:
            if isinstance(value, ModuleType):
                names.add(value.__name__)
            elif isinstance(value, CodeType):
                steps = dis.get_instructions(value)
                names.update(step.argval for step in steps if step.opname == "IMPORT_NAME")
            else:
                holder = value if isinstance(value, FunctionType | type) else type(value)
                names.add(holder.__module__ or "")

    Recorder(io.BytesIO()).dump(function)
    return {name.partition(".")[0] for name in names}


def _uninstalled_files(name: str) -> list[Path]:
    """Of a module or package that lies outside the installed libraries."""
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
            files += sorted(place.rglob("*.py"), key=Path.as_posix) if place.is_dir() else [place]
    return files


def _helpers(names: Iterable[str], known: Iterable[str] = ()) -> Iterator[bytes]:
    """The user's own code that these imports reach, directly or through each other."""
    waiting, seen = sorted(names), set(known)
    for name in waiting:
        if name not in seen:
            seen.add(name)
            for file in _uninstalled_files(name):
                with suppress(OSError, SyntaxError, ValueError):
                    yield (code := file.read_bytes())
                    waiting += imported(Source(name, str(file), code))


@lru_cache(maxsize=256)
def _content_digest(path: Path, *signs_of_change: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:12]


def _file_version(path: Path, spec: Spec) -> str:
    try:
        facts = path.stat()
        content = _content_digest(path, facts.st_size, facts.st_ctime_ns, facts.st_mtime_ns)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}", f"solver {spec.name}"
        ) from None
    return storable(f"{path.name} {content}")


def needs_of(spec: Spec) -> list[str]:
    """The versions of what does not travel with a solver: packages, programs and data."""
    traits = traits_of(spec.function)
    packages = filter(None, [spec.package, *traits.requires])
    files = [traits.home() / file for file in traits.files]
    if isinstance(spec.function, Program):
        files.insert(0, spec.function.executable())
    return [
        *(f"{name} {registry.version_of(name) or 'not installed'}" for name in packages),
        *(_file_version(path, spec) for path in files),
    ]


def solver_version(spec: Spec, pickled: bytes = b"") -> str:
    """`pickled` is a function given in Python, with all that travels with it."""
    if isinstance(spec.function, Program):
        return ", ".join([*needs_of(spec), f"command {digest(spec.function.words)[:12]}"])
    if spec.sources:
        activate(spec.sources)  # so that its imports find what they will in a worker
        names = {name for source in spec.sources for name in imported(source)}
        beside = (source.module.partition(".")[0] for source in spec.sources)
        code = _code_digest([*(source.code for source in spec.sources), *_helpers(names, beside)])
    else:
        function = getattr(spec.function, "func", spec.function)  # inside a functools.partial
        own = _module_digest(getattr(function, "__module__", ""))
        helpers = _helpers(_modules_named_by(spec.function)) if pickled else ()
        code = digest(pickled, own, *helpers)[:12]
    parts = [str(traits_of(spec.function).version), *needs_of(spec)]
    return ", ".join(filter(None, [*parts, f"code {code}", "uncompiled" * is_uncompiled()]))
