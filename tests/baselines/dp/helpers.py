"""Reach `dp`'s private switches and parts."""

import math

import pdptw_bench as pb
from baselines.dp.network.network import build
from baselines.dp.network.shortest_paths import shortest_paths
from baselines.dp.proof import Proof
from baselines.dp.solver import dp
from baselines.dp.strategy import tuning
from baselines.dp.strategy.limits import Limits
from baselines.dp.switches import Switches
from pdptw_bench.problem.instance import ticks_of
from tests.naive import orders


def simulated_clock(readings):
    """Gives the time left. It loses a millisecond at each reading, on any machine."""
    left = [readings + 1]

    def remaining():
        left[0] -= 1
        return max(0, left[0]) / 1000

    return remaining


def solve(instance, objective, readings=math.inf, memory=0, threads=1, **switches):
    @pb.solver(supports="before")
    def switched(instance, seed, budget):
        budget.remaining = simulated_clock(readings)
        return dp(
            instance, seed, budget, memory=memory, threads=threads, _switches=Switches(**switches)
        )

    return pb.solve(instance, switched, objective=objective)


def new_proof(instance, objective, readings=math.inf, memory=0, threads=1, **switches):
    """`memory` is in bytes."""
    limits = Limits(simulated_clock(readings), memory, threads)
    return Proof(ticks_of(instance), objective, limits, Switches(**switches))


def shortest(ticks):
    return shortest_paths(ticks, tuning.SHORTEST_PATH_WORK, lambda: None)


def start(instance, **switches):
    """A proof of the least travel that has not begun, and its network."""
    proof = new_proof(instance, "travel", **switches)
    return proof, build(proof.ticks, shortest(proof.ticks), True)


def feasible_paths(instance, net):
    """Every feasible route from source to sink, in the network's numbers."""
    number = {int(old): new for new, old in enumerate(net.original[:-1])}
    routes = [order for order in orders(instance) if pb.judge(instance, order).feasible]
    return [[0, *(number[node] for node in route), net.sink] for route in routes]


def members(sets, row):
    return {node for node in range(len(sets)) if int(sets[row, node // 64]) >> node % 64 & 1}


def road(net, tail, head):
    return int(net.travel[net.row[tail] + net.column[head]])


def survives(net, path):
    """Whether a path keeps the network's arcs, orders and windows."""
    clock = net.earliest[path[0]]
    for position, head in enumerate(path[1:], 1):
        tail = path[position - 1]
        clock = max(clock + net.service[tail] + road(net, tail, head), net.earliest[head])
        if (
            clock > net.latest[head]
            or head not in members(net.arcs_out, tail)
            or tail not in members(net.arcs_in, head)
            or not members(net.before, head) <= set(path[:position])
            or not members(net.after, tail) <= set(path[position:])
        ):
            return False
    return True
