"""The Python API of 0.1.0. Names may be added, and parameters with defaults after these."""

import inspect
from math import inf
from operator import attrgetter
from unittest.mock import ANY

import pytest

import pdptw_bench as pb

NAMES = """About Answer Budget Depot FalseClaimError InputError InputWarning Instance Request Result
    SolverError Status Stop Visit generate judge read read_routes run solve solver write"""

# ANY stands for a default that is made afresh for each call.
SIGNATURES = {
    "About": "help='', low=-inf, high=inf",
    "Answer": "route=None, proved=False, bound=None, reason=None, stats=ANY",
    "Budget": "instance, time_limit, evaluations",
    "Budget.expired": "self",
    "Budget.remaining": "self",
    "Budget.report": "self, route, evaluations=None",
    "Depot": "location=0, window=None",
    "InputError": "cause, where=''",
    "Instance": "*, depot=ANY, requests=(), visits=(), locations=None, travel_times=None, "
    "rounding='none', capacity=None, return_to_depot=False, objective='makespan', "
    "name='instance', location_names=None, clock_times=False",
    "Instance.from_arrays": "*, pairs=(), loads=None, windows=None, service=None, **others",
    "Instance.with_objective": "self, objective",
    "Request": "pickup, delivery, load=0, id=None",
    "Result": "status, cost, bound, route, cpu_seconds, reason, stats, improvements=()",
    "Stop": "location, window=None, service=0",
    "Visit": "location, window=None, service=0, id=None",
    "generate": "tasks, width=2, seed=0",
    "judge": "instance, route",
    "read": "path, *, format=None, encoding=None, **settings",
    "read_routes": "path, solution, *, format=None, encoding=None",
    "run": "instances='quick', solvers=None, *, trials=None, objective=None, time_limit=None, "
    "evaluations=None, seed=None, reference_time=None, cross_check=False, jobs=None, "
    "scheduler=None, out=None",
    "solve": "instance, solver='dp', *, objective=None, time_limit=60.0, evaluations=None, seed=0",
    "solver": "*, deterministic=False, version='', prepare=None, requires=()",
    "write": "instance, path",
}

ATTRIBUTES = {
    "About": "help low high",
    "Answer": "route proved bound reason stats",
    "Budget": "time_limit evaluations",
    "Depot": "location window",
    "InputError": "cause where",
    "Instance": "depot requests visits locations travel_times rounding capacity return_to_depot "
    "objective name location_names clock_times names arrays",
    "Request": "pickup delivery load id",
    "Result": "status cost bound route cpu_seconds reason stats improvements",
    "Stop": "location window service",
    "Visit": "location window service id",
    "judge": "route rows violations makespan travel cost feasible",
    "violation": "words",
}

TUPLES = {
    "arrays": "travel earliest latest service load pickup delivery capacity",
    "row": "stop arrival start departure load",
    "violation": "rule stop amount",
    "improvement": "cpu_seconds evaluations cost",
}


@pytest.fixture(scope="module")
def examples():
    instance = pb.generate(1)
    schedule = pb.judge(instance, ["1-", "1+"])
    result = pb.solve(instance, lambda instance, seed, budget: budget.report(["1+", "1-"]))
    return {
        "About": pb.About(),
        "Answer": pb.Answer(),
        "Budget": pb.Budget(instance, 1, None),
        "Depot": instance.depot,
        "InputError": pb.InputError("cause"),
        "Instance": instance,
        "Request": instance.requests[0],
        "Result": result,
        "Stop": instance.requests[0].pickup,
        "Visit": pb.Visit(1),
        "judge": schedule,
        "arrays": instance.arrays,
        "row": schedule.rows[0],
        "violation": schedule.violations[0],
        "improvement": result.improvements[0],
    }


def parameters(function):
    """The named ones as (name, kind, default), and the kinds of those with stars."""
    every = inspect.signature(function).parameters.values()
    starred = {p.kind for p in every if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
    return [(p.name, p.kind, p.default) for p in every if p.kind not in starred], starred


@pytest.mark.parametrize("name", NAMES.split())
def test_a_public_name_stays(name):
    assert name in pb.__all__
    assert callable(getattr(pb, name))


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_signature_only_gains_optional_parameters_at_its_end(name):
    old, old_starred = parameters(eval(f"lambda {SIGNATURES[name]}: 0", {"inf": inf, "ANY": ANY}))
    new, new_starred = parameters(attrgetter(name)(pb))
    assert new[: len(old)] == old
    assert new_starred >= old_starred
    assert [key for key, _, default in new[len(old) :] if default is inspect.Parameter.empty] == []


def test_the_defaults_that_are_made_afresh_stay():
    assert pb.Answer().stats == {}
    assert pb.Instance(visits=[pb.Visit(1)], locations=[(0, 0), (1, 1)]).depot == pb.Depot(0, None)


def test_read_keeps_the_settings_of_a_spreadsheet(tmp_path):
    sheet, matrix = tmp_path / "day.csv", tmp_path / "minutes.csv"
    sheet.write_text("id,load,pickup place,delivery place\na,1,Mill,Yard\n")
    matrix.write_text(",Yard,Mill\nYard,0,9\nMill,7,0\n")
    settings = {"capacity": 3, "return_to_depot": True, "objective": "travel"}
    instance = pb.read(sheet, matrix=matrix, depot="Yard", start=5, end=90, **settings)
    assert instance.depot.window == (5, 90)
    assert {key: getattr(instance, key) for key in settings} == settings


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_an_object_keeps_its_attributes(examples, name):
    assert [key for key in ATTRIBUTES[name].split() if not hasattr(examples[name], key)] == []


@pytest.mark.parametrize("name", TUPLES)
def test_a_named_tuple_keeps_exactly_its_fields_because_users_unpack_it(examples, name):
    assert isinstance(examples[name], tuple)
    assert list(examples[name]._fields) == TUPLES[name].split()


@pytest.mark.parametrize("value", ["optimal", "feasible", "infeasible", "unknown"])
def test_a_status_keeps_its_name_and_is_its_string(value):
    status = pb.Status[value.upper()]
    assert status == status.value == str(status) == value


@pytest.mark.parametrize(
    ("name", "base"),
    [
        ("InputError", ValueError),
        ("InputWarning", UserWarning),
        ("SolverError", RuntimeError),
        ("FalseClaimError", pb.SolverError),
    ],
)
def test_an_error_is_still_caught_as_its_base(name, base):
    assert issubclass(getattr(pb, name), base)
