"""Time `dp` on generated instances: by width, and as they grow from 100 to 1,000 tasks."""

import tracemalloc
from statistics import mean, median

import pdptw_bench as pb

_SEEDS = range(5)
_ROWS = [
    ("makespan", 100, (2, 5, 8, 12, 16, 25, 50)),
    ("makespan", 1000, (2, 5)),
    ("travel", 100, (8,)),
    ("travel", 100, (12,)),
    ("travel", 100, (16,)),
    ("travel", 1000, (2, 5)),
]


def _solve(tasks: int, width: int, seed: int, objective: str) -> pb.Result:
    return pb.solve(pb.generate(tasks, width, seed), objective=objective, time_limit=10)


def _reserved_megabytes(tasks: int, width: int) -> float:
    """Return the peak memory that a solve allocates, touched or not, beside the instance."""
    instance = pb.generate(tasks, width, 0)
    tracemalloc.start()
    pb.solve(instance, objective="travel")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    print(f"{'objective':<9} {'tasks':>5} {'widths':>8} {'proved':>7} {'median s':>9} {'worst':>7}")
    for objective, tasks, widths in _ROWS:
        results = [_solve(tasks, width, seed, objective) for width in widths for seed in _SEEDS]
        seconds = [result.cpu_seconds for result in results]
        proved = f"{sum(result.status == 'optimal' for result in results)}/{len(results)}"
        span = "-".join(map(str, sorted({widths[0], widths[-1]})))
        print(
            f"{objective:<9} {tasks:>5} {span:>8} {proved:>7} "
            f"{median(seconds):>9.4f} {max(seconds):>7.3f}",
            flush=True,
        )
    print(f"\ntravel at width 5\n{'tasks':>5} {'ms':>7} {'labels':>8} {'MB':>6}")
    for tasks in (100, 250, 500, 1000):
        results = [_solve(tasks, 5, seed, "travel") for seed in _SEEDS]
        milliseconds = 1000 * mean(result.cpu_seconds for result in results)
        labels = mean(result.stats["labels"] for result in results)
        print(
            f"{tasks:>5} {milliseconds:>7.1f} {labels:>8.0f} {_reserved_megabytes(tasks, 5):>6.1f}"
        )


if __name__ == "__main__":
    main()
