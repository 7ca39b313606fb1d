"""The model for CP-SAT: a circuit over the usable arcs, with start times and loads along it."""

import math
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from baselines.peers.job import News, PeerJob, Tell, too_large
from baselines.peers.preprocessing import PeerNetwork, least_makespan, network_of
from baselines.peers.start import start_route
from pdptw_bench.problem.ticks import Ticks, preload

_LARGEST = 2**52  # the largest time or load, since CP-SAT gives costs and bounds as doubles


class _CircuitModel:
    """The CP-SAT model of an instance, with a Boolean variable for each usable arc."""

    def __init__(self, ticks: Ticks, network: PeerNetwork, objective: str) -> None:
        self._ticks = ticks
        self._network = network
        self.model = cp_model.CpModel()
        usable = np.argwhere(network.arcs).tolist()
        self.arcs = {(i, j): self.model.new_bool_var("") for i, j in usable}
        self.model.add_circuit([(i, j, used) for (i, j), used in self.arcs.items()])
        self._add_times(objective)
        self._add_loads()
        self._add_ranks()
        self.model.minimize(
            self._along_route(ticks.travel) if objective == "travel" else self._span
        )

    def _along_route(self, matrix: np.ndarray) -> cp_model.LinearExpr:
        """Return the sum of a matrix's entries over the arcs that the route uses."""
        weights = matrix[self._network.arcs].tolist()
        return cp_model.LinearExpr.weighted_sum(list(self.arcs.values()), weights)

    def _add_times(self, objective: str) -> None:
        """Add a start time for each stop, and the constraints between them.

        The depot's variable is the time of the end, and `_span` runs from the departure to then.
        """
        model = self.model
        network = self._network
        step, reach, earliest, latest, before, _ = network
        opens = [min(least_makespan(network), int(latest[0])), *earliest[1:].tolist()]
        windows = zip(opens, latest.tolist(), strict=True)
        self._start = start = [model.new_int_var(low, high, "") for low, high in windows]
        self._span = start[0]
        self._departure: cp_model.IntVar | int = 0
        leave_by = self._free_departure() if objective == "duration" else 0
        leaves = [self._departure, *start[1:]]
        for (i, j), used in self.arcs.items():
            if (latest[i] if i else leave_by) + step[i, j] > opens[j]:
                model.add(start[j] >= leaves[i] + step.item(i, j)).only_enforce_if(used)
        for i, j in np.argwhere(before & (latest[:, None] + reach > earliest)).tolist():
            model.add(start[j] >= start[i] + reach.item(i, j))
        if objective != "travel":  # both are implied, and tighten the bound
            model.add(self._span >= self._along_route(step))
            for i in range(1, len(start)):
                model.add(start[0] >= start[i] + reach.item(i, 0))

    def _free_departure(self) -> int:
        """Make the departure a variable, and return the latest departure that could be feasible."""
        model = self.model
        start = self._start
        reach = self._network.reach
        latest = self._network.latest
        leave_by = max(0, int((latest - reach[0])[1:].min()))
        self._departure = model.new_int_var(0, leave_by, "")
        self._span = model.new_int_var(0, int(latest[0]), "")
        model.add(self._span == start[0] - self._departure)
        for j in range(1, len(start)):  # implied
            model.add(start[j] >= self._departure + reach.item(0, j))
        return leave_by

    def _add_loads(self) -> None:
        """Add a variable for the load after each node, if the capacity can bind."""
        change = self._ticks.load.tolist()
        capacity = self._ticks.capacity
        load: list[cp_model.IntVar] = []
        self._load = load
        if sum(amount for amount in change if amount > 0) > capacity:
            empty = -preload(self._ticks)
            ranges = ((empty + max(0, q), capacity + min(0, q)) for q in change)
            load += [self.model.new_int_var(low, high, "") for low, high in ranges]
            self.model.add(load[0] == 0)
            for (i, j), used in self.arcs.items():
                if j:
                    self.model.add(load[j] >= load[i] + change[j]).only_enforce_if(used)

    def _add_ranks(self) -> None:
        """Add a rank for each node, if start times alone cannot enforce every precedence.

        They cannot where a stop may be reached in no time from one that it must follow.
        """
        pickup = self._ticks.pickup.tolist()
        reach = self._network.reach
        precedences = [(i, j) for j, i in enumerate(pickup) if i] + self._ticks.before.tolist()
        pairs = [(i, j) for i, j in precedences if reach[i, j] == 0]
        self._rank: list[cp_model.IntVar] = []
        if not pairs:
            return
        self._rank = rank = [self.model.new_int_var(0, len(pickup), "") for _ in pickup]
        for i, j in pairs:
            self.model.add(rank[j] > rank[i])
        for (i, j), used in self.arcs.items():
            if j:
                self.model.add(rank[j] > rank[i]).only_enforce_if(used)

    def hint(self, route: list[int]) -> None:
        """Give CP-SAT a feasible route as a hint, with a value for every variable."""
        model = self.model
        network = self._network
        driven = list(pairwise([0, *route, 0]))
        taken = set(driven)
        time = 0
        load = 0
        for arc, used in self.arcs.items():
            model.add_hint(used, arc in taken)
        for rank, (i, j) in enumerate(driven, 1):
            time = max(time + network.step.item(i, j), network.earliest.item(j))
            load += self._ticks.load.item(j)
            values = (self._start, time), (self._load, load), (self._rank, rank if j else 0)
            for variables, value in values:
                if variables:
                    model.add_hint(variables[j], value)
        if not isinstance(self._departure, int):
            model.add_hint(self._departure, 0)
            model.add_hint(self._span, time)

    def route(self, solution: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> list[int]:
        """Return the stops of a solution, in order."""
        after = {i: j for (i, j), used in self.arcs.items() if solution.boolean_value(used)}
        route = [after[0]]
        while after[route[-1]]:
            route.append(after[route[-1]])
        return route


class _SolutionReporter(cp_model.CpSolverSolutionCallback):
    """Sends each solution that CP-SAT finds to the parent process."""

    def __init__(self, model: _CircuitModel, tell: Tell) -> None:
        super().__init__()
        self._model = model
        self._tell = tell

    def on_solution_callback(self) -> None:
        """Send the route of the solution that CP-SAT has just found."""
        self._tell(News(self._model.route(self)))


def _solver(job: PeerJob) -> cp_model.CpSolver:
    """Return a CP-SAT solver on one thread, set up for the job's objective and time limit."""
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers = 1
    settings.absolute_gap_limit = 0
    settings.catch_sigint_signal = False
    settings.max_time_in_seconds = job.remaining()
    if job.objective != "makespan":  # the bound comes from the circuit's cuts
        settings.linearization_level = 2
    else:  # it comes from the windows, and the linear relaxation only slows the search
        settings.linearization_level = settings.cp_model_probing_level = 0
        settings.max_presolve_iterations = 1
    return solver


def search(job: PeerJob, tell: Tell) -> None:
    """Solve the job with CP-SAT, and `tell` each route and bound as it is found."""
    ticks = job.ticks
    if max(ticks.horizon, ticks.capacity + preload(ticks)) > _LARGEST:
        return tell(too_large("CP-SAT"))
    network = network_of(ticks)
    if network is None:
        return tell(News(proved=True))
    start = start_route(ticks, network)
    tell(News(start, start=True))
    model = _CircuitModel(ticks, network, job.objective)
    if start:
        model.hint(start)

    solver = _solver(job)
    solver.best_bound_callback = lambda bound: tell(News(bound=math.floor(bound)))
    status = solver.solve(model.model, _SolutionReporter(model, tell))
    if status == cp_model.MODEL_INVALID:  # a sum over all arcs may overflow
        return tell(too_large("CP-SAT"))
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    tell(
        News(
            route=model.route(solver) if found else None,
            bound=math.floor(solver.best_objective_bound) if found else None,
            proved=status in (cp_model.OPTIMAL, cp_model.INFEASIBLE),
            stats={"branches": solver.num_branches, "conflicts": solver.num_conflicts},
        )
    )
