import itertools
import json
import math
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.genetic.operators.crossovers.tools import precedence_ranks
from pdptw_bench.problem.instance import ticks_of
from tests.genetic import twins
from tests.genetic.test_search import story
from tests.release.helpers import command

EXAMPLES = Path(__file__).parents[2] / "examples" / "my_operators.py"
INSTANCE = pb.generate(5, 8).with_objective("travel")
SMALL = {"population": 8, "generations": 12, "rate": 0.8}


def solved(**options):
    return pb.solve(INSTANCE, pb.fcga(**SMALL | options), seed=3)


def roll(arrays, father, mate, rng):
    return np.roll(mate, rng.integers(0, 3))


def swap(arrays, route, rng):
    first, second = rng.integers(0, len(route)), rng.integers(0, len(route))
    route[first], route[second] = route[second], route[first]
    return route


def driven(arrays, route):
    total, here = 0.0, 0
    for stop in route:
        total, here = total + arrays.travel[here, stop], stop
    return total


@pytest.mark.slow
@pytest.mark.parametrize("kind", [list, tuple, np.array, np.uint16, np.float64])
def test_a_users_copy_of_our_operators_takes_the_same_course(kind):
    rank = precedence_ranks(ticks_of(INSTANCE))

    def merge(arrays, father, mate, rng):
        return kind(twins.mx1(father.tolist(), mate.tolist(), rank))

    def phi(arrays, route):
        return twins.fitness(INSTANCE, route.tolist())

    ours = solved(crossover="mx1")
    assert story(solved(crossover=merge)) == story(ours)
    theirs = solved(crossover=merge, fitness=phi)
    assert (theirs.route, theirs.stats, theirs.samples) == (ours.route, ours.stats, ours.samples)


def test_compiled_operators_take_the_same_course_as_plain_ones_without_python(monkeypatch):
    plain = {"crossover": roll, "mutation": swap, "fitness": driven}
    expected = story(solved(**plain))
    monkeypatch.delattr("pdptw_bench.genetic.own.plain.c_function")
    assert story(solved(**{role: numba.njit(one) for role, one in plain.items()})) == expected


def test_options_in_python_are_the_same_solver_as_in_text():
    assert story(solved(crossover="pmx")) == story(
        pb.solve(INSTANCE, "fcga:crossover=pmx,population=8,generations=12,rate=0.8", seed=3)
    )
    solver = pb.ga(**SMALL, mutation=swap)
    answer = solver(INSTANCE, 3, pb.Budget(INSTANCE, 60, None))
    assert answer.stats == {"evaluations": 8 + 12 * 8, "generations": 12}


def test_a_fitness_only_ranks_and_the_cheapest_feasible_route_seen_is_the_answer():
    seen = []

    def longest(arrays, route):
        seen.append(route)
        return -driven(arrays, route) if len(seen) % 7 else math.inf

    result = solved(fitness=longest, population=60)
    verdicts = [pb.judge(INSTANCE, route.tolist()) for route in seen]
    assert all(v.rule != "precedence" for verdict in verdicts for v in verdict.violations)
    costs = [math.inf if verdict.cost is None else verdict.cost for verdict in verdicts]
    assert (result.cost, len(seen)) == (min(costs), result.stats["evaluations"])
    assert result.improvements[-1].evaluations == costs.index(min(costs)) + 1
    assert result.samples[0].mean == math.inf and result.samples[-1].best < 0


def test_a_watcher_sees_a_copy_of_every_generation_and_can_end_the_search():
    seen = {}

    def watch(generation, routes, fitness):
        seen[generation] = routes.copy(), fitness.copy()
        routes[:], fitness[:] = 0, 0
        return generation == 5 or "not True"

    result = solved(on_generation=watch)
    assert story(result) == story(solved(generations=5))
    assert list(seen) == list(range(6))
    for routes, fitness in seen.values():
        assert fitness.tolist() == [twins.fitness(INSTANCE, route) for route in routes.tolist()]
    assert result.samples[-1] == (5, seen[5][1].min(), seen[5][1].mean())


def test_the_penalty_weighs_violations_and_none_makes_no_route_feasible():
    late, best = pb.generate(20, 1), {}
    for penalty in (0, 10, 100):
        solver = pb.ga(penalty=penalty, population=2)
        result = pb.solve(late, solver, evaluations=2)
        best[penalty] = result.samples[0].mean
        assert result.route is None
    assert best[100] - best[0] == pytest.approx(10 * (best[10] - best[0]))
    assert best[10] > best[0] > ticks_of(late).horizon


@pytest.mark.parametrize(
    ("child", "fault"),
    [
        (lambda father: np.where(father == 4, 7, father), "repeats 7 and lacks 4"),
        (lambda father: father - 1, "has 0, which is no stop and lacks 10"),
        (lambda father: father + 2**16, "which is no stop"),
        (lambda father: [0, *father], "returned 11 nodes, where a route has 10"),
        (lambda father: father + 0.5, ".5 as a node"),
        (lambda father: None, "returned None, and not one array of nodes"),
        (lambda father: (father, father), "and not one array of nodes"),
        (
            lambda father: father.fill(0) or 1 / 0,
            "raised ZeroDivisionError: division by zero (test_",
        ),
        (lambda father: sys.exit(), "raised SystemExit"),
    ],
)
def test_a_faulty_crossover_is_named_with_its_parents_and_called_no_more(child, fault):
    calls = []

    def mine(arrays, father, mate, rng):
        calls.append((father.tolist(), mate.tolist()))
        return child(father) if len(calls) > 20 else father

    with pytest.raises(pb.SolverError) as caught:
        solved(crossover=mine)
    assert str(caught.value).startswith("the crossover mine ") and fault in str(caught.value)
    assert "the father {} and the mate {}".format(*calls[-1]) in str(caught.value)
    assert len(calls) == 21


def test_a_compiled_operators_exception_keeps_its_words():
    @numba.njit
    def fussy(arrays, route, rng):
        if rng.random() < 0.05:
            raise ValueError("not today")
        return route

    with pytest.raises(
        pb.SolverError, match=r"mutation fussy raised ValueError: not today.* was .."
    ):
        solved(mutation=fussy)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fitness": lambda arrays, route: math.nan}, r"fitness <lambda> returned NaN. The route"),
        ({"fitness": lambda arrays, route: "1"}, "returned '1', and not a number"),
        ({"mutation": lambda arrays, route, rng: route.sort()}, "mutation <lambda> returned None"),
        ({"on_generation": lambda *_: [][0]}, "raised IndexError.* at generation 0"),
        ({"mutation": numba.njit(lambda arrays, route, rng: route.no)}, "raised .*TypingError"),
    ],
)
def test_other_faults_name_their_function(options, message):
    with pytest.raises(pb.SolverError, match=message):
        solved(**options)


def test_ctrl_c_in_an_operator_stays_ctrl_c():
    def interrupted(arrays, route):
        raise KeyboardInterrupt

    hook = sys.unraisablehook
    with pytest.raises(KeyboardInterrupt):
        solved(fitness=interrupted)
    assert sys.unraisablehook is hook


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"crossover": swap}, r"the crossover swap must take \(arrays, father, mate, rng\)"),
        ({"crossover": "pmz"}, "did you mean 'pmx'"),
        ({"crossover": "absent.py:mine"}, "cannot be read"),
        ({"fitness": 3}, "fitness must be a function"),
        ({"penalty": -1}, "penalty must be a number from 0"),
    ],
)
def test_bad_options_are_refused_at_once(options, message):
    with pytest.raises(pb.InputError, match=message):
        pb.fcga(**options)


def test_the_command_line_takes_operators_and_its_json_has_the_samples(tmp_path):
    pb.write(INSTANCE, tmp_path / "five.json")
    own = f"crossover={EXAMPLES}:uniform,mutation={EXAMPLES}:shift,fitness={EXAMPLES}:late_stops"
    solver = f"fcga:{own},penalty=100,population=20,generations=9"
    record = json.loads(
        command("solve", tmp_path / "five.json", "--solver", solver, "--json").stdout
    )
    result = pb.solve(INSTANCE, solver)
    assert record["samples"] == [sample._asdict() for sample in result.samples]
    assert record["route"] == result.route is not None


def test_a_suites_operator_is_found_beside_it_and_is_part_of_the_version(tmp_path, warm_workers):
    file, suite = shutil.copy(EXAMPLES, tmp_path / "mine.py"), tmp_path / "suite.toml"
    suite.write_text(
        'format = "pdptw-bench-suite/1"\ntrials = 2\n[[instances]]\ngenerate = { tasks = 10 }\n'
        '[[solvers]]\nsolver = "fcga:generations=30"\noptions.crossover = "mine.py:uniform"\n'
    )
    first, again = (pb.run(suite, jobs=1, out=tmp_path / "run") for _ in range(2))
    assert first == again and first[0]["samples"][-1].generation == 30
    assert first[0]["settings"]["crossover"] == "mine.py:uniform"
    file.write_text(file.read_text().replace("mate[moved[mate]]", "1 // 0"))
    broken = pb.run(suite, jobs=1, out=tmp_path / "run")
    assert [one["seed"] for one in broken] == [one["seed"] for one in first]
    assert {one["status"] for one in broken} == {"error"}
    assert "the crossover mine.py:uniform raised ZeroDivisionError" in broken[0]["reason"]


@pytest.mark.slow
def test_functions_given_in_python_reach_the_workers(warm_workers):
    solvers = {
        step: pb.ga(**SMALL, mutation=lambda arrays, route, rng, step=step: np.roll(route, step))
        for step in (1, 2)
    }
    for record in pb.run(pb.generate(10), solvers, trials=1, jobs=1):
        here = pb.solve(pb.generate(10), solvers.pop(int(record["solver"])), seed=record["seed"])
        assert tuple(record["samples"]) == here.samples
    assert not solvers


def test_a_compiled_operator_has_the_same_version_in_every_process():
    script = (
        "import numba, pdptw_bench as pb; from pdptw_bench.harness.versions import solver_version;"
        "print(solver_version(pb.ga(fitness=numba.njit(lambda a, r: {})).spec).text)"
    )
    versions = [
        subprocess.check_output([sys.executable, "-c", script.format(value)]) for value in (1, 1, 2)
    ]
    assert [a == b for a, b in itertools.pairwise(versions)] == [True, False]
