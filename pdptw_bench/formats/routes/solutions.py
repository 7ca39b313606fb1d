"""Routes in .tour and .sol files, alone or in a folder where they are named after instances."""

import re
from collections import defaultdict
from pathlib import Path

from pdptw_bench.formats.routes import sintef, tours
from pdptw_bench.formats.routes.entries import Entry
from pdptw_bench.formats.text.source import Source, load
from pdptw_bench.problem.errors import InputError

_SUFFIXES = (".tour", ".sol")
_COST = re.compile(r'^[^\w\n]*cost[ \t:=;,"]*(\d+(?:\.\d+)?)[^\w\n]*$', re.I | re.M)
_TAG = re.compile(r"\.(?:opt|txt|tsp|tsptw|pdptw|vrp|tw|dat|json)$", re.I)
_COSTS_IN_NAME = (
    re.compile(r"(.+)\.(?:\d+_)?([1-9]\d{0,17})"),  # LKH's, perhaps after its penalty
    re.compile(r"(.+)\.([1-9]\d{0,17}\.\d+)"),
)


def recognise(source: Source) -> bool:
    return _is_tour(source) or sintef.recognise(source)


def _is_tour(source: Source) -> bool:
    bare = source.path.suffix.lower() == ".tour" and not sintef.recognise(source)
    return bare or tours.recognise(source)


def _routes(source: Source) -> dict[int, Entry]:
    """By their positions in the file. A solution's cost is that of all its routes together."""
    if _is_tour(source):
        tour = tours.read(source)
        return {1: Entry(str(source.path), tour, tour.cost)}
    routes = sintef.tours(source)
    cost = _COST.search(source.text) if len(routes) == 1 else None
    return {
        route.position: Entry(
            f"{source.path}, line {route.line}",
            [int(word) for word in route.words]
            if all(map(sintef.is_node, route.words))
            else " ".join(route.words),
            cost[1] if cost else None,
            in_solution=True,
        )
        for route in routes
    }


def read(source: Source) -> list[Entry]:
    return list(_routes(source).values())


def _readings(stem: str, cost: str | None) -> list[tuple[int, str, str | None]]:
    """The instances and costs that a file's name may stand for, each after its rank.

    rbg021.2.tour is for rbg021.2, unless rbg021 has no better file and costs 2.
    """
    readings = [(0, stem, cost), (1, _TAG.sub("", stem), cost)]
    for rank, pattern in enumerate(_COSTS_IN_NAME, 2):
        if match := pattern.fullmatch(stem):
            readings.append(
                (1 if match[2] == cost else rank, _TAG.sub("", match[1]), cost or match[2])
            )
    return readings


class Folder:
    """Its routes by the names of their instances. Route 2 of a fleet's NAME.sol is NAME-r2."""

    def __init__(self, path: Path) -> None:
        try:
            files = sorted(path.iterdir())
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", str(path)) from None
        files = [f for f in files if f.suffix.lower() in _SUFFIXES and not f.name.startswith(".")]
        if not files:
            raise InputError("this folder holds no .tour or .sol file", str(path))
        self.count = 0
        self._named: dict[str, list[tuple[int, Entry]]] = defaultdict(list)
        for file in files:
            routes = _routes(load(file, warn=False))
            self.count += len(routes)
            for position, entry in routes.items():
                for rank, name, cost in _readings(file.stem, entry.cost):
                    self._named[f"{name}-r{position}"].append((rank, entry))
                    if len(routes) == 1:
                        self._named[name].append((rank, entry._replace(cost=cost)))

    def find(self, name: str) -> list[Entry]:
        """The routes whose files' names fit best."""
        found = self._named.get(name, [])
        best = min((rank for rank, _ in found), default=0)
        return list({entry.place: entry for rank, entry in found if rank == best}.values())
