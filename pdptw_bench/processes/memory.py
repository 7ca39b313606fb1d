"""How much memory is left for a solver."""

import psutil

from pdptw_bench.processes import cgroups

_CGROUP_FILES = [
    ("memory.max", "memory.current"),
    ("memory.limit_in_bytes", "memory.usage_in_bytes"),
]


def free_memory() -> int:
    """In bytes."""
    free = psutil.virtual_memory().available
    for files in _CGROUP_FILES:
        for limit, usage in cgroups.pairs("memory", *files):
            # Usage counts the file cache, which gives way, so some of the limit is always free.
            free = min(free, max(limit - usage, limit // 8))
    return int(free)
