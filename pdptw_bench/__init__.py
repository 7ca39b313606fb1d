"""Compare routing heuristics with proven optima on the single-vehicle PDPTW.

The names in `__all__` and `strategies.instances` are the public API; every other submodule is
private. They load on first use, so that `pdptw-bench --help` stays quick.
"""

__version__ = "0.3.0"

TYPE_CHECKING = False  # `typing` would take a hundredth of a second, in which Ctrl-C is not ours
if TYPE_CHECKING:
    from typing import Any

    from pdptw_bench.certificates.api import certify, verify
    from pdptw_bench.formats.reading import read, read_routes
    from pdptw_bench.formats.writing import write
    from pdptw_bench.genetic.api import fcga, ga
    from pdptw_bench.harness.api import run, score
    from pdptw_bench.harness.batches.api import solve_many
    from pdptw_bench.problem.errors import InputError, InputWarning
    from pdptw_bench.problem.generator import generate
    from pdptw_bench.problem.instance import Instance
    from pdptw_bench.problem.judge import judge
    from pdptw_bench.problem.parts import Depot, Request, Stop, Visit
    from pdptw_bench.report.api import compare, open_run
    from pdptw_bench.report.route.api import plot
    from pdptw_bench.sets.loading import load
    from pdptw_bench.sets.shipped import reference
    from pdptw_bench.solving.budget import Budget
    from pdptw_bench.solving.finding.options import About
    from pdptw_bench.solving.programs.program import program
    from pdptw_bench.solving.result import Answer, FalseClaimError, Result, SolverError, Status
    from pdptw_bench.solving.solve import solve
    from pdptw_bench.solving.solver import solver

_HOMES = {
    "certificates.api": ("certify", "verify"),
    "formats.reading": ("read", "read_routes"),
    "formats.writing": ("write",),
    "genetic.api": ("fcga", "ga"),
    "harness.api": ("run", "score"),
    "harness.batches.api": ("solve_many",),
    "problem.errors": ("InputError", "InputWarning"),
    "problem.generator": ("generate",),
    "problem.instance": ("Instance",),
    "problem.judge": ("judge",),
    "problem.parts": ("Depot", "Request", "Stop", "Visit"),
    "report.api": ("compare", "open_run"),
    "report.route.api": ("plot",),
    "sets.loading": ("load",),
    "sets.shipped": ("reference",),
    "solving.budget": ("Budget",),
    "solving.finding.options": ("About",),
    "solving.programs.program": ("program",),
    "solving.result": ("Answer", "FalseClaimError", "Result", "SolverError", "Status"),
    "solving.solve": ("solve",),
    "solving.solver": ("solver",),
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
    "certify",
    "compare",
    "fcga",
    "ga",
    "generate",
    "judge",
    "load",
    "open_run",
    "plot",
    "program",
    "read",
    "read_routes",
    "reference",
    "run",
    "score",
    "solve",
    "solve_many",
    "solver",
    "verify",
    "write",
]


def __getattr__(name: str) -> "Any":
    from importlib import import_module

    if name == "strategies":  # it is not in `__all__`, so that `import *` needs no Hypothesis
        return import_module(f"{__name__}.strategies")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
