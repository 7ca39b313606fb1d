"""Rewrite instances/: the paper-size set, and its optima as `dp` and `cpsat` both prove them."""

import sys
from pathlib import Path

import pdptw_bench as pb

FOLDER = Path(__file__).parents[1] / "instances"


def _optimum(instance: pb.Instance, objective: str) -> float | None:
    """Return the optimum, or exit unless `dp` and `cpsat` both prove the same."""
    first, second = (pb.solve(instance, name, objective=objective) for name in ("dp", "cpsat"))
    if not (first.status == second.status == "optimal" and first.cost == second.cost):
        sys.exit(f"{instance.name}, {objective}: dp says {first}, but cpsat {second}")
    return first.cost


def main() -> None:
    lines = ["# format: pdptw-bench-optima/1", "file\tmakespan\ttravel"]
    for tasks in range(10, 101, 10):
        instance = pb.generate(tasks, width=2, seed=0)
        file = f"{instance.name}.json"
        pb.write(instance, FOLDER / file)
        lines.append(f"{file}\t{_optimum(instance, 'makespan')}\t{_optimum(instance, 'travel')}")
        print(lines[-1], flush=True)
    (FOLDER / "optima.tsv").write_text("\n".join(lines) + "\n", newline="\n")


if __name__ == "__main__":
    main()
