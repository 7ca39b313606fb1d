"""Compare routing heuristics with proven optima on the single-vehicle PDPTW.

The names in `__all__` are the public API; every submodule is private. They load on first use, so
that `pdptw-bench --help` stays quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from pdptw_bench.formats.reading import read, read_routes
    from pdptw_bench.formats.writing import write
    from pdptw_bench.harness.api import run
    from pdptw_bench.problem.errors import InputError, InputWarning
    from pdptw_bench.problem.generator import generate
    from pdptw_bench.problem.instance import Instance
    from pdptw_bench.problem.parts import Depot, Request, Stop, Visit
    from pdptw_bench.problem.schedule import judge
    from pdptw_bench.solving.budget import Budget
    from pdptw_bench.solving.finding.options import About
    from pdptw_bench.solving.result import Answer, FalseClaimError, Result, SolverError, Status
    from pdptw_bench.solving.solve import solve
    from pdptw_bench.solving.solver import solver

_HOMES = {
    "About": "solving.finding.options",
    "Answer": "solving.result",
    "Budget": "solving.budget",
    "Depot": "problem.parts",
    "FalseClaimError": "solving.result",
    "InputError": "problem.errors",
    "InputWarning": "problem.errors",
    "Instance": "problem.instance",
    "Request": "problem.parts",
    "Result": "solving.result",
    "SolverError": "solving.result",
    "Status": "solving.result",
    "Stop": "problem.parts",
    "Visit": "problem.parts",
    "generate": "problem.generator",
    "judge": "problem.schedule",
    "read": "formats.reading",
    "read_routes": "formats.reading",
    "run": "harness.api",
    "solve": "solving.solve",
    "solver": "solving.solver",
    "write": "formats.writing",
}

__all__ = [
    "About",
    "Answer",
    "Budget",
    "Depot",
    "FalseClaimError",
    "InputError",
    "InputWarning",
    "Instance",
    "Request",
    "Result",
    "SolverError",
    "Status",
    "Stop",
    "Visit",
    "generate",
    "judge",
    "read",
    "read_routes",
    "run",
    "solve",
    "solver",
    "write",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
