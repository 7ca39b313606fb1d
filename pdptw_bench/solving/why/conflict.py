"""Find a conflict, or irreducible infeasible subset (IIS), by a deletion filter.

That is a minimal set of requests and visits that no route serves, whatever else it serves.

Where times break the triangle inequality, a set with no route of its own may get one from another
stop's shortcut. So a set is blamed only if it has no route even with shortest-path times, or if
each of its supersets has none. Only some supersets need a try. Take a route of one, and remove the
added stops: what is left is late or lacks a road. So one of the added stops must be the last on a
detour that is quicker than the direct road.
"""

from collections import deque
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from pdptw_bench.problem.instance import Instance, ticks_of
from pdptw_bench.solving.why.variants import Job, Prover, ShortestPaths, jobs_of, nodes_of, only

_Jobs = frozenset[Job]


class Conflict(NamedTuple):
    """Requests and visits that no route serves together, and whether the set is proved minimal."""

    jobs: list[Job]
    minimal: bool


def _deletion_filter(
    jobs: list[Job], has_route: Callable[[_Jobs], bool | None], prover: Prover
) -> list[Job]:
    """Shrink a list of jobs that has no route, and return what is left.

    It drops halves, then quarters and so on, for as long as the rest is proved to have no route.
    """
    size = len(jobs)
    while size > 1:
        size = (min(size, len(jobs)) + 1) // 2
        at = 0
        while at < len(jobs) and prover.remaining() > 0:
            rest = jobs[:at] + jobs[at + size :]
            if rest and has_route(frozenset(rest)) is False:
                jobs = rest
            else:
                at += size
    return jobs


def find_conflict(instance: Instance, paths: ShortestPaths, prover: Prover) -> Conflict:
    """Find a conflict in an instance that is known to have no route.

    If the prover's time runs out, the set still has no route, but may not be minimal.
    """
    ticks = ticks_of(instance)
    everything = sorted(jobs_of(instance), key=lambda job: min(ticks.latest[node] for node in job))

    @cache
    def alone(jobs: _Jobs) -> bool | None:
        """Whether these jobs have a route by themselves; None if time ran out."""
        if not jobs:
            return True
        if len(jobs) == len(everything):
            return False
        return prover.has_route(only(instance, jobs)) if prover.remaining() > 0 else None

    @cache
    def relaxed(jobs: _Jobs) -> bool | None:
        """Whether these jobs have a route with shortest-path times; None if time ran out."""
        if ticks.metric:
            return alone(jobs)
        for node in nodes_of(jobs):
            if prover.remaining() <= 0:
                return None
            paths.leaving(node)
        return prover.has_route(only(instance, jobs, paths))

    def among_others(jobs: _Jobs, share: Prover) -> bool | None:
        """Whether any superset has a route, by breadth-first search; None if time ran out."""
        if alone(jobs) or ticks.metric:
            return alone(jobs)
        queue = deque([jobs])
        seen = {jobs}
        proved = True
        while queue:
            smaller = queue.popleft()
            if relaxed(smaller) is False:
                continue
            if alone(smaller) is not False:
                proved = False
            nodes = nodes_of(smaller)
            last = set()  # the stops that can come last on a quicker detour
            for node in nodes:
                if share.remaining() <= 0:
                    return None
                last.update(paths.last_stops(node, nodes))
            for larger in (smaller | {job} for job in everything if last.intersection(job)):
                if larger not in seen:
                    if share.remaining() <= 0:
                        return None
                    if alone(larger):
                        return True
                    seen.add(larger)
                    queue.append(larger)
        return False if proved else None

    # Filter with the direct roads first. Its result stands only if shortest paths confirm it.
    conflict = _deletion_filter(everything, alone, prover.share(0.7))
    if relaxed(frozenset(conflict)) is not False:
        conflict = everything
        if relaxed(frozenset(everything)) is False:
            conflict = _deletion_filter(everything, relaxed, prover)
    # Then try to drop each job by itself, with at least a third of the time that is left.
    minimal = True
    for left, job in zip(range(len(conflict), 0, -1), conflict, strict=True):
        verdict = among_others(frozenset(conflict) - {job}, prover.share(1 / min(left, 3)))
        if verdict is False:
            conflict = [other for other in conflict if other != job]
        if verdict is None:
            minimal = False
            if prover.remaining() <= 0:
                break
    return Conflict(conflict, minimal)
