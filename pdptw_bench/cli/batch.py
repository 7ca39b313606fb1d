"""Read the instances that `solve` and `verify` are given. One bad file stops no other."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pdptw_bench.cli.messages import BAD_INPUT, complain
from pdptw_bench.formats.reading import parse, solutions_of
from pdptw_bench.harness.suites.instances import (
    Found,
    all_of,
    built,
    from_set,
    refuse_without_files,
    under,
)
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import Instance
from pdptw_bench.sets.loading import is_set


class Batch(NamedTuple):
    """The instances of a command, and the exit code for any files that could not be read."""

    instances: Sequence[Instance]
    files: list[Path]  # every input, which no output may replace
    code: int


def read_all(
    targets: list[Path],
    routes: Path | None,
    first: int | None,
    objective: str | None,
    **reading: Any,
) -> Batch:
    """Read the instances of files and sets, and print an error for each that is bad.

    `routes` names a fleet solution, each of whose routes becomes an instance. `first` keeps only so
    many instances, and `reading` holds the options that say how to read a file.
    """
    found: list[Found] = []
    paths = [target for target in targets if not is_set(target)]
    code = 0
    refuse_without_files(paths, routes, reading)
    solutions = solutions_of(paths, str(routes)) if routes else []
    files = [*paths, *solutions]
    if reading["matrix"]:
        files.append(reading["matrix"])
    for target in targets:
        try:
            if is_set(target):
                found += from_set(str(target))
                continue
            parsed = parse(target, **reading)
            files += parsed.files
            solution = solutions[paths.index(target)] if routes else None
            found += all_of(parsed.by_route(solution) if solution else parsed.instances())
        except InputError as error:
            complain(error)
            code = BAD_INPUT
    return Batch(built(under(objective, found[:first])), files, code)
