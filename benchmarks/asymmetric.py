"""`memetic` after one second of CPU time: its worst gap to the best known cost, under `travel`."""

import argparse
import math
import time
from typing import Any

import pdptw_bench as pb
from benchmarks.targets import until
from pdptw_bench.genetic.memetic.solver import memetic
from pdptw_bench.solving.solver import traits_of

# Where no reference ships, a run of this many seconds stands in for it. A shorter one gives a
# weaker reference, and so flatters the gaps.
_LONG_RUN = 3


def _cost(instance: pb.Instance, seed: int, seconds: float, target: float = -math.inf) -> float:
    """Return the cost that `memetic` reaches in so many CPU seconds. It stops at the target."""

    @pb.solver(prepare=traits_of(memetic).prepare)
    def on_cpu_time(instance: pb.Instance, seed: int, budget: pb.Budget) -> Any:
        expired = budget.expired
        end = time.process_time() + seconds
        vars(budget)["expired"] = lambda: expired() or time.process_time() >= end
        return memetic(instance, seed, budget, generations=0)

    cost = pb.solve(instance, until(target, on_cpu_time), time_limit=20 * seconds, seed=seed).cost
    return math.inf if cost is None else cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="+", help="sets or files")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--most-stops", type=int, default=198)
    arguments = parser.parse_args()
    gaps = []
    loaded = (one for source in arguments.sources for one in pb.load(source))
    for instance in (one.with_objective("travel") for one in loaded):
        if len(instance.arrays.pickup) - 1 > arguments.most_stops:
            continue
        known = pb.reference(instance)
        best = known.cost if known and known.cost else _cost(instance, arguments.seeds, _LONG_RUN)
        costs = [_cost(instance, seed, 1, best) for seed in range(arguments.seeds)]
        best = min(best, *costs)
        gaps += [100 * (cost / best - 1) for cost in costs]
        print(f"{instance.name:<22} {best:>8} {100 * (max(costs) / best - 1):>6.2f}%", flush=True)
    print(f"at the best known: {gaps.count(0)}/{len(gaps)}; worst gap: {max(gaps):.2f}%")


if __name__ == "__main__":
    main()
