"""The model for VROOM's heuristics and local search: one vehicle with shipments."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import pairwise

import numpy as np
import vroom
from numpy.typing import NDArray

from baselines.peers.job import News, PeerJob, Tell, too_large
from baselines.peers.preprocessing import PeerNetwork, least_makespan, network_of
from baselines.peers.start import start_route
from pdptw_bench.problem.ticks import Ticks, preload

_LARGEST = 2**32 - 1  # VROOM's limit on a time, and on the sum of each node's dearest arc
_QUICKEST, _DEEPEST = 0, 5  # VROOM's lowest and highest exploration level


def _divided_up(times: NDArray[np.int64], step: int) -> NDArray[np.int64]:
    """Return the times divided by `step`, rounded up."""
    return -(-times // step)


def _coarse(ticks: Ticks) -> tuple[Ticks, int]:
    """Return the instance in steps of time that fit VROOM's 32 bits, and the ticks in a step.

    Times are rounded so that no late route appears to be in time.
    """
    rounding = 2 * len(ticks.load) + 1  # the most steps that rounding up can add to a route
    step = ticks.horizon // (_LARGEST - rounding - 1) + 1
    horizon = ticks.horizon // step + rounding
    coarse = ticks._replace(
        travel=np.where(ticks.travel > ticks.horizon, horizon + 1, _divided_up(ticks.travel, step)),
        earliest=_divided_up(ticks.earliest, step),
        latest=np.where(ticks.latest < ticks.horizon, ticks.latest // step, horizon),
        service=_divided_up(ticks.service, step),
        horizon=horizon,
    )
    return coarse, step


def _costs(ticks: Ticks) -> NDArray[np.int64]:
    """Return the travel times as costs that fit. A missing road is kept out by its duration."""
    roads = ticks.travel <= ticks.horizon
    dearest = int(ticks.travel[roads].max())
    step = dearest // (_LARGEST // (len(roads) + 1)) + 1
    return np.where(roads, ticks.travel, dearest) // step


def _makespan(ticks: Ticks, route: Sequence[int]) -> int | None:
    """Return the makespan of a route, or None if it is late or overloaded.

    The route may be partial, and then carries the drops of its own stops alone.
    """
    here = 0
    time = 0
    capacity = ticks.capacity + preload(ticks)
    load = -sum(min(0, ticks.load.item(node)) for node in route if not ticks.pickup.item(node))
    for there in [*route, 0]:
        time += ticks.service.item(here) + ticks.travel.item(here, there)
        time = max(time, ticks.earliest.item(there))
        load += ticks.load.item(there)
        if time > ticks.latest.item(there) or load > capacity:
            return None
        here = there
    return time


def _fitting(ticks: Ticks, route: list[int]) -> list[int]:
    """Return the route with its last requests and visits removed until it is feasible.

    VROOM refuses to start from a route that is late.
    """
    while route and _makespan(ticks, route) is None:
        route = [node for node in route[:-1] if node != ticks.pickup[route[-1]]]
    return route


def _late_alone(ticks: Ticks) -> list[list[int]]:
    """Return the stops of each request or visit that is late on a route of its own.

    VROOM never serves those.
    """
    firsts = np.flatnonzero(ticks.pickup == 0)[1:].tolist()
    routes = ([k, ticks.delivery.item(k)] if ticks.delivery[k] else [k] for k in firsts)
    return [route for route in routes if _makespan(ticks, route) is None]


def _with_shortcuts(ticks: Ticks, network: PeerNetwork) -> Ticks:
    """Return the instance with quicker direct roads where only a detour is in time.

    Such a road is made as quick as the detour. Its cost, which `_costs` gives, stays the same.
    """
    travel = ticks.travel.copy()
    for route in _late_alone(ticks):
        for i, j in pairwise([0, *route, 0]):
            travel[i, j] = min(travel[i, j], max(0, network.reach[i, j] - ticks.service[i]))
    return ticks._replace(travel=travel)


def _step(ticks: Ticks, node: int) -> vroom.VehicleStep:
    """Return a stop as a step of VROOM's initial route."""
    if ticks.delivery[node]:
        return vroom.VehicleStepPickup(node)
    return vroom.VehicleStepDelivery(node) if ticks.pickup[node] else vroom.VehicleStepSingle(node)


def _problem(ticks: Ticks, costs: NDArray[np.int64], start: list[int]) -> vroom.Input:
    """Return the instance as VROOM's input, with `start` as the initial route.

    No route needs a special end: in ticks, the way to node 0 leads there.
    """
    problem = vroom.Input()
    # pyvroom would convert an array to a type that its own matrix refuses on Windows.
    problem.set_durations_matrix("car", vroom._vroom.Matrix(ticks.travel.astype(np.uintc)))
    problem.set_costs_matrix("car", vroom._vroom.Matrix(costs.astype(np.uintc)))
    windows = list(map(vroom.TimeWindow, ticks.earliest.tolist(), ticks.latest.tolist()))
    problem.add_vehicle(
        vroom.Vehicle(
            1,
            start=0,
            end=0,
            capacity=[ticks.capacity + preload(ticks)],
            time_window=windows[0],
            steps=[_step(ticks, node) for node in start],
        )
    )
    stops = [
        {"id": node, "location": node, "default_service": service, "time_windows": [windows[node]]}
        for node, service in enumerate(ticks.service.tolist())
    ]
    for node, delivery in enumerate(ticks.delivery.tolist()):
        if delivery:
            ends = (vroom.ShipmentStep(**stops[end]) for end in (node, delivery))
            problem.add_shipment(*ends, amount=vroom.Amount([ticks.load.item(node)]))
        elif node and not ticks.pickup[node]:
            change = ticks.load.item(node)
            drop = vroom.Amount([max(0, -change)])
            collect = vroom.Amount([max(0, change)])
            problem.add_job(vroom.Job(**stops[node], delivery=drop, pickup=collect))
    return problem


class _RepeatedSearch:
    """Calls VROOM several times and keeps the best route, since VROOM answers only at its end."""

    def __init__(self, job: PeerJob, network: PeerNetwork, tell: Tell) -> None:
        self._job = job
        self._tell = tell
        self.coarse, self._step = _coarse(_with_shortcuts(job.ticks, network))
        self._costs = _costs(job.ticks)
        self.route: list[int] = []
        self._cost = job.ticks.horizon + 1

    def offer(self, route: list[int], start: bool = False) -> bool:
        """Keep and report a route if it is a new best, and return whether it is.

        It must serve every stop, and be in time on the true roads.
        """
        ticks = self._job.ticks
        if len(route) < len(ticks.load) - 1 or (cost := _makespan(ticks, route)) is None:
            return False
        if self._job.objective == "travel":
            cost = int(ticks.travel[[0, *route], [*route, 0]].sum())
        if cost >= self._cost:
            return False
        self.route = route
        self._cost = cost
        self._tell(News(route, start=start))
        return True

    def solve(self, level: int, start: list[int], end_by: int | None = None) -> bool:
        """Call VROOM once at an exploration level, and return whether it found a new best route.

        If `start` is empty, VROOM builds its own. `end_by` replaces the vehicle's deadline.
        """
        if not (seconds := self._job.remaining()):
            return False
        ticks = self.coarse
        if end_by is not None:
            ticks = ticks._replace(latest=np.append(end_by // self._step, ticks.latest[1:]))
        if _late_alone(ticks):
            return False
        problem = _problem(ticks, self._costs, _fitting(ticks, start))
        solution = problem.solve(level, nb_threads=1, timeout=timedelta(seconds=seconds))
        if solution.unassigned:
            return False
        return self.offer(solution.routes["location_index"].tolist()[1:-1])

    def end_sooner(self, level: int, bound: int) -> None:
        """Shorten the makespan by bisecting the vehicle's deadline, from the lower `bound` up.

        That is needed because VROOM puts no price on waiting.
        """
        while self.route and bound < self._cost and self._job.remaining():
            end_by = (bound + self._cost - 1) // 2
            if not (self.solve(level, self.route, end_by) or self.solve(level, [], end_by)):
                bound = end_by + max(self._step, (self._cost - end_by) // 2)


def search(job: PeerJob, tell: Tell, start: bool) -> None:
    """Run VROOM at its lowest and its highest exploration level, and `tell` each better route."""
    if (network := network_of(job.ticks)) is None:
        return
    best = _RepeatedSearch(job, network, tell)
    if (best.coarse.earliest > best.coarse.latest).any():
        return tell(too_large("VROOM"))
    if start:
        best.offer(start_route(job.ticks, network) or [], start=True)
    for level in (_QUICKEST, _DEEPEST):
        if best.route:
            best.solve(level, best.route)
        best.solve(level, [])
        if job.objective == "makespan":
            best.end_sooner(level, least_makespan(network))
