"""Long proofs of `dp` on one thread and on several, in wall-clock seconds. Run nothing else."""

import argparse
import sys
import time
from statistics import geometric_mean

import pdptw_bench as pb
from pdptw_bench.processes.cores import cores

_HARD = {"pdp-50": (0, 5, 8, 9, 10, 12), "rifki": (500, 535, 538)}  # over 5 s on one thread


def _prove(instance: pb.Instance, threads: int) -> tuple[float, float | None]:
    """Return the wall-clock seconds that `dp` takes on so many threads, and its cost."""
    started = time.perf_counter()
    result = pb.solve(instance, f"dp:threads={threads}", time_limit=3600)
    return time.perf_counter() - started, result.cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=cores())
    threads = parser.parse_args().threads
    ratios = []
    instances = [pb.load(name)[position] for name, some in _HARD.items() for position in some]
    pb.solve(instances[0], f"dp:threads={threads}", time_limit=3)  # compiles
    for instance in instances:
        one, cost = _prove(instance, 1)
        several, same = _prove(instance, threads)
        if cost != same:
            sys.exit(f"{instance.name}: {cost} on one thread, and {same} on {threads}")
        ratios.append(one / several)
        print(f"{instance.name:<20} {one:>6.1f} {several:>6.1f} {ratios[-1]:>6.2f}x", flush=True)
    print(f"{threads} threads against one, geometric mean: {geometric_mean(ratios):.2f}x")


if __name__ == "__main__":
    main()
