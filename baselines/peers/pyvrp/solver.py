"""The solver `pyvrp`; its model is `baselines.peers.pyvrp.model`."""

from typing import Annotated

import pdptw_bench as pb
from baselines.peers.calling import solve_in_child, warm_up


@pb.solver(version="1", prepare=lambda: warm_up("pyvrp"), requires=("pyvrp",))
def pyvrp(
    instance: pb.Instance,
    seed: int,
    budget: pb.Budget,
    *,
    start: Annotated[bool, pb.About("begin from a constructed route, not a random one")] = True,
) -> pb.Answer:
    """PyVRP's iterated local search, until the time limit."""
    return solve_in_child("pyvrp", instance, budget, seed=seed, start=start)
