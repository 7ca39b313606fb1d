"""Drive a route. This is the checker's definition of a feasible route, and of its cost."""

from itertools import pairwise

from .problem import NO_ROAD, Problem

OBJECTIVES = ("travel", "makespan", "duration")


class BrokenRule(Exception):
    """A route is not feasible. The message says which rule it breaks."""


def _check_order(problem: Problem, route: list[int]) -> None:
    """Each stop is served once, and each pair of stops that has an order keeps it."""
    if sorted(route) != list(range(1, len(problem.travel))):
        raise BrokenRule("it does not serve each stop exactly once")
    position = {node: k for k, node in enumerate(route)}
    for first, second in problem.before:
        if position[first] >= position[second]:
            raise BrokenRule(f"node {first} does not come before node {second}")


def _check_loads(problem: Problem, route: list[int]) -> None:
    """The load is within the capacity at the start, and after each stop."""
    load = problem.load_at_start
    for node in [0, *route]:
        load += problem.load[node]
        if load > problem.capacity:
            raise BrokenRule(f"the load is above the capacity after node {node}")


def drive(problem: Problem, route: list[int], objective: str) -> int:
    """Return the cost of a route. Raises BrokenRule if it is not feasible."""
    _check_order(problem, route)
    _check_loads(problem, route)
    travel = 0
    time = 0  # on the clock of a vehicle that leaves at once
    busy = 0  # the time so far, without any waiting
    leave_by = problem.horizon  # the latest departure that keeps the deadlines so far
    for here, node in pairwise([0, *route, 0]):
        road = int(problem.travel[here, node])
        if road == NO_ROAD:
            raise BrokenRule(f"there is no road from node {here} to node {node}")
        travel += road
        busy += road
        time = max(time + road, problem.earliest[node])
        if time > problem.latest[node]:
            raise BrokenRule(f"node {node} is reached too late")
        leave_by = min(leave_by, problem.latest[node] - busy)
        time += problem.service[node]
        busy += problem.service[node]
    if objective == "travel":
        return travel
    if objective == "makespan":
        return time
    # Leaving as late as possible saves as much of the waiting as can be saved.
    return max(busy, time - leave_by)
