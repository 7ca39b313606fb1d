"""What many instances cost: `solve_many` beside a bare loop, and `score` with 8 routes beside 1.

python -m benchmarks.batches solve [--first 500]
python -m benchmarks.batches score [--first 10000]

Each measurement is a process of its own, from its start to its end. Wall-clock ratios mean
something only on an idle machine.
"""

import argparse
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import psutil

_SET = "pdp-20"


class Usage(NamedTuple):
    """The seconds and the memory that one command took."""

    wall: float
    cpu: float  # of the process and its workers
    megabytes: float  # the peak of their resident memory together


def _usage(label: str, *arguments: object) -> Usage:
    """Run Python with these arguments, and print and return what it used."""
    started = time.perf_counter()
    peak = 0
    command = [sys.executable, *map(str, arguments)]
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    before = psutil.Process().cpu_times()
    while process.poll() is None:
        with suppress(psutil.Error):
            family = process, *process.children(recursive=True)
            peak = max(peak, sum(each.memory_info().rss for each in family))
        time.sleep(0.1)
    if process.returncode:
        raise RuntimeError(f"{command} exited with {process.returncode}")
    after = psutil.Process().cpu_times()
    cpu = sum(after[2:4]) - sum(before[2:4])  # the user and system time of children
    usage = Usage(time.perf_counter() - started, cpu, peak / 1e6)
    print(f"{label:32}{usage.wall:7.1f} s{usage.cpu:7.1f} s of CPU{usage.megabytes:6.0f} MB")
    return usage


def _compare(label: str, one: Usage, other: Usage) -> None:
    """Print the ratios of one command's times to another's."""
    print(f"{label}: {one.wall / other.wall:.2f} wall, {one.cpu / other.cpu:.2f} CPU")


def solve(first: int) -> None:
    """Compare `solve_many`, on one job and on two, with a loop over `solve`."""
    start = f"import pdptw_bench as pb; instances = pb.load('{_SET}')[:{first}]; "
    _usage("filling the compiler's cache", "-c", start + "pb.solve_many(instances[:20], jobs=1)")
    loop = _usage("a loop over pb.solve", "-c", start + "[pb.solve(one) for one in instances]")
    one = _usage("solve_many, 1 job", "-c", start + "pb.solve_many(instances, jobs=1)")
    two = _usage("solve_many, 2 jobs", "-c", start + "pb.solve_many(instances, jobs=2)")
    _compare("1 job over the loop", one, loop)
    _compare("1 job over 2 jobs", one, two)


def _random_routes(count: int, keep_pairs: bool) -> np.ndarray:
    """Return 8 random routes for each of `count` instances of 10 requests.

    With `keep_pairs`, each pickup comes before its delivery.
    """
    keys = np.random.default_rng(0).random((count, 8, 2, 10))
    if keep_pairs:
        keys.sort(axis=2)
    return keys.reshape(count, 8, 20).argsort() + 1


def score(first: int) -> None:
    """Compare `score` on 8 routes an instance with `score` on one, feasible and infeasible."""
    for kind in ("feasible", "infeasible"):
        routes = _random_routes(first, kind == "feasible")
        usages = []
        for samples, array in ((1, routes[:, 0]), (8, routes)):
            with TemporaryDirectory() as folder:
                path = Path(folder, "routes.npy")
                np.save(path, array)
                command = "-m", "pdptw_bench", "score", f"set:{_SET}", path, "--first", first
                options = "--reference-time", 0, "--out", Path(folder, "run")
                usages.append(_usage(f"{first:,} x {samples}, {kind}", *command, *options))
        _compare("8 routes over 1", usages[1], usages[0])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("solve", "score"))
    parser.add_argument("--first", type=int)
    asked = parser.parse_args()
    if asked.what == "solve":
        solve(asked.first or 500)
    else:
        score(asked.first or 10_000)
