"""This module says in two lines what was read, so that a misread file is plain to see."""

from pdptw_bench.problem.clock import decimal, moment
from pdptw_bench.problem.errors import counted, listed
from pdptw_bench.problem.instance import Instance, exact_of, finish_of, origin_of
from pdptw_bench.problem.units import to_units


def _stops(instance: Instance) -> str:
    """Say how many requests, visits of each kind, windows and precedences the instance has."""
    depot, *stops = exact_of(instance).nodes
    drops = sum(bool(visit.drop) for visit in instance.visits)
    collections = sum(bool(visit.collect) for visit in instance.visits)
    others = sum(not (visit.drop or visit.collect) for visit in instance.visits)
    windows = sum(stop.latest is not None or stop.earliest > depot.earliest for stop in stops)
    parts = [counted(len(instance.requests), "request")]
    if drops or not others:
        parts.append(counted(drops, "drop"))
    if collections:
        parts.append(counted(collections, "collection"))
    if others:
        parts.append(counted(others, "visit"))
    parts.append(counted(windows, "window"))
    if len(instance.before):
        parts.append(counted(len(instance.before), "precedence"))
    return listed(parts)


def _times(instance: Instance) -> str:
    """Say in what form the instance's times were read."""
    written = origin_of(instance).times
    if instance.clock_times:
        source = "" if written in (None, "minutes") else f", from {written}"
        return f"Clock times and minutes{source}"
    return "Times in minutes" if instance.speed or written else "Times as plain numbers"


def _end(instance: Instance) -> str:
    """Say where the route ends, and by when if there is a deadline."""
    if (finish := finish_of(instance)) is None:
        return "its last stop"
    names = instance.location_names
    if instance.return_to_depot:
        where = "the depot"
    elif names and names[finish.location]:
        where = names[finish.location]
    else:
        where = "another place"
    if finish.latest is None:
        return where
    deadline = to_units(finish.latest, exact_of(instance).time_scale)
    return f"{where} by {moment(deadline, instance.clock_times)}"


def understood(instance: Instance) -> list[str]:
    """Return two sentences: on the instance's stops and capacity, and on its times and its end."""
    _, capacity, _, load_scale, _ = exact_of(instance)
    limit = (
        "no capacity limit"
        if capacity is None
        else f"capacity {decimal(to_units(capacity, load_scale))}"
    )
    return [
        f"Read {_stops(instance)}; {limit}.",
        f"{_times(instance)}; the route ends at {_end(instance)}.",
    ]
