"""Check whether the coordinates, and the places of each request, are plausible."""

import math
from typing import TYPE_CHECKING

import numpy as np

from pdptw_bench.problem.doubts.doubt import Doubt, Provenance
from pdptw_bench.problem.errors import quoted

if TYPE_CHECKING:
    from pdptw_bench.problem.instance import Instance

# A point is doubted if it is _FAR times further from the median point than the _MOST quantile of
# all such distances. A smaller _FAR doubts remote stops that are real, and a larger one misses
# failed geocodes. With _MOST nearer to 1, a few bad points would set the quantile themselves.
_FAR = 40
_MOST = 0.75


def _swapped_coordinates(instance: "Instance") -> Doubt | None:
    """Return a `Doubt` if the depot or the route's end seems to have its longitude first."""
    first = instance.requests[0].pickup if instance.requests else instance.visits[0]
    stop = instance.locations[first.location]
    for location in (instance.depot.location, instance.end_location):
        if location is not None:
            point = instance.locations[location]
            apart = math.dist(point, stop)
            if apart > 1 and math.dist(point[::-1], stop) < apart / 4:
                cause = "this is far from the stops, and near them if its coordinates are swapped"
                return Doubt(f"{cause}; the latitude comes first", f"locations[{location}]")
    return None


def check_for_remote_point(instance: "Instance", provenance: Provenance) -> Doubt | None:
    """Return a `Doubt` about a point that is far from the median point, like a failed geocode.

    The depot and the route's end may be far, unless they are at latitude and longitude 0. With a
    matrix of travel times, any point may be far. Degrees are first checked for being swapped.
    """
    if instance.locations is None:
        return None
    if instance.coordinates == "degrees" and (doubt := _swapped_coordinates(instance)):
        return doubt
    points, first = np.unique(instance.locations, axis=0, return_index=True)
    if instance.travel_times is not None or len(points) < 4:
        return None
    offsets = points - np.median(points, axis=0)
    if instance.coordinates == "degrees":
        offsets[:, 1] = (offsets[:, 1] + 180) % 360 - 180
    distances = np.hypot(*offsets.T)
    usual = np.quantile(distances, _MOST, method="lower")
    is_an_end = np.isin(first, [instance.depot.location, instance.end_location or 0])
    # A depot may well be far from a town, unless it is where a geocoder puts what it cannot find.
    may_be_far = is_an_end & (points.any(axis=1) | (instance.coordinates != "degrees"))
    for index in np.flatnonzero((distances > _FAR * usual) & ~may_be_far)[:1]:
        x, y = points[index]
        cause = f"the point {x:g}, {y:g} is far from all the others"
        remedy = "if its address was not found, or its coordinates are swapped, correct them"
        return Doubt(f"{cause}; {remedy}", f"locations[{first[index]}]")
    return None


def check_for_degrees_as_plane(instance: "Instance", provenance: Provenance) -> Doubt | None:
    """Return a `Doubt` if x and y are read as a plane, but look like longitude and latitude."""
    if instance.travel_times is not None or instance.coordinates != "plane":
        return None
    points = instance.locations
    reach = np.abs(points).max(axis=0)
    spread = np.ptp(points, axis=0).max()
    if reach.min() > 90 or reach.max() > 180 or not (points % 1).any():
        return None
    if instance.clock_times:
        is_likely = 0 < spread < min(5, reach.max() / 2)
        taken = "are taken as minutes"
    else:  # then the unit could be any, so it takes stronger signs
        has_many_decimals = (abs(points * 10 - np.rint(points * 10)) > 1e-6).mean() >= 0.5
        is_likely = has_many_decimals and reach.max() > 2 and 0 < spread < min(5, reach.max() / 5)
        taken = "are those of a flat map, on which east and west are stretched"
    if not is_likely:
        return None
    remedy = "call the columns lat and lon"
    if not provenance.is_sheet:
        remedy = 'put the latitude first, set "coordinates": "degrees"'
    cause = f"x and y look like degrees, but their distances {taken}"
    return Doubt(f"{cause}; {remedy} and give a speed", "")


def check_for_uncarried_load(instance: "Instance", provenance: Provenance) -> Doubt | None:
    """Return a `Doubt` about a request that can be delivered where and when it is picked up.

    Its load then never takes up room on a road. That matters only if there is a capacity.
    """
    for number, request in enumerate(instance.requests):
        pickup, delivery = request.pickup, request.delivery
        opens = delivery.window[0] if delivery.window else 0
        closes = pickup.window[1] if pickup.window else None
        must_be_held = closes is not None and opens > closes
        is_idle = pickup.location == delivery.location and request.load and not must_be_held
        if is_idle and instance.capacity is not None:
            cause = (
                f"the request {quoted(request.id)} is picked up and delivered at the same place, "
                "so its load is never carried; for a drop and a collection there, give each an id"
            )
            return Doubt(cause, f"requests[{number}]")
    return None
