"""The libraries on generated instances: status, gap to `dp`'s optimum and CPU seconds."""

import argparse
from itertools import product

import pdptw_bench as pb
from pdptw_bench.harness.measures.start import only_the_start
from pdptw_bench.report import cells

SOLVERS = ("cpsat", "didp", "routing", "pyvrp", "vroom")


def _cell(result: pb.Result, optimum: float) -> str:
    """Return a result's cell: the seconds to a proof, or else the gap, or "-" without a route."""
    if result.status == "optimal" and result.cost == optimum:
        return f"{cells.seconds(result.cpu_seconds)} s"
    if result.cost is None:
        return "-"
    gap = f"{cells.gap(100 * (result.cost / optimum - 1))}%"
    if only_the_start(result.status, result.cost, result.stats):
        return f"{gap} [start]"
    return gap


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=3)
    seconds = parser.parse_args().time_limit
    print(f"{'100 tasks':<18}", *(f"{solver:>15}" for solver in SOLVERS))
    for objective, width in product(("makespan", "travel"), (2, 5, 8)):
        instance = pb.generate(100, width).with_objective(objective)
        reference = pb.solve(instance, "dp")
        assert reference.status == "optimal" and reference.cost
        results = (pb.solve(instance, solver, time_limit=seconds) for solver in SOLVERS)
        row = (f"{_cell(result, reference.cost):>15}" for result in results)
        print(f"{f'{objective}, width {width}':<18}", *row, flush=True)
    print("[start]: the library added nothing to the start route that we gave it.")


if __name__ == "__main__":
    main()
