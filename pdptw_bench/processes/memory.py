"""How much memory is left for a solver."""

import psutil

from pdptw_bench.processes import cgroups

# For cgroup versions 2 and 1: the file of the limit, the file of the usage, and the key of the
# inactive file cache in memory.stat.
_CGROUP_FILES = [
    ("memory.max", "memory.current", "inactive_file"),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
]


def free_memory() -> int:
    """Return the bytes of memory that are free, on the machine and within the cgroup limits."""
    free = psutil.virtual_memory().available
    for *files, reclaimable in _CGROUP_FILES:
        for limit, usage, folder in cgroups.pairs("memory", *files):
            # The usage includes the file cache, whose inactive part can be reclaimed. So can some
            # of its active part, which is why an eighth of the limit always counts as free.
            usage -= min(usage, cgroups.statistic(folder / "memory.stat", reclaimable))
            free = min(free, max(limit - usage, limit // 8))
    return int(free)
