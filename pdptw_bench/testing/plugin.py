"""The entry point of the pytest plug-in: its option, its fixture and its hooks.

Every pytest run in the environment imports this, so it loads nothing until the fixture is used.

PYTEST_DONT_REWRITE
"""

from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from pdptw_bench.testing.runner import FixtureRunner

NOT_TIMED = "pdptw_not_timed"
"""The property of a test's report that says why its times were neither saved nor compared."""


def pytest_addoption(parser: pytest.Parser) -> None:
    """Add --pdptw-strict."""
    parser.getgroup("pdptw-bench").addoption(
        "--pdptw-strict",
        action="store_true",
        help="Fail, and do not only warn, where a solver may be worse than in the saved benchmark "
        "on too few trials to judge, lacks some of its instances, or was not timed as asked.",
    )


@pytest.fixture
def pdptw(
    request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory
) -> "FixtureRunner":
    """Run solvers against proven optima: `pdptw(instances, solver, ...).require(max_gap=1)`.

    It takes the arguments of `pdptw_bench.run`. `require` takes `max_gap` and `min_hit_ratio`, in
    percent.
    """
    from pdptw_bench.testing.runner import FixtureRunner

    return FixtureRunner(request, tmp_path_factory)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    """Under --benchmark-only, make the tests that use `pdptw` count as benchmarks.

    Otherwise they must not count as such, or --benchmark-skip would skip their gates.
    """
    if config.getoption("benchmark_only", False):
        for item in items:
            names = getattr(item, "fixturenames", [])
            if "pdptw" in names and "benchmark" not in names:
                names.append("benchmark")


def pytest_terminal_summary(terminalreporter: "pytest.TerminalReporter") -> None:
    """Say in red that times were asked for and not taken, even where warnings are hidden."""
    messages = {
        value
        for reports in terminalreporter.stats.values()
        for report in reports
        for name, value in getattr(report, "user_properties", ())
        if name == NOT_TIMED
    }
    for message in sorted(messages):
        terminalreporter.section("NO SOLVER WAS TIMED", red=True, bold=True)
        terminalreporter.line(message, red=True)
