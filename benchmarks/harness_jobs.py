"""How much faster two jobs are than one, on the same trials."""

import argparse
import time

import pdptw_bench as pb


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--seconds", type=float, default=70, help="the length of the run of one job"
    )
    seconds = parser.parse_args().seconds
    instances = [pb.generate(50, 5, seed) for seed in range(4)]
    sample = pb.run(instances, "fcga", trials=2, jobs=1)
    trials = max(1, round(2 * seconds / sum(record["wall_seconds"] for record in sample)))
    elapsed = []
    routes = []
    for jobs in (1, 2):
        start = time.perf_counter()
        records = pb.run(instances, "fcga", trials=trials, jobs=jobs)
        elapsed.append(time.perf_counter() - start)
        routes.append([record["route"] for record in records])
        print(f"{len(records)} trials, {jobs} at once: {elapsed[-1]:.1f} s")
    print(f"speed-up {elapsed[0] / elapsed[1]:.2f}; the same routes: {routes[0] == routes[1]}")


if __name__ == "__main__":
    main()
