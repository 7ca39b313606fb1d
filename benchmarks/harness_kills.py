"""Kill a run at random moments, resume it each time, and compare it with one left alone."""

import argparse
import random
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import psutil

import pdptw_bench as pb


class Tally(NamedTuple):
    """The counts from one run that was killed and resumed again and again."""

    trials: int
    kills: int  # kills that met a live run
    lost: int  # stored trials that vanished, or were run again
    doubled: int  # trials that are stored more than once
    different: int  # trials of either run that the other lacks, or has with another route
    orphans: int  # processes that outlived a kill


def stored(folder: Path) -> list[tuple[Any, ...]]:
    """Return a run's trials, read straight from its file so that no code under test has a say."""
    query = "SELECT instance, solver, number, seed, route, cpu_seconds, session FROM trials"
    with suppress(sqlite3.OperationalError):  # there is no store yet
        address = f"{(folder / 'run.sqlite').as_uri()}?mode=ro"
        with closing(sqlite3.connect(address, uri=True)) as database:
            return sorted(database.execute(query))
    return []


def alive(process: psutil.Process) -> bool:
    """Whether a process still runs, and is not just waiting to be reaped."""
    with suppress(psutil.Error):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def survivors(processes: list[psutil.Process], seconds: float = 10) -> list[psutil.Process]:
    """Wait up to `seconds` for the processes to end, and return those that have not."""
    deadline = time.monotonic() + seconds
    while any(map(alive, processes)) and time.monotonic() < deadline:
        time.sleep(0.01)
    return list(filter(alive, processes))


def start(folder: Path, arguments: list[str]) -> psutil.Popen:
    """Start `pdptw-bench run` into a folder, with its output discarded."""
    command = [sys.executable, "-m", "pdptw_bench", "run", *arguments, "--out", str(folder)]
    return psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def kill_and_resume(scratch: Path, arguments: list[str], kills: int, seed: int = 0) -> Tally:
    """Run once undisturbed and once with so many kills, and count the differences."""
    whole = scratch / "whole"
    broken = scratch / "broken"
    rng = random.Random(seed)
    start(whole, [*arguments, "--jobs", "1"]).wait()
    expected = stored(whole)
    seen: set[tuple[Any, ...]] = set()
    hits = orphans = 0
    for kill in range(kills):
        process = start(broken, [*arguments, "--jobs", str(rng.choice([1, 2, 3]))])
        in_start_up = kill % 4 == 0  # the other kills wait until some more trials are stored
        if not in_start_up:
            goal = len(seen) + rng.randint(1, len(expected) // (kills + 1))
            while len(stored(broken)) < goal and process.poll() is None:
                time.sleep(0.005)
        time.sleep(rng.uniform(0, 0.6 if in_start_up else 0.01))
        seen.update(stored(broken))
        if process.poll() is None:
            family = process.children(recursive=True)
            process.kill()
            hits += 1
            process.wait()
            orphans += len(survivors(family))
        seen.update(stored(broken))
    start(broken, arguments).wait()
    final = stored(broken)
    return Tally(
        trials=len(final),
        kills=hits,
        lost=len(seen - set(final)),
        doubled=len(final) - len({row[:3] for row in final}),
        different=len({row[:5] for row in final} ^ {row[:5] for row in expected}),
        orphans=orphans,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        file = Path(scratch, "instance.json")
        pb.write(pb.generate(20, 5).with_objective("travel"), file)
        arguments = [str(file), "--trials", "500", "--evaluations", "20000"]
        tally = kill_and_resume(Path(scratch), arguments, options.kills, options.seed)
    for name, count in tally._asdict().items():
        print(f"{name:10}{count:6}")


if __name__ == "__main__":
    main()
