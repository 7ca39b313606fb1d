"""The sets that are read from published files."""

from collections.abc import Sequence
from functools import lru_cache

from pdptw_bench.formats.reading import parse
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.lazy import Lazy
from pdptw_bench.sets.downloads import File, fetch, files_of


def _sources(name: str) -> list[tuple[File, ...]]:
    """Each file of instances, with the solution that cuts it into routes if it is a fleet's."""
    files = {file.name: file for file in files_of(name)}
    return [
        (file, *filter(None, [files.get(file.name.rpartition(".")[0] + ".sol")]))
        for file in files.values()
        if file.instances
    ]


def instances(name: str) -> Lazy[Instance]:
    places = [(source, k) for source in _sources(name) for k in range(source[0].instances)]

    @lru_cache(maxsize=1)
    def read(source: tuple[File, ...]) -> Sequence[Instance]:
        path, *solution = fetch(source)
        return parse(path).by_route(*solution) if solution else parse(path).instances()

    def expect(indices: range) -> None:
        """One download for all, so that a missing file shows before any work is done."""
        fetch([*dict.fromkeys(file for index in indices for file in places[index][0])])

    return Lazy(len(places), lambda index: read(places[index][0])[places[index][1]], expect)
