"""Count how often FCGA, with its defaults, finds a feasible route and the proven optimum.

python -m benchmarks.genetic_quality [FIRST_SEED [TRIALS]]
"""

import sys

import pdptw_bench as pb

_INSTANCES = 20
_MOST_TRIES = 30


def _tries_to_optimum(instance: pb.Instance, crossover: str) -> str:
    """Return the number of the first trial that reaches the optimum, as a table's cell."""
    proof = pb.solve(instance, "dp")
    if proof.status != "optimal":
        return "no proof"
    for seed in range(_MOST_TRIES):
        if pb.solve(instance, f"fcga:crossover={crossover}", seed=seed).cost == proof.cost:
            return str(seed + 1)
    return "never"


def main(first_seed: int = 0, trials: int = 5) -> None:
    large = [pb.generate(100, 2, first_seed + k) for k in range(_INSTANCES)]
    costs = [pb.solve(one, "fcga", seed=seed).cost for one in large for seed in range(trials)]
    feasible = sum(cost is not None for cost in costs)
    print(f"100 tasks, width 2, {_INSTANCES} instances: {feasible} of {len(costs)} trials feasible")

    small = [pb.generate(tasks, 2, first_seed) for tasks in range(10, 51, 10)]
    print(f"The first of {_MOST_TRIES} trials that reaches the optimum")
    print("tasks", *(f"{len(instance.requests):>8}" for instance in small))
    for crossover in ("uox", "mx1", "mx2"):
        print(f"{crossover:5}", *(f"{_tries_to_optimum(one, crossover):>8}" for one in small))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
