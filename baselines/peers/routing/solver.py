"""The solver `routing`; its model is `baselines.peers.routing.model`."""

from typing import Annotated

import pdptw_bench as pb
from baselines.peers.calling import solve_in_child, warm_up


@pb.solver(
    deterministic=True, version="1", prepare=lambda: warm_up("routing"), requires=("ortools",)
)
def routing(
    instance: pb.Instance,
    seed: int,
    budget: pb.Budget,
    *,
    solutions: Annotated[
        int, pb.About("stop after so many routes; 0 runs until the time limit", 0, 10**6)
    ] = 0,
) -> pb.Answer:
    """OR-Tools routing with guided local search, from a constructed route."""
    return solve_in_child("routing", instance, budget, solutions=solutions)
