"""Whatever the potentials are, they must give a bound."""

from itertools import pairwise, product

import numpy as np

import pdptw_bench as pb
from baselines.dp.bounds.potentials.bound import PotentialBound
from baselines.dp.bounds.potentials.duals import StateModel, cheapest_by_arc, duals_of, tables_from
from baselines.dp.bounds.potentials.moves import moves_of
from baselines.dp.bounds.potentials.pricing import StatePotentials, workspace_of
from baselines.dp.bounds.potentials.states import jobs_of, spans_of, states_of
from baselines.dp.labelling.potential_table import OFFSETS, POSITION, ROUNDING, potential
from baselines.dp.network.scale import Scale
from baselines.dp.resources import Effort
from baselines.dp.strategy.tuning import POTENTIALS
from tests.baselines.dp.helpers import feasible_paths, road, start
from tests.naive import random_day


def random_models(seeds):
    """Each with random spans, states and potentials."""
    for seed in seeds:
        instance, rng = random_day(seed, 5), np.random.default_rng(seed)
        proof, net = start(instance)
        if proof.ticks.horizon > 10**5 or not (paths := feasible_paths(instance, net)):
            continue
        jobs = jobs_of(proof.ticks, net)
        coarsest = 3 if seed % 3 == POSITION else proof.ticks.horizon.bit_length()
        spans = spans_of(net, seed % 3, max(0, coarsest - int(rng.integers(4))))
        states = states_of(net, jobs, spans, rng.random((len(spans.node), len(net.load))) < 0.2)
        count, width = len(states.span), len(jobs.loads)
        values = rng.integers(-300, 300, (count, 2 + jobs.weights * width), dtype=np.int32)
        for part in range(jobs.weights):
            values[np.arange(count), 2 + part * width + states.job] = 0
        values[states.job < 0] = 0
        potentials = StatePotentials(values[:, 0].copy(), values[:, 1].copy(), values[:, 2:].copy())
        moves = moves_of(net, jobs, states, Scale(up=4))
        model = StateModel(jobs, states, moves, workspace_of(jobs, states), Scale(up=4), 1, 1)
        found = duals_of(model, potentials, 12)
        yield net, paths, jobs, states, moves, potentials, found


def slow_price(jobs, states, potentials, move):
    """The least over every choice of statuses that fits; None if there is none."""
    base, slope, weights = (array.astype(int) for array in potentials)
    tail, head, width = move["tail"], move["head"], len(jobs.loads)
    allowed = states.leaving[tail] & states.arriving[head]
    done, *on_board = (weights[head] - weights[tail]).reshape(jobs.weights, width)
    change = np.vstack([0 * done, on_board or 0 * done, done])
    choices = product(*([s for s in range(3) if bits >> s & 1] for bits in allowed.tolist()))
    fitting = [c for c in map(np.array, choices) if jobs.loads[c == 1].sum() <= move["room"]]
    if not fitting:
        return None
    ends = [(move[f"{end}_head"], move[f"{end}_tail"]) for end in ("first", "last")]
    turn = min(slope[head] * up // OFFSETS - slope[tail] * down // OFFSETS for up, down in ends)
    least = min(change[choice, np.arange(width)].sum() for choice in fitting)
    return move["cost"] + base[head] - base[tail] + least + turn - 2 * ROUNDING


def test_a_price_is_the_least_over_all_statuses_that_fit_on_board():
    compared = 0
    for _, _, jobs, states, moves, potentials, found in random_models(range(40)):
        for index in range(0, len(moves.moves), 5):
            node = states.spans.node[states.span[moves.moves[index]["head"]]]
            if (expected := slow_price(jobs, states, potentials, moves.moves[index])) is not None:
                assert found.node_dual[node] + found.reduced_cost[index] == expected
                compared += 1
    assert compared > 300


def guided_values(net, guide, path):
    """At each stop of a path from either end: the cost so far plus the bound on the rest, with
    lookahead and without; and the least by which the guide expects the latter to grow."""
    places = {node: place for place, node in enumerate(path)}
    starts = [net.earliest[0]]
    for tail, head in pairwise(path):
        starts.append(
            max(starts[-1] + net.service[tail] + road(net, tail, head), net.earliest[head])
        )
    clocks = [starts, range(len(path)), np.maximum.accumulate(guide.opening[path])][guide.clock]
    served, cost = np.zeros(1, dtype=np.int64), 0
    for last, node in pairwise(path[::-1] if guide.backward else path):
        cost += 16 * road(net, *sorted((last, node), key=places.get))
        served[0] |= 1 << last
        left, plain, span = potential(guide, served, last, node, clocks[places[node]])
        so_far = cost + guide.node_dual[served >> np.arange(len(path)) & 1 == 0].sum()
        yield so_far + left, so_far + plain, guide.step[span]


def test_no_route_costs_less_than_the_tables_or_the_duals_say():
    checked = 0
    for net, paths, jobs, states, moves, potentials, found in random_models(range(120)):
        guides = tables_from(
            StateModel(jobs, states, moves, None, Scale(up=4), 1, 1), potentials, found
        )
        by_arc = cheapest_by_arc(states, moves, found)
        for path in paths[:: 1 + len(paths) // 10]:
            total = 16 * sum(road(net, *arc) for arc in pairwise(path))
            assert all(by_arc[arc] <= total for arc in pairwise(path))
            sides = [list(guided_values(net, guide, path)) for guide in guides if guide]
            for values, nodes in zip(sides, (path, path[::-1]), strict=False):
                assert all(plain <= full <= total for full, plain, _ in values)
                for place, (_, plain, steps) in enumerate(values[:-1]):
                    assert plain + steps[nodes[place + 2]] <= total
            if len(sides) == 2:  # the halves' excesses add up to no more than the route's
                forward, backward = ([plain for _, plain, _ in side[:-1]] for side in sides)
                for middle in range(1, len(forward) + 1):
                    halves = max(forward[:middle]) + max(backward[: len(forward) + 1 - middle])
                    assert halves <= total + guides[0].least
            checked += len(sides)
    assert checked > 300


def test_under_a_tight_capacity_the_bound_comes_close():
    instance = pb.generate(10, None, 0, 25)
    optimum = pb.solve(instance, "psaraftis", objective="travel").cost
    proof, net = start(instance, arc_elimination=False)
    proof.cost = optimum + 1
    bound = PotentialBound(proof, net, POTENTIALS)
    bound.improve(Effort(10**8))
    assert 0.88 * optimum < bound.value <= optimum


def test_a_stop_far_from_all_others_does_not_make_the_ascent_diverge():
    """Its dear moves are seldom priced, and meanwhile nothing holds its potential back."""
    points = [*np.random.default_rng(0).integers(100, size=(30, 2)).tolist(), [1000, 0]]
    instance = pb.Instance.from_arrays(locations=points, rounding="nearest", return_to_depot=True)
    optimum = pb.solve(instance, objective="travel").cost
    proof, net = start(instance)
    proof.cost = optimum + 1
    bound = PotentialBound(proof, net, POTENTIALS)
    bound.improve(Effort(10**8))
    assert 0.95 * optimum < bound.value <= optimum
