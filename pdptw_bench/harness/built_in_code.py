"""Find the files of ours that a built-in solver runs, by following its imports."""

import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_OURS = rb"(?:baselines|pdptw_bench)(?:\.\w+)+"
# Matches an import of one of our modules, with any names that it takes, or the quoted name of a
# module that a child process is to load.
_IMPORT = re.compile(rb'from (%s) import (\([^)]*\)|.*)|(?:import |")(%s)' % (_OURS, _OURS))
_CHECKER = _ROOT / "pdptw_bench" / "checker"


def _file_of(module: str) -> Path:
    """Return the path of the .py file for a dotted module name."""
    return _ROOT.joinpath(*module.split(".")).with_suffix(".py")


@cache
def _imported_by(file: Path) -> list[Path]:
    """List the files that this one imports anywhere, also inside its functions."""
    if file.parent == _CHECKER:  # its imports are relative, and stay within its folder
        return list(_CHECKER.glob("*.py"))
    modules = []
    for package, names, module in _IMPORT.findall(file.read_bytes()):
        modules.append(package or module)
        modules += [package + b"." + name for name in re.findall(rb"\w+", names)]
    files = (_file_of(module.decode()) for module in modules)
    return [one for one in files if one.is_file()]


def files_run_by(module: str) -> list[Path]:
    """List the file of a built-in solver's module, and all the files that it reaches."""
    first = _file_of(module)
    # A peer's model lies beside its solver, and is loaded by name in a child process.
    waiting = [first, *first.parent.glob("model.py")]
    found = set(waiting)
    while waiting:
        new = set(_imported_by(waiting.pop())) - found
        found |= new
        waiting += new
    return sorted(found, key=Path.as_posix)
