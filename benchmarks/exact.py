"""`dp` on the standard sets: how many it proves, and whether it contradicts a reference."""

import argparse
import math
import sys
from itertools import islice
from statistics import median

import pdptw_bench as pb
from benchmarks.datasets import CLASSIC, BenchmarkCase, cases

GROUPS = {
    "TSPTW, makespan": (CLASSIC, "makespan"),
    "TSPTW, travel": (CLASSIC, "travel"),
    "TSPTW, duration": (CLASSIC, "duration"),
    "rifki": (["rifki"], "makespan"),
    **{name: ([name], "travel") for name in ("li-lim", "sartori-buriol", "grubhub", "atsp", "sop")},
    **{name: ([name], "travel") for name in ("frontier", "dumitrescu", "pip-50-easy", "pdp-50")},
}
_FIRST = {"pip-50-easy": 20, "pdp-50": 20}  # of these sets, only so many instances are solved


def _solve(case: BenchmarkCase, time_limit: float) -> pb.Result:
    """Solve a case with `dp`, and exit if the result contradicts the reference."""
    result = pb.solve(case.instance, time_limit=time_limit)
    cost = math.inf if result.cost is None else result.cost
    too_high = result.status == "infeasible" or (result.bound or 0) > case.target
    if too_high or cost < (case.known.bound or 0):
        sys.exit(f"{case.instance}: {result} contradicts {case.known}")
    if result.status != "optimal":
        print(f"  {case.instance.name}: [{result.bound}, {cost}] against {case.known.cost}")
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--only", choices=GROUPS, action="append")
    asked = parser.parse_args()
    print(f"{'set':<20} {'proved':>9} {'median s':>9} {'slowest proof':>14}")
    for name in asked.only or GROUPS:
        sets, objective = GROUPS[name]
        chosen = islice(cases(*sets, objective=objective), _FIRST.get(name))
        results = [_solve(case, asked.time_limit) for case in chosen]
        proofs = [result.cpu_seconds for result in results if result.status == "optimal"]
        middle = median(result.cpu_seconds for result in results)
        count = f"{len(proofs)}/{len(results)}"
        print(f"{name:<20} {count:>9} {middle:>9.4f} {max(proofs, default=0):>14.3f}", flush=True)


if __name__ == "__main__":
    main()
