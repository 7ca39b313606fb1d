"""The numbered nodes of a published file, from which single-vehicle instances are cut."""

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
    """A node's row. Its partners have the file's own ids, and 0 for none."""

    line: int
    earliest: float = 0
    latest: float | None = None
    service: float = 0
    demand: float = 0
    pickup: int = 0
    delivery: int = 0


def expect_id(lines: Lines, line: Line, node: float, expected: int) -> None:
    if node != expected:
        cause = "duplicate id" if 0 <= node < expected else f"expected node {expected}, not"
        raise lines.source.error(f"{cause} {node}", line.number)


def node_row(lines: Lines, line: Line, expected_id: int) -> tuple[tuple[float, float], Site]:
    """A row in Li and Lim's layout: its coordinates, and the rest."""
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
    """Nodes count from 0, as in solutions; the file's own ids count from `first_id`."""

    source: Source
    sites: list[Site]
    points: NDArray[np.float64] | None = None
    times: NDArray[np.float64] | None = None
    capacity: float | None = None
    fleet: str | None = None  # what the file is, if it is not for one vehicle
    assumption: str | None = None  # to warn of, where the file is taken for one vehicle's
    rounding: str = "none"
    first_id: int = 0
    depot: int = 0
    end: int | None = None  # a node that is no stop, but the route's end
    returns: bool = True  # the end stands for the depot; if not, it is the last node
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
        site, own = self.sites[node], node + self.first_id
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
        return [node for node in range(len(self.sites)) if node not in (self.depot, self.end)]

    def partner(self, node: int) -> int | None:
        partner_id = self.sites[node].pickup or self.sites[node].delivery
        return partner_id - self.first_id if partner_id else None

    def _part_id(self, node: int) -> str:
        """The id of the request that begins here, or of the visit."""
        return self.labels[node][1:] if self.labels else str(node + self.first_id)

    def stop_name(self, node: int) -> str:
        site = self.sites[node]
        if site.pickup:
            return f"{self._part_id(site.pickup - self.first_id)}-"
        return f"{self._part_id(node)}{'+' if site.delivery else ''}"

    def whole(self) -> Instance:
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
        """These stops, which hold both ends of each request, listed by id whatever their order."""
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
            site, stop, own = sites[node], at[node], self._part_id(node)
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
        part = bool(self.fleet) or len(positions) < len(self.sites)
        return Origin(positions, self.first_id, part, self.end, not part, labels=self.labels)
