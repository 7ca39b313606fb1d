"""A solver's file runs as it was read: in pools, under numba's cache, and where it is missing."""

import inspect
import os
import pickle
import shutil
import subprocess
import sys
import traceback
from contextlib import closing

import pytest

import pdptw_bench as pb
from pdptw_bench.harness.running.jobs import Job
from pdptw_bench.harness.running.pool import WorkerPool
from pdptw_bench.harness.running.recipe import Parcel, pack
from pdptw_bench.solving.finding import numba_cache, own_file
from pdptw_bench.solving.finding.numba_cache import KEPT, folder_for
from pdptw_bench.solving.finding.spec import parse_spec
from tests.harness.helpers import command, line

CACHED = """
import numba, utils

@numba.njit(cache=True)
def twice(): return 2 * utils.number()

def f(instance, seed, budget): return twice(), sum(twice.stats.cache_hits.values())
"""
NUMBER = "from numba import njit\n@njit(cache=True)\ndef number(): return {}\n"
CALLER = """
import numba, utils

@numba.njit(cache=True)
def twice(n): return 2 * utils.number(n)

def f(instance, seed, budget): return twice(6), utils.number(6)
"""
RECURSIVE = """
import numba

@numba.njit(cache=True)  # it cannot be inlined, so it is linked by its name
def number(n): return {} if n < 2 else number(n - 1) ^ number(n - 2) ^ number(n - 3)
"""
POOLED = """
import multiprocessing, utils
from concurrent.futures import ProcessPoolExecutor

def stop(k): return utils.ROUTE[k]

def f(instance, seed, budget, *, method="spawn"):
    context = multiprocessing.get_context(method)
    with context.Pool(1) as pool, ProcessPoolExecutor(1, context) as executor:
        return [*pool.map(stop, [0, 1]), executor.submit(stop, 2).result()]
"""
IN_A_NEW_PROCESS = """
import pickle, sys
from pdptw_bench.solving.finding import own_file
for sources in pickle.load(sys.stdin.buffer):
    print(*own_file.load(sources, "f")(None, None, None))
"""
METHODS = ["spawn"] if os.name == "nt" else ["spawn", "forkserver"]


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))


def written(folder, solver, utils=""):
    folder.mkdir(exist_ok=True)
    (folder / "utils.py").write_text(utils)
    (folder / "s.py").write_text(solver)
    return folder / "s.py"


def answers(*snapshots, beforehand=""):
    command = [sys.executable, "-c", beforehand + IN_A_NEW_PROCESS]
    done = subprocess.run(command, input=pickle.dumps(snapshots), capture_output=True)
    assert not done.returncode, done.stderr.decode()
    return [tuple(map(int, row.split())) for row in done.stdout.splitlines()]


@pytest.mark.slow
def test_numba_caches_each_snapshot_apart_whatever_the_disk_holds(tmp_path):
    old = own_file.snapshot(written(tmp_path / "mine", CACHED, NUMBER.format(1)))
    new = own_file.snapshot(written(tmp_path / "mine", CACHED, NUMBER.format(5)))
    assert answers(new, old) == [(10, 0), (2, 0)]
    shutil.rmtree(tmp_path / "mine")
    assert answers(old, new, old) == [(2, 1), (10, 1), (2, 1)]
    assert not (tmp_path / "mine").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        "import numba; del numba.core.caching.CacheImpl",
        "import os; os.environ['NUMBA_CACHE_LOCATOR_CLASSES'] = 'InTreeCacheLocator'",
        "import pdptw_bench.solving.finding.numba_cache as c; del c._Locator.ensure_cache_path",
    ],
    ids=["a name is gone", "the locator is ignored", "the locator lacks a method"],
)
def test_a_numba_that_cannot_cache_snapshots_compiles_them_afresh(tmp_path, change):
    old = own_file.snapshot(written(tmp_path / "mine", CACHED, NUMBER.format(1)))
    new = own_file.snapshot(written(tmp_path / "mine", CACHED, NUMBER.format(5)))
    assert answers(new, old, beforehand=change) == [(10, 0), (2, 0)]


@pytest.mark.slow
def test_two_solvers_cached_functions_of_one_name_are_not_mixed_up(tmp_path):
    one, five = (
        own_file.snapshot(written(tmp_path / f"{n}", CALLER, RECURSIVE.format(n))) for n in (1, 5)
    )
    assert answers(one) + answers(five) == answers(one, five) == [(2, 1), (10, 5)]


def test_numba_keeps_only_the_snapshots_that_were_used_last(tmp_path):
    for age in range(KEPT + 5):
        os.utime(folder_for(f"{age}", tmp_path), (1e9 - age, 1e9 - age))
    kept = {folder.name for folder in folder_for("new", tmp_path).parent.iterdir()}
    assert len(kept) == KEPT
    assert {"new", "0", "1"} <= kept


def test_numba_finds_a_place_without_the_file_or_a_home(tmp_path, monkeypatch):
    (tmp_path / "cache").write_text("not a folder")
    monkeypatch.setattr(numba_cache, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert numba_cache.folder_for("a", tmp_path / "absent").is_dir()
    assert not (tmp_path / "absent").exists()


@pytest.mark.parametrize("change", [os.remove, lambda file: file.write_text("# edited\n" * 9)])
def test_source_and_tracebacks_show_the_code_that_runs(tmp_path, change):
    code = "def f(instance, seed, budget):\n    return 1 / 0\n"
    sources = own_file.snapshot(written(tmp_path, code))
    change(tmp_path / "s.py")
    function = own_file.load(sources, "f")
    assert inspect.getsource(function) == code
    with pytest.raises(ZeroDivisionError) as caught:
        function(None, None, None)
    assert "return 1 / 0" in "".join(traceback.format_exception(caught.value))


def test_a_solver_finds_its_data_beside_its_file(tmp_path):
    code = "import pathlib\nf = lambda *_: pathlib.Path(__file__).with_name('d').read_text()"
    (tmp_path / "d").write_text("data")
    assert parse_spec(f"{written(tmp_path, code)}:f").function() == "data"


def test_two_solvers_do_not_share_a_folder_of_modules(tmp_path):
    for name in ("old", "new"):
        written(tmp_path / name, "from bits import utils\nf = lambda *_: utils.NAME")
        written(tmp_path / name / "bits", "", f"NAME = {name!r}")
        assert parse_spec(f"{tmp_path / name / 's.py'}:f").function() == name


@pytest.mark.parametrize("method", METHODS)
def test_a_pool_runs_each_solvers_own_snapshot(tmp_path, method):
    edit = "\nopen(utils.__file__, 'w').write('ROUTE = None')"
    for name, route, cost in [("old", [1, 2, 3], 3), ("new", [3, 2, 1], 5)]:
        file = written(tmp_path / name, POOLED + edit, f"ROUTE = {route}")
        assert pb.solve(line(), f"{file}:f:method={method}").cost == cost


def test_a_pool_works_in_the_command_solve(tmp_path):
    file = written(tmp_path, POOLED, "ROUTE = [1, 2, 3]")
    pb.write(line(), tmp_path / "line.json")
    assert command("solve", tmp_path / "line.json", "--solver", f"{file}:f").exit_code == 0


@pytest.mark.parametrize("method", METHODS)
def test_a_pool_works_trial_after_trial_on_a_worker_without_the_file(tmp_path, method):
    file = written(tmp_path / "mine", POOLED, "ROUTE = [3, 2, 1]")
    recipe = pack(parse_spec(f"{file}:f:method={method}"), 20, None)
    shutil.rmtree(file.parent)
    job = Job(0, recipe, Parcel("line", pickle.dumps(line())), 0)
    with closing(WorkerPool(64)) as pool:
        outcomes = [pool.do(job) for _ in range(2)]
    assert [(outcome.cost, outcome.reason) for outcome in outcomes] == [(5, None)] * 2
