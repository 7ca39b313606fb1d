"""`memetic` against PyVRP, against proven optima and against the standard sets."""

import argparse
import math
from itertools import product
from statistics import mean

import pdptw_bench as pb
from benchmarks.datasets import CLASSIC, cases
from benchmarks.targets import until
from pdptw_bench.genetic.memetic.solver import memetic
from pdptw_bench.problem.varied.kind import KINDS

_SEEDS = range(5)


def _cost(result: pb.Result) -> float:
    return math.inf if result.cost is None else result.cost


def _ours(instance: pb.Instance, seconds: float, seed: int, target: float = 0) -> float:
    """Return the cost that `memetic` reaches in the time. It stops early at the target."""
    solver = until(target, memetic, generations=0)
    return _cost(pb.solve(instance, solver, time_limit=seconds, seed=seed))


def _pyvrp(instance: pb.Instance, seed: int) -> float:
    """Return the cost that PyVRP reaches in 10 seconds."""
    return _cost(pb.solve(instance, "pyvrp", time_limit=10, seed=seed))


def versus_pyvrp() -> None:
    """Print the mean gaps in percent. A star marks a reference that is only the best known."""
    print(f"{'instance':<13} {'reference':>9} {'0.1 s':>7} {'1 s':>7} {'PyVRP, 10 s':>12}")
    for tasks, width in product((50, 100), (5, 8, 12, 25)):
        instance = pb.generate(tasks, width, 0).with_objective("travel")
        exact = pb.solve(instance, "dp", time_limit=10)
        columns = [[_ours(instance, limit, seed) for seed in _SEEDS] for limit in (0.1, 1)]
        columns.append([_pyvrp(instance, seed) for seed in _SEEDS])
        best = min(_cost(exact), *map(min, columns))
        short, long, peer = (100 * (mean(costs) / best - 1) for costs in columns)
        reference = f"{best}{'' if exact.status == 'optimal' else '*'}"
        print(
            f"{instance.name:<13} {reference:>9} {short:>7.3f} {long:>7.3f} {peer:>12.3f}",
            flush=True,
        )


def large() -> None:
    """Print the gaps of `memetic` and of PyVRP on 1,000 tasks."""
    instance = pb.generate(1000, 5, 0).with_objective("travel")
    optimum = _cost(pb.solve(instance, "dp"))
    ours = mean(_ours(instance, 10, seed, optimum) for seed in _SEEDS)
    theirs = mean(_pyvrp(instance, seed) for seed in _SEEDS)
    gaps = [100 * (cost / optimum - 1) for cost in (ours, theirs)]
    print(f"{instance.name}, 10 s: memetic {gaps[0]:.3f}%, PyVRP {gaps[1]:.3f}% above the optimum")


def any_width() -> None:
    """Print how often `memetic` is feasible, and optimal, over many sizes and widths."""
    grid = product((10, 50, 100), (0, 1, 2, 5, 8, 12, 25, 50), range(2))
    trials = list(product([pb.generate(*parameters) for parameters in grid], _SEEDS))
    for objective, seconds in product(("makespan", "travel"), (0.05, 1)):
        costs = [_ours(i.with_objective(objective), seconds, seed, math.inf) for i, seed in trials]
        feasible = sum(map(math.isfinite, costs))
        print(f"{objective}, feasible after {seconds} s: {feasible}/{len(trials)}")
    optima = {instance: _cost(pb.solve(instance, "dp")) for instance, _ in trials}
    reached = sum(_ours(i, 1, seed, optima[i]) == optima[i] for i, seed in trials)
    print(f"makespan, at the optimum after 1 s: {reached}/{len(trials)}")


def varied() -> None:
    """Print the gaps on the set `varied`."""
    sample = list(cases("varied"))
    for seconds in (0.1, 1):
        gaps = [
            100 * (_ours(case.instance, seconds, 0, case.target) / case.target - 1)
            for case in sample
        ]
        reached = f"{sum(gap <= 0 for gap in gaps)}/{len(gaps)} at the reference"
        print(f"varied, {seconds} s: mean {mean(gaps):.3f}%, worst {max(gaps):.2f}%, {reached}")


def first_route() -> None:
    """Print how long a feasible route takes on new instances of every kind."""
    waits = []
    for kind, tasks, seed in product(KINDS, (35, 49), range(1000, 1003)):
        instance = pb.generate(tasks, kind=str(kind), seed=seed)
        result = pb.solve(instance, until(math.inf, memetic, generations=0), time_limit=1)
        waits.append(result.improvements[0].cpu_seconds if result.route else math.inf)
    soon = sum(wait <= 0.05 for wait in waits)
    print(f"a first route: {soon}/{len(waits)} within 0.05 s; the slowest took {max(waits):.3f} s")


def published() -> None:
    """Print how often `memetic` reaches the references of the published sets, and each miss."""
    for sets, seconds in ((CLASSIC, 10), (["li-lim"], 1), (["sartori-buriol"], 1)):
        sample = list(cases(*sets))
        misses = [
            f"  {case.instance.name}: {cost} against {case.known.cost}"
            for case in sample
            if (cost := _ours(case.instance, seconds, 0, case.target)) > case.target
        ]
        reached = f"{len(sample) - len(misses)}/{len(sample)}"
        print(
            f"{', '.join(sets)}: at the reference after {seconds} s: {reached}", *misses, sep="\n"
        )


def main() -> None:
    parts = {
        part.__name__: part
        for part in (versus_pyvrp, large, any_width, varied, first_route, published)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append")
    for name in parser.parse_args().only or parts:
        parts[name]()


if __name__ == "__main__":
    main()
