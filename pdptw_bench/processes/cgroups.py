"""Read the limits of this process's Linux control groups, as in a container or a batch job."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

PROCESS = Path("/proc/self")


def _lines(file: Path) -> list[str]:
    """Return a file's lines, or an empty list if it cannot be read."""
    with suppress(OSError):
        return os.fsdecode(file.read_bytes()).splitlines()
    return []


def _unescaped(path: str) -> str:
    """Decode the octal escapes that `mountinfo` uses for characters such as a space."""
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


def _mounts(process: Path, controller: str) -> Iterator[tuple[str, Path]]:
    """Yield the root group and the mount point of each mount of a controller.

    An empty `controller` selects the mounts of cgroup version 2, which name no controller.
    """
    for line in _lines(process / "mountinfo"):
        place, _, system = (part.split(" ") for part in line.partition(" - "))
        kind = system[0]
        options = system[-1].split(",")
        if (kind == "cgroup" and controller in options) or (kind == "cgroup2" and not controller):
            yield _unescaped(place[3]), Path(_unescaped(place[4]))


@cache
def _folders(process: Path, controller: str) -> list[Path]:
    """List the folders of a process's group for a controller, and those of the groups above it."""
    found = []
    for line in _lines(process / "cgroup"):
        _, controllers, group = line.split(":", 2)
        if controllers and controller not in controllers.split(","):
            continue
        for top, point in _mounts(process, controller if controllers else ""):
            own = PurePosixPath(group)
            is_shown = own.is_relative_to(top) and ".." not in own.relative_to(top).parts
            below = own.relative_to(top) if is_shown else PurePosixPath()
            found += [point / folder for folder in (below, *below.parents)]
    return found


def pairs(controller: str, *files: str) -> Iterator[tuple[int, int, Path]]:
    """Yield (first, second, folder) for this process's group and each group above it.

    `first` and `second` are the two numbers that `files` hold between them in the group's folder. A
    group without two such numbers is skipped.
    """
    for folder in _folders(PROCESS, controller):
        with suppress(OSError, ValueError):  # no limit: the file is missing, or says "max"
            first, second = " ".join((folder / file).read_text() for file in files).split()
            yield int(first), int(second), folder


def statistic(file: Path, key: str) -> int:
    """Return a key's number from a file with a key and a number on each line, or 0 if absent."""
    rows = (line.partition(" ") for line in _lines(file))
    return next((int(number) for name, _, number in rows if name == key and number.isdigit()), 0)
