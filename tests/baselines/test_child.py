"""The process that runs a library."""

import os
import subprocess
import sys
import time
from types import SimpleNamespace

import psutil
import pytest

import pdptw_bench as pb
from baselines.peers import calling
from baselines.peers.job import News
from benchmarks.harness_kills import survivors
from tests.timing import with_enough_time

HARD = pb.generate(50, width=25).with_objective("travel")


def idle_process():
    calling.warm_up("routing")
    return psutil.Process(calling._reserve._idle[os.getpid()]._process.pid)


def test_the_childs_cpu_time_is_the_trials():
    def attempt(seconds):
        process = idle_process()
        before, own_before = sum(process.cpu_times()[:2]), time.process_time()
        result = pb.solve(HARD, "routing", time_limit=seconds)
        if not process.is_running():  # it was too late with its last word
            return None
        return result, sum(process.cpu_times()[:2]) - before, time.process_time() - own_before

    result, childs, own = with_enough_time(attempt, lambda got: got and got[1] > 0.3, 0.5)
    assert 0.7 * childs < result.cpu_seconds < 1.3 * childs + own
    assert 0 < result.improvements[-1].cpu_seconds <= result.cpu_seconds


def test_routing_reports_its_start_and_improves_on_it():
    result = pb.solve(pb.generate(10, width=8), "routing:solutions=10", objective="travel")
    assert result.cost < result.stats["start_cost"] == result.improvements[0].cost


def test_a_child_that_dies_is_an_error_and_is_replaced(monkeypatch):
    process = idle_process()
    with monkeypatch.context() as patch, pytest.raises(pb.SolverError, match="process was killed"):
        patch.setattr(calling._BestSoFar, "add", lambda _, news: news.start and process.kill())
        pb.solve(HARD, "routing")
    assert pb.solve(pb.generate(2), "cpsat").status == "optimal"


def test_a_child_that_exhausts_the_memory_is_stopped(monkeypatch):
    process = idle_process()
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=0))
    result = pb.solve(HARD, "cpsat")
    assert result.status in ("feasible", "unknown") and result.cpu_seconds < 30
    assert not process.is_running()


def test_a_librarys_infeasible_never_makes_the_start_route_optimal():
    instance = pb.generate(1)

    def mistaken(instance, seed, budget):
        findings = calling._BestSoFar(instance, budget)
        findings.add(News([1, 2], start=True))
        findings.add(News(proved=True))
        return pb.Answer(**findings.fields)

    with pytest.raises(pb.FalseClaimError):
        pb.solve(instance, mistaken)


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_the_child_dies_with_a_killed_parent():
    script = (
        "import pdptw_bench as pb; instance = pb.generate(50, 25)\n"
        "pb.solve(pb.generate(1), 'cpsat'); print(flush=True)\n"
        "pb.solve(instance, 'cpsat', objective='travel')"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        orphans = psutil.Process(parent.pid).children()
        time.sleep(0.2)
        parent.kill()
    assert orphans and not survivors(orphans, seconds=30)
