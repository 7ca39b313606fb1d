"""Reads a table of routes, whose header says which columns hold the stops, cost and instance."""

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
    """A line that may be the header of a table of routes, split into cells."""

    line: int
    delimiter: str
    cells: list[str]


def as_header(source: Source, line: int, text: str) -> RouteTableHeader:
    """Split a line into the cells of a possible header, guessing its delimiter."""
    delimiter = next((mark for mark in ";\t,|" if mark in text), " ")
    if delimiter == "\t":  # Use the untrimmed line, as an index column's name may be empty.
        text = source.text.split("\n", line)[line - 1]
    cells = []
    with suppress(InputError, StopIteration):
        cells = next(rows(replace(source, text=text.lstrip("# ")), delimiter)).cells
    while cells and not cells[-1]:
        cells.pop()
    return RouteTableHeader(line, delimiter, cells)


def numbers_columns(cells: list[str]) -> bool:
    """Whether the cells are the default header of pandas: 0, 1, 2, ..."""
    return len(cells) > 1 and cells == [*map(str, range(len(cells)))]


def names_columns(header: RouteTableHeader, is_comment: bool) -> bool:
    """Whether the line is a header, and neither a route nor a title."""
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
    """Return a cell's cost as plain numeric text, or None if the cell states none.

    The printed digits are kept if possible, since they show how the cost was rounded.
    """
    if not cell or cell.lower() == "nan" or NO_ROUTE.fullmatch(cell):
        return None
    try:
        value = numerals.parse(cell)
    except InputError as error:
        raise InputError(error.cause, where) from None
    plain = cell.replace(",", ".")
    return plain if NUMBER.fullmatch(plain) and float(plain) == value else repr(value)


def _stop_columns(source: Source, header: RouteTableHeader, others: list[str]) -> range:
    """Return the columns that hold the stops. `others` are the titles of costs and labels."""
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
    """Return a route for each row under the header.

    A route may spill over into more cells than it has columns, provided that every column after it
    is a known one: a cost or a label.
    """
    line, delimiter, heads = header
    costs = key_among(heads, COST_KEYS)
    labels = key_among(heads, _INDEX_KEYS)
    stops = _stop_columns(source, header, costs + labels)
    before, after = heads[: stops.start], heads[stops.stop :]
    may_spill = all(head in costs + labels for head in after)
    # Empty lines replace those up to the header, so that the rows keep their line numbers.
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
