"""`dp` on the public instances: how many it proves, and whether it contradicts a reference."""

import argparse
import sys
from statistics import median

import pdptw_bench as pb
from benchmarks.datasets import TOLERANCE, Row, rows

SETS = {
    "TSPTW, makespan": r"^tsptw/.* makespan",
    "TSPTW, travel": r"^tsptw/.* travel",
    "Li & Lim routes": r"^li_lim/",
    "Sartori & Buriol routes": r"^sartori_buriol/",
    "Grubhub, up to 14 requests": r"^grubhub/grubhub-(?!15)",
    "Grubhub, 15 requests": r"^grubhub/grubhub-15",
    "Generated, makespan": r"^generated/.* makespan",
    "Generated to width 12, travel": r"^generated/.*-w(2|5|8|12)-.* travel",
    "Generated at width 25, travel": r"^generated/.*-w25-.* travel",
}


def _remark(row: Row, result: pb.Result) -> str | None:
    """Exits if the result contradicts the reference."""
    better = result.cost is not None and result.cost < row.value - TOLERANCE
    too_high = result.status == "infeasible" or (result.bound or 0) > row.value + TOLERANCE
    if too_high or (better and row.optimal):
        sys.exit(f"{row}: {result} contradicts {row.value}")
    if better or result.status != "optimal":
        verdict = "better than" if better else "against"
        return f"{row}: {result.status} {result.cost}, bound {result.bound}, {verdict} {row.value}"
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=10)
    time_limit, remarks = parser.parse_args().time_limit, []
    print(f"{'set':<30} {'proved':>9} {'median s':>9} {'slowest proof':>14}")
    for name, pattern in SETS.items():
        results = {row: pb.solve(row.instance(), time_limit=time_limit) for row in rows(pattern)}
        remarks += [remark for item in results.items() if (remark := _remark(*item))]
        proofs = [result.cpu_seconds for result in results.values() if result.status == "optimal"]
        middle = median(result.cpu_seconds for result in results.values())
        count = f"{len(proofs)}/{len(results)}"
        print(f"{name:<30} {count:>9} {middle:>9.4f} {max(proofs, default=0):>14.3f}", flush=True)
    print("", *remarks, sep="\n")


if __name__ == "__main__":
    main()
