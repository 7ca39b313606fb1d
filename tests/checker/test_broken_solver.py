"""With one of its rules made unsound, `dp` claims wrong optima. The checker verifies none."""

import inspect
import itertools
import math
import textwrap

import pytest

import pdptw_bench as pb
from baselines.dp import preprocessing, subproblems
from baselines.dp.bounds.cuts import duals as cut_duals
from baselines.dp.bounds.ng_routes.bound import NgRouteBound
from baselines.dp.bounds.potentials import duals
from baselines.dp.labelling import extension
from baselines.dp.network import tighten
from pdptw_bench.solving.kernels.jit import uncompiled
from tests.checker.helpers import KINDS, certify, small
from tests.naive import day_on_roads

PLAIN = {"bounds": False, "effort_scale": 1}
NG = {"potentials": False, "cuts": False}
POTENTIALS = {"ng_routes": False, "cuts": False}
CUTS = {"ng_routes": False, "potentials": False, "effort_scale": 0}

FAULTS = {
    "dominance forgets the cost": (
        extension._join_front,
        " and labels[at(index)].cost <= cost",
        "",
        PLAIN,
    ),
    "urgent stops take twice as long": (
        extension._find_urgent,
        "workload += ",
        "workload += 9 + 2 * ",
        PLAIN,
    ),
    "a full vehicle is overloaded": (
        extension.extend_set,
        "> net.capacity",
        ">= net.capacity",
        PLAIN,
    ),
    "an order is derived too soon": (
        tighten._derive_orders,
        "if other != node and leave",
        "if other != node and 20 + leave",
        PLAIN,
    ),
    "a delivery and the next pickup ride together": (
        tighten._overloads,
        "first < 0 < second or ",
        "",
        PLAIN,
    ),
    "a window opens with its last arc": (tighten._review_arcs, "min(first, start)", "start", PLAIN),
    "the day ends too early": (preprocessing.tighten_by_cost, "+ proof.most_travel", "* 0", NG),
    "ng-routes overstate their bound": (
        NgRouteBound._price,
        "+ total, route",
        "+ total * 2, route",
        NG,
    ),
    "a node's dual is too high": (
        duals._price_all,
        "node_dual[node] = cheapest",
        "node_dual[node] = cheapest + 20000",
        POTENTIALS,
    ),
    "the duals of the cuts gain": (
        cut_duals.bound_from,
        "return value +",
        "return 2**19 + value +",
        CUTS,
    ),
    "departures must end too soon": (
        subproblems._leaving_at,
        "end_by - departure",
        "end_by - departure - 5",
        PLAIN,
    ),
}


def mutate(monkeypatch, function, old, new):
    """Only for uncompiled code: the cache of compiled code would not see the change."""
    function = inspect.unwrap(function)
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(old) == 1
    names = dict(function.__globals__)
    exec(source[source.index("def ") :].replace(old, new), names)
    monkeypatch.setattr(function, "__code__", names[function.__name__].__code__)


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
def test_a_wrong_claim_is_never_verified(fault, monkeypatch):
    *change, switches = FAULTS[fault]
    objective, wrong = "duration" if fault.startswith("departures") else "travel", 0
    pb.solve(pb.generate(2))  # so that its preparation does not compile the fault
    mutate(monkeypatch, *change)
    for seed, make in itertools.product(range(60), [day_on_roads] if switches is CUTS else KINDS):
        instance, optima = small(make, seed)
        with uncompiled(math.inf):
            certificate = certify(instance.with_objective(objective), **switches)
        is_right = certificate["bound"] == optima[objective]
        assert pb.verify(certificate).status == ("verified" if is_right else "refuted")
        if (wrong := wrong + (not is_right)) == 2:
            break
    assert wrong
