"""Take a proof through its stages: preprocessing, and then the strategy for its objective."""

from functools import partial

from baselines.dp.network.bits import Ints
from baselines.dp.network.shortest_paths import shortest_paths
from baselines.dp.preprocessing import bound_by_haul, check_loads_and_orders, network_of
from baselines.dp.proof import Proof
from baselines.dp.resources import LimitReached
from baselines.dp.strategy import tuning
from baselines.dp.strategy.duration import prove_duration
from baselines.dp.strategy.incumbent import offer_greedy_route
from baselines.dp.strategy.limits import Limits
from baselines.dp.strategy.makespan import prove_makespan
from baselines.dp.strategy.travel import prove_travel
from baselines.dp.subproblems import bound_by_travel


def _solve(shortest: Ints, limits: Limits, proof: Proof) -> None:
    """Work on a proof or a subproblem until it is complete, or raise LimitReached."""
    solve = partial(_solve, shortest, limits)
    limits.held = 0
    if proof.by_time and not proof.ticks.earliest.any():
        bound_by_travel(proof, solve)
        return
    net = network_of(proof, shortest)
    if proof.complete:
        return
    if proof.objective == "duration":
        prove_duration(proof, net, solve)
    elif proof.by_time:
        prove_makespan(proof, net, limits)
    else:
        prove_travel(proof, net, limits)


def prove(proof: Proof, limits: Limits) -> str | None:
    """Work until the proof is complete. Return the name of the limit that came first, if any."""
    check_loads_and_orders(proof)
    if proof.complete:
        return None
    offer_greedy_route(proof)
    try:
        all_detours = not proof.switches.near_detours_only
        shortest = shortest_paths(
            proof.ticks, tuning.SHORTEST_PATH_WORK, limits.checkpoint, all_detours
        )
        _solve(shortest, limits, proof)
    except (LimitReached, MemoryError) as limit:
        bound_by_haul(proof)
        return str(limit) if isinstance(limit, LimitReached) else "memory limit"
    finally:
        limits.close()
    return None
