"""What the harness costs a trial, how its memory grows, and how long a large report takes."""

import argparse
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

import pdptw_bench as pb

COMMAND = [sys.executable, "-m", "pdptw_bench"]


def trivial(instance: pb.Instance, seed: int, budget: pb.Budget) -> range:
    """Return the stops in order, so that a trial costs only what the harness adds."""
    return range(1, len(instance.names))


def measured(*arguments: object) -> tuple[float, float, float]:
    """Run a command, and return its seconds and the peak MB of it and of its largest worker."""
    start = time.perf_counter()
    own = 0
    worker = 0
    quiet = subprocess.DEVNULL
    process = psutil.Popen([*COMMAND, *map(str, arguments)], stdout=quiet, stderr=quiet)
    while process.poll() is None:
        with suppress(psutil.Error):
            own = max(own, process.memory_info().rss)
            worker = max([worker, *(child.memory_info().rss for child in process.children())])
        time.sleep(0.05)
    if process.wait():
        raise SystemExit(f"pdptw-bench {arguments[0]} failed")
    return time.perf_counter() - start, own / 2**20, worker / 2**20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, nargs="*", default=[10_000, 100_000])
    parser.add_argument("--study", type=Path, help="a finished run of the suite paper to report on")
    arguments = parser.parse_args()
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        stops = [pb.Visit(place) for place in range(1, 21)]
        instance = pb.Instance(visits=stops, locations=[[x, 0] for x in range(21)])
        pb.write(instance, folder / "line.json")
        run = ["run", folder / "line.json", "--solver", f"{__file__}:trivial"]
        measured(*run, "--out", folder / "warm-up")
        print(f"{'trials':>8}{'jobs':>6}{'ms a trial':>12}{'MB':>6}{'worker MB':>11}")
        for trials in arguments.trials:
            for jobs in (1, 2):
                out = folder / f"{trials}-{jobs}"
                seconds, own, worker = measured(
                    *run, "--trials", trials, "--jobs", jobs, "--out", out
                )
                print(f"{trials:8}{jobs:6}{1000 * seconds / trials:12.2f}{own:6.0f}{worker:11.0f}")
        study = arguments.study or folder / "paper"
        if not arguments.study:  # all of the paper's trials, cut short
            measured("run", "paper", "--evaluations", 3000, "--out", study)
        print(f"report on the suite paper: {measured('report', study)[0]:.1f} s")


if __name__ == "__main__":
    main()
