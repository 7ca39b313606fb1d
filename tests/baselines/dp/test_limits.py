"""The end of a solve, driven by a simulated clock: it raises the bounds that we publish."""

import ast
import itertools
import math
import random
import threading
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

import pdptw_bench as pb
from baselines.dp.solver import dp
from baselines.dp.strategy import stages, tuning
from baselines.dp.strategy.attempts import Attempts
from baselines.dp.strategy.iterations import Iterations
from pdptw_bench.problem.instance import exact_of
from tests.baselines.dp.helpers import new_proof, solve
from tests.naive import brute_force, random_day, waiting_day

OBJECTIVES = ["makespan", "travel", "duration"]
LAST_WORK = {"LAST_BEAM_WORK": [3000, 20_000], "LAST_REPAIR_WORK": 1000}


@cache
def tiny(seed):
    """With wide windows or none, so that a proof takes many iterations."""
    makers = [
        lambda: pb.generate(4, None, seed, 25),
        lambda: pb.generate(4, 30, seed),
        lambda: waiting_day(seed, 7),
        lambda: random_day(seed, 7),
    ]
    instance = makers[seed % 4]()
    return instance, brute_force(instance)


@cache
def small(seed):
    """Too large for brute force; the textbook program, which equals it, stands in."""
    instance = pb.generate(9, [None, 40][seed % 2], seed, [None, 30][seed // 2 % 2])
    return instance, {"travel": pb.solve(instance, "psaraftis", objective="travel").cost}


def stop(instance, optima, objective, **limits_and_rules):
    """Solve to a limit, and hold the interval against the optimum. Returns the limit."""
    proof = new_proof(instance, objective, **limits_and_rules)
    limit, optimum = stages.prove(proof, proof.resources), optima[objective]
    assert limit or proof.complete
    if optimum is None:
        assert proof.route is None
        return limit
    ticks = round(optimum * exact_of(instance).time_scale)
    assert proof.bound <= ticks <= proof.cost, (instance, objective, limits_and_rules)
    assert proof.route is None or pb.judge(instance, proof.route.tolist()).feasible
    return limit


@pytest.fixture
def calls(monkeypatch):
    """Counts the steps of the last iteration, whose fixed efforts are cut to suit the instances."""
    counts = Counter()

    def count(owner, name):
        step = getattr(owner, name)

        def counted(self, *arguments):
            bound = self._proof.bound
            counts[name] += 1
            try:
                return step(self, *arguments)
            finally:
                counts[f"{name} raised the bound"] += self._proof.bound > bound

        monkeypatch.setattr(owner, name, counted)

    count(Iterations, "run_last")
    count(Iterations, "_breed_for")
    count(Attempts, "go_to_the_limit")
    for name, value in LAST_WORK.items():
        monkeypatch.setattr(tuning, name, value)
    return counts


@pytest.mark.slow
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_wherever_the_clock_strikes_brute_force_lies_between_bound_and_cost(objective, calls):
    limits = Counter()
    for seed in range(8):
        for readings in [*range(0, 40, 3), *range(40, 600, 47), math.inf]:
            switches = {"effort_scale": 0, "local_search": seed < 4}
            limits[stop(*tiny(seed), objective, readings=readings, **switches)] += 1
    assert limits["time limit"] > 30 and limits[None] >= 8


@pytest.mark.slow
def test_the_last_iteration_raises_bounds_and_none_too_far(calls):
    for seed in range(4):
        for readings in range(60, 900, 60):
            switches = {"effort_scale": 0.001, "local_search": readings % 120 == 0}
            stop(*small(seed), "travel", readings=readings, **switches)
    assert calls["run_last raised the bound"] > 10, calls
    assert calls["_breed_for"] and calls["go_to_the_limit raised the bound"], calls


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_whatever_the_memory_brute_force_lies_between_bound_and_cost(objective, calls):
    limits = Counter()
    for seed in range(8):
        for memory in (1, 500, 2000, 10_000, 50_000, 400_000, 3_000_000):
            switches = {"effort_scale": 1e-4, "local_search": False}
            limits[stop(*tiny(seed), objective, readings=1500, memory=memory, **switches)] += 1
    assert limits["memory limit"] and limits[None]


def test_short_of_both_time_and_memory_the_interval_holds_the_optimum(calls):
    rng = random.Random(0)
    for seed in range(24):
        limits = {"readings": rng.randint(50, 800), "memory": int(10 ** rng.uniform(4.5, 6.5))}
        stop(*small(seed % 4), "travel", effort_scale=0.001, local_search=False, **limits)
    assert calls["run_last"]


def test_on_several_threads_the_interval_holds_the_optimum_and_no_thread_is_left(calls):
    rng, running = random.Random(1), threading.active_count()
    for seed in range(30):
        limits = {"readings": rng.randint(50, 900), "memory": rng.choice([0, 10**5, 10**6])}
        switches = {"effort_scale": 10 ** -rng.randint(3, 5), "local_search": seed % 3 == 0}
        stop(*small(seed % 4), "travel", threads=2 + seed % 3, **limits, **switches)
    assert threading.active_count() <= running


def test_ctrl_c_ends_every_thread():
    running, readings = threading.active_count(), itertools.count()

    def remaining():
        if next(readings) > 200 and threading.active_count() > running:
            raise KeyboardInterrupt
        return math.inf

    instance = pb.generate(30, None, 0, 40).with_objective("travel")
    budget = pb.Budget(instance, math.inf, None)
    budget.remaining = remaining
    with pytest.raises(KeyboardInterrupt):
        dp(instance, 0, budget, threads=3)
    assert threading.active_count() <= running


def distorted(value, rng):
    if isinstance(value, tuple):
        parts = [distorted(part, rng) for part in value]
        return type(value)(*parts) if hasattr(value, "_fields") else tuple(parts)
    if isinstance(value, int):
        return max(1, value * rng.choice([1, 2, 4]) // 2)
    return value * rng.uniform(0.5, 1.04) if isinstance(value, float) else value


def test_no_tuning_makes_a_proof_false(calls, monkeypatch):
    rng, values = random.Random(0), {k: v for k, v in vars(tuning).items() if k.isupper()}
    for seed in range(40):
        for name, value in values.items():
            monkeypatch.setattr(tuning, name, distorted(value, rng))
        switches = {"effort_scale": 0, "local_search": False}
        stop(*tiny(seed % 8), OBJECTIVES[seed % 3], readings=2000, **switches)


def test_the_strategy_neither_raises_a_bound_nor_writes_to_a_proof_or_a_network():
    for file in Path(stages.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Attribute):
                assert node.attr not in ("raise_bound", "raise_travel_bound"), file
            if isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.ctx, ast.Store):
                owner = ast.unparse(node.value).removeprefix("self._")
                assert not owner.startswith(("proof", "net")), (file, node.lineno)


def test_a_solve_that_is_stopped_says_so_and_one_that_ends_does_not():
    results = [solve(pb.generate(10, 25, 3), "travel", count) for count in (0, 40, math.inf)]
    assert [result.status for result in results] == ["unknown", "feasible", "optimal"]
    assert [result.stats.get("stopped_by") for result in results] == [*["time limit"] * 2, None]


def test_without_a_route_the_reason_names_the_limit():
    result = solve(pb.generate(10), "travel", readings=0)
    assert result.status == "unknown"
    assert "time limit" in result.reason


def test_at_the_memory_limit_it_returns_a_route_and_a_bound():
    instance = pb.generate(50, 40, 0)
    result = pb.solve(instance, "dp:memory=1", objective="travel")
    assert result.status == "feasible"
    assert result.stats["stopped_by"] == "memory limit"
    assert 0 < result.bound < result.cost


def test_a_long_route_without_windows_has_a_first_route_before_any_other_work():
    result = solve(pb.generate(300, None, 0, 3), "travel", readings=0)
    assert result.status == "feasible"
    assert result.cost < 2 * result.bound
