"""The kernels of branch and cut, against plain enumeration on networks of a few nodes."""

import random
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

import pdptw_bench as pb
from baselines.dp.bounds.cuts.duals import PricedArcs, bound_from, duals_from
from baselines.dp.bounds.cuts.separation import Separation
from baselines.dp.bounds.cuts.zero_half import violated_zero_halves
from baselines.dp.network.bits import unpacked
from baselines.dp.network.tighten import tighten
from tests.baselines.dp.helpers import feasible_paths, road, start
from tests.naive import day_on_roads

STOPS = 6
ROUTES = [[0, *order, STOPS + 1] for order in permutations(range(1, STOPS + 1))]


def mean_of(assignments):
    """As tails, heads and flow. Each assignment gives the successors of the nodes 0 to n."""
    flow = np.zeros((STOPS + 2, STOPS + 2))
    for successors in assignments:
        flow[range(STOPS + 1), successors] += 1 / len(assignments)
    return *np.nonzero(flow), flow[flow > 0]


def random_flow(rng, count):
    assignments = []
    while len(assignments) < count:
        successors = rng.sample(range(1, STOPS + 2), STOPS + 1)
        if successors[0] <= STOPS and all(tail != head for tail, head in enumerate(successors)):
            assignments.append(successors)
    return mean_of(assignments)


def count_on(cut, path):
    return cut.holds(np.array(path[:-1]), np.array(path[1:])).sum()


def lack(cut, tails, heads, flow):
    return cut.least - cut.holds(tails, heads) @ flow


@pytest.fixture(scope="module")
def plain():
    return Separation(*start(day_on_roads(0, STOPS)))


@pytest.mark.slow
def test_a_subtour_cut_is_found_just_when_some_set_lacks_flow(plain):
    rng, outcomes = random.Random(0), set()
    sets = [some for size in range(1, 7) for some in combinations(range(1, STOPS + 1), size)]
    for trial in range(200):
        tails, heads, flow = flows = random_flow(rng, 1 + trial % 4)
        least = min(flow[np.isin(heads, some) & ~np.isin(tails, some)].sum() for some in sets)
        cuts, _ = plain.violated(*flows, 0.01)
        assert bool(cuts) == (least < 0.99)
        assert all(lack(cut, *flows) > 0.01 for cut in cuts)
        outcomes.add(bool(cuts))
    assert outcomes == {False, True}


def test_zero_half_cuts_lack_flow_and_spare_every_route(plain):
    rng, found = random.Random(1), 0
    for trial in range(60):
        flows = random_flow(rng, 2 + trial % 2)
        known, _ = plain.violated(*flows, 0.01)
        for cut in violated_zero_halves(plain.parts(known, *flows), *flows, 0.05, 2):
            assert lack(cut, *flows) > 0.05
            assert min(count_on(cut, route) for route in ROUTES) >= cut.least
            found += 1
    assert found > 20


def test_the_textbook_comb_is_found_where_no_subtour_cut_is(plain):
    """Two triangles of half edges, joined by three whole ones. One of those leads by the depot."""
    edges = {(1, 2): 0.5, (2, 3): 0.5, (1, 3): 0.5, (4, 5): 0.5, (5, 6): 0.5, (4, 6): 0.5}
    edges |= {(1, 4): 1, (2, 5): 1}
    arcs = {arc: flow / 2 for edge, flow in edges.items() for arc in (edge, edge[::-1])}
    arcs |= {(0, 3): 0.5, (0, 6): 0.5, (3, 7): 0.5, (6, 7): 0.5}
    flows = *np.array([*arcs]).T, np.array([*arcs.values()])
    assert not plain.violated(*flows, 0.01)[0]
    [cut] = violated_zero_halves(plain.parts([], *flows), *flows, 0.05, 1)
    assert lack(cut, *flows) == pytest.approx(0.5)


@pytest.mark.slow
def test_cuts_with_windows_spare_every_feasible_route():
    rng, kinds = random.Random(2), set()
    for instance in (day_on_roads(seed, STOPS, windows=2) for seed in range(12)):
        proof, net = start(instance)
        assert tighten(net, False, proof.resources.checkpoint)
        separation, paths = Separation(proof, net), feasible_paths(instance, net)
        whole = [dict(pairwise(route)) for route in rng.sample(ROUTES, 10)]
        ways = [mean_of([[each[tail] for tail in range(STOPS + 1)]]) for each in whole]
        for flows in (*ways, *(random_flow(rng, 2) for _ in range(5))):
            cuts = separation.violated(*flows, 0.01)[0]
            kinds |= {cut.kind for cut in cuts}
            cuts += violated_zero_halves(separation.parts(cuts, *flows), *flows, 0.05, 2)
            assert all(count_on(cut, path) >= cut.least for cut in cuts for path in paths)
    assert kinds == {"reach", "path"}


def test_any_duals_bound_every_route_with_its_reduced_costs(plain):
    rng, (_, net) = np.random.default_rng(3), start(day_on_roads(0, STOPS))
    heads, tails = np.nonzero(unpacked(net.arcs_in))
    ends = list(zip(tails.tolist(), heads.tolist(), strict=True))
    arcs = PricedArcs(tails, heads, np.array([road(net, *arc) for arc in ends]))
    for seed in range(10):
        flows = random_flow(random.Random(seed), 2)
        cuts = plain.violated(*flows, 0.01)[0]
        cuts += violated_zero_halves(plain.parts(cuts, *flows), *flows, 0.05, 3)
        duals = duals_from(rng.uniform(-9, 50, STOPS + 2), cuts, rng.uniform(-9, 30, len(cuts)))
        value, reduced = bound_from(duals, arcs)
        assert reduced.min() == 0
        for route in ROUTES[seed::10]:
            used = [ends.index(arc) for arc in pairwise(route)]
            spare = [count_on(cut, route) - cut.least for cut in duals.cuts]
            assert arcs.cost[used].sum() == value + reduced[used].sum() + duals.cut_dual @ spare


@pytest.mark.slow
def test_a_day_of_60_drops_costs_what_cpsat_proves():
    instance = day_on_roads(1, 60)
    ours, theirs = (pb.solve(instance, solver, time_limit=600) for solver in ("dp", "cpsat"))
    assert ours.stats["branches"]
    assert (ours.status, ours.cost) == ("optimal", theirs.cost)
