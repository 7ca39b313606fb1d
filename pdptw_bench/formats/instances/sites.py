"""Holds the numbered nodes of a published file, and builds single-vehicle instances from them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.text.lines import Line, Lines
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.doubts.doubt import Provenance
from pdptw_bench.problem.doubts.raising import raise_doubts
from pdptw_bench.problem.instance import Instance, with_origin
from pdptw_bench.problem.numbering import Origin
from pdptw_bench.problem.parts import Depot, Request, Stop, Visit
from pdptw_bench.problem.units import limit_micros, micros


class Site(NamedTuple):
    """A node's row in a published file.

    `pickup` and `delivery` give the node's partner by the file's own id, or are 0 for none. So a
    pickup has `delivery` set, and a delivery has `pickup` set.
    """

    line: int
    earliest: float = 0
    latest: float | None = None
    service: float = 0
    demand: float = 0
    pickup: int = 0
    delivery: int = 0


def expect_id(lines: Lines, line: Line, node: float, expected: int) -> None:
    """Raise an error unless the row's id, `node`, is the expected one."""
    if node != expected:
        cause = "duplicate id" if 0 <= node < expected else f"expected node {expected}, not"
        raise lines.source.error(f"{cause} {node}", line.number)


def node_row(lines: Lines, line: Line, expected_id: int) -> tuple[tuple[float, float], Site]:
    """Parse a row in Li and Lim's layout, and return its coordinates and its site."""
    columns = "id x y demand earliest latest service pickup delivery"
    node, x, y, demand, earliest, latest, service, pickup, delivery = lines.row(line, columns)
    expect_id(lines, line, node, expected_id)
    partners = (
        lines.whole(pickup, line.number, "pickup"),
        lines.whole(delivery, line.number, "delivery"),
    )
    return (x, y), Site(line.number, earliest, latest, service, demand, *partners)


@dataclass(frozen=True)
class SiteMap:
    """All the nodes of a published file, which may be for one vehicle or for a fleet.

    Nodes count from 0, as in solutions, while the file's own ids count from `first_id`. The windows
    and the pairs are checked on construction.
    """

    source: Source
    sites: list[Site]
    points: NDArray[np.float64] | None = None
    times: NDArray[np.float64] | None = None
    capacity: float | None = None
    fleet: str | None = None  # describes the file for messages, if it is not for one vehicle
    assumption: str | None = None  # a warning to give if the whole file is read as one vehicle's
    rounding: str = "none"
    first_id: int = 0
    depot: int = 0
    end: int | None = None  # a node that is no stop, but the route's end
    returns: bool = True  # whether the route ends at the depot or its copy, not at the last node
    before: Sequence[Sequence[int]] = ()  # pairs of an earlier and a later node
    labels: Sequence[str] = ()  # each node's name, `+k` or `-k`, in a file that has no ids

    def __post_init__(self) -> None:
        for node, site in enumerate(self.sites):
            with self.source.naming({"": f"line {site.line}"}):
                opens, closes = micros(site.earliest, ""), limit_micros(site.latest, "")
                micros(site.service, "")
            if closes is not None and closes < opens:
                cause = f"it opens at {site.earliest} and closes at {site.latest}"
                raise self.source.error(f"the window is reversed: {cause}", site.line)
            if fault := self._pairing_fault(node):
                raise self.source.error(fault, site.line)

    def _pairing_fault(self, node: int) -> str | None:
        """Describe what is wrong with the node's partner or load, or return None."""
        site = self.sites[node]
        own = node + self.first_id
        if node == self.depot:
            busy = site.demand or site.service or site.pickup or site.delivery
            return "the depot cannot have a demand, a service time or a partner" if busy else None
        if site.pickup and site.delivery:
            return f"node {own} names both a pickup and a delivery"
        if not (partner_id := site.pickup or site.delivery):
            unpaired = f"node {own} is unpaired: it has a demand of {site.demand} but no partner"
            return unpaired if site.demand else None
        role, other = ("pickup", "delivery") if site.delivery else ("delivery", "pickup")
        unpaired = f"{role} {own} is unpaired: its {other} {partner_id}"
        if partner_id - self.first_id >= len(self.sites):
            return f"{unpaired} is not in the file; is it truncated?"
        partner = self.sites[partner_id - self.first_id]
        if getattr(partner, role) != own:
            return f"{unpaired} (line {partner.line}) does not name it"
        if site.delivery and site.demand < 0:
            return f"pickup {own} has the negative load {site.demand}"
        if site.delivery and site.demand != -partner.demand:
            unloads = f"delivery {partner_id} unloads {-partner.demand}"
            return f"pickup {own} loads {site.demand}, but {unloads}"
        return None

    @property
    def stops(self) -> list[int]:
        """The nodes other than the depot and the route's end."""
        return [node for node in range(len(self.sites)) if node not in (self.depot, self.end)]

    def partner(self, node: int) -> int | None:
        """Return the node at the other end of this node's request, or None if it has none."""
        partner_id = self.sites[node].pickup or self.sites[node].delivery
        return partner_id - self.first_id if partner_id else None

    def _part_id(self, node: int) -> str:
        """Return the id of the request whose pickup is this node, or of the visit at this node."""
        return self.labels[node][1:] if self.labels else str(node + self.first_id)

    def stop_name(self, node: int) -> str:
        """Return the name that the node has in an instance, such as `7+`, `7-` or `7`."""
        site = self.sites[node]
        if site.pickup:
            return f"{self._part_id(site.pickup - self.first_id)}-"
        return f"{self._part_id(node)}{'+' if site.delivery else ''}"

    def whole(self) -> Instance:
        """Return one instance with all the stops, and warn if it is implausible. Refuse a fleet."""
        if self.fleet:
            raise self.source.error(
                f"this is {self.fleet}, and one vehicle is solved here; give a solution with "
                "--routes SOL (in Python, read_routes), and each of its routes becomes an instance"
            )
        if self.assumption:
            self.source.warn(self.assumption)
        instance = self.instance(self.stops, self.source.name)
        raise_doubts(instance, Provenance(self.source.place(), unit_is_stated=True))
        return instance

    def instance(self, stops: Iterable[int], name: str) -> Instance:
        """Build an instance of these stops, which must include both ends of each request.

        The instance lists them by id, whatever their order in `stops`.
        """
        nodes = [self.depot, *sorted(stops)]
        sites = {node: self.sites[node] for node in nodes}
        # A separate end keeps its place, so that locations stay the file's positions when saved.
        kept = nodes if self.end is None else sorted([*nodes, self.end])
        at = {
            node: Stop(place, (sites[node].earliest, sites[node].latest), sites[node].service)
            for place, node in enumerate(kept)
            if node in sites
        }
        requests: list[Request] = []
        visits = []
        places = {
            f"locations[{at[node].location}]": f"node {node + self.first_id}" for node in nodes
        }
        for node in nodes[1:]:
            site = sites[node]
            stop = at[node]
            own = self._part_id(node)
            if site.delivery:
                places[f"requests[{len(requests)}]"] = f"line {site.line}"
                requests.append(Request(stop, at[site.delivery - self.first_id], site.demand, own))
            elif not site.pickup:
                visits.append(Visit(stop.location, stop.window, stop.service, own))
        names = {node: self.stop_name(node) for node in nodes[1:]} if self.before else {}
        before = [(names[a], names[b]) for a, b in self.before if a in names and b in names]
        with self.source.naming(places):
            instance = Instance(
                name=name,
                depot=Depot(at[self.depot].location, at[self.depot].window),
                requests=requests,
                visits=visits,
                locations=None if self.points is None else self.points[kept],
                travel_times=None if self.times is None else self.times[np.ix_(kept, kept)],
                rounding=self.rounding,
                capacity=self.capacity,
                return_to_depot=self.returns,
                end_location=None if self.returns else len(kept) - 1,
                before=before,
                objective="travel",
            )
        return with_origin(instance, self.origin(kept))

    def origin(self, positions: Sequence[int]) -> Origin:
        """Return the `Origin` of an instance whose locations are at these positions in the file."""
        part = bool(self.fleet) or len(positions) < len(self.sites)
        return Origin(positions, self.first_id, part, self.end, not part, labels=self.labels)
