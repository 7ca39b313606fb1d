"""Try it: pdptw-bench run --solver examples/my_solver.py:jitter --solver fcga"""

import numpy as np

import pdptw_bench as pb


def jitter(instance: pb.Instance, seed: int, budget: pb.Budget, *, noise: float = 0.1) -> None:
    """Sort the stops by a time in each window; keep shaking the times that gave the best route."""
    rng, arrays = np.random.default_rng(seed), instance.arrays
    opens, closes = arrays.earliest[1:], np.minimum(arrays.latest[1:], 1e9)
    times, best = (opens + closes) / 2, (np.inf, np.inf)
    for evaluation in range(1, (budget.evaluations or 2000) + 1):
        moved = rng.random(len(times)) < noise
        shaken = np.where(moved, rng.uniform(opens, closes), times)
        route = 1 + np.argsort(shaken)
        schedule = pb.judge(instance, route)
        score = (len(schedule.violations), schedule.cost or 0)
        if score <= best:
            times, best = shaken, score
            budget.report(route, evaluation)
        if budget.expired():
            break
