"""Read a sheet's rows as requests, drops and collections, with their precedences."""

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
    """A sheet's requests and visits, by line. A request of two rows has its pickup's line."""

    requests: dict[int, Request]
    visits: dict[int, Visit]
    stops: dict[int, list[str]]  # the names of each row's stops, in their order


def prefixes(source: Source, sheet: Sheet, places: Places) -> tuple[str, str]:
    """Return the prefixes of the pickup's columns and of the delivery's, and check the columns.

    In a plain list of stops, each stop is read as a delivery whose prefix is empty.
    """
    found = prefixes_of(sheet.columns) or [""]
    if "" in found and len(found) > 1:
        plain = next(column for column in sheet.columns if prefixes_of([column]) == [""])
        cause = f"the column {plain} may be the pickup's or the delivery's"
        raise source.error(f"{cause}; call it pickup_{plain} or delivery_{plain}")
    for prefix in found:
        for part in ["place"] if places.by_name else places.axes:
            if prefix + part not in sheet.columns:
                cause = f"the column {prefix}{part} is missing"
                if part == "x":
                    cause += "; for places by name, give their travel times with --matrix"
                raise source.error(cause)
    return "pickup_", "" if "" in found else "delivery_"


def _stop(
    row: dict[str, Cell], prefix: str, where: str, values: Values, places: Places
) -> Stop | None:
    """Read the stop in a row's columns with this prefix. Return None if they give no place."""
    name, x, y = (row.get(prefix + part) for part in ("place", *places.axes))
    times = [row.get(prefix + part) for part in TIME_PARTS]
    earliest, latest, service = times
    if name or x or y:
        place = places.number(name, x, y, f"{where}, {prefix[:-1]}" if prefix else where)
        return Stop(place, values.window(earliest, latest), values.duration(service))
    for part, cell in zip(TIME_PARTS, times, strict=True):
        if prefix and cell and not _ZERO.fullmatch(cell.text):
            cause = f"it has a {prefix}{part}, but no {prefix[:-1]} place"
            raise InputError(f"the request is unpaired: {cause}", where)
    return None


def _join(source: Source, sheet: Sheet, jobs: SheetJobs, first: int, second: int) -> None:
    """Replace the visits on the lines `first` and `second` by one request from one to the other.

    Either row may leave the load to the other. Two rows with the same place and window, and with a
    load, become a single visit instead, which drops and collects.
    """
    pickup, delivery = jobs.visits.pop(first), jobs.visits.pop(second)
    label = sheet.orders[first]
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
    jobs.requests[first] = Request(
        Stop(pickup.location, pickup.window, pickup.service),
        Stop(delivery.location, delivery.window, delivery.service),
        pickup.collect or delivery.drop,
        label,
    )
    jobs.stops[first], jobs.stops[second] = [f"{label}+"], [f"{label}-"]


def jobs_of(
    source: Source, sheet: Sheet, prefixes: tuple[str, str], values: Values, places: Places
) -> SheetJobs:
    """Read each row as a request or a visit, and join the rows that an order pairs.

    A row without a pickup is a drop, and one without a delivery is a collection.
    """
    jobs = SheetJobs({}, {}, {})
    for number, (line, row) in enumerate(sheet.rows.items(), 1):
        kind = sheet.kinds.get(line)
        where = source.place(line)
        load = 0.0
        if cell := row.get("load"):
            load = abs(values.number(cell)) if kind == "delivery" else values.amount(cell)
        label = row["id"].text if "id" in row else sheet.orders.get(line) or str(number)
        pickup, delivery = (_stop(row, prefix, where, values, places) for prefix in prefixes)
        if kind == "pickup":  # the row's plain columns were read as a delivery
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
    """Map each id and each stop name to the stop that it means. A request means its delivery."""
    stops = {row["id"].text: jobs.stops[k][-1] for k, row in sheet.rows.items() if "id" in row}
    stops |= {f"{request.id}": f"{request.id}-" for request in jobs.requests.values()}
    return stops | {name: name for names in jobs.stops.values() for name in names}


def before_of(sheet: Sheet, jobs: SheetJobs) -> list[tuple[str, str]]:
    """Read the column `comes after` as pairs of an earlier stop and the first stop of the row."""
    stops = _stops_by_id(sheet, jobs)
    pairs = []
    in_any_case = {folded(text): stop for text, stop in stops.items()}

    def found(text: str) -> str | None:
        """Return the stop with this id, matched exactly or else in any case, or None."""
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
