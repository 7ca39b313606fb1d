"""The sets that are read from published files."""

import tarfile
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

from pdptw_bench.formats.instances import tsptw
from pdptw_bench.formats.reading import parse
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.lazy import Lazy
from pdptw_bench.sets.downloads import File, fetch, files_of


def _sources(name: str) -> list[tuple[File, ...]]:
    """List a set's files of instances, each in a tuple.

    A fleet's file is followed in its tuple by the solution that cuts it into routes.
    """
    files = {file.name: file for file in files_of(name)}
    sources: list[tuple[File, ...]] = []
    for file in files.values():
        if file.instances:
            solution = files.get(file.name.rpartition(".")[0] + ".sol")
            sources.append((file, solution) if solution else (file,))
    return sources


def instances(name: str) -> Lazy[Instance]:
    """Return the instances of a published set. A file is downloaded when it is first needed."""
    # For each instance: its files, and its position among the instances that they hold.
    places = [(source, k) for source in _sources(name) for k in range(source[0].instances)]

    @lru_cache(maxsize=1)
    def read(source: tuple[File, ...]) -> Sequence[Instance]:
        """Fetch a file and any solution that goes with it, and return its instances."""
        path, *solution = fetch(source)
        return parse(path).by_route(*solution) if solution else parse(path).instances()

    def expect(indices: range) -> None:
        """Download all the files at once, so that a missing one shows before any work is done."""
        fetch([*dict.fromkeys(file for index in indices for file in places[index][0])])

    def make(index: int) -> Instance:
        """Return the set's instance at this index, from the file that holds it."""
        source, position = places[index]
        return read(source)[position]

    return Lazy(len(places), make, expect)


def archived(name: str, objective: str) -> Lazy[Instance]:
    """Return the instances of a set that is one archive of files in the classic TSPTW layout.

    They come in the order of their names. The archive is read in memory, and nothing of it is
    unpacked to the disk.
    """
    (file,) = files_of(name)

    @cache
    def sources() -> list[Source]:
        """Fetch the archive, and return its files in the order of their names."""
        with tarfile.open(fetch([file])[0]) as archive:
            members = ((one.name, archive.extractfile(one)) for one in archive)
            found = [Source(Path(path), text.read().decode()) for path, text in members if text]
        return sorted(found, key=lambda source: source.name)

    def make(index: int) -> Instance:
        """Read the archive's file at this index as an instance with the set's objective."""
        return tsptw.read(sources()[index]).whole().with_objective(objective)

    return Lazy(file.instances, make, lambda _: sources())
