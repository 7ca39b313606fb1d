"""From a suite's `[[instances]]` to the instances of a plan."""

import glob
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from pdptw_bench.formats.reading import SETTINGS, parse, solutions_of
from pdptw_bench.harness.identity import digest, instance_digest
from pdptw_bench.harness.plan import PlannedInstance
from pdptw_bench.harness.store.records import Generated, InstanceFacts, storable
from pdptw_bench.harness.suites.keys import Instances, each
from pdptw_bench.problem.errors import InputError, unknown
from pdptw_bench.problem.generator import generate
from pdptw_bench.problem.instance import Instance
from pdptw_bench.solving.trial import tolerance

_READING = ("format", "encoding", *SETTINGS)


class Found(NamedTuple):
    instance: Instance
    generated: Generated | None = None


def from_files(
    paths: list[Path], routes: str | None, reading: dict[str, Any], folder: Path = Path()
) -> Iterator[Found]:
    if routes is None:
        yield from (Found(parse(path, **reading).whole()) for path in paths)
        return
    for path, solution in zip(paths, solutions_of(paths, routes, folder), strict=True):
        yield from map(Found, parse(path, **reading).by_route(solution))


def _matches(pattern: str, folder: Path) -> list[Path]:
    path = Path(pattern).expanduser()
    if (folder / path).exists() or glob.escape(pattern) == pattern:
        return [folder / path]
    found = [
        folder / name for name in sorted(glob.glob(str(path), root_dir=folder, recursive=True))
    ]
    if files := [file for file in found if file.is_file()]:
        return files
    raise InputError(f"no file matches {pattern!r}")


def from_table(table: Instances, folder: Path) -> Iterator[Found]:
    if (table.generate is None) == (table.files is None):
        raise InputError("give either files or generate")
    if table.generate and (table.routes or table.read):
        raise InputError("routes and read go with files, not with generate")
    if grid := table.generate:
        for tasks, width, seed in product(each(grid.tasks), each(grid.width), each(grid.seed)):
            yield Found(generate(tasks, width, seed), Generated(tasks, width, seed))
    elif table.files:
        paths = [path for pattern in each(table.files) for path in _matches(pattern, folder)]
        reading: dict[str, Any] = dict(table.read)
        for key in reading:
            if key not in _READING:
                raise InputError(unknown("key", key, _READING), "read")
            if key in ("format", "encoding"):
                reading[key] = str(reading[key])
        if "matrix" in reading:
            reading["matrix"] = (folder / str(reading["matrix"])).absolute()
        yield from from_files(paths, table.routes, reading, folder)


def under(objectives: str | list[str] | None, found: Iterable[Found]) -> list[Found]:
    """Each instance under each objective; without any, under its own."""
    return [
        Found(instance.with_objective(objective), generated)
        for instance, generated in found
        for objective in (each(objectives) if objectives else [None])
    ]


def planned(found: Iterable[Found]) -> list[PlannedInstance]:
    """An instance given twice runs once. Different ones of the same name are numbered."""
    by_key: dict[str, PlannedInstance] = {}
    uses: Counter[tuple[str, str]] = Counter()
    for instance, generated in found:
        content, name, objective = (
            instance_digest(instance),
            storable(instance.name),
            instance.objective,
        )
        key = digest(content, name, objective)
        if key in by_key:
            continue
        while uses[name, objective]:
            uses[name, objective] += 1
            name = f"{name} ({uses[name, objective]})"
        uses[name, objective] = 1
        size = len(instance.requests), len(instance.visits)
        facts = InstanceFacts(name, objective, content, *size, tolerance(instance), generated)
        by_key[key] = PlannedInstance(key, facts, instance)
    return list(by_key.values())
