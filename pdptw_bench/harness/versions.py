"""A solver's version, which changes whenever the code that it would run does."""

import hashlib
import sys
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from pdptw_bench.harness.built_in_code import files_run_by
from pdptw_bench.harness.identity import digest
from pdptw_bench.harness.own_code import fingerprint, is_binary, own_files
from pdptw_bench.harness.store.records import storable
from pdptw_bench.problem.errors import InputError
from pdptw_bench.solving.finding import registry
from pdptw_bench.solving.finding.own_file import Snapshot
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.kernels.jit import is_uncompiled
from pdptw_bench.solving.programs.program import Program
from pdptw_bench.solving.solver import traits_of


def _code_digest(codes: Iterable[bytes]) -> str:
    """Return a short hash of source files' contents, which ignores Windows line endings."""
    return digest(*(code.replace(b"\r\n", b"\n") for code in codes))[:12]


@cache
def _module_digest(name: str) -> str:
    """Hash a module's code, since a checkout can change and keep its version.

    For a module of ours, that is all that it imports. For any other, it is its whole package.
    """
    module = sys.modules.get(name)
    file = Path(getattr(module, "__file__", None) or "")
    if name == "__main__" or not module or not file.is_file():
        return ""
    if not module.__package__:
        return _code_digest([file.read_bytes()])
    if module.__package__.partition(".")[0] in ("pdptw_bench", "baselines"):
        return _code_digest(path.read_bytes() for path in files_run_by(name))
    files = file.parents[module.__package__.count(".")].rglob("*.py")
    return _code_digest(path.read_bytes() for path in sorted(files, key=Path.as_posix))


@lru_cache(maxsize=256)
def _content_digest(path: Path, *signs_of_change: int) -> str:
    """Return a short hash of a file. `signs_of_change` serve only as part of the cache's key."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:12]


def file_version(path: Path, spec: Spec) -> str:
    """Return the name of a solver's file with a hash of its content. Refuses an unreadable file."""
    try:
        facts = path.stat()
        content = _content_digest(path, facts.st_size, facts.st_ctime_ns, facts.st_mtime_ns)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}", f"solver {spec.name}"
        ) from None
    return storable(f"{path.name} {content}")


def needs_of(spec: Spec) -> list[str]:
    """List the versions of what is not sent with a solver: packages, programs and data files."""
    traits = traits_of(spec.function)
    packages = filter(None, [spec.package, *traits.requires])
    files = [traits.home() / file for file in traits.files]
    if isinstance(spec.function, Program):
        files.insert(0, spec.function.executable())
    return [
        *(f"{name} {registry.version_of(name) or 'not installed'}" for name in packages),
        *(file_version(path, spec) for path in files),
    ]


def _code_of(function: object, sources: Snapshot, by_name: bool) -> tuple[str, list[Path]]:
    """Return a digest of a function's Python code, and the compiled files that it loads.

    A worker gets the function from `sources`, or imports it `by_name`, or else gets its pickle.
    """
    inner = getattr(function, "func", function)  # the function in a partial
    module = getattr(inner, "__module__", None) or ""  # a function from `exec` has no module
    pickled = b""
    names = {module.partition(".")[0]}
    if sources:
        names = set()
    elif not by_name:
        pickled, names = fingerprint(function)
    files = own_files(names, sources)
    helpers = [file.read_bytes() for file in files if not is_binary(file)]
    if sources:
        code = _code_digest([*(source.code for source in sources), *helpers])
    else:
        code = digest(pickled, _module_digest(module), *helpers)[:12]
    return code, [file for file in files if is_binary(file)]


class Version(NamedTuple):
    """A solver's version as text, and the version of each compiled file that it loads."""

    text: str
    binaries: dict[Path, str]  # unlike Python code, these are not sent with the solver


def solver_version(spec: Spec) -> Version:
    """Return a solver's version, from what it declares, what it needs and its code."""
    # Declaring a rule turns refusals into trials, so the stored ones no longer count.
    rules = [] if spec.built_in else [f"supports {rule}" for rule in spec.supports]
    if isinstance(spec.function, Program):
        command = f"command {digest(spec.function.words)[:12]}"
        return Version(", ".join([*needs_of(spec), command, *rules]), {})
    codes: dict[str, tuple[str, list[Path]]]
    if spec.package == "pdptw-bench":
        codes = {"code": (digest(b"", _module_digest(spec.function.__module__))[:12], [])}
    else:
        codes = {"code": _code_of(spec.function, spec.sources, by_name=bool(spec.package))}
    for option, own in sorted(spec.own_functions.items()):
        codes[option] = _code_of(own.load(), own.sources, by_name=False)
    binaries = {path: file_version(path, spec) for _, paths in codes.values() for path in paths}
    parts = [str(traits_of(spec.function).version), *needs_of(spec), *rules]
    parts += [f"{what} {code}" for what, (code, _) in codes.items()]
    if binaries:
        parts.append(f"compiled {digest(*binaries.values())[:12]}")
    if is_uncompiled():
        parts.append("uncompiled")
    return Version(", ".join(filter(None, parts)), binaries)
