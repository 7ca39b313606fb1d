"""A sheet's rows as requests, drops and collections, and the order among their stops."""

import re
from dataclasses import replace
from typing import NamedTuple

from pdptw_bench.formats.sheets.places import Places
from pdptw_bench.formats.sheets.sheet_layout import Cell, Sheet
from pdptw_bench.formats.sheets.titles import COMES_AFTER, TIME_PARTS, prefixes_of
from pdptw_bench.formats.sheets.values import Values
from pdptw_bench.formats.text.cells import folded
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError, quoted, unknown
from pdptw_bench.problem.parts import Request, Stop, Visit

_ZERO = re.compile(r"[0:.,]+")
_NO_STOP = ("", "-", "\u2013", "none", "n/a", "depot")


class SheetJobs(NamedTuple):
    """By line. A request of two rows stands at its pickup's."""

    requests: dict[int, Request]
    visits: dict[int, Visit]
    stops: dict[int, list[str]]  # the names of each row's, in their order


def prefixes(source: Source, sheet: Sheet, places: Places) -> tuple[str, str]:
    """How the columns of the pickup and of the delivery begin. Plain stops are deliveries."""
    found = prefixes_of(sheet.columns) or [""]
    if "" in found and len(found) > 1:
        plain = next(column for column in sheet.columns if prefixes_of([column]) == [""])
        cause = f"the column {plain} may be the pickup's or the delivery's"
        raise source.error(f"{cause}; call it pickup_{plain} or delivery_{plain}")
    for prefix in found:
        for part in ["place"] if places.by_name else places.axes:
            if prefix + part not in sheet.columns:
                hint = "; for places by name, give their travel times with --matrix"
                raise source.error(f"the column {prefix}{part} is missing{hint * (part == 'x')}")
    return "pickup_", "" if "" in found else "delivery_"


def _stop(
    row: dict[str, Cell], prefix: str, where: str, values: Values, places: Places
) -> Stop | None:
    name, x, y = (row.get(prefix + part) for part in ("place", *places.axes))
    earliest, latest, service = times = [row.get(prefix + part) for part in TIME_PARTS]
    if name or x or y:
        place = places.number(name, x, y, f"{where}, {prefix[:-1]}" if prefix else where)
        return Stop(place, values.window(earliest, latest), values.duration(service))
    for part, cell in zip(TIME_PARTS, times, strict=True):
        if prefix and cell and not _ZERO.fullmatch(cell.text):
            cause = f"it has a {prefix}{part}, but no {prefix[:-1]} place"
            raise InputError(f"the request is unpaired: {cause}", where)
    return None


def _join(source: Source, sheet: Sheet, jobs: SheetJobs, first: int, second: int) -> None:
    """Make one request of two typed rows. Either may leave the load to the other.

    Two rows at one door and in one window are a single visit, which drops and collects.
    """
    pickup, delivery, label = jobs.visits.pop(first), jobs.visits.pop(second), sheet.orders[first]
    is_one_call = (pickup.location, pickup.window) == (delivery.location, delivery.window)
    if is_one_call and (pickup.collect or delivery.drop):
        service = round(pickup.service + delivery.service, 6)
        jobs.visits[first] = replace(pickup, id=label, drop=delivery.drop, service=service)
        jobs.stops[first] = jobs.stops[second] = [label]
        cause = f"{quoted(label)} has a delivery and a pickup at the same place, read as a drop"
        source.warn(
            f"{cause} and a collection; if one is carried to the other, mend its place", second
        )
        return
    if pickup.collect and delivery.drop and pickup.collect != delivery.drop:
        cause = f"{quoted(label)} unloads {delivery.drop}, but its pickup loads {pickup.collect}"
        raise source.error(cause, second, "load")
    ends = (Stop(visit.location, visit.window, visit.service) for visit in (pickup, delivery))
    jobs.requests[first] = Request(next(ends), next(ends), pickup.collect or delivery.drop, label)
    jobs.stops[first], jobs.stops[second] = [f"{label}+"], [f"{label}-"]


def jobs_of(
    source: Source, sheet: Sheet, prefixes: tuple[str, str], values: Values, places: Places
) -> SheetJobs:
    """A row without a pickup is a drop, and one without a delivery a collection."""
    jobs = SheetJobs({}, {}, {})
    for number, (line, row) in enumerate(sheet.rows.items(), 1):
        kind, where, load = sheet.kinds.get(line), source.place(line), 0.0
        if cell := row.get("load"):
            load = abs(values.number(cell)) if kind == "delivery" else values.amount(cell)
        label = row["id"].text if "id" in row else sheet.orders.get(line) or str(number)
        pickup, delivery = (_stop(row, prefix, where, values, places) for prefix in prefixes)
        if kind == "pickup":
            pickup, delivery = delivery, None
        if pickup and delivery:
            jobs.requests[line] = Request(pickup, delivery, load or 0, label)
            jobs.stops[line] = [f"{label}+", f"{label}-"]
        elif stop := pickup or delivery:
            visit = Visit(stop.location, stop.window, stop.service, label)
            load = load or 0
            jobs.visits[line] = (
                replace(visit, collect=load) if pickup else replace(visit, drop=load)
            )
            jobs.stops[line] = [label]
        else:
            raise InputError("the row has no place; a remark may begin with #", where)
    for first, second in sorted(sheet.links.items()):
        _join(source, sheet, jobs, first, second)
    return jobs


def _stops_by_id(sheet: Sheet, jobs: SheetJobs) -> dict[str, str]:
    """The stop that each id means."""
    stops = {row["id"].text: jobs.stops[k][-1] for k, row in sheet.rows.items() if "id" in row}
    stops |= {f"{request.id}": f"{request.id}-" for request in jobs.requests.values()}
    return stops | {name: name for names in jobs.stops.values() for name in names}


def before_of(sheet: Sheet, jobs: SheetJobs) -> list[tuple[str, str]]:
    """The column `comes after`. It constrains a row's first stop."""
    stops, pairs = _stops_by_id(sheet, jobs), []
    in_any_case = {folded(text): stop for text, stop in stops.items()}

    def found(text: str) -> str | None:
        return stops.get(text.strip()) or in_any_case.get(folded(text))

    for line, row in sheet.rows.items():
        if cell := row.get(COMES_AFTER):
            for part in [cell.text] if found(cell.text) else re.split(r"[,;|\n]", cell.text):
                words = [part] if found(part) else part.split()
                if not found(part) and folded(part) in _NO_STOP:
                    continue
                earlier = [*filter(None, map(found, words))]
                if len(earlier) < len(words):
                    raise InputError(unknown("id", part.strip(), stops), cell.where)
                if jobs.stops[line][0] in earlier:
                    raise InputError(f"{quoted(part.strip())} cannot come after itself", cell.where)
                pairs += [(stop, jobs.stops[line][0]) for stop in earlier]
    return pairs
