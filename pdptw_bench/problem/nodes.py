"""The depot and the stops as one checked list, in exact numbers."""

from collections.abc import Sequence
from numbers import Integral
from typing import NamedTuple

from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.parts import Depot, Request, Stop, Visit
from pdptw_bench.problem.units import limit_micros, micros


class Node(NamedTuple):
    """The depot or a stop, on the user's clock: in millionths here, in ticks in an `Instance`."""

    name: str
    location: int
    earliest: int
    latest: int | None
    service: int
    load: int = 0
    pickup: int = 0
    delivery: int = 0


def _node(name: str, part: Depot | Stop | Visit, places: int, where: str) -> Node:
    location = part.location
    if isinstance(location, bool) or not isinstance(location, Integral):
        raise InputError(f"expected a location's number, not {location!r}", f"{where}.location")
    if not 0 <= location < places:
        raise InputError(
            f"there is no location {location}; they run from 0 to {places - 1}", f"{where}.location"
        )
    try:
        opens, closes = (0, None) if part.window is None else part.window
    except (TypeError, ValueError):
        raise InputError("expected [earliest, latest]", f"{where}.window") from None
    earliest, latest = micros(opens, f"{where}.window"), limit_micros(closes, f"{where}.window")
    if latest is not None and latest < earliest:
        raise InputError(
            f"the window is reversed: it opens at {opens} and closes at {closes}", f"{where}.window"
        )
    service = 0 if isinstance(part, Depot) else micros(part.service, f"{where}.service")
    return Node(name, int(location), earliest, latest, service)


def checked_nodes(
    depot: Depot, requests: Sequence[Request], visits: Sequence[Visit], places: int
) -> list[Node]:
    """The depot, each request's pickup and delivery, then the visits."""
    nodes = [_node("depot", depot, places, "depot")]
    owners: dict[str, str] = {}

    def claim(where: str, *names: str) -> None:
        if not names[0].strip():
            raise InputError("an id cannot be empty", f"{where}.id")
        for name in names:
            if owners.setdefault(name, where) != where:
                raise InputError(
                    f"duplicate id or stop name {name!r}: {owners[name]} has it too", f"{where}.id"
                )

    for k, request in enumerate(requests):
        where, here = f"requests[{k}]", len(nodes)
        claim(where, f"{request.id}", f"{request.id}+", f"{request.id}-")
        load = micros(request.load, f"{where}.load")
        pickup = _node(f"{request.id}+", request.pickup, places, f"{where}.pickup")
        delivery = _node(f"{request.id}-", request.delivery, places, f"{where}.delivery")
        nodes.append(pickup._replace(load=load, delivery=here + 1))
        nodes.append(delivery._replace(load=-load, pickup=here))
    for k, visit in enumerate(visits):
        claim(f"visits[{k}]", f"{visit.id}")
        nodes.append(_node(f"{visit.id}", visit, places, f"visits[{k}]"))
    return nodes
