import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from pdptw_bench.harness.running import pool
from pdptw_bench.harness.running.spares import SPARES
from pdptw_bench.sets import downloads
from pdptw_bench.testing.plugin import pdptw  # noqa: F401  (also where it is not installed)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_downloads(monkeypatch, tmp_path):
    """A test that needs a set's file serves it on the loopback address, or uses `data`."""
    monkeypatch.setattr(downloads, "HOST", "nowhere:")
    monkeypatch.setattr(downloads, "cache_folder", lambda: tmp_path / "downloads")


@pytest.fixture(autouse=True)
def no_spare_workers():
    """Those that a test's `pb.run` leaves for a few seconds do not reach the next test."""
    yield
    SPARES.dismiss_all()


@pytest.fixture(scope="session")
def idle_workers():
    workers = []
    yield workers
    for worker in workers:
        worker.process.close()


@pytest.fixture
def warm_workers(monkeypatch, idle_workers):
    """Runs take over the workers of earlier runs, since a new one needs a second to load numba.

    Not for a test of how workers start or end, or whose solver needs the test's working folder or
    environment: a worker keeps those of the test that started it.
    """
    new_worker, close = pool._Worker, pool.WorkerPool.close

    def take():
        if not idle_workers:
            return new_worker()
        worker = idle_workers.pop()
        worker._slots, worker._instance = set(), ""
        return worker

    def hand_on(self):
        with self._lock:
            idle_workers.extend(self._idle)
            self._idle.clear()
        close(self)

    monkeypatch.setattr(pool, "_Worker", take)
    monkeypatch.setattr(pool.WorkerPool, "close", hand_on)


@pytest.fixture
def blank_figures(monkeypatch):
    """For a test that looks at no figure: rendering them is most of a report's time."""
    monkeypatch.setattr("pdptw_bench.report.charts._svg", lambda _: "<svg/>")
    monkeypatch.setattr("pdptw_bench.report.charts._pdf", lambda _: b"%PDF")


@pytest.fixture(scope="session", autouse=True)
def kernels_take_the_fast_path():
    """The fallback would hide a kernel that allocates, or a numba that `parts.py` does not fit."""
    yield
    compiler = sys.modules.get("pdptw_bench.solving.kernels.compiler")
    assert not (compiler and compiler.fell_back), "a kernel needed numba's public API"


@pytest.fixture(scope="session")
def data():
    """The folder of public instances, which the project cannot ship."""
    folder = os.environ.get("PDPTW_BENCH_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set PDPTW_BENCH_DATA to the folder of public instances")
    return Path(folder).resolve()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    """Let idle workers take over tests, without the --dist that switches pytest-benchmark off."""
    from xdist.scheduler import WorkStealingScheduling

    return WorkStealingScheduling(config, log) if config.getoption("dist") == "load" else None
