"""Measure how far LKH-3's published routes are from the optima, and what scoring them costs.

python -m benchmarks.references.versus_lkh FOLDER, where the folder has the lkh_tsptw*.pkl files of
the PIP and CaR repositories.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import fmean

import psutil

import pdptw_bench as pb
from pdptw_bench.sets.catalogue import SETS
from pdptw_bench.sets.tables import read_table


def _routes(folder: Path, name: str) -> Path:
    """Return the file of LKH-3's routes for a set."""
    _, nodes, level = name.split("-")
    return folder / f"lkh_tsptw{nodes}_{level}.pkl"


def _row(folder: Path, name: str) -> str:
    """Score LKH-3's routes for a set, and return its row of the table."""
    count = len(read_table(name))
    records = pb.score(pb.load(name), _routes(folder, name), first=count, reference_time=0)
    feasible = [record for record in records if record["feasible"]]
    proved = [record for record in feasible if record["reference_kind"] == "optimal"]
    gaps = [record["gap"] for record in proved]
    cells = [f"{count:,}", f"{count - len(feasible):,}", f"{len(proved):,}"]
    if gaps:
        cells += [f"{sum(map(bool, gaps)):,}", f"{fmean(gaps):.4f}", f"{max(gaps):.2f}"]
    return f"| `{name}` | {' | '.join(cells)} |"


def _cost(folder: Path, count: int) -> str:
    """Return the time and the peak memory of a whole `score` command on `count` routes, as text.

    It starts with an empty cache of kernels, and the script exits unless that stays empty.
    """
    name = "pip-50-medium"
    peak = 0
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "pdptw_bench", "score", f"set:{name}"]
        command += [str(_routes(folder, name)), "--first", str(count), "--out", f"{scratch}/run"]
        settings = psutil.Process().environ() | {"NUMBA_CACHE_DIR": f"{scratch}/kernels"}
        started = time.perf_counter()
        child = psutil.Popen(
            command, env=settings, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        while child.poll() is None:
            peak = max(peak, child.memory_info().rss)
            time.sleep(0.02)
        seconds = time.perf_counter() - started
        if child.returncode or Path(scratch, "kernels").exists():
            sys.exit("score failed, or compiled")
    return f"{count:,} routes: {seconds:.1f} s, {peak / 1e6:.0f} MB"


def main() -> None:
    folder = Path(sys.argv[1])
    print(*(_cost(folder, count) for count in (1000, 10_000)), sep="\n")
    print("| Set | Routes | Late | With a proof | Not optimal | Mean gap, % | Largest, % |")
    for name in SETS:
        if name.startswith(("pip-", "car-")):
            print(_row(folder, name), flush=True)


if __name__ == "__main__":
    main()
