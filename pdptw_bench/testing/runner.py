"""The callable that the fixture `pdptw` gives to a test, and the result of calling it."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import cloudpickle
import pytest
from rich.console import Console

from pdptw_bench.harness.api import run
from pdptw_bench.harness.measures.gate import Gate
from pdptw_bench.harness.measures.metrics import Measures, measure_all
from pdptw_bench.harness.store.stored_run import StoredRun, open_run
from pdptw_bench.problem.errors import InputError
from pdptw_bench.report.terminal.console import console
from pdptw_bench.report.terminal.notes import false_claims, print_notes
from pdptw_bench.report.terminal.shortfall import print_shortfalls
from pdptw_bench.testing.benchmark import BenchmarkRecorder


@contextmanager
def _printing_into(lines: list[str]) -> Iterator[Console]:
    """Yield a console, and afterwards append to `lines` what was printed on it."""
    file = io.StringIO()
    yield console(file=file, width=76, color_system=None)
    lines += file.getvalue().strip("\n").splitlines()


class FixtureRun:
    """The result of a call of the fixture `pdptw`. `records` is what `pdptw_bench.run` returns."""

    def __init__(self, records: list[dict[str, Any]], stored: StoredRun) -> None:
        self.records = records
        self._measures: list[Measures] = measure_all(stored)
        self._notes: list[str] = []
        with _printing_into(self._notes) as out:
            print_notes(out, stored, self._measures)

    def require(self, *, max_gap: float | None = None, min_hit_ratio: float | None = None) -> None:
        """Fail the test if a solver misses a limit, in percent, or had a fault in any trial."""
        __tracebackhide__ = True
        lines: list[str] = []
        with _printing_into(lines) as out:
            print_shortfalls(out, self._measures, Gate(max_gap, min_hit_ratio))
        if lines:
            pytest.fail("\n".join([*lines, "", *self._notes]), pytrace=False)


@contextmanager
def _sending_test_code(config: pytest.Config) -> Iterator[None]:
    """Have the test modules pickled by value, if pytest's import mode is `importlib`.

    In that mode no worker could import a test's module, so its code has to be sent.
    """
    modules = []
    if config.getoption("importmode") == "importlib":
        known = cloudpickle.list_registry_pickle_by_value()
        modules = [
            module
            for name, module in list(sys.modules.items())
            if "@pytest_ar" in getattr(module, "__dict__", ())  # pytest has rewritten its asserts
            and name == module.__name__
            and name.partition(".")[0] not in ("pdptw_bench", "baselines", "_pytest", *known)
        ]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


class FixtureRunner:
    """The value of the fixture `pdptw`: a callable with the arguments of `pdptw_bench.run`."""

    def __init__(self, request: pytest.FixtureRequest, folders: pytest.TempPathFactory) -> None:
        self._config = request.config
        self._folders = folders
        self._recorder = BenchmarkRecorder(request)

    def __call__(self, instances: Any, solvers: Any = None, **keywords: Any) -> FixtureRun:
        """Run the solvers. Fail the test on a false claim, or a loss against a saved benchmark."""
        __tracebackhide__ = True
        # Parallel trials would disturb the timing, and under xdist other tests have the cores.
        wants_one_job = self._recorder.is_timing or hasattr(self._config, "workerinput")
        if wants_one_job and keywords.get("scheduler") is None:
            keywords.setdefault("jobs", 1)
        keywords["out"] = keywords.get("out") or self._folders.mktemp("pdptw")
        try:
            with _sending_test_code(self._config):
                records = run(instances, solvers, **keywords)
        except InputError as error:
            raise error.with_traceback(None) from None  # our frames would only bury the message
        with open_run(keywords["out"]) as stored:
            result = FixtureRun(records, stored)
        failures = false_claims(result._measures) + self._recorder.add(records, result._measures)
        if failures:
            pytest.fail("\n".join(failures), pytrace=False)
        return result
