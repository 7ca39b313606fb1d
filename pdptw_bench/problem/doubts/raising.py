"""Run every check on an instance, and warn of each doubt."""

from typing import TYPE_CHECKING

from pdptw_bench.problem.doubts import places, roads, times
from pdptw_bench.problem.doubts.doubt import Provenance
from pdptw_bench.problem.errors import warn
from pdptw_bench.problem.numbering import is_inside_a_solver

if TYPE_CHECKING:
    from pdptw_bench.problem.instance import Instance

_CHECKS = (
    roads.check_zeros,
    roads.check_junctions,
    roads.check_for_remote_stop,
    places.check_for_remote_point,
    places.check_for_degrees_as_plane,
    places.check_for_uncarried_load,
    times.check_for_time_before_start,
    times.check_for_windows_in_hours,
    times.check_for_roads_in_seconds,
)


def raise_doubts(instance: "Instance", provenance: Provenance) -> None:
    """Warn of whatever is implausible. A solver may build any instance it likes, unwarned."""
    if is_inside_a_solver():
        return
    for check in _CHECKS:
        if doubt := check(instance, provenance):
            warn(doubt.cause, provenance.place_of(doubt.part))
