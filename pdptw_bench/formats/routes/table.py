"""A table of routes under a header: which columns hold the stops, the cost and the instance."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from pdptw_bench.formats.routes.route import COST_KEYS, NAME_KEYS, ROUTE_KEYS, Route, key_among
from pdptw_bench.formats.routes.words import COMMENT, NO_ROUTE, NUMBER
from pdptw_bench.formats.text.cells import Cells, fitted, rows
from pdptw_bench.formats.text.numerals import Numerals
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import OBJECTIVES

_NUMBERED = re.compile(r"(?:[^\W\d]+[ #.-]?)?\d+")
_INDEX_KEYS = (*NAME_KEYS, "instance_id", "", "unnamed:_0", "index", "idx", "id")
_BEST_KNOWN = ["instance", "cost", "cv", "permutation"]  # as the TSPTW sets publish their tours


class RouteTableHeader(NamedTuple):
    line: int
    delimiter: str
    cells: list[str]


def as_header(source: Source, line: int, text: str) -> RouteTableHeader:
    delimiter = next((mark for mark in ";\t,|" if mark in text), " ")
    if delimiter == "\t":  # an index column's empty name was trimmed off
        text = source.text.split("\n", line)[line - 1]
    cells = []
    with suppress(InputError, StopIteration):
        cells = next(rows(replace(source, text=text.lstrip("# ")), delimiter)).cells
    while cells and not cells[-1]:
        cells.pop()
    return RouteTableHeader(line, delimiter, cells)


def numbers_columns(cells: list[str]) -> bool:
    """Whether it reads as pandas' default header does: 0, 1, 2, ..."""
    return len(cells) > 1 and cells == [*map(str, range(len(cells)))]


def names_columns(header: RouteTableHeader, is_comment: bool) -> bool:
    """Whether it is a header, and neither a route nor a title."""
    if [cell.lower() for cell in header.cells] == _BEST_KNOWN:
        return True
    if is_comment and header.delimiter == " ":
        return False
    named = key_among(header.cells, ROUTE_KEYS + COST_KEYS + _INDEX_KEYS)
    others = [cell for cell in header.cells if cell not in named]
    if counted := [cell for cell in others if cell.isdigit()]:
        return bool(named) and (numbers_columns(counted) or numbers_columns(["0", *counted]))
    if len(others) != 1 and all(map(_NUMBERED.fullmatch, others)):
        return bool(header.cells)
    return any(named) and header.delimiter != " "


def _cost(numerals: Numerals, cell: str, where: str) -> str | None:
    if not cell or cell.lower() == "nan" or NO_ROUTE.fullmatch(cell):
        return None
    try:
        value = numerals.parse(cell)
    except InputError as error:
        raise InputError(error.cause, where) from None
    plain = cell.replace(",", ".")
    return plain if NUMBER.fullmatch(plain) and float(plain) == value else repr(value)


def _stop_columns(source: Source, header: RouteTableHeader, others: list[str]) -> range:
    cells = header.cells
    stops = [k for k, cell in enumerate(cells) if _NUMBERED.fullmatch(cell)]
    if len(stops) < 2 and (whole := key_among(cells, (*ROUTE_KEYS, "permutation"))):
        stops = [cells.index(whole[0])]
    stops = stops or [k for k, cell in enumerate(cells) if cell not in others]
    if not stops:
        raise source.error("no column holds the routes; head theirs with 'route'", header.line)
    if len(stops) != stops[-1] + 1 - stops[0]:
        raise source.error("the stops' columns must stand side by side", header.line)
    return range(stops[0], stops[-1] + 1)


def read(source: Source, header: RouteTableHeader) -> list[Route]:
    """The rows under a header. A route may spill over, if what follows it is known."""
    line, delimiter, heads = header
    costs, labels = key_among(heads, COST_KEYS), key_among(heads, _INDEX_KEYS)
    stops = _stop_columns(source, header, costs + labels)
    before, after = heads[: stops.start], heads[stops.stop :]
    may_spill = all(head in costs + labels for head in after)
    body = "\n" * line + "".join(source.text.split("\n", line)[line:])
    found = []
    for row in rows(replace(source, text=body), delimiter):
        cells = row.cells
        while len(cells) > len(heads) and not cells[-1]:
            cells.pop()
        if COMMENT.match(cells[0]) or cells == heads:
            continue
        if after and (len(cells) < len(heads) or not may_spill):
            cells = fitted(source, row, Cells(line, heads))
        cells += [""] * (len(heads) - len(cells))
        end = len(cells) - len(after)
        named = dict(zip(before + after, cells[: stops.start] + cells[end:], strict=True))
        cost = next((key for key in costs if key in named and named[key] not in OBJECTIVES), None)
        text = "\t".join(filter(None, cells[stops.start : end])).replace("\n", " ")
        label = named.get(labels[0], "") if labels else None
        objective = next((cell for cell in named.values() if cell in OBJECTIVES), None)
        route = Route(
            source.place(row.line), "text", text=text, instance=label, objective=objective
        )
        found.append((route, named[cost] if cost else "", cost))
    numerals = Numerals.of(" ".join(cell for _, cell, _ in found[:1000]), delimiter == ";")
    return [
        route._replace(cost=_cost(numerals, cell, f"{route.place}, column {quoted(column)}"))
        for route, cell, column in found
    ]
