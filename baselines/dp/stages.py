"""From an instance to a proof."""

import operator
from functools import partial

import numpy as np

from baselines.dp.incumbent import offer_greedy_route
from baselines.dp.network.bits import Ints
from baselines.dp.network.network import Network, build
from baselines.dp.network.shortcuts import shortcuts
from baselines.dp.network.tighten import tighten
from baselines.dp.plans.duration import prove_duration
from baselines.dp.plans.makespan import prove_makespan
from baselines.dp.plans.travel import prove_travel
from baselines.dp.proof import LimitReached, Proof
from pdptw_bench.problem.ticks import Ticks, is_overloaded, preload


def _least_haul(ticks: Ticks) -> int:
    """Each load rides at least its direct way, and the vehicle takes only so much at a time."""
    pickups = np.flatnonzero(ticks.delivery)
    roads = ticks.travel[pickups, ticks.delivery[pickups]]
    haul = sum(map(operator.mul, ticks.load[pickups].tolist(), roads.tolist()))
    return haul // max(1, ticks.capacity + preload(ticks)) if ticks.metric else 0


def _as_travel(proof: Proof, net: Network) -> None:
    """A vehicle that never waits takes its travel plus all the service."""
    service = int(net.service.sum())
    part = proof.part(proof.ticks, "travel", proof.cost - 1 - service)
    try:
        prove_travel(part, net)
    finally:
        proof.raise_bound(part.bound + service)


def _settle(shortcut: Ints, proof: Proof) -> None:
    net = build(proof.ticks, shortcut, proof.rules.tighten)
    if proof.rules.tighten and not tighten(net, False, proof.check_clock):
        proof.raise_bound(proof.cost)
    elif proof.objective == "duration":
        prove_duration(proof, net, partial(_settle, shortcut))
    elif proof.timed and not proof.ticks.earliest.any():
        _as_travel(proof, net)
    elif proof.timed:
        prove_makespan(proof, net)
    else:
        prove_travel(proof, net)


def prove(proof: Proof) -> str | None:
    """Work until the proof is complete. Returns the limit that came first, if one did."""
    if is_overloaded(proof.ticks):
        proof.raise_bound(proof.cost)
        return None
    offer_greedy_route(proof)
    try:
        _settle(shortcuts(proof.ticks, proof.check_clock), proof)
    except (LimitReached, MemoryError) as limit:
        proof.raise_bound(_least_haul(proof.ticks))
        return str(limit) if isinstance(limit, LimitReached) else "memory limit"
    return None
