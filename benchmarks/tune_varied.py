"""Choose each solver's settings for the suite `varied`, on instances of other seeds than the set's.

It starts from the suite's settings, which are the first of each list. One option is varied at a
time, and its best value is kept for the options after it. The best value has the least mean gap,
where a trial without a route counts as a gap of 100%.
"""

import argparse
from statistics import fmean
from tempfile import TemporaryDirectory

import pdptw_bench as pb
from pdptw_bench.sets.varied import kind_at, tasks_at

_SEED = 1000
_SECONDS = 0.5  # for each trial, as in the suite
_NO_ROUTE = 100  # the gap that it counts as
_GENETIC: dict[str, list[object]] = {
    "penalty": [10_000, 10, 100, 1000, 1_000_000],
    "crossover": ["mx2", "mx1", "uox", "ox2", "pmx", "cycle"],
    "rate": [0.1, 0.3, 0.75],
}
_CHOICES: dict[str, dict[str, list[object]]] = {
    "fcga": _GENETIC | {"population": [100, 30, 300], "family": [4, 2, 16]},
    "ga": _GENETIC | {"population": [300, 30, 100]},
    "pyvrp": {"start": [True, False]},
    "vroom": {"start": [True, False]},
}


def _text(solver: str, options: dict[str, object]) -> str:
    """Write a solver and its options as `--solver` takes them."""
    endless = {"generations": 0} if solver in ("ga", "fcga") else {}
    return f"{solver}:" + ",".join(f"{key}={value}" for key, value in (endless | options).items())


def _scores(instances: list[pb.Instance], specs: list[str], folder: str) -> list[float]:
    """Run each setting once on each instance, and print how it did."""
    records = pb.run(instances, specs, trials=1, time_limit=_SECONDS, reference_time=2, out=folder)
    scores = []
    for k, spec in enumerate(specs):
        gaps = [record["gap"] for record in records[k :: len(specs)]]
        scores.append(fmean(_NO_ROUTE if gap is None else min(gap, _NO_ROUTE) for gap in gaps))
        routes = sum(gap is not None for gap in gaps)
        print(f"{spec}: {routes} routes of {len(gaps)}, score {scores[-1]:.2f}", flush=True)
    return scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="*", default=list(_CHOICES), metavar="SOLVER")
    instances = [pb.generate(tasks_at(k), kind=str(kind_at(k)), seed=_SEED) for k in range(36)]
    with TemporaryDirectory() as folder:
        for solver in parser.parse_args().solvers:
            best = {option: values[0] for option, values in _CHOICES[solver].items()}
            for option, values in _CHOICES[solver].items():
                specs = [_text(solver, best | {option: value}) for value in values]
                scores = _scores(instances, specs, folder)
                best[option] = values[scores.index(min(scores))]
            print(f"Best: {_text(solver, best)}\n", flush=True)


if __name__ == "__main__":
    main()
