"""Writes the instance files that an outside program is given: `{json}`, `{vrplib}` and `{text}`.

Each node has a location of its own in them. The instance's name is left out, so that the program
cannot recognise the instance by it.

The way in which LKH-3 reads a file decides the shape of `{vrplib}`:

- Its tours are closed, and under PDPTW they start at time 0 whatever the depot's window. So the
  file is written from the ticks, which have that shape already.
- TSPTW ignores service times, so any service makes the type PDPTW, which needs no pairs.
- Its loads under PDPTW go from a pickup to a delivery, and none is on board at the start.
- It multiplies times by SCALE, and then counts in integers. Loads are integers as written.
- Its default PRECISION multiplies the weights by 100 again, which overflows.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.writing import to_json
from pdptw_bench.problem.building.roads import between_nodes
from pdptw_bench.problem.clock import FINE_SCALE
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import Instance, exact_of, rules_of, ticks_of
from pdptw_bench.problem.rules import RULES
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.problem.units import MICRO

_NAME = "instance"
_TEXT_LAYOUT = 1  # the version of the layout, which is the first number of `{text}`
# The largest load that LKH-3 can hold, and the largest value of weight * PRECISION.
_LKH_LARGEST = 2**30 - 1
# The relative amount by which `_lkh_times` raises times. It must exceed the rounding error of a
# product of doubles, or LKH-3 loses a tick; if it were much larger, LKH-3 could gain one.
_NUDGE = 2.0**-50
# Times with decimals must stay below this, so that 3 * _NUDGE * time is below half a millionth.
_LONGEST_DECIMAL = 10**8


def _numbers(values: NDArray[Any]) -> list[str]:
    """Format each value in the shortest form, with no exponent, that gives the same double back."""
    if (abs(values) < 2**53).all() and (values == np.floor(values)).all():
        return list(map(str, values.astype(np.int64).tolist()))
    return [
        np.format_float_positional(float(word), trim="-")
        if "e" in word
        else word.removesuffix(".0")
        for word in map(repr, values.tolist())
    ]


def _rows(matrix: NDArray[Any]) -> Iterable[str]:
    """Return a line of text for each row of the matrix."""
    return (" ".join(_numbers(row)) for row in matrix)


def _columns(*columns: NDArray[Any]) -> Iterable[str]:
    """Return the lines of a table that has these arrays as its columns."""
    return map(" ".join, zip(*map(_numbers, columns), strict=True))


def by_node(instance: Instance) -> Instance:
    """Return the same problem, without its name, and with node k at location k.

    If the route has an end of its own, that becomes the last location.
    """
    places = [node.location for node in exact_of(instance).nodes]
    end = instance.end_location
    if end is not None:
        places.append(end)
    points = instance.locations
    times = instance.travel_times
    requests = [
        replace(
            request,
            pickup=replace(request.pickup, location=2 * k + 1),
            delivery=replace(request.delivery, location=2 * k + 2),
        )
        for k, request in enumerate(instance.requests)
    ]
    visits = enumerate(instance.visits, 2 * len(requests) + 1)
    return replace(
        instance,
        name=_NAME,
        depot=replace(instance.depot, location=0),
        requests=requests,
        visits=[replace(visit, location=node) for node, visit in visits],
        locations=None if points is None else points[places],
        travel_times=None if times is None else between_nodes(times, places),
        location_names=None,
        end_location=None if end is None else len(places) - 1,
    )


def _as_json(instance: Instance) -> str:
    """Return the instance, listed by node, as JSON for a program."""
    return to_json(by_node(instance))


def _refuse_further_rules(placeholder: str, instance: Instance) -> None:
    """Refuse an instance with a further rule, such as `before`, which only `{json}` can express."""
    for rule in rules_of(instance):
        cause = f"it has the rule {rule!r} ({RULES[rule]}); give the program {{json}}"
        raise InputError(f"{{{placeholder}}} cannot express it: {cause}", instance.name)


def check_text(instance: Instance) -> None:
    """Refuse an instance that `{text}` cannot express."""
    _refuse_further_rules("text", instance)


def _as_text(instance: Instance) -> str:
    """Return the instance as plain text: a header line, a line per node, and the travel matrix."""
    check_text(instance)
    travel, earliest, latest, service, load, pickup, delivery, capacity = instance.arrays
    head = _numbers(np.array([_TEXT_LAYOUT, len(travel), capacity, instance.load_at_start]))
    nodes = _columns(earliest, latest, service, load, pickup, delivery)
    return "\n".join([" ".join([*head, instance.objective]), *nodes, *_rows(travel), ""])


def _refusal(instance: Instance, cause: str, remedy: str = "") -> InputError:
    """Return the error for an instance that `{vrplib}` cannot express."""
    remedy = f"{remedy}, or " if remedy else ""
    advice = f"{remedy}give the program {{json}} or {{text}}"
    return InputError(f"{{vrplib}} cannot express it: {cause}; {advice}", instance.name)


def _decimal_ticks(instance: Instance) -> tuple[Ticks, int]:
    """Return the instance's ticks on a scale that is a power of ten, and that scale.

    A missing road gets a travel time that misses the deadline at its end by one tick.
    """
    ticks = ticks_of(instance)
    scale = exact_of(instance).time_scale
    missing = ticks.travel > ticks.horizon
    times = [np.where(missing, 0, ticks.travel), ticks.earliest, ticks.latest, ticks.service]
    if scale == FINE_SCALE:
        step = FINE_SCALE // MICRO
        scale = MICRO
        if any((array % step).any() for array in times):
            cause = "its clock times have seconds that no decimal of a minute holds"
            raise _refusal(instance, cause, "give the times as numbers of seconds")
        times = [array // step for array in times]
    travel, earliest, latest, service = times
    travel = np.where(missing, latest + 1, travel)
    return ticks._replace(travel=travel, earliest=earliest, latest=latest, service=service), scale


def _paired_loads(instance: Instance) -> NDArray[np.int64]:
    """Return each node's change of load, with the drops and collections of visits left out.

    They can be left out only if the capacity never binds. Otherwise the instance is refused.
    """
    ticks = ticks_of(instance)
    paired = np.where(ticks.pickup + ticks.delivery > 0, ticks.load, 0)
    binds = ticks.capacity < ticks.load.clip(min=0).sum()
    if ticks.capacity < 0 or (binds and (paired != ticks.load).any()):
        raise _refusal(instance, "it has drops or collections, under a capacity that can bind")
    return paired


def _lkh_ticks(instance: Instance) -> tuple[Ticks, int]:
    """Return the numbers for `{vrplib}` and its SCALE. Refuse any that LKH-3 cannot hold."""
    _refuse_further_rules("vrplib", instance)
    if len(instance.names) < 3:
        raise _refusal(instance, "LKH-3 needs at least two stops")
    if (closed := np.flatnonzero(ticks_of(instance).latest < 0)).size:
        cause = f"the window of {quoted(instance.names[closed[0]])} closes before the depot opens"
        raise _refusal(instance, cause, "correct the window")
    ticks, scale = _decimal_ticks(instance)
    ticks = ticks._replace(load=_paired_loads(instance))
    coarser = "use larger units or fewer decimals"
    if (longest := int(ticks.travel.max())) > _LKH_LARGEST:
        road = "a travel time"
        if ticks_of(instance).travel.flat[ticks.travel.argmax()] > ticks.horizon:
            road = "the stand-in for a missing road"
        cause = f"{road} is {longest:,} steps of {1 / scale:g}, and LKH-3 holds {_LKH_LARGEST:,}"
        raise _refusal(instance, cause, coarser)
    last = int(max(ticks.latest.max(), ticks.service.max()))
    if last >= (2**53 if scale == 1 else _LONGEST_DECIMAL * scale):
        cause = f"its times reach {last / scale:.3g}, which LKH-3 would round"
        raise _refusal(instance, cause, coarser)
    if (heaviest := max(ticks.capacity, int(ticks.load.max()))) > _LKH_LARGEST:
        step = 1 / exact_of(instance).load_scale
        cause = f"its loads reach {heaviest:,} steps of {step:g}, and LKH-3 holds {_LKH_LARGEST:,}"
        raise _refusal(instance, cause, coarser)
    return ticks, scale


def check_vrplib(instance: Instance) -> None:
    """Refuse an instance that `{vrplib}` cannot express."""
    _lkh_ticks(instance)


def _lkh_times(ticks: Ticks, scale: int) -> NDArray[np.float64]:
    """Return three rows, of earliest, latest and service times, in the user's units.

    LKH-3 scales these in doubles and cuts off the fraction, so 0.29 would become 28 hundredths.
    Where that can happen, all are raised by the factor 1 + `_NUDGE`. Deadlines are raised by 1 + 3
    * `_NUDGE`, so that an arc which just meets its deadline stays feasible.
    """
    whole = np.array([ticks.earliest, ticks.latest, ticks.service])
    times = whole / scale
    if (times * scale != whole).any():
        times *= 1 + _NUDGE * np.array([[1], [3], [1]])
    return times


def _as_vrplib(instance: Instance) -> str:
    """Return the instance as a PDPTW or TSPTW file that LKH-3 reads."""
    ticks, scale = _lkh_ticks(instance)
    ids = np.arange(1, len(ticks.load) + 1)
    earliest, latest, service = _lkh_times(ticks, scale)
    if instance.requests or service.any():
        kind = "PDPTW"
        section = "PICKUP_AND_DELIVERY_SECTION"
        partners = (np.where(nodes, nodes + 1, 0) for nodes in (ticks.pickup, ticks.delivery))
        rows = _columns(ids, ticks.load, earliest, latest, service, *partners)
    else:
        kind = "TSPTW"
        section = "TIME_WINDOW_SECTION"
        rows = _columns(ids, earliest, latest)
    header = {
        "NAME": _NAME,
        "COMMENT": "LKH-3 needs PRECISION = 1",
        "TYPE": kind,
        "DIMENSION": len(ids),
        "VEHICLES": 1,
        "CAPACITY": ticks.capacity if kind == "PDPTW" else None,
        "SCALE": scale if scale > 1 else None,
        "EDGE_WEIGHT_TYPE": "EXPLICIT",
        "EDGE_WEIGHT_FORMAT": "FULL_MATRIX",
    }
    lines = [f"{key} : {value}" for key, value in header.items() if value is not None]
    lines += ["EDGE_WEIGHT_SECTION", *_rows(ticks.travel / scale), section, *rows]
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""])


WRITERS: dict[str, tuple[str, Callable[[Instance], str]]] = {
    "json": (".json", _as_json),
    "vrplib": (".vrp", _as_vrplib),
    "text": (".txt", _as_text),
}
"""Each placeholder has the suffix of its file, and the function that returns the file's text."""
