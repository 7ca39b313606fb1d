"""Measure what a user's crossover costs beside the built-in `uox`, at 100 tasks."""

from collections.abc import Callable
from pathlib import Path
from runpy import run_path
from statistics import median
from typing import Any

import numpy as np

import pdptw_bench as pb

EXAMPLES = run_path(str(Path(__file__).parents[1] / "examples" / "my_operators.py"))
INSTANCE = pb.generate(100)
EVALUATIONS = 30_000
ROUNDS = 9


def with_lists(arrays: Any, father: Any, mate: Any, rng: np.random.Generator) -> list[int]:
    """Cross two routes by UOX, written with Python lists."""
    stops, chances = father.tolist(), rng.random(len(father)).tolist()
    moved = {stop for stop, chance in zip(stops, chances, strict=True) if chance < 0.5}
    order = (stop for stop in mate.tolist() if stop in moved)
    return [next(order) if stop in moved else stop for stop in stops]


def solve(crossover: str | Callable[..., Any], rate: float) -> float:
    """Return the CPU time of an FCGA search with this crossover."""
    solver = pb.fcga(crossover=crossover, rate=rate)
    return pb.solve(INSTANCE, solver, evaluations=EVALUATIONS).cpu_seconds


def our_part(crossover: Callable[..., Any], rate: float) -> Callable[[], float]:
    """Return a function that times our own part of a search with this crossover.

    It runs the very same search, with a crossover that only replays this one's children.
    """
    children = []

    def record(*arguments: Any) -> Any:
        children.append(crossover(*arguments))
        return children[-1]

    def replay() -> float:
        remaining = iter(children)
        return solve(lambda arrays, father, mate, rng: next(remaining), rate)

    solve(record, rate)
    return replay


def main() -> None:
    """Print each figure as the median, over several rounds, of a ratio within the round."""
    compiled = EXAMPLES["uniform_compiled"]
    for rate in (0.3, 1.0):
        ratio = median(solve(compiled, rate) / solve("uox", rate) for _ in range(ROUNDS))
        print(f"rate {rate}\n  njit: {ratio:.1f} times the built-in's time")
        for name, crossover in {"NumPy": EXAMPLES["uniform"], "lists": with_lists}.items():
            ours = our_part(crossover, rate)
            share = median(ours() / solve(crossover, rate) for _ in range(ROUNDS))
            print(f"  {name}: {share:.0%} of the time is ours")


if __name__ == "__main__":
    main()
