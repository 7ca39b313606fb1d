"""The public function `load`, and the look-up of targets such as set:paper/NAME."""

import os
import re
from collections.abc import Sequence
from typing import Any

from pdptw_bench.formats.reading import parse
from pdptw_bench.formats.text.source import FilePath
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.lazy import Lazy
from pdptw_bench.sets.catalogue import PREFIX, SETS, find_set
from pdptw_bench.sets.tables import read_table


def is_set(target: object) -> bool:
    """Whether a target of a command names a set."""
    return isinstance(target, str | os.PathLike) and str(target).startswith(PREFIX)


class _List(list[Instance]):
    """A list of instances that are built already, which can also be indexed by name."""

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, str):
            return Lazy(len(self), super().__getitem__)[index]
        return super().__getitem__(index)


def from_catalogue(target: str) -> tuple[str, Lazy[Instance]]:
    """Return the name and the instances of the set that a target names.

    A target such as set:paper/NAME gives only the instance NAME.
    """
    set_name, *wanted = re.split(r"[/\\]", target, maxsplit=1)
    found = find_set(set_name)
    instances = found.instances().with_names(
        lambda: {entry.instance: entry.position for entry in reversed(read_table(found.name))}
    )
    if not wanted:
        return found.name, instances
    try:
        position = instances.position_of(wanted[0])
    except InputError as error:
        raise InputError(error.cause, f"{PREFIX}{found.name}") from None
    return found.name, instances[position : position + 1]


def one_from_catalogue(target: str) -> Instance:
    """Return the one instance that a target such as set:paper/NAME names."""
    name, instances = from_catalogue(target)
    if len(instances) != 1:
        example = f"{PREFIX}{name}/{instances[0].name}"
        cause = f"this takes one instance, such as {example}; the command score takes a whole set"
        raise InputError(cause, target)
    return instances[0]


def load(name: FilePath) -> Sequence[Instance]:
    """Open a standard set (docs/sets.md), or a file of many instances.

    Args:
        name: A set's name, such as "dumas" or "set:dumas", or the path of a file.

    Returns:
        A sequence of `Instance`s, which can be sliced, and indexed by position or by name, as in
        `load("paper")["n20-w2-s0"]`. Each is built, and downloaded if necessary, only when it is
        asked for. A file with one instance gives a sequence of one.

    Raises:
        InputError: The set is unknown, or the file cannot be read. A failed download, an unknown
            name or a malformed instance among many raises it later, when that instance is asked
            for.
    """
    if not isinstance(name, str | os.PathLike):
        raise InputError(f"expected the name of a set, or a file, not {quoted(name)}")
    if isinstance(name, str) and name not in SETS and not is_set(name):
        is_file = os.path.exists(name) or "." in name or os.sep in name
    else:
        is_file = not isinstance(name, str)
    if not is_file:
        return from_catalogue(str(name))[1]
    instances = parse(name).instances()
    return instances if isinstance(instances, Lazy) else _List(instances)
