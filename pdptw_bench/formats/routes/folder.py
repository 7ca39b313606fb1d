"""Reads a folder of .tour and .sol files that are named after their instances."""

import re
from collections import defaultdict
from pathlib import Path

from pdptw_bench.formats.routes import sintef
from pdptw_bench.formats.routes.reading import SOLUTION_SUFFIXES, from_solution
from pdptw_bench.formats.routes.route import EXTENSION, Route, comparable
from pdptw_bench.formats.text.source import load
from pdptw_bench.problem.errors import InputError

_COSTS_IN_NAME = (
    re.compile(r"(.+)\.(?:\d+_)?([1-9]\d{0,17})"),  # LKH's NAME.COST or NAME.PENALTY_COST
    re.compile(r"(.+)\.([1-9]\d{0,17}\.\d+)"),
)


def _readings(stem: str, cost: str | None) -> list[tuple[int, str, str | None]]:
    """Return each (rank, instance name, cost) that a file's name may stand for.

    The lowest rank fits best. `cost` is the one that the file states. For example, rbg021.2.tour is
    for the instance rbg021.2, but it also serves rbg021, at a cost of 2, if that has no better
    file.
    """
    readings = [(0, stem, cost), (1, EXTENSION.sub("", stem), cost)]
    for rank, pattern in enumerate(_COSTS_IN_NAME, 2):
        if match := pattern.fullmatch(stem):
            name = EXTENSION.sub("", match[1])
            readings.append((1 if match[2] == cost else rank, name, cost or match[2]))
    return readings


class Folder:
    """The routes in a folder, by instance name. Route 2 of a fleet's NAME.sol is for NAME-r2."""

    def __init__(self, path: Path) -> None:
        try:
            files = sorted(file for file in path.iterdir() if not file.name.startswith("."))
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", str(path)) from None
        if not (files := [file for file in files if file.suffix.lower() in SOLUTION_SUFFIXES]):
            raise InputError("this folder holds no .tour or .sol file", str(path))
        self.count = 0
        self._named: dict[str, list[tuple[int, Route]]] = defaultdict(list)
        for file in files:
            source = load(file, quiet=True)
            if not (routes := from_solution(source)):
                raise source.error(f"expected a TSPLIB tour, or {sintef.EXPECTED}")
            self.count += len(routes)
            for route in routes:
                for rank, name, cost in _readings(comparable(file.stem), route.cost):
                    self._named[f"{name}-r{route.position or 1}"].append((rank, route))
                    self._named[name].append((rank, route._replace(cost=cost)))

    def find(self, name: str) -> list[Route]:
        """Return the routes whose files' names fit the instance `name` best."""
        found = self._named.get(comparable(name), [])
        best = min((rank for rank, _ in found), default=0)
        return list({route.place: route for rank, route in found if rank == best}.values())
