"""Measure the time from `solve` to a full reason, with one conflict planted in an instance."""

import math
import statistics
import time
from dataclasses import replace

import numpy as np

import pdptw_bench as pb

_SEEDS = 10


def with_clash(tasks: int, width: float, seed: int, rounding: str) -> pb.Instance:
    """Generate an instance in which two pickups at different places must start at one moment."""
    instance = pb.generate(tasks, width, seed)
    requests = list(instance.requests)
    opens = instance.arrays.earliest[1::2]
    # Take two pickups that open one after the other, after 10% to 80% of all, as the seed says.
    first, second = np.argsort(opens)[tasks * (seed % 8 + 1) // 10 :][:2]
    moment = int(opens[first])
    assert math.dist(*instance.locations[[first + 1, second + 1]]) > 0
    for k in (first, second):
        pickup = replace(requests[k].pickup, window=(moment, moment))
        requests[k] = replace(requests[k], pickup=pickup)
    return replace(instance, requests=requests, rounding=rounding)


def main() -> None:
    pb.solve(pb.generate(3))
    print("tasks width rounding  median s  worst s  minimal  least extension")
    for tasks, width, rounding in (
        (100, 2, "ceil"),
        (100, 2, "none"),
        (100, 8, "ceil"),
        (1000, 2, "ceil"),
    ):
        seconds = []
        minimal = 0
        least = 0
        for seed in range(_SEEDS):
            instance = with_clash(tasks, width, seed, rounding)
            start = time.perf_counter()
            reason = pb.solve(instance).reason or ""
            seconds.append(time.perf_counter() - start)
            if "no smaller part" in reason:
                minimal += 1
            if "no less would" in reason:
                least += 1
        print(
            f"{tasks:5} {width:5} {rounding:>8} {statistics.median(seconds):9.2f} "
            f"{max(seconds):8.2f} {minimal:5}/{_SEEDS} {least:13}/{_SEEDS}",
            flush=True,
        )


if __name__ == "__main__":
    main()
