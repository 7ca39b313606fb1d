"""The solver `routing`; its model is `baselines.models.routing`."""

import pdptw_bench as pb
from baselines.child import solve_in_child, warm_up


@pb.solver(
    deterministic=True, version="1", prepare=lambda: warm_up("routing"), requires=("ortools",)
)
def routing(instance: pb.Instance, seed: int, budget: pb.Budget) -> pb.Answer:
    """OR-Tools routing with guided local search, until the time limit."""
    return solve_in_child("routing", instance, budget)
