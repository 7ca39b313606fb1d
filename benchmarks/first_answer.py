"""Measure the wall-clock wait for a first answer, with an empty cache and with a warm one."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

_SHEET = str(Path(__file__).parents[1] / "examples" / "deliveries.csv")

# With times from a matrix and wide windows, dp uses all its kernels except those for the TSP.
_WIDE = """
import pdptw_bench as pb
wide = pb.generate(30, 20)
hard = pb.Instance(travel_times=wide.arrays.travel, requests=wide.requests, objective="travel")
assert pb.solve(hard, time_limit=1).stats["relaxations"]
"""
_WORK = {
    "solve examples/deliveries.csv": ["-m", "pdptw_bench", "solve", _SHEET],
    "run": ["-m", "pdptw_bench", "run"],
    "1 s of dp on wide windows": ["-c", _WIDE],
}


def _seconds(cache: str, arguments: list[str]) -> float:
    """Return the wall-clock time of Python with these arguments and this cache of kernels."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        env = os.environ | {"NUMBA_CACHE_DIR": cache}
        words = [sys.executable, *arguments]
        subprocess.run(words, cwd=folder, env=env, capture_output=True, check=True)
        return time.perf_counter() - start


def main() -> None:
    print("| Work | Empty cache | Warm |\n|---|--:|--:|")
    for name, arguments in _WORK.items():
        with tempfile.TemporaryDirectory() as cache:
            cold, *warm = (_seconds(cache, arguments) for _ in range(3))
        print(f"| {name} | {cold:.1f} | {min(warm):.1f} |", flush=True)


if __name__ == "__main__":
    main()
