"""Give the benchmarks the standard sets, with their shipped references."""

from collections.abc import Iterator
from typing import NamedTuple

import pdptw_bench as pb
from pdptw_bench.sets.catalogue import SETS
from pdptw_bench.sets.shipped import Known
from pdptw_bench.sets.tables import read_table

CLASSIC = [
    name for name, each in SETS.items() if each.about.startswith("TSPTW:") and name != "rifki"
]


class BenchmarkCase(NamedTuple):
    """An instance of a standard set, with its shipped reference."""

    instance: pb.Instance
    known: Known

    @property
    def target(self) -> float:
        """The best known cost, with room for floating point."""
        return (self.known.cost or 0) + 1e-7


def cases(*sets: str, objective: str = "travel") -> Iterator[BenchmarkCase]:
    """Yield those instances of the sets that have a shipped reference, under an objective."""
    for name in sets:
        instances = pb.load(name)
        for entry in read_table(name):
            if entry.objective == objective:
                instance = instances[entry.position].with_objective(objective)
                known = pb.reference(instance)
                assert known, f"{instance.name} has no reference"
                yield BenchmarkCase(instance, known)
