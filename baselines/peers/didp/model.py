"""A dynamic program for DIDPPy: the state is (stops left, place, time, load).

For duration it also has the latest time at which the route can be there without a longer wait.
"""

from typing import Any

import didppy
import numpy as np
from numpy.typing import NDArray

from baselines.peers.job import News, PeerJob, Tell, too_large
from baselines.peers.preprocessing import PeerNetwork, least_makespan, network_of
from pdptw_bench.problem.ticks import preload

# A time, a step and a bound are summed, in DIDPPy's 32-bit integers or else in doubles.
_LARGEST_INT = 2**31 // 4
_LARGEST_FLOAT = 2**53 // 4


def _reductions(
    cost: NDArray[np.int64], arcs: NDArray[np.bool_]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Reduce the cost matrix by rows and then by columns, and return both reductions.

    They are a price for leaving each node and one for entering it. No usable arc costs less than
    the sum of its two prices.
    """
    leaving = cost.min(axis=1, where=arcs, initial=cost.max())
    return leaving, (cost - leaving[:, None]).min(axis=0, where=arcs, initial=cost.max())


def _model(job: PeerJob, network: PeerNetwork, floats: bool) -> didppy.Model:
    """Build the dynamic program, which counts in doubles if `floats`, or else in integers."""
    ticks = job.ticks
    step, reach, earliest, latest, before, arcs = network
    model = didppy.Model(float_cost=floats)
    kind = "float" if floats else "int"

    def table(array: NDArray[np.int64]) -> Any:
        """Add an array to the model as a table of its number type, and return the table."""
        return getattr(model, f"add_{kind}_table")(array.astype(kind).tolist())

    nodes = model.add_object_type(number=len(step))
    left = model.add_set_var(nodes, target=list(range(len(step))))  # the depot stays in it
    here = model.add_element_var(nodes, target=0)
    time = getattr(model, f"add_{kind}_resource_var")(target=0, less_is_better=True)
    load = getattr(model, f"add_{kind}_var")(target=0)
    if job.objective == "duration":
        last = getattr(model, f"add_{kind}_resource_var")(
            target=latest.item(0), less_is_better=False
        )
    rest = didppy.FloatExpr.state_cost() if floats else didppy.IntExpr.state_cost()
    cost = np.where(arcs, ticks.travel if job.objective == "travel" else step, 0)
    steps = table(np.where(arcs, step, 0))
    costs = table(cost)
    usable = model.add_bool_table(arcs.tolist())

    # Every stop left, and the depot, must still be within reach by the shortest path.
    leave_by = np.maximum(latest - reach, -1)
    np.fill_diagonal(leave_by, latest)
    model.add_state_constr(time <= table(leave_by).min(here, left))

    for stop in range(1, len(step)):
        start = didppy.max(time + steps[here, stop], earliest.item(stop))
        change = ticks.load.item(stop)
        predecessors = model.create_set_const(nodes, np.flatnonzero(before[:, stop]).tolist())
        rules = [left.contains(stop), usable[here, stop], left.isdisjoint(predecessors)]
        rules.append(start <= latest.item(stop))
        if change > 0:
            rules.append(load <= ticks.capacity - change)
        effects = [(left, left.remove(stop)), (here, stop), (time, start), (load, load + change)]
        price = start - time if job.objective == "makespan" else costs[here, stop]
        if job.objective == "duration":  # only the wait that no later departure avoids
            opened = didppy.max(last + steps[here, stop], earliest.item(stop))
            price = opened - last
            effects.append((last, didppy.min(opened, latest.item(stop))))
        model.add_transition(
            didppy.Transition(str(stop), cost=price + rest, preconditions=rules, effects=effects)
        )
    back = [left.len() == 1, usable[here, 0], time + steps[here, 0] <= latest.item(0)]
    model.add_base_case(back, cost=costs[here, 0])

    by_rows = _reductions(cost, arcs)
    by_columns = _reductions(cost.T, arcs.T)[::-1]
    for leaving, entering in (by_rows, by_columns):
        both = np.concatenate([entering[:1], (leaving + entering)[1:]])
        model.add_dual_bound(table(both)[left] + table(leaving)[here])
    return model


def search(job: PeerJob, tell: Tell, algorithm: str) -> None:
    """Solve the job with DIDPPy, and `tell` each route and bound as it is found."""
    ticks = job.ticks
    largest = max(ticks.horizon, ticks.capacity + preload(ticks))
    if largest > _LARGEST_FLOAT:
        return tell(too_large("DIDPPy"))
    network = network_of(ticks)
    if network is None:
        return tell(News(proved=True))
    model = _model(job, network, floats=largest > _LARGEST_INT)
    limits = {"time_limit": job.remaining(), "quiet": True}
    if algorithm == "cabs":
        solver = didppy.CABS(model, **limits)
    else:  # by default it sets up a table for a million states first
        solver = didppy.CAASDy(model, initial_registry_capacity=10_000, **limits)
    # A route that meets this bound is optimal. It is not in the model, because as a dual bound it
    # would tie most states, and DIDPPy would take the latest of them first.
    floor = least_makespan(network) if job.objective == "makespan" else 0
    finished = proved = False
    while not (finished or proved):
        found, finished = solver.search_next()
        proved = found.is_optimal or found.is_infeasible or found.cost == floor
        tell(
            News(
                route=[int(transition.name) for transition in found.transitions] or None,
                bound=max(floor, int(found.best_bound or 0)),
                proved=proved,
                stats={"labels": found.generated, "expanded": found.expanded},
            )
        )
