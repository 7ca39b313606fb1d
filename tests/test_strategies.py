"""`pb.strategies.instances` finds plausible bugs on tiny instances, and keeps to its switches."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings

import pdptw_bench as pb
from tests.naive import brute_force

SEARCH = settings(max_examples=1000, phases=[Phase.generate, Phase.shrink])
OFF = dict.fromkeys(
    [
        *("requests", "windows", "service", "capacity", "drops", "closed"),
        *("shared_places", "missing_roads", "detours", "asymmetric"),
    ],
    False,
)


def without_service(instance):
    def quick(stop):
        return replace(stop, service=0)

    requests = [
        replace(r, pickup=quick(r.pickup), delivery=quick(r.delivery)) for r in instance.requests
    ]
    return replace(instance, requests=requests, visits=list(map(quick, instance.visits)))


def without_capacity(instance):
    return replace(instance, capacity=None)


def with_direct_roads_as_the_quickest(instance):
    """It gives up if some stop is out of reach by the direct road from the depot."""
    arrays = instance.arrays
    if (arrays.earliest[0] + arrays.travel[0, 1:] > arrays.latest[1:]).any():
        return replace(instance, visits=[pb.Visit(0, (0, 0), 1)] * 2, requests=[])
    return instance


def optimum(instance):
    return pb.solve(instance, "psaraftis").cost


@pytest.mark.slow
@pytest.mark.parametrize(
    "bug", [without_service, without_capacity, with_direct_roads_as_the_quickest]
)
def test_a_plausible_bug_has_a_counterexample_of_at_most_four_stops(bug):
    def is_wrong(instance):
        return optimum(bug(instance)) != optimum(instance)

    found = find(pb.strategies.instances(), is_wrong, settings=SEARCH)
    assert len(found.names) - 1 <= 4


@given(pb.strategies.instances(6, before=True))
def test_dp_agrees_with_brute_force_and_its_certificate_is_verified(instance):
    assert pb.solve(instance).cost == brute_force(instance)[instance.objective]
    assert pb.verify(pb.certify(instance), instance).is_proof


@given(pb.strategies.instances(feasible=True, before=True))
def test_feasible_ones_have_a_route(instance):
    assert optimum(instance) is not None


@given(pb.strategies.instances(5, objective="travel", **OFF))
def test_with_every_switch_off_it_is_a_metric_tsp(instance):
    times, arrays = instance.travel_times, instance.arrays
    assert (times == times.T).all() and (times[:, None] <= times[:, :, None] + times).all()
    assert np.isinf(arrays.latest).all() and not (arrays.service.any() or arrays.load.any())
    assert len(set(instance.node_locations)) == len(instance.names) <= 6
    assert not (instance.requests or instance.return_to_depot or instance.objective != "travel")


@pytest.mark.parametrize(
    "has_it",
    [
        lambda instance: np.isinf(instance.arrays.travel).any(),
        lambda instance: (instance.arrays.earliest == instance.arrays.latest).any(),
        lambda instance: len(set(instance.node_locations)) < len(instance.names),
        lambda instance: any(request.load == 0 for request in instance.requests),
        lambda instance: optimum(instance) is None,
    ],
)
def test_it_draws_what_breaks_solvers(has_it):
    assert has_it(find(pb.strategies.instances(), has_it, settings=settings(phases=["generate"])))


@pytest.mark.parametrize("bad", [{"max_stops": 0}, {"objective": "cost"}, OFF | {"visits": False}])
def test_bad_arguments_are_refused(bad):
    with pytest.raises(pb.InputError):
        pb.strategies.instances(**bad)


@pytest.mark.slow
def test_hypothesis_stays_optional():
    code = "import sys; sys.modules['hypothesis'] = None; from pdptw_bench import *; "
    code += "import pdptw_bench as pb; print('fine'); pb.strategies"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "fine\n" and "pip install hypothesis" in done.stderr
