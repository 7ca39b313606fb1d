"""The model for PyVRP's iterated local search: one vehicle with shipments."""

import numpy as np
import pyvrp
from pyvrp.IteratedLocalSearch import IteratedLocalSearchCallbacks

from baselines.peers.job import News, PeerJob, Tell, too_large
from baselines.peers.preprocessing import network_of
from baselines.peers.start import start_route
from pdptw_bench.problem.ticks import Ticks, is_overloaded, preload

# PyVRP's penalties are capped so that its costs cannot overflow. If the cap is below this, the
# instance is refused. A smaller value admits searches whose penalties are too weak to reach a
# feasible route, and a larger one refuses more instances.
_LEAST_USEFUL_PENALTY = 10


def _with_loads_like_times(ticks: Ticks) -> Ticks:
    """Return the instance with its loads scaled up to about the size of its travel times.

    PyVRP's penalties share one range, so an overload must weigh about as much as a drive.
    """
    roads = ticks.travel[ticks.travel <= ticks.horizon]
    loads = abs(ticks.load[(ticks.load != 0) & (ticks.pickup == 0)])
    factor = max(1, int(roads.mean() / loads.mean())) if loads.size else 1
    return ticks._replace(load=ticks.load * factor, capacity=ticks.capacity * factor)


def _data(ticks: Ticks, objective: str) -> pyvrp.ProblemData:
    """Return the instance as PyVRP's data.

    No route needs an end depot of its own: in ticks, the way to node 0 leads to the end.
    """
    opens, closes = ticks.earliest.tolist(), ticks.latest.tolist()
    service = ticks.service.tolist()
    load = ticks.load.tolist()
    timing = list(zip(opens, closes, service, strict=True))
    shipments = [
        pyvrp.Shipment(i, j, *timing[i], *timing[j], amount=[load[i]])
        for j, i in enumerate(ticks.pickup.tolist())
        if i
    ]
    clients = [
        pyvrp.Client(i, [max(0, -load[i])], [max(0, load[i])], service[i], opens[i], closes[i])
        for i in range(2 * len(shipments) + 1, len(load))
    ]
    vehicle = pyvrp.VehicleType(
        capacity=[ticks.capacity + preload(ticks)],
        tw_late=closes[0],
        start_late=closes[0] if objective == "duration" else 0,  # from 0, it lasts the makespan
        unit_distance_cost=int(objective == "travel"),
        unit_duration_cost=int(objective != "travel"),
    )
    roads = ticks.travel.copy()
    np.fill_diagonal(roads, 0)
    places = [pyvrp.Location(0, 0) for _ in load]
    depots = [pyvrp.Depot(0)]
    return pyvrp.ProblemData(places, clients, depots, [vehicle], [roads], [roads], [], shipments)


def _activities(data: pyvrp.ProblemData) -> list[tuple[pyvrp.ActivityType, int]]:
    """Return PyVRP's name for each node: a type of activity and an index."""
    kind = pyvrp.ActivityType
    paired = [(end, k) for k in range(data.num_shipments) for end in (kind.PICKUP, kind.DELIVERY)]
    return [(kind.DEPOT, 0), *paired, *((kind.CLIENT, k) for k in range(data.num_clients))]


class _BestRouteReporter(IteratedLocalSearchCallbacks):
    """Sends each feasible best solution of PyVRP's search to the parent process."""

    def __init__(self, data: pyvrp.ProblemData, tell: Tell) -> None:
        self._nodes = {activity: node for node, activity in enumerate(_activities(data))}
        self._tell = tell

    def on_start(self, ils: pyvrp.IteratedLocalSearch) -> None:
        """Send the initial solution's route, if it is feasible."""
        self.on_best(ils.initial_solution)

    def on_best(self, best: pyvrp.Solution) -> None:
        """Send a new best solution's route, if it is feasible."""
        if best.is_feasible():
            stops = [stop for stop in best.routes()[0] if not stop.is_depot()]
            self._tell(News([self._nodes[stop.type, stop.idx] for stop in stops]))


def search(job: PeerJob, tell: Tell, seed: int, start: bool) -> None:
    """Run PyVRP until the job's deadline, and `tell` each better route as it is found."""
    ticks = _with_loads_like_times(job.ticks)
    if (ticks.earliest > ticks.latest).any() or is_overloaded(ticks):
        return None
    total_load = int(ticks.load.clip(0).sum()) + preload(ticks)
    worst_violation = len(ticks.load) * max(ticks.horizon, total_load, 1)
    max_penalty = min(pyvrp.PenaltyParams().max_penalty, 2**61 // worst_violation)
    if max_penalty < _LEAST_USEFUL_PENALTY:
        return tell(too_large("PyVRP"))
    network = network_of(job.ticks) if start else None
    route = start_route(job.ticks, network) if network else None
    tell(News(route, start=True))

    data = _data(ticks, job.objective)
    initial = None
    if route:
        names = _activities(data)
        stops = [pyvrp.Activity(*names[node]) for node in route]
        initial = pyvrp.Solution(data, [pyvrp.Route(data, stops, 0)])
    result = pyvrp.solve(
        data,
        stop=lambda _: not job.remaining(),
        seed=seed % 2**32,
        collect_stats=False,
        params=pyvrp.SolveParams(
            pyvrp.IteratedLocalSearchParams(callbacks=_BestRouteReporter(data, tell)),
            pyvrp.PenaltyParams(max_penalty=max_penalty),
        ),
        initial_solution=initial,
    )
    tell(News(stats={"iterations": result.num_iterations}))
