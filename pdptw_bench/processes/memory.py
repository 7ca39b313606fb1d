"""How much memory is left for a solver."""

from contextlib import suppress
from pathlib import Path

import psutil

_CGROUP_FILES = [
    ("memory.max", "memory.current"),
    ("memory/memory.limit_in_bytes", "memory/memory.usage_in_bytes"),
]


def _cgroups() -> list[Path]:
    """The folders whose limits bind this process on Linux: a container's or a batch job's."""
    root = Path("/sys/fs/cgroup")
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            if line.startswith("0::"):
                own = Path(line[3:].lstrip("/"))
                return [root / folder for folder in (own, *own.parents)]
    return [root]


def free_memory() -> int:
    """In bytes."""
    free = psutil.virtual_memory().available
    for folder in _cgroups():
        for limit, usage in _CGROUP_FILES:
            with suppress(OSError, ValueError):
                most = int((folder / limit).read_text())
                # Usage counts the file cache, which gives way, so some of the limit is always free.
                free = min(free, max(most - int((folder / usage).read_text()), most // 8))
    return int(free)
