"""`dp` on what another installed version proves within a second. The two take turns."""

import argparse
import sys
from collections.abc import Iterator
from itertools import product
from statistics import geometric_mean

import pdptw_bench as pb
from benchmarks.datasets import CLASSIC
from benchmarks.versions import Solver, version

_QUICK = 1  # seconds
_REPEATS = 3


def _groups(step: int) -> Iterator[tuple[str, str, list[pb.Instance]]]:
    classic = [instance for name in CLASSIC for instance in pb.load(name)][::step]
    generated = [pb.generate(*made) for made in product((20, 50, 100), (2, 5, 8, 12), range(2))]
    for objective in ("makespan", "travel"):
        yield "TSPTW", objective, classic
        yield "generated", objective, generated
    for name in ("li-lim", "sartori-buriol", "grubhub", "pip-50-medium", "pip-100-medium"):
        yield name, "travel", list(pb.load(name)[:500:step])


def _ratio(ours: Solver, theirs: Solver, instance: pb.Instance, objective: str) -> float | None:
    """Our least time over theirs, or None if they have no quick proof."""
    if theirs(instance, objective).interval:
        return None
    turns = [(ours(instance, objective), theirs(instance, objective)) for _ in range(_REPEATS)]
    if any(one.interval or one.cost != other.cost for one, other in turns if not other.interval):
        sys.exit(f"{instance.name}: no proof, or another optimum: {turns}")
    return min(one.seconds for one, _ in turns) / min(other.seconds for _, other in turns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other_python")
    parser.add_argument("--step", type=int, default=5, help="take every so many of a set")
    asked = parser.parse_args()
    every: list[float] = []
    with (
        version(sys.executable, "dp", 60) as ours,
        version(asked.other_python, "dp", _QUICK) as theirs,
    ):
        for name, objective, group in _groups(asked.step):
            ratios = [ratio for each in group if (ratio := _ratio(ours, theirs, each, objective))]
            every += ratios
            mean = geometric_mean(ratios)
            print(f"{name}, {objective}: {mean:.2f} of its time, on {len(ratios)}", flush=True)
    print(f"all: {geometric_mean(every):.2f} of its time, on {len(every)}")


if __name__ == "__main__":
    main()
