"""The process that runs a library."""

import os
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import psutil
import pytest

import pdptw_bench as pb
from baselines.peers import calling
from baselines.peers.job import News

HARD = pb.generate(50, width=25).with_objective("travel")


def idle_process():
    calling.warm_up("routing")
    return psutil.Process(calling._reserve._idle[os.getpid()]._process.pid)


def test_the_childs_cpu_time_is_the_trials():
    process = idle_process()
    before = sum(process.cpu_times()[:2])
    result = pb.solve(HARD, "routing", time_limit=0.5)
    if process.is_running():
        assert result.cpu_seconds == pytest.approx(sum(process.cpu_times()[:2]) - before, abs=0.1)
    assert 0 < result.improvements[-1].cpu_seconds <= result.cpu_seconds


def test_routing_reports_its_start_and_improves_on_it():
    result = pb.solve(pb.generate(10, width=8), "routing", objective="travel", time_limit=1)
    assert result.cost < result.stats["start_cost"] == result.improvements[0].cost


def test_a_child_that_dies_is_an_error_and_is_replaced():
    threading.Timer(0.3, idle_process().kill).start()
    with pytest.raises(pb.SolverError, match="process was killed"):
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
        findings = calling._Findings(instance, budget)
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
    _, alive = psutil.wait_procs(orphans, timeout=2)
    assert orphans and all(orphan.status() == psutil.STATUS_ZOMBIE for orphan in alive)
