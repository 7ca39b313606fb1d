"""How many cores this process may use."""

import os

from pdptw_bench.processes import cgroups


def cores() -> int:
    """Return the number of cores that the CPU affinity and the cgroup quotas allow, at least 1."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        for quota, period, _ in cgroups.pairs("cpu", *files):
            if quota > 0 and period > 0:  # version 1 writes -1 for no limit
                count = min(count or 1, quota // period)
    return count or 1
