"""The public instances and their reference values, from the folder in PDPTW_BENCH_DATA."""

import csv
import os
import re
import sys
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import pdptw_bench as pb

TOLERANCE = 0.011
"""The published values have two decimals."""


def folder() -> Path:
    return Path(os.environ.get("PDPTW_BENCH_DATA") or sys.exit("set PDPTW_BENCH_DATA"))


@lru_cache(maxsize=1)
def _routes(file: Path) -> list[pb.Instance]:
    return pb.read_routes(file, file.with_suffix(".sol"))


class Row(NamedTuple):
    """A row of references.tsv."""

    file: str
    route: int  # of a fleet solution, from 1; 0 for a whole file
    objective: str
    value: float
    optimal: bool

    def __str__(self) -> str:
        return f"{self.file}{f'#{self.route}' if self.route else ''} {self.objective}"

    def instance(self) -> pb.Instance:
        file = folder() / self.file
        instance = _routes(file)[self.route - 1] if self.route else pb.read(file)
        return instance.with_objective(self.objective)


def rows(pattern: str = "") -> Iterator[Row]:
    """The rows whose "file#route objective" matches a regular expression."""
    with (folder() / "references.tsv").open(newline="") as table:
        for line in csv.DictReader(table, delimiter="\t"):
            route, value = int(line["route"] or 0), float(line["value"])
            row = Row(line["file"], route, line["objective"], value, line["kind"] == "optimal")
            if re.search(pattern, str(row)):
                yield row
