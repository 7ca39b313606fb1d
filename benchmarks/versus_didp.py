"""`dp` against the faster of DIDPPy's CAASDy and CABS, in CPU seconds to a proof."""

import argparse
import sys
from itertools import product
from statistics import geometric_mean, median

import pdptw_bench as pb


def _fastest_didp(instance: pb.Instance, optimum: float, cap: float) -> tuple[float, str]:
    """Return DIDPPy's least time to a proof, at most the cap, and the algorithm that took it.

    Exit if an answer contradicts the optimum.
    """
    best = cap
    winner = "capped"
    for algorithm in ("caasdy", "cabs"):
        # The limit is on the wall clock, so the second gets a margin over the first's CPU time.
        limit = min(cap, 1.5 * best + 0.1)
        result = pb.solve(instance, f"didp:algorithm={algorithm}", time_limit=limit)
        agrees = (result.bound or 0) <= optimum <= (result.cost or optimum)
        if result.status == "infeasible" or not agrees:
            sys.exit(f"{instance}: dp proved {optimum}, but {algorithm} says {result}")
        if result.status == "optimal" and result.cpu_seconds < best:
            best, winner = result.cpu_seconds, algorithm
    return best, winner


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cap", type=float, default=20, help="DIDPPy's seconds an instance")
    parser.add_argument("--seeds", type=int, default=1, help="instances of each size and width")
    arguments = parser.parse_args()
    ratios: dict[str, list[float]] = {"makespan": [], "travel": []}
    print(f"{'instance':<12} {'objective':<9} {'optimum':>7} {'dp':>8} {'didp':>8} {'ratio':>7}")
    for objective, tasks, width, seed in product(
        ratios, (50, 100), (2, 5, 8), range(arguments.seeds)
    ):
        instance = pb.generate(tasks, width, seed).with_objective(objective)
        results = [pb.solve(instance, "dp") for _ in range(3)]
        if (optimum := results[0].cost) is None or results[0].status != "optimal":
            sys.exit(f"{instance}: dp found no proof")
        ours = median(result.cpu_seconds for result in results)
        theirs, winner = _fastest_didp(instance, optimum, arguments.cap)
        ratios[objective].append(theirs / ours)
        print(
            f"{instance.name:<12} {objective:<9} {optimum:>7} {ours:>8.4f} {theirs:>8.3f} "
            f"{theirs / ours:>6.1f}x  {winner}",
            flush=True,
        )
    for name, values in (ratios | {"all": ratios["makespan"] + ratios["travel"]}).items():
        print(f"geometric mean, {name}: {geometric_mean(values):.1f}x")


if __name__ == "__main__":
    main()
