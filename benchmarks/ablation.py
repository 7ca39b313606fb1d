"""What each part of `dp` or `memetic` is worth: the solver without it, on hard instances."""

import argparse
import math
from itertools import product
from statistics import fmean, geometric_mean
from typing import Any

import pdptw_bench as pb
from baselines.dp.solver import dp
from baselines.dp.switches import Switches
from benchmarks.datasets import cases
from benchmarks.targets import until
from pdptw_bench.genetic.memetic.parts import Parts
from pdptw_bench.genetic.memetic.solver import memetic

_HARD = {
    "ascheuer": ("rbg050b", "rbg152.3"),
    "gendreau": ("n100w160.002",),
    "ohlmann-thomas": ("n150w140.002", "n200w140.003"),
    "li-lim": ("lrc2_2_10-r3",),
    "sartori-buriol": ("nyc-n200-4-r2",),
    "grubhub": ("grubhub-15-0",),
}
_FEW_WINDOWS = {
    "varied": (
        "n45-streets-hubs-seats-few-s0",
        "n48-streets-hubs-tight-deadlines-s0",
        "n44-clustered-hubs-one-few-s0",
        "n49-uniform-short-one-deadlines-s0",
    ),
    "pdp-100": ("pdp-100-0", "pdp-100-1"),
    "sop": ("prob.100", "kro124p.3", "rbg341a"),
}
_RULES = (
    "bounds",
    "potentials",
    "ng_routes",
    "bidirectional",
    "shared_places",
    "arc_elimination",
    "local_search",
    "tighten",
    "lookahead",
)

# A trial that misses its goal counts as this many time limits in a mean time. If it is larger, the
# misses decide the mean; at 1, a miss looks no worse than a success at the last moment.
_MISS = 2


def _named(names: dict[str, tuple[str, ...]]) -> list[tuple[pb.Instance, float]]:
    """Return some instances of the standard sets, each with its best known cost."""
    return [
        (case.instance, case.target)
        for name, chosen in names.items()
        for case in cases(name)
        if case.instance.name in chosen
    ]


def _hard() -> list[tuple[pb.Instance, float]]:
    """Return instances with wide windows, each with its optimum."""
    generated = [pb.generate(tasks, 12, 0).with_objective("travel") for tasks in (50, 100)]
    return [(instance, pb.solve(instance).cost or 0) for instance in generated] + _named(_HARD)


def _show(name: str, trials: list[tuple[bool, float]], limit: float) -> None:
    """Print how many trials were solved, and the geometric mean of their seconds."""
    seconds = geometric_mean(spent if done else _MISS * limit for done, spent in trials)
    done = f"{sum(done for done, _ in trials)}/{len(trials)}"
    print(f"{name:<28} {done:>7} {seconds:>8.3f}", flush=True)


def _exact(limit: float = 4) -> None:
    """Print a row for the whole of `dp`, and one for `dp` without each of its rules."""
    instances = [instance for instance, _ in _hard()]
    wide = pb.generate(15, None, 0, 40), pb.generate(25, 50, 0, 40), pb.load("pip-50-easy")[0]
    instances += [instance.with_objective("travel") for instance in wide]
    for rule in (None, *_RULES):
        switches = Switches()._replace(**({rule: False} if rule else {}))

        def solver(
            instance: pb.Instance, seed: int, budget: pb.Budget, _switches: Switches = switches
        ) -> Any:
            return dp(instance, seed, budget, _switches=_switches)

        results = [pb.solve(instance, solver, time_limit=limit) for instance in instances]
        trials = [(result.status == "optimal", result.cpu_seconds) for result in results]
        _show(f"without {rule}" if rule else "whole", trials, limit)


def _memetic_trials(
    targets: list[tuple[pb.Instance, float]], seeds: int, options: dict[str, Any]
) -> str:
    """Give each trial a second, and sum up: how many reach the target, how soon, and the gap."""
    gaps = []
    seconds = []
    for (instance, target), seed in product(targets, range(seeds)):
        solver = until(target, memetic, generations=0, **options)
        result = pb.solve(instance, solver, time_limit=1, seed=seed)
        gaps.append(math.inf if result.cost is None else 100 * (result.cost / target - 1))
        seconds.append(result.cpu_seconds if gaps[-1] <= 0 else _MISS)
    reached = sum(gap <= 0 for gap in gaps)
    return f"{reached:>3}/{len(gaps)} {geometric_mean(seconds):6.3f} s {fmean(gaps):6.2f}%"


def _memetic(seeds: int) -> None:
    """Print a row for each variant: first on instances with windows, then on those with few."""
    with_windows = _hard()
    for tasks, width in ((100, 1), (300, 2)):  # here the difficulty is to be feasible
        instance = pb.generate(tasks, width, 0).with_objective("travel")
        with_windows.append((instance, pb.solve(instance, "dp").cost or 0))
    groups = with_windows, _named(_FEW_WINDOWS)
    variants: dict[str, dict[str, Any]] = {"whole": {}, "family of one": {"family": 1}}
    variants |= {f"without {part}": {"_parts": Parts(**{part: False})} for part in Parts._fields}
    for name, options in variants.items():
        cells = [_memetic_trials(group, seeds, options) for group in groups]
        print(f"{name:<26}", *cells, sep="  ", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", choices=["dp", "memetic"])
    parser.add_argument("--seeds", type=int, default=4)
    arguments = parser.parse_args()
    if arguments.solver == "dp":
        print(f"{'':<28} {'solved':>7} {'seconds':>8}")
        _exact()
    else:
        _memetic(arguments.seeds)


if __name__ == "__main__":
    main()
