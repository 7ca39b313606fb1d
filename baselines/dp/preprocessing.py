"""Prove what needs no search: the simplest bounds, and the reductions of a network."""

import operator

import numpy as np

from baselines.dp.network.bits import Ints
from baselines.dp.network.network import ProofNetwork, build
from baselines.dp.network.shared_places import drop_swappable_arcs
from baselines.dp.network.symmetry import break_symmetries
from baselines.dp.network.tighten import tighten
from baselines.dp.proof import Grounds, Proof
from pdptw_bench.problem.orders import find_circle
from pdptw_bench.problem.ticks import is_overloaded, preload


def check_loads_and_orders(proof: Proof) -> None:
    """Prove that there is no route if a load cannot fit, or if the precedences form a cycle.

    The rest of `dp` assumes that the loads at the start and at the end and each single load fit,
    and that no stop has to come before itself.
    """
    if is_overloaded(proof.ticks):
        proof.raise_bound(proof.cost, Grounds("overload"))
    elif find_circle(proof.ticks):
        proof.raise_bound(proof.cost, Grounds("circle"))


def bound_by_haul(proof: Proof) -> None:
    """Raise the bound to sum(load * direct travel time) / capacity, over the requests.

    Where direct roads are shortest, each load travels at least the road from its pickup to its
    delivery, and the vehicle holds only its capacity at a time.
    """
    ticks = proof.ticks
    if ticks.metric and proof.switches.haul:
        pickups = np.flatnonzero(ticks.delivery)
        roads = ticks.travel[pickups, ticks.delivery[pickups]]
        haul = sum(map(operator.mul, ticks.load[pickups].tolist(), roads.tolist()))
        proof.raise_bound(haul // max(1, ticks.capacity + preload(ticks)), Grounds("least haul"))


def _tighten(proof: Proof, net: ProofNetwork, thorough: bool) -> None:
    """Tighten the network, and raise the bound if that leaves no route or a later earliest end."""
    if proof.switches.tighten and not tighten(net, thorough, proof.resources.checkpoint):
        proof.raise_bound(proof.cost, Grounds("tightening"))
    elif proof.by_time:
        proof.raise_bound(net.earliest[net.sink], Grounds("tightening"))


def network_of(proof: Proof, shortest: Ints) -> ProofNetwork:
    """Build the proof's network, and tighten it once."""
    net = build(proof.ticks, shortest, proof.switches.tighten)
    _tighten(proof, net, thorough=False)
    return net


def tighten_by_cost(proof: Proof, net: ProofNetwork, thorough: bool) -> None:
    """Cut the deadlines to the time by which any better route has ended.

    If `thorough`, also tighten the network by what follows from that.
    """
    if proof.complete or not proof.switches.tighten:
        return
    # After its last wait, the vehicle only drives and serves.
    end_by = int(net.earliest[:-1].max()) + proof.service + proof.most_travel
    if proof.by_time:
        end_by = min(end_by, proof.cost - 1)
    np.minimum(net.latest, min(net.latest[net.sink], end_by), out=net.latest)
    if thorough:
        _tighten(proof, net, thorough=not proof.windows_never_bind())


def fix_orders(proof: Proof, net: ProofNetwork, most_work: int) -> None:
    """Break symmetries: narrow the network to one order among interchangeable stops."""
    in_rows = break_symmetries(proof.ticks, net, most_work) if proof.switches.symmetry else set()
    if proof.switches.shared_places:
        drop_swappable_arcs(proof.given_ticks, net, in_rows)
