"""`dp` where windows hardly bind, beside another installed version if one is given.

Each group runs in a process of its own, one after the other.
"""

import argparse
import sys
from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path
from statistics import fmean, geometric_mean

import pdptw_bench as pb
from benchmarks.versions import Solve, version


def _other_seed() -> list[pb.Instance]:
    kinds = product((None, 40), (12, 25, 50, None), (15, 25, 35, 49))
    return [pb.generate(tasks, width, 1, capacity) for capacity, width, tasks in kinds]


_GROUPS: dict[str, Callable[[], Sequence[pb.Instance]]] = {
    "frontier": lambda: pb.load("frontier"),
    "frontier-seed-1": _other_seed,
    "dumitrescu": lambda: pb.load("dumitrescu"),
    "li-lim": lambda: pb.load("li-lim"),
    "pip-50-easy": lambda: pb.load("pip-50-easy")[:40],
    "pip-100-easy": lambda: pb.load("pip-100-easy")[:10],
}


def _solve(python: str, solver: str, limit: float, group: Sequence[pb.Instance]) -> list[Solve]:
    with version(python, solver, limit) as solve:
        return [solve(instance, "travel") for instance in group]


def _summary(solves: list[Solve]) -> str:
    intervals = [solve.interval for solve in solves]
    proofs = [solve.seconds for solve in solves if not solve.interval]
    return (
        f"{len(proofs)} of {len(solves)} proved, slowest {max(proofs, default=0):.2f} s; "
        f"interval {fmean(intervals):.2f}%, widest {max(intervals):.1f}%; "
        f"mean cost {fmean(solve.cost for solve in solves):.2f}"
    )


def _beside(ours: list[Solve], theirs: list[Solve]) -> None:
    pairs = list(zip(ours, theirs, strict=True))
    if any(max(one.bound, other.bound) > min(one.cost, other.cost) for one, other in pairs):
        sys.exit("the versions contradict each other")
    print(f"  other: {_summary(theirs)}")
    ratio = geometric_mean(other.seconds / one.seconds for one, other in pairs)
    print(f"  this is {ratio:.2f} times as fast in the geometric mean, misses at the limit")


def _measure(name: str, group: Sequence[pb.Instance], asked: argparse.Namespace) -> None:
    ours = _solve(sys.executable, "dp", asked.time_limit, group)
    print(f"{name}\n  this: {_summary(ours)}", flush=True)
    if asked.other_python:
        _beside(ours, _solve(asked.other_python, "dp", asked.time_limit, group))
    left = [
        (instance, solve) for instance, solve in zip(group, ours, strict=True) if solve.interval
    ]
    heuristic = _solve(sys.executable, "memetic:generations=0", 2, [pair[0] for pair in left])
    for (instance, solve), rival in zip(left, heuristic, strict=True):
        print(
            f"    {instance.name}: [{solve.bound}, {solve.cost}], {solve.interval:.1f}%; "
            f"{solve.cost / rival.cost - 1:+.2%} against 2 s of memetic",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other_python", nargs="?")
    parser.add_argument("--only", choices=_GROUPS, nargs="*", default=list(_GROUPS))
    parser.add_argument("--files", nargs="+", type=Path, help="one more group, such as TSPLIB's")
    parser.add_argument("--time-limit", type=float, default=10)
    asked = parser.parse_args()
    for name in asked.only:
        _measure(name, _GROUPS[name](), asked)
    if asked.files:
        _measure("files", [pb.read(file) for file in asked.files], asked)


if __name__ == "__main__":
    main()
