"""Run every check on an instance, and warn of each doubt."""

from typing import TYPE_CHECKING

from pdptw_bench.problem.doubts import places, roads, times
from pdptw_bench.problem.doubts.doubt import Provenance
from pdptw_bench.problem.errors import warn
from pdptw_bench.problem.numbering import is_inside_a_solver

if TYPE_CHECKING:
    from pdptw_bench.problem.instance import Instance

_CHECKS = (
    roads.zeros,
    roads.junctions,
    roads.far_by_road,
    places.far_point,
    places.degrees,
    places.round_trip_of_a_load,
    times.before_the_start,
    times.hours_of_the_day,
    times.roads_in_seconds,
)


def raise_doubts(instance: "Instance", provenance: Provenance) -> None:
    """Warn of whatever is implausible. A solver may build any instance it likes, unwarned."""
    if is_inside_a_solver():
        return
    for check in _CHECKS:
        if doubt := check(instance, provenance):
            warn(doubt.cause, provenance.place_of(doubt.part))
