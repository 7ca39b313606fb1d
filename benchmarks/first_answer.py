"""The wait for a first answer, and the speed once compiled, against another installed version.

python -m benchmarks.first_answer OTHER_PYTHON [waits] [speed]
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

_SHEET = str(Path(__file__).parents[1] / "examples" / "deliveries.csv")
_REPEATS = 5

# Times from a matrix and wide windows take dp through its kernels, but for those of plain rounds.
_ALL_OF_DP = """
import pdptw_bench as pb
wide = pb.generate(30, 20)
hard = pb.Instance(travel_times=wide.arrays.travel, requests=wide.requests, objective="travel")
assert pb.solve(hard, time_limit=1).stats["relaxations"]
"""

_SPEED = """
import json, pdptw_bench as pb
work = {
    "dp, narrow windows": [("dp", 1000, 5, s, None) for s in range(3)],
    "dp, wide windows": [("dp", 100, 12, s, None) for s in range(3)],
    "memetic": [("memetic", 100, width, 0, 300) for width in (5, 12, 25)],
    "a GA child": [(f"fcga:crossover={c}", 100, 2, 0, 200_000) for c in ("uox", "mx1", "mx2")],
}
print(json.dumps({
    name: [
        pb.solve(pb.generate(*made), solver, objective="travel", evaluations=count).cpu_seconds
        for solver, *made, count in solves
    ]
    for name, solves in work.items()
}))
"""


def _run(python: str, cache: str, *arguments: str) -> tuple[float, str]:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        done = subprocess.run(
            [python, *arguments],
            cwd=folder,
            env=os.environ | {"NUMBA_CACHE_DIR": cache},
            capture_output=True,
            text=True,
            check=True,
        )
        return time.perf_counter() - start, done.stdout


def _waits(python: str, caches: str) -> dict[str, float]:
    def seconds(cache: str, *arguments: str) -> float:
        return _run(python, f"{caches}/{cache}", *arguments)[0]

    solve = ("-m", "pdptw_bench", "solve", _SHEET)
    return {
        "solve, empty cache": seconds("solve", *solve),
        "solve, warm": min(seconds("solve", *solve) for _ in range(_REPEATS)),
        "run, empty cache": seconds("run", "-m", "pdptw_bench", "run"),
        "compiling all of dp": seconds("dp", "-c", _ALL_OF_DP) - seconds("dp", "-c", _ALL_OF_DP),
    }


def _speeds(pythons: list[str], caches: list[str]) -> list[dict[str, float]]:
    """The two take turns, and each solve counts with its least time."""
    rounds = [
        [
            json.loads(_run(p, f"{c}/dp", "-c", _SPEED)[1])
            for p, c in zip(pythons, caches, strict=True)
        ]
        for _ in range(_REPEATS)
    ]
    return [
        {
            name: geometric_mean(map(min, zip(*(times[name] for times in side), strict=True)))
            for name in side[0]
        }
        for side in zip(*rounds, strict=True)
    ]


def main() -> None:
    pythons, asked = [sys.argv[1], sys.executable], sys.argv[2:] or ["waits", "speed"]
    print(f"{'seconds':22}{'other':>9}{'this':>9}{'ratio':>8}")
    with tempfile.TemporaryDirectory() as folder:
        caches = [f"{folder}/other", f"{folder}/this"]
        tables = [list(map(_waits, pythons, caches))] if "waits" in asked else []
        tables += [_speeds(pythons, caches)] if "speed" in asked else []
    for other, this in tables:
        for name in this:
            print(f"{name:22}{other[name]:9.3f}{this[name]:9.3f}{other[name] / this[name]:7.2f}x")


if __name__ == "__main__":
    main()
