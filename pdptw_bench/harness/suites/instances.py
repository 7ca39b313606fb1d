"""Find the instances that a suite's `[[instances]]` or a command's targets stand for."""

import glob
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

from pdptw_bench.formats.reading import SETTINGS, parse, solutions_of
from pdptw_bench.harness.store.records import Generated
from pdptw_bench.harness.suites.keys import Grid, Instances, each
from pdptw_bench.problem.errors import InputError, unknown
from pdptw_bench.problem.generator import DEFAULT_WIDTH, generate
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.lazy import Lazy
from pdptw_bench.sets.loading import from_catalogue, is_set

Target = str | Path | Instance | Lazy[Instance]

_READING = ("format", "encoding", *SETTINGS)


class Found(NamedTuple):
    """An instance that may not be built yet."""

    source: Sequence[Instance]
    position: int = 0
    generated: Generated | None = None
    set: str | None = None
    objective: str | None = None
    most_trials: int | None = None

    def build(self) -> Instance:
        """Return the instance, under the chosen objective if there is one."""
        return self.source[self.position].with_objective(self.objective)


def all_of(source: Sequence[Instance], set_name: str | None = None) -> list[Found]:
    """Return a `Found` for each instance of a sequence, without building any."""
    return [Found(source, position, set=set_name) for position in range(len(source))]


def from_set(name: str) -> list[Found]:
    """Return the instances of a standard set."""
    set_name, instances = from_catalogue(name)
    return all_of(instances, set_name)


def from_files(
    paths: list[Path], routes: str | None, reading: dict[str, Any], folder: Path = Path()
) -> list[list[Found]]:
    """Return a list of instances for each file.

    With `routes`, each route of the file's fleet solution becomes an instance.
    """
    if routes is None:
        return [all_of(parse(path, **reading).instances()) for path in paths]
    solutions = zip(paths, solutions_of(paths, routes, folder), strict=True)
    return [all_of(parse(path, **reading).by_route(solution)) for path, solution in solutions]


def refuse_without_files(paths: list[Path], routes: object, reading: dict[str, Any]) -> None:
    """Refuse `routes` and the options for reading, if there is no instance file to use them on."""
    for key, value in ({"routes": routes} | reading).items():
        if value is not None and not paths:
            raise InputError("this goes with instance files, and there is none", key)


def from_targets(
    targets: Sequence[Target], routes: str | None, reading: dict[str, Any]
) -> list[Found]:
    """Return the instances of these sets, files and `Instance` objects, in the order given."""
    for target in targets:
        if not isinstance(target, str | Path | Instance | Lazy):
            raise InputError(f"expected a suite, a set, a file or an Instance, not {target!r:.60}")
    paths = [Path(one) for one in targets if isinstance(one, str | Path) and not is_set(one)]
    refuse_without_files(paths, routes, reading)
    files = iter(from_files(paths, routes, reading))
    found: list[Found] = []
    for target in targets:
        if isinstance(target, str | Path):
            found += from_set(str(target)) if is_set(target) else next(files)
        else:
            found += all_of([target] if isinstance(target, Instance) else target)
    return found


def _matches(pattern: str, folder: Path) -> list[Path]:
    """List the files that a path or a glob names, from a folder. Refuses a glob without a match."""
    path = Path(pattern).expanduser()
    if (folder / path).exists() or glob.escape(pattern) == pattern:
        return [folder / path]
    found = [
        folder / name for name in sorted(glob.glob(str(path), root_dir=folder, recursive=True))
    ]
    if files := [file for file in found if file.is_file()]:
        return files
    raise InputError(f"no file matches {pattern!r}")


def _from_grid(grid: Grid) -> Iterator[Found]:
    """Generate every combination of a suite's sizes, widths or kinds, seeds and capacities."""
    given = [DEFAULT_WIDTH] if grid.width is None else each(grid.width)
    widths: list[Any] = [None if width == "none" else width for width in given]
    kinds = [None] if grid.kind is None else each(grid.kind)
    capacities = [None] if grid.capacity is None else each(grid.capacity)
    combinations = product(each(grid.tasks), widths, kinds, each(grid.seed), capacities)
    for tasks, width, kind, seed, capacity in combinations:
        instance = generate(tasks, width, seed, capacity, kind)
        plain_width = int(width) if width is DEFAULT_WIDTH else width
        by_paper = None if kind else Generated(tasks, plain_width, seed)
        yield Found([instance], generated=by_paper)


def _from_patterns(table: Instances, folder: Path) -> Iterator[Found]:
    """Yield the instances of a table's `files`, read with its `read` and `routes`."""
    paths = [path for pattern in each(table.files or []) for path in _matches(pattern, folder)]
    reading: dict[str, Any] = dict(table.read)
    for key in reading:
        if key not in _READING:
            raise InputError(unknown("key", key, _READING), "read")
        if key in ("format", "encoding"):
            reading[key] = str(reading[key])
    if "matrix" in reading:
        reading["matrix"] = (folder / str(reading["matrix"])).absolute()
    for found in from_files(paths, table.routes, reading, folder):
        yield from found


def from_table(table: Instances, folder: Path) -> list[Found]:
    """Return the instances of one `[[instances]]` table. Its paths start at `folder`."""
    if [table.files, table.generate, table.set].count(None) != 2:
        raise InputError("give either files or generate or set")
    if table.files is None and (table.routes or table.read):
        raise InputError("routes and read go with files, not with generate or set")
    if table.set is not None:
        return from_set(table.set)[: table.first]
    found = _from_grid(table.generate) if table.generate else _from_patterns(table, folder)
    return list(found)[: table.first]


def check_first(first: int | None) -> None:
    """Refuse a value of `first` that is given and is not a whole number above 0."""
    if first is not None and (not isinstance(first, Integral) or first < 1):
        raise InputError(f"expected a whole number above 0, not {first}", "first")


def under(objectives: str | list[str] | None, found: Iterable[Found]) -> list[Found]:
    """List each instance under each objective. Without any objectives, each keeps its own."""
    return [
        one._replace(objective=objective)
        for one in found
        for objective in (each(objectives) if objectives else [None])
    ]


def built(found: Sequence[Found]) -> Lazy[Instance]:
    """Return the instances as a lazy sequence.

    Whatever they need to download is fetched at once.
    """
    for last in {id(one.source): one for one in found}.values():
        if isinstance(last.source, Lazy):
            last.source[: last.position + 1].get_ready()
    return Lazy(len(found), lambda index: found[index].build())
