"""Check the depot and the stops, and list them as nodes with exact numbers."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any, NamedTuple

from pdptw_bench.problem.errors import SEVERAL_WINDOWS, InputError, quoted
from pdptw_bench.problem.parts import Depot, Request, Stop, Visit
from pdptw_bench.problem.units import limit_micros, micros


class Node(NamedTuple):
    """The depot or a stop, with its times on the user's clock.

    Times and loads are in millionths when `checked_nodes` returns it, and in ticks in an
    `Instance`.
    """

    name: str
    location: int
    earliest: int
    latest: int | None
    service: int
    load: int = 0  # what the stop adds to the load on board
    pickup: int = 0  # a delivery's pickup; 0 at any other node
    delivery: int = 0  # a pickup's delivery; 0 at any other node
    drop: int = 0  # what is on board for this visit from the start
    predecessors: tuple[int, ...] = ()  # the nodes that `before` puts ahead of it, rising


def checked_location(location: Any, places: int, where: str) -> int:
    """Return a location as an int, or refuse it unless it is from 0 to `places` - 1."""
    if type(location) is int and 0 <= location < places:
        return location
    whole = isinstance(location, float) and location.is_integer()
    if isinstance(location, bool) or not (whole or isinstance(location, Integral)):
        raise InputError(f"expected a location's number, not {quoted(location)}", where)
    if not 0 <= (number := int(location)) < places:
        cause = f"there is no location {quoted(number)}; they run from 0 to {places - 1}"
        raise InputError(cause, where)
    return number


def _node(name: str, part: Any, kind: type, places: int, where: str) -> Node:
    """Check a `Depot`, a `Stop` or a `Visit`, and return its node, without a load or a partner."""
    if not issubclass(type(part), kind):
        raise InputError(f"expected a {kind.__name__}, not {quoted(part)}", where)
    location = checked_location(part.location, places, f"{where}.location")
    window = (0, None) if part.window is None else part.window
    if isinstance(window, tuple) and len(window) > 1 and isinstance(window[0], list | tuple):
        raise InputError(f"{SEVERAL_WINDOWS} are not supported", f"{where}.window")
    if not isinstance(window, tuple) or len(window) != 2:
        raise InputError(f"expected [earliest, latest], not {quoted(window)}", f"{where}.window")
    opens, closes = window
    at_window = f"{where}.window"
    earliest, latest = micros(opens, at_window), limit_micros(closes, at_window)
    if latest is not None and latest < earliest:
        cause = f"the window is reversed: it opens at {opens} and closes at {closes}"
        raise InputError(cause, at_window)
    service = 0 if kind is Depot else micros(part.service, f"{where}.service")
    return Node(name, location, earliest, latest, service)


def checked_nodes(
    depot: Depot, requests: Sequence[Request], visits: Sequence[Visit], places: int
) -> list[Node]:
    """Check the parts, and return their nodes: the depot, each request's two, then the visits."""
    nodes = [_node("depot", depot, Depot, places, "depot")]
    owners: dict[str, str] = {}

    def claim(where: str, *names: str) -> None:
        """Reserve an id and its stop names for one part, and refuse any that is taken."""
        if not names[0].strip():
            raise InputError("an id cannot be empty", f"{where}.id")
        for name in names:
            if owners.setdefault(name, where) != where:
                raise InputError(
                    f"duplicate id or stop name {quoted(name)}: {owners[name]} has it too",
                    f"{where}.id",
                )

    for k, request in enumerate(requests):
        where = f"requests[{k}]"
        here = len(nodes)
        claim(where, f"{request.id}", f"{request.id}+", f"{request.id}-")
        load = micros(request.load, f"{where}.load")
        pickup = _node(f"{request.id}+", request.pickup, Stop, places, f"{where}.pickup")
        delivery = _node(f"{request.id}-", request.delivery, Stop, places, f"{where}.delivery")
        nodes.append(pickup._replace(load=load, delivery=here + 1))
        nodes.append(delivery._replace(load=-load, pickup=here))
    for k, visit in enumerate(visits):
        where = f"visits[{k}]"
        name = f"{visit.id}"
        claim(where, name)
        node = _node(name, visit, Visit, places, where)
        # The usual case, in which both loads are the int 0, needs no check.
        if not (type(visit.drop) is type(visit.collect) is int) or visit.drop or visit.collect:
            drop = micros(visit.drop, f"{where}.drop")
            node = node._replace(load=micros(visit.collect, f"{where}.collect") - drop, drop=drop)
        nodes.append(node)
    return nodes
