"""The pickup-and-delivery model of OR-Tools' routing library, under guided local search."""

import math
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from ortools.util.optional_boolean_pb2 import BOOL_FALSE, BOOL_TRUE

from baselines.peers.job import News, PeerJob, Tell, too_large
from baselines.peers.preprocessing import PeerNetwork, network_of
from baselines.peers.start import start_route
from pdptw_bench.problem.ticks import preload

_LARGEST = 2**52  # the largest time or load, since guided local search weighs penalties in doubles
# Above so many stops, the local search uses only `_STOP_MOVES`. With a larger limit, the moves of
# whole requests take up nearly all the time. With a smaller one, short routes lose those moves.
_SHORT_ROUTE = 30
_STOP_MOVES = ("relocate", "relocate_neighbors", "or_opt", "exchange", "two_opt")


def _model(
    job: PeerJob, network: PeerNetwork, nodes: pywrapcp.RoutingIndexManager
) -> pywrapcp.RoutingModel:
    """Build the routing model.

    With one vehicle a node's index is its number, and the route's end is one more index.
    """
    ticks = job.ticks
    model = pywrapcp.RoutingModel(nodes)
    horizon = int(network.latest[0])
    end = model.End(0)
    steps = model.RegisterTransitMatrix(network.step.tolist())
    model.AddDimension(steps, horizon, horizon, job.objective != "duration", "time")
    time = model.GetDimensionOrDie("time")
    for stop in range(1, end):
        time.CumulVar(stop).SetRange(int(network.earliest[stop]), int(network.latest[stop]))
    for node, usable in enumerate(network.arcs):
        model.NextVar(node).SetValues([j or end for j in np.flatnonzero(usable).tolist()])
    if ticks.load[ticks.load > 0].sum() > ticks.capacity:
        loads = model.RegisterUnaryTransitVector([preload(ticks), *ticks.load[1:].tolist()])
        model.AddDimension(loads, 0, ticks.capacity + preload(ticks), True, "load")
    for delivery, pickup in enumerate(ticks.pickup.tolist()):
        if pickup:
            model.AddPickupAndDelivery(pickup, delivery)
    # Guided local search penalises arc costs, so a makespan or a duration is split into the time
    # spent on arcs and the time spent waiting.
    if job.objective == "travel":
        model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(ticks.travel.tolist()))
    else:
        model.SetArcCostEvaluatorOfAllVehicles(steps)
        time.SetSlackCostCoefficientForAllVehicles(1)
    return model


def _settings(stops: int) -> Any:
    """Return the search parameters for a route with so many stops."""
    settings = pywrapcp.DefaultRoutingSearchParameters()
    enums = routing_enums_pb2
    settings.first_solution_strategy = enums.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    settings.local_search_metaheuristic = enums.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    if stops > _SHORT_ROUTE:  # moves of whole requests come first and are cubic in a route's length
        moves = settings.local_search_operators
        for move in moves.DESCRIPTOR.fields_by_name:
            wanted = move.removeprefix("use_") in _STOP_MOVES
            setattr(moves, move, BOOL_TRUE if wanted else BOOL_FALSE)
    return settings


def search(job: PeerJob, tell: Tell, solutions: int) -> None:
    """Run guided local search on the job, and `tell` each better route as it is found."""
    ticks = job.ticks
    if max(ticks.horizon, ticks.capacity + preload(ticks)) > _LARGEST:
        return tell(too_large("OR-Tools routing"))
    network = network_of(ticks)
    if network is None:
        return None
    start = start_route(ticks, network)
    tell(News(start, start=True))
    nodes = pywrapcp.RoutingIndexManager(len(ticks.load), 1, 0)
    model = _model(job, network, nodes)
    best = math.inf

    def report() -> None:
        """Send the current solution's route if it is the cheapest so far."""
        nonlocal best
        if model.CostVar().Min() < best:
            best = model.CostVar().Min()
            route = [0]
            while not model.IsEnd(stop := model.NextVar(route[-1]).Value()):
                route.append(stop)
            tell(News(route[1:]))

    model.AddAtSolutionCallback(report)
    settings = _settings(stops=len(ticks.load) - 1)
    if solutions:
        settings.solution_limit = solutions
    model.CloseModelWithParameters(settings)
    assignment = model.ReadAssignmentFromRoutes([start], True) if start else None
    settings.time_limit.FromMilliseconds(1 + int(1000 * job.remaining()))
    if assignment:
        model.SolveFromAssignmentWithParameters(assignment, settings)
    else:
        model.SolveWithParameters(settings)
    tell(News(stats={"solutions": model.solver().Solutions()}))
