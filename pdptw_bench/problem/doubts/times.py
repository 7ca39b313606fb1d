"""Check whether the windows, and the units of times, are plausible."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pdptw_bench.problem.clock import clock_time
from pdptw_bench.problem.doubts.doubt import Doubt, Provenance
from pdptw_bench.problem.parts import Stop, Visit

if TYPE_CHECKING:
    from pdptw_bench.problem.instance import Instance

_HOUR = 60
_HALF_A_DAY = 12 * _HOUR
_DAWN = 6 * _HOUR  # a window that opens before this is seldom meant to
_WORKING_HOURS = 5, 24  # only windows within these numbers are suspected of being hours of the day


def _stops(instance: "Instance") -> Iterator[tuple[str, Stop | Visit]]:
    """Yield each stop as a pair: the name of its part, such as "visits[2]", and the stop."""
    for number, request in enumerate(instance.requests):
        yield f"requests[{number}]", request.pickup
        yield f"requests[{number}]", request.delivery
    for number, visit in enumerate(instance.visits):
        yield f"visits[{number}]", visit


def _start(instance: "Instance") -> float:
    """Return the time at which the depot opens."""
    return (instance.depot.window[0] if instance.depot.window else 0) or 0


def check_for_time_before_start(instance: "Instance", provenance: Provenance) -> Doubt | None:
    """Return a `Doubt` about a clock time long before the depot opens.

    Such a time may mean the afternoon, or the next day.
    """
    if not instance.clock_times or provenance.all_dated:
        return None
    start = _start(instance)
    for part, stop in _stops(instance):
        opens, closes = stop.window or (None, None)
        for time in filter(None, (opens, closes)):
            said = f"{clock_time(time)} is before the start"
            if time < start - _HALF_A_DAY:
                later = f"write {clock_time(time + 2 * _HALF_A_DAY)}"
                remedy = "give the start a date" if provenance.some_dated else later
                return Doubt(f"{said}; past midnight, {remedy}", part)
            is_odd = time < min(_DAWN, start - _HOUR) or (time == closes and time < start)
            if is_odd and _HOUR <= time < _DAWN + 2 * _HOUR:
                meant = f"{clock_time(time).lstrip('0')} pm"
                return Doubt(
                    f"{said}; if it means {meant}, write {clock_time(time + _HALF_A_DAY)}", part
                )
    return None


def _fits(instance: "Instance", road: float = 1, window: float = 1) -> bool:
    """Whether the deadlines might be met, with roads scaled by `road` and windows by `window`.

    Each stop takes at least its service and its shortest road in. The stops up to any deadline must
    fit into the time from the start.
    """
    arrays = instance.arrays
    roads = arrays.travel.copy()
    np.fill_diagonal(roads, np.inf)
    shortest = road * roads.min(axis=0)
    latest = window * np.minimum(arrays.latest, arrays.latest[0])
    order = 1 + latest[1:].argsort(kind="stable")
    starts = (shortest + arrays.service)[order].cumsum() - arrays.service[order]
    return bool((window * arrays.earliest[0] + starts <= latest[order]).all())


def check_for_windows_in_hours(instance: "Instance", provenance: Provenance) -> Doubt | None:
    """Return a `Doubt` if the windows cannot be met, but could if they were hours of the day."""
    if instance.clock_times or provenance.unit_is_stated:
        return None
    windows = [(part, stop.window) for part, stop in _stops(instance) if stop.window]
    times = [time for _, window in windows for time in window if time and time < np.inf]
    low, high = _WORKING_HOURS
    if not times or not all(low <= time <= high for time in times):
        return None
    opens_by_day = _start(instance) >= low or any(window[0] for _, window in windows)
    if not (opens_by_day or instance.speed) or _fits(instance) or not _fits(instance, window=_HOUR):
        return None
    remedy = "multiply them by 60"
    if provenance.is_sheet:
        remedy = "put a row 'times,hours' above the header, or give --times hours"
    cause = (
        f"windows such as {max(times):g} cannot be met as minutes, and could as hours of the day"
    )
    return Doubt(f"{cause}; if they are hours, {remedy}", windows[0][0])


def check_for_roads_in_seconds(instance: "Instance", provenance: Provenance) -> Doubt | None:
    """Return a `Doubt` if long travel times miss a deadline that they would meet as seconds."""
    if not provenance.may_be_seconds or provenance.unit_is_stated:
        return None
    times = instance.travel_times
    roads = times[np.isfinite(times) & ~np.eye(len(times), dtype=np.bool_)]
    typical = np.median(roads) if len(roads) else 0
    if typical < 60 or _fits(instance) or not _fits(instance, road=1 / 60):
        return None
    cause = f"travel times such as {typical:g} are too long for the windows"
    remedy = "if they are seconds, divide them by 60 or give --matrix-unit seconds"
    return Doubt(f"{cause}; {remedy}; if not, call the column minutes", "travel_times")
