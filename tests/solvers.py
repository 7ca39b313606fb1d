"""The project's solvers, as test parameters. One whose extra is not installed is skipped."""

import pytest

from pdptw_bench.solving.finding import registry
from pdptw_bench.solving.solver import traits_of

NAMES = sorted(
    name for name, point in registry.installed().items() if point.dist.name == "pdptw-bench"
)
EXACT_NAMES = ("cpsat", "didp", "dp", "psaraftis")


def parameter(spec):
    needs = traits_of(registry.load(spec.partition(":")[0])).requires
    missing = [package for package in needs if registry.version_of(package) is None]
    return pytest.param(spec, marks=pytest.mark.skipif(bool(missing), reason=f"needs {missing}"))


EXACT = [parameter(spec) for spec in (*EXACT_NAMES, "didp:algorithm=cabs")]
HEURISTICS = [parameter(name) for name in NAMES if name not in EXACT_NAMES]
EVERY = EXACT + HEURISTICS
