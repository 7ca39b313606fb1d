"""The cores and the memory that a run may use, and how a report names the machine."""

import platform
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from pdptw_bench import __version__
from pdptw_bench.problem.errors import InputError
from pdptw_bench.processes.cores import cores
from pdptw_bench.processes.memory import free_memory
from pdptw_bench.solving.finding.registry import version_of


def _system_file(path: str) -> str:
    """Return the text of a Linux system file, or an empty string where it cannot be read."""
    with suppress(OSError):
        return Path(path).read_text()
    return ""


def memory_share(workers: int, limit: int | None = None) -> int:
    """Return the MB that each of several exact solvers may fill at the same time.

    Together they get 60% of the free memory, or of `limit` bytes if that is less. None gets more
    than 40%, and each gets at least 64 MB.
    """
    free = free_memory()
    if limit:
        free = min(free, limit)
    return max(64, int(free * min(0.4, 0.6 / workers)) >> 20)


def _model(cpuinfo: str) -> str:
    """Return the processor's model, from the text of /proc/cpuinfo if that names it.

    ARM gives its chips numbers and no name, or one name for a whole architecture, so the numbers
    are added.
    """

    def values(key: str) -> str:
        """Return the distinct values of a key in /proc/cpuinfo, sorted and joined by "+"."""
        return "+".join(sorted(set(re.findall(rf"^{key}[ \t]*: (.+)", cpuinfo, re.MULTILINE))))

    named = re.search(r"^(?:model name|cpu)[ \t]*: (.+)", cpuinfo, re.MULTILINE)
    name = named[1] if named else platform.processor() or platform.machine()
    if parts := values("CPU part"):
        return f"{name} (implementer {values('CPU implementer')}, part {parts})"
    return name


@cache
def _system_and_model() -> tuple[str, str]:
    """Return the operating system with its architecture, and the processor's model."""
    return f"{platform.system()} {platform.machine()}", _model(_system_file("/proc/cpuinfo"))


def processor() -> str:
    """Return the names of the system and the processor. Times compare only where these agree."""
    return ", ".join(_system_and_model())


def describe() -> dict[str, str]:
    """Return the system, processor, cores and memory of this machine, as a report shows them."""
    system, model = _system_and_model()
    return {
        "system": system,
        "processor": model,
        "cores": str(cores()),
        "memory": f"{psutil.virtual_memory().total / 2**30:.0f} GiB",
    }


def versions() -> dict[str, str]:
    """Return the versions of pdptw-bench, Python and the main libraries (empty if missing)."""
    libraries = {name: version_of(name) or "" for name in ("numpy", "numba", "ortools", "scipy")}
    return {"pdptw-bench": __version__, "python": platform.python_version()} | libraries


def check_jobs(jobs: int | None) -> None:
    """Refuse a number of jobs that is given and is not a whole number above 0."""
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"expected a whole number above 0, not {jobs}", "jobs")


def workers_for(jobs: int | None, tasks: int) -> int:
    """Return how many workers to use: `jobs`, or else one a core, but no more than `tasks`."""
    check_jobs(jobs)
    return max(1, min(jobs or cores(), tasks))
