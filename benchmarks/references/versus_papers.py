"""Print our mean costs and bounds on the pickup-and-delivery sets, beside those of papers."""

from statistics import fmean, stdev

from pdptw_bench.sets.catalogue import SETS
from pdptw_bench.sets.tables import read_table

_PAPERS_USE = 2000  # the papers give means over this many instances
_PUBLISHED = {"pdp-20": (4.563, 4.563), "pdp-50": (6.862, 6.858), "pdp-100": (9.428, 9.407)}
"""The mean costs of LKH-3 and of the best NCS, in the Neural Collaborative Search paper (2024)."""


def main() -> None:
    print("| Set | First | Proved | Mean bound | Mean cost | Standard error | LKH-3 | NCS |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name in (name for name in SETS if "pdp-" in name):
        entries = read_table(name)
        published = _PUBLISHED.get(name, ("", ""))
        for count in sorted({len(entries), min(len(entries), _PAPERS_USE)} - {0, 1}):
            if count < len(entries) and name not in _PUBLISHED:
                continue
            first = entries[:count]
            costs = [one.cost for one in first]
            bounds = [one.bound for one in first]
            cells = (
                f"`{name}`",
                f"{count:,}",
                f"{sum(one.proved for one in first):,}",
                f"{fmean(bounds):.5f}",
                f"{fmean(costs):.5f}",
                f"{stdev(costs) / count**0.5:.3f}",
                *(published if count <= _PAPERS_USE else ("", "")),
            )
            print(f"| {' | '.join(map(str, cells))} |".replace("  ", " "))


if __name__ == "__main__":
    main()
