"""The solver `vroom`; its model is `baselines.peers.vroom.model`."""

from typing import Annotated

import pdptw_bench as pb
from baselines.peers.calling import solve_in_child, warm_up


@pb.solver(deterministic=True, version="1", prepare=lambda: warm_up("vroom"), requires=("pyvroom",))
def vroom(
    instance: pb.Instance,
    seed: int,
    budget: pb.Budget,
    *,
    start: Annotated[bool, pb.About("also search from a constructed route")] = True,
) -> pb.Answer:
    """VROOM's insertion heuristics and local search, until they end."""
    if instance.objective == "duration":
        return pb.Answer(
            reason="vroom does not support the objective duration, as VROOM puts no price on "
            "waiting; use pyvrp or routing"
        )
    return solve_in_child("vroom", instance, budget, start=start)
