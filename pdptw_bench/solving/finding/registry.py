"""Find solvers. Ours, like anyone's, come from the entry-point group `pdptw_bench.solvers`."""

import sys
from functools import cache
from importlib import metadata

from pdptw_bench.problem.errors import InputError, unknown
from pdptw_bench.solving.solver import Solver

GROUP = "pdptw_bench.solvers"


@cache
def installed() -> dict[str, metadata.EntryPoint]:
    """Return the entry point of each installed solver, by the solver's name."""
    return {point.name: point for point in metadata.entry_points(group=GROUP)}


@cache
def load(name: str) -> Solver:
    """Import an installed solver. Raise InputError if it is unknown or cannot be imported."""
    if name not in installed():
        raise InputError(unknown("solver", name, sorted(installed())))
    try:
        function: Solver = installed()[name].load()
    except Exception as error:
        hint = f"; install {package_of(name)} again" if isinstance(error, ImportError) else ""
        raise InputError(f"cannot be loaded: {error}{hint}", f"solver {name}") from error
    return function


@cache
def package_of(name: str) -> str:
    """Return the name of the distribution that provides an installed solver."""
    owner = installed()[name].dist
    return owner.name if owner else name


@cache
def version_of(distribution: str) -> str | None:
    """Return the installed version of a distribution, or None if it is not installed."""
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None


def lack_of(distribution: str) -> str:
    """Say that a solver needs a package which is not installed, and how to get it."""
    cause = f"needs a package that is not installed: pip install {distribution}"
    if distribution == "ortools" and sys.version_info >= (3, 15):
        return f"{cause}, or use Python 3.14 if OR-Tools has no wheel for your Python"
    return cause
