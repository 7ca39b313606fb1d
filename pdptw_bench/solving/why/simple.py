"""Find the causes that need no search: a cycle of precedences, an overload, or a lone late job."""

from collections.abc import Callable, Iterator

from pdptw_bench.problem.instance import Instance, exact_of, is_closed, ticks_of
from pdptw_bench.problem.orders import find_circle
from pdptw_bench.solving.why.variants import Job, ShortestPaths, jobs_of
from pdptw_bench.solving.why.words import Words

_MOST_NAMED = 5  # visits that an overload names; the rest are only counted, to keep it short


def circles(instance: Instance) -> Iterator[str]:
    """Yield a description of one cycle among the precedences, if there is any."""
    if cycle := find_circle(ticks_of(instance)):
        stops = " before ".join(instance.names[node] for node in [*cycle, cycle[0]])
        yield f"the order of the stops goes round in a circle: {stops}"


def overloads(instance: Instance) -> Iterator[str]:
    """Yield a description of each load that exceeds the capacity on every route.

    Those are the total to drop at visits, the total to collect there, and any one request's load.
    """
    nodes = exact_of(instance).nodes
    capacity = exact_of(instance).capacity
    words = Words(instance)
    if capacity is None:
        return
    above = f"above the capacity of {words.load(capacity)}"
    firsts = {job: nodes[job[0]] for job in jobs_of(instance)}
    drops = {job: node.drop for job, node in firsts.items() if node.drop}
    collections = {
        job: load
        for job, node in firsts.items()
        if len(job) == 1 and (load := node.load + node.drop)
    }
    for verb, loads, when in (("drop", drops, "start"), ("collect", collections, "end")):
        if (total := sum(loads.values())) > capacity:
            visits = words.jobs([*loads], _MOST_NAMED)
            yield f"the load to {verb} at {visits} is {words.load(total)} at the {when}, {above}"
    for job, node in firsts.items():
        if node.delivery and node.load > capacity:
            yield f"{words.jobs([job])} has a load of {words.load(node.load)}, {above}"


def too_far(instance: Instance, job: Job, road: Callable[[int, int], int]) -> str | None:
    """Say why even a route of this job alone is late or lacks a road, or return None.

    `road(a, b)` gives the travel time from node a to node b, in ticks.
    """
    nodes = exact_of(instance).nodes
    words = Words(instance)
    route = (*job, 0) if is_closed(instance) else job
    here = 0
    clock = nodes[0].earliest
    for there in route:
        node = nodes[there]
        time = road(here, there)
        if time > ticks_of(instance).horizon:
            return f"no road leads from {words.stop(here)} to {words.destination(there)}"
        clock = max(clock + time, node.earliest)
        if node.latest is not None and clock > node.latest:
            closes = words.time(node.latest)
            reached = words.time(clock)
            if not there:
                where = "back" if instance.return_to_depot else "at the end"
                return (
                    f"{words.closing(node.latest)}, but after {words.jobs([job])} "
                    f"the vehicle cannot be {where} before {reached}"
                )
            after = "after the pickup " if here else ""
            return (
                f"the window at {words.stop(there)} closes at {closes}, "
                f"but {after}it cannot be reached before {reached}"
            )
        here = there
        clock += node.service
    return None


def out_of_reach(
    instance: Instance, paths: ShortestPaths, expired: Callable[[], bool]
) -> Iterator[str]:
    """Yield a description of each job that cannot be served in time, even by shortest paths.

    Shortest paths cost more to find, so they only confirm what the direct roads suggest.
    """
    for job in jobs_of(instance):
        if too_far(instance, job, ticks_of(instance).travel.item):
            if cause := too_far(instance, job, lambda a, b: int(paths.leaving(a)[b])):
                yield cause
            elif expired():
                return
